/** The protocols behind `for`, `await` and `with`. */

import { positional } from "../calls/arguments.ts";
import { intType, isKnown, isNone, pastVariable } from "../types/build.ts";
import { SILENT, type Site } from "../types/findings.ts";
import { upcast } from "../types/substitute.ts";
import { ANY, isFunction, signaturesOf, type Type, TypeKind, UNKNOWN } from "../types/type.ts";
import { knownClass } from "../types/universe.ts";
import { readEach, specialMethod } from "./attributes.ts";
import { callSpecial, callValue, trySpecial } from "./invoke.ts";

interface Loop {
  readonly isAsync: boolean;
}

/** Builtins whose first type argument is what they yield. */
const YIELD_FIRST_ARGUMENT = new Set([
  "list",
  "tuple",
  "set",
  "frozenset",
  "dict",
  "typing.Iterator",
  "typing.Iterable",
  "typing.Sequence",
  "typing.Generator",
]);

export function iterate(iterable: Type, site: Site): Type {
  return iterateAs(iterable, { isAsync: false }, site);
}

/** Like `iterate`, but undefined where it cannot be done. */
export function findItemType(iterable: Type, site: Site): Type | undefined {
  return findIteration(iterable, { isAsync: false }, site);
}

/** As a `for` or a clause of a comprehension does, either of which may be `async`. */
export function iterateAs(iterable: Type, loop: Loop, site: Site): Type {
  const { isAsync } = loop;
  const lacking: Type[] = [];
  const type = readEach(iterable, site, lacking, (one, inner) => findIteration(one, loop, inner));
  for (const one of lacking) site.findings?.push({ kind: "not-iterable", at: site.at, type: one, isAsync });
  return type;
}

/** `__iter__` and then `__next__`; without `__iter__`, `__getitem__` from 0. */
function findIteration(iterable: Type, { isAsync }: Loop, site: Site): Type | undefined {
  if (!isAsync && iterable.kind === TypeKind.Instance && YIELD_FIRST_ARGUMENT.has(iterable.cls.standardName))
    return iterable.args[0];
  const method = specialMethod(iterable, isAsync ? "__aiter__" : "__iter__", site);
  if (method === undefined)
    return isAsync ? undefined : trySpecial(iterable, "__getitem__", [positional(intType())], site);
  if (isNone(method)) return undefined;
  const iterator = callValue(method, [], site);
  const lacking: Type[] = [];
  const item = readEach(iterator, site, lacking, (one, inner) => {
    if (!isAsync && isKnown(one, "typing.Iterator") && one.kind === TypeKind.Instance) return one.args[0];
    return callSpecial(one, isAsync ? "__anext__" : "__next__", [], inner);
  });
  if (lacking.length > 0) return undefined;
  return isAsync ? awaited(item, site) : item;
}

export function awaited(awaitable: Type, site: Site): Type {
  const lacking: Type[] = [];
  const type = readEach(awaitable, site, lacking, (one, inner) => {
    if (one.kind === TypeKind.Instance && one.cls.knownAs === "types.CoroutineType") return one.args[2];
    const generator = callSpecial(one, "__await__", [], inner);
    return generator && generatorParts(generator).returns;
  });
  for (const one of lacking) site.findings?.push({ kind: "not-awaitable", at: site.at, type: one });
  return type;
}

/** What can be sent to a generator and what it returns; unknown for any other iterator. */
export function generatorParts(type: Type): { readonly sends: Type; readonly returns: Type } {
  const value = pastVariable(type);
  const generator = value.kind === TypeKind.Instance ? upcast(value, knownClass("typing.Generator")) : undefined;
  const fallback = type === ANY ? ANY : UNKNOWN;
  return { sends: generator?.args[1] ?? fallback, returns: generator?.args[2] ?? fallback };
}

/** What `with manager as target` binds. */
export function enter(manager: Type, isAsync: boolean, site: Site): Type {
  const lacking: Type[] = [];
  const type = readEach(manager, site, lacking, (one, inner) => {
    const exitArguments = [ANY, ANY, ANY].map((any) => positional(any));
    const entered = callSpecial(one, isAsync ? "__aenter__" : "__enter__", [], inner);
    const exited = callSpecial(one, isAsync ? "__aexit__" : "__exit__", exitArguments, inner);
    if (!entered || !exited || !isAsync) return exited && entered;
    awaited(exited, inner);
    return awaited(entered, inner);
  });
  for (const one of lacking) site.findings?.push({ kind: "not-context-manager", at: site.at, type: one, isAsync });
  return type;
}

/** By the typing specification, an exit method that is declared to return `bool` may swallow exceptions. */
export function swallowsExceptions(manager: Type, isAsync: boolean): boolean {
  const exit =
    manager.kind === TypeKind.Instance ? specialMethod(manager, isAsync ? "__aexit__" : "__exit__") : undefined;
  if (!exit || !isFunction(exit)) return false;
  return signaturesOf(exit).some(({ returns }) => {
    const result = returns && isAsync ? awaited(returns, SILENT) : returns;
    return result?.kind === TypeKind.Instance && result.cls.knownAs === "bool" && result.literal !== false;
  });
}
