/** The rows of `values` and `values_list`. */

import type { LibraryCall } from "../../inference/classes/libraries.ts";
import { fullNameOf } from "../../inference/classes/libraries.ts";
import { Memo, memoised } from "../../query/memo.ts";
import { ArgumentKind, NodeKind } from "../../syntax/nodes.ts";
import { instance, known, strType, tuple, withPayload } from "../../types/build.ts";
import type { Site } from "../../types/findings.ts";
import type { Type } from "../../types/type.ts";
import { ANY, TypeKind, UNKNOWN } from "../../types/type.ts";
import { looseUnion } from "../../types/unions.ts";
import { reportFault } from "../toolkit/model.ts";
import { flagOf, keywordsOf, mayBeSet } from "../toolkit/reading.ts";
import { isSlipOf } from "../toolkit/uses.ts";
import { isAnnotation } from "./additions.ts";
import { keyType, readType } from "./field-types.ts";
import { hasKeyColumn, standardClassName } from "./fields.ts";
import type { DjangoModel } from "./model.ts";
import { QUERY_SET } from "./untyped.ts";

function selectedNames({ node }: LibraryCall): string[] | undefined {
  const positionals = node.args.filter(({ kind }) => kind !== ArgumentKind.Keyword);
  const names = positionals.flatMap(({ kind, value }) =>
    kind === ArgumentKind.Positional && value.kind === NodeKind.String ? value.value : [],
  );
  return names.length > 0 && names.length === positionals.length ? names : undefined;
}

function columnType(model: DjangoModel, name: string): Type {
  const field = model.field(name);
  if (field && hasKeyColumn(field)) return keyType(field);
  // A file field is stored as its name.
  return field?.kind === "value" && !/^(File|Image)Field$/.test(standardClassName(field)) ? readType(field) : ANY;
}

function withRows({ result }: LibraryCall, row: () => Type): Type | undefined {
  const isPlain = result.kind === TypeKind.Instance && fullNameOf(result.cls) === QUERY_SET;
  return isPlain ? instance(result.cls, [result.args[0], row()]) : undefined;
}

export function listedRows(call: LibraryCall, model: DjangoModel): Type | undefined {
  const options = keywordsOf(call.node, call.context.scope);
  const types = selectedNames(call)?.map((name) => columnType(model, name));
  const isFlat = flagOf(options, "flat");
  if (!types || isFlat === undefined || mayBeSet(options, "named")) return undefined;
  return withRows(call, () => (isFlat ? types[0] : tuple(types)));
}

/** Equal selections are one type, so that a loop that repeats the call settles. */
const rowsOf = memoised((_: DjangoModel) => new Memo<string, Type>());

export function keyedRows(call: LibraryCall, model: DjangoModel): Type | undefined {
  const selected = selectedNames(call);
  if (!selected) return undefined;
  const names = [...selected, ...call.node.args.flatMap(({ name }) => name || [])];
  return withRows(call, () => rowsOf(model).of(names.join(), () => rowWith(model, names)));
}

/** It is an ordinary dict, to which a later `annotate` or an assignment may add keys. */
function rowWith(model: DjangoModel, names: readonly string[]): Type {
  const item = (key: string, site: Site): Type | undefined => {
    const isSelected = names.includes(key);
    if (isSelected) return model.usesOf(key).has("item") ? undefined : looseUnion([columnType(model, key)]);
    if (!site.findings || (!model.field(key) && !isSlipOf(key, names))) return undefined;
    const uses = model.usesOf(key);
    if (isAnnotation(uses) || uses.has("item") || uses.has("keyword:update") || uses.has("argument:setdefault"))
      return undefined;
    const message = `the rows of this \`values\` have no key \`${key}\``;
    const misspelt = { name: key, candidates: () => names };
    reportFault(site, model.fault(site.at, "KeyError", message, { problem: "unknown-field", misspelt }));
    return UNKNOWN;
  };
  return withPayload(known("dict", strType(), ANY), { is: "modelled", contents: { item } });
}
