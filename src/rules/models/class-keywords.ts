/** Follows the keywords of a class statement through its metaclass and along each `__init_subclass__`. */

import { bodyScope } from "../../binding/bind.ts";
import { originalName } from "../../binding/origins.ts";
import { type Declaration, SourceKind } from "../../binding/scope.ts";
import { forwardingCall } from "../../inference/classes/forwarding.ts";
import { libraryOf } from "../../inference/classes/libraries.ts";
import { runTimeMro } from "../../inference/classes/run-time-classes.ts";
import { listed } from "../../interpreter/state/wording.ts";
import { Origin } from "../../modules/source-module.ts";
import { runTimeClassOf } from "../../summaries/run-time-classes.ts";
import type { ClassDefNode, ParameterNode } from "../../syntax/nodes.ts";
import { ArgumentKind, ParameterKind } from "../../syntax/nodes.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { definedAt, isForCheckersOnly } from "../declarations/inspection.ts";
import type { Reporter } from "../reporter.ts";
import { closestName } from "../spelling.ts";

interface Hook {
  readonly label: string;
  readonly declaration: Declaration;
  /** Those that a class keyword can fill. */
  readonly parameters: readonly ParameterNode[];
  readonly takesAny: boolean;
}

const CONSEQUENCE = "CPython raises TypeError";

export function checkClassKeywords(cls: ClassInfo, node: ClassDefNode, metaclass: ClassInfo, reporter: Reporter): void {
  if (node.args.some(({ kind }) => kind === ArgumentKind.DoubleStar)) return;
  const written = node.args.filter(({ name }) => name !== "" && name !== "metaclass");
  const taken = takenByMetaclass(cls, metaclass);
  const mro = runTimeMro(cls);
  if (taken === null || mro === null) return;
  let left = written.filter(({ name }) => !taken.includes(name));
  const passed = new Set(left.map(({ name }) => name));
  for (const owner of mro.slice(1)) {
    const hook = hookOf(owner, "__init_subclass__", 1);
    if (hook === null) return;
    if (hook === undefined) continue;
    const names = hook.parameters.map(({ name }) => name.name);
    const missing = hook.parameters.filter(({ name, defaultValue }) => !defaultValue && !passed.has(name.name));
    taken.push(...names);
    left = left.filter(({ name }) => !names.includes(name));
    for (const name of names) passed.delete(name);
    if (!hook.takesAny && left.length > 0) break;
    if (missing.length > 0) {
      const message = `\`${hook.label}\` is given no value for ${listed(missing.map(({ name }) => name.name))}`;
      reporter.report("missing-argument", node.name, message, {
        notes: [...definedAt(hook.label, hook.declaration), [CONSEQUENCE]],
      });
      return;
    }
    const call = forwardingCall(hook.declaration);
    if (!call) return;
    for (const { name } of call.args) passed.add(name);
  }
  for (const { name, start } of left) {
    reporter.report(
      "unexpected-class-keyword",
      { start, end: start + name.length },
      `no hook takes the class keyword \`${name}\``,
      {
        notes: [[CONSEQUENCE]],
        suggestion: closestName(name, taken),
        isReplaceable: true,
      },
    );
  }
}

/** Null unless all the others are sure to reach `__init_subclass__`. */
function takenByMetaclass(cls: ClassInfo, metaclass: ClassInfo): string[] | null {
  const taken: string[] = [];
  for (const owner of runTimeMro(metaclass) ?? []) {
    if (owner.knownAs === "enum.EnumMeta") taken.push("boundary");
    if (owner.standardName) continue;
    const own = libraryOf(owner.module) ? cls.model?.classKeywords() : undefined;
    if (own !== undefined) return own && [...taken, ...own];
    const hook = hookOf(owner, "__new__", 4);
    if (hook === undefined) continue;
    const call = hook && forwardingCall(hook.declaration);
    if (!hook || !call || call.args.some(({ name }) => name !== "")) return null;
    taken.push(...hook.parameters.map(({ name }) => name.name));
  }
  return taken;
}

/** Undefined if the class has none, and null if it is no plain function. `skipped` parameters come by position. */
function hookOf(owner: ClassInfo, name: string, skipped: number): Hook | null | undefined {
  if (owner.knownAs === "object" || owner.knownAs === "abc.ABC" || !owner.declaration) return undefined;
  const binding = bodyScope(owner.declaration).bindings.get(name);
  if (!binding && mayBeLeftOutOfStub(owner, name)) return null;
  if (!binding) return owner.traits.hasOtherDecorator && !libraryOf(owner.module) ? null : undefined;
  const [declaration, second] = binding.declarations;
  if (declaration && !binding.isHidden && isForCheckersOnly(declaration.target, owner.module)) return undefined;
  if (second || binding.isHidden || declaration?.source.kind !== SourceKind.Function || owner.module.isStub)
    return null;
  const { parameters, decorators } = declaration.source.node;
  if (decorators.some((one) => !["classmethod", "staticmethod"].includes(originalName(one, declaration.scope))))
    return null;
  const isNamed = ({ kind }: ParameterNode, index: number): boolean =>
    kind === ParameterKind.KeywordOnly || (kind === ParameterKind.Standard && index >= skipped);
  return {
    label: `${owner.name}.${name}`,
    declaration,
    parameters: parameters.filter(isNamed),
    takesAny: parameters.some(({ kind }) => kind === ParameterKind.VarKeyword),
  };
}

/** The standard library's stubs leave out some hooks, and say little of a private class. */
function mayBeLeftOutOfStub(owner: ClassInfo, name: string): boolean {
  if (owner.module.origin !== Origin.Typeshed) return false;
  return owner.name.startsWith("_") || runTimeClassOf(owner).entry(name) !== undefined;
}
