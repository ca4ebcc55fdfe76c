/** Which of some assignments to a variable gets through to a read of it. */

import type { FlowNode } from "../../binding/flow.ts";
import type { Binding, Declaration } from "../../binding/scope.ts";
import type { Context } from "../../inference/context.ts";
import type { NameNode } from "../../syntax/nodes.ts";
import { isAlwaysGiven } from "./defaults.ts";
import { isGuarded } from "./guards.ts";
import { findOpenPath } from "./paths.ts";

/** One of `sources` whose value reaches `read` past no other assignment, and no test but those that let it through. */
export function openSource(
  read: NameNode,
  binding: Binding,
  sources: readonly Declaration[],
  context: Context,
  letsThrough: (test: FlowNode) => boolean = () => false,
): Declaration | null {
  const origin = findOpenPath({
    read,
    context,
    rescues: binding.declarations.filter((one) => !sources.includes(one)),
    isOrigin: ({ declaration }) => declaration !== null && sources.includes(declaration),
    isBarrier: (flow) => flow.key === binding.key || (flow.keys.includes(binding.key) && !letsThrough(flow)),
  })?.declaration;
  return origin && !isGuarded(read, origin, context.scope) && !isAlwaysGiven(origin) ? origin : null;
}
