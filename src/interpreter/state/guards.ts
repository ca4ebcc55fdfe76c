/** An exception that the code raises itself. It is the data model's business only in code that CPython calls unasked. */

import { isDunder } from "../../binding/scope.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { builtin, isSubclass } from "../builtins/classes.ts";
import type { Frame } from "./frame.ts";
import { type Fault, Raised } from "./raising.ts";
import { run } from "./run.ts";
import { ClassValue, Instance, type Value } from "./values.ts";

const MAX_MESSAGE = 200;

export function raiseFromCode(cls: ClassValue | null, text: Value | undefined): never {
  throw new Raised(cls, cls && isSubclass(cls, builtin("Exception")) !== false ? guardFault(cls, text) : null);
}

function guardFault(cls: ClassValue, text: Value | undefined): Fault | null {
  const { stack } = run();
  const called = stack.filter((frame) => frame.callee !== null);
  const name = called.at(-1)?.callee?.name;
  if (name === undefined || !(stack.some(callsImplicitly) || called.some(isHook))) return null;
  const shown = text instanceof Instance ? text.internals.outline : text;
  const message = typeof shown === "string" ? `: ${shown.replace(/\s+/g, " ").slice(0, MAX_MESSAGE)}` : "";
  return { kind: "hook-raises", message: `\`${name}\` raises \`${cls.name}\`${message}` };
}

/** It is creating or decorating a class, or reading or setting an attribute. */
function callsImplicitly({ at, isEntry }: Frame): boolean {
  const isDecorating = run().classStatements.some(({ node }) => node.decorators.some((one) => one === at));
  return isDecorating || (isEntry && "kind" in at && (at.kind === NodeKind.ClassDef || at.kind === NodeKind.Attribute));
}

/** Calling an object is as deliberate as calling a function. */
function isHook({ callee, args }: Frame): boolean {
  const name = callee?.name.replace(/.*\./, "") ?? "";
  return isDunder(name) && (name !== "__call__" || args?.positional[0] instanceof ClassValue);
}
