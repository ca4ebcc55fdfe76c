/** The marks of a test: its own, its classes' and its module's. */

import type { Scope } from "../../binding/scope.ts";
import type { FunctionDefinition } from "../../inference/functions/functions.ts";
import type { CallNode, Span } from "../../syntax/nodes.ts";
import { ArgumentKind, NodeKind } from "../../syntax/nodes.ts";
import { TypeKind } from "../../types/type.ts";
import { addedArguments } from "../mock/decorators.ts";
import { isInPackage } from "../toolkit/classes.ts";
import type { Applied } from "../toolkit/names.ts";
import { applied, appliedTo } from "../toolkit/names.ts";
import type { Written } from "../toolkit/reading.ts";
import {
  argumentsNamed,
  asCall,
  calledName,
  callOptions,
  constantOf,
  itemsIn,
  positionalsOf,
  textOf,
  typeOfValue,
  writtenValue,
} from "../toolkit/reading.ts";
import { isFixtureMaker } from "./fixtures.ts";

const MARK = "_pytest.mark.structures.MARK_GEN.";

/** Empty for anything but a mark. */
export function markName({ name }: Applied): string {
  return name.startsWith(MARK) ? name.slice(MARK.length) : "";
}

export interface Marks {
  readonly marks: readonly Applied[];
  /** Something that is not followed may add marks, or change the parameters. */
  readonly isOpen: boolean;
}

/** `scopes` are the bodies of its classes, with their bases, and its module. */
export function marksOf({ declaration }: FunctionDefinition, scopes: readonly Scope[]): Marks {
  const outer = scopes.flatMap((scope) => [
    ...(scope.declaration ? appliedTo(scope.declaration) : []),
    ...(scope.bindings.get("pytestmark")?.declarations ?? []).flatMap((one) => {
      const value = writtenValue(one) ?? { node: one.target, scope };
      return (itemsIn(value) ?? [value]).map(applied);
    }),
  ]);
  const all = [...appliedTo(declaration), ...outer];
  return {
    marks: all.filter(markName),
    isOpen: all.some((one) => addedArguments(one) === undefined && !isFixtureMaker(one)),
  };
}

/** Undefined if they are computed. */
export function parametrizedNames(call: Written<CallNode>): string[] | undefined {
  const [written] = argumentsNamed(call, "argnames");
  const names =
    itemsIn(written)?.map(textOf) ??
    textOf(written)
      ?.split(",")
      .map((name) => name.trim())
      .filter(Boolean);
  return names?.every((name) => name !== undefined) ? names : undefined;
}

export interface Parametrization {
  readonly mark: Applied;
  readonly call: Written<CallNode>;
  readonly names: readonly string[];
  /** Those whose values go to the fixture of that name. Undefined if that is computed. */
  readonly indirect: readonly string[] | undefined;
  /** Undefined if they are computed. */
  readonly rows: readonly Row[] | undefined;
}

export interface Row {
  readonly written: Written;
  /** Undefined if they are computed. */
  readonly values: readonly Written[] | undefined;
}

export function parametrizationOf(mark: Applied): Parametrization | undefined {
  const { call } = mark;
  const names = call && parametrizedNames(call);
  if (!call || !names) return undefined;
  const [written, values, given] = argumentsNamed(call, "argnames", "argvalues", "indirect");
  const flag = given ? constantOf(given) : callOptions(call).isOpen ? undefined : false;
  const listed = itemsIn(given)?.map(textOf);
  const indirect =
    flag !== undefined ? (flag ? names : []) : listed?.every((name) => name !== undefined) ? listed : undefined;
  const isSingle = names.length === 1 && textOf(written)?.includes(",") === false;
  return {
    mark,
    call,
    names,
    indirect,
    rows: fixedItems(values)?.map((row) => ({ written: row, values: valuesIn(row, isSingle) })),
  };
}

/** The items of a display that has no star. */
function fixedItems(written: Written | undefined): Written[] | undefined {
  const items = itemsIn(written);
  return items?.some(({ node }) => node.kind === NodeKind.Starred) ? undefined : items;
}

function valuesIn(row: Written, isSingle: boolean): Written[] | undefined {
  const call = asCall(row);
  if (call && calledName(call) === "_pytest.mark.param")
    return call.node.args.some(({ kind }) => kind === ArgumentKind.Star) ? undefined : positionalsOf(call);
  if (!isSingle) return fixedItems(row);
  const type = typeOfValue(row);
  return type.kind === TypeKind.Instance && isInPackage(type.cls, "_pytest") ? undefined : [row];
}

/** Where the name is spelt in a string or a display of them; the whole, if not there. */
export function spanOfName({ node }: Written, name: string): Span {
  for (const item of "items" in node ? node.items : [node]) {
    if (item.kind !== NodeKind.String || item.valueStart < 0) continue;
    const found = [...item.value.matchAll(/[^\s,]+/g)].find(([word]) => word === name);
    if (found) return { start: item.valueStart + found.index, end: item.valueStart + found.index + name.length };
  }
  return node;
}
