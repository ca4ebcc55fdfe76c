/** argparse: a namespace has the attributes that the arguments of its parser give it. */

import { everyExecution } from "../../binding/bind.ts";
import { receiverNamedBy } from "../../binding/receivers.ts";
import type { Scope } from "../../binding/scope.ts";
import { sitesIn } from "../../index/index.ts";
import { CALLS, NAMES } from "../../index/indexes.ts";
import type { Library } from "../../inference/classes/libraries.ts";
import { perAnalysis } from "../../query/database.ts";
import { Memo } from "../../query/memo.ts";
import { fileOf, moduleOf } from "../../query/modules.ts";
import type { CallNode } from "../../syntax/nodes.ts";
import { ArgumentKind, NodeKind } from "../../syntax/nodes.ts";
import { isNone, tuple, withPayload } from "../../types/build.ts";
import { shapeOf } from "../../types/substitute.ts";
import type { InstanceType, Type } from "../../types/type.ts";
import { ANY, TypeKind } from "../../types/type.ts";
import { filterUnion, looseUnion, membersOf } from "../../types/unions.ts";
import { isAssignedFromOutside } from "../toolkit/names.ts";
import type { Written } from "../toolkit/reading.ts";
import { attributesAddedBy } from "./arguments.ts";
import { ParserCalls } from "./parsers.ts";

export const ARGPARSE: Library = {
  packages: [],
  standardModules: ["argparse"],
  call({ name, node, result, context: { scope } }) {
    const method = /^argparse\.ArgumentParser\.parse_(known_)?(?:intermixed_)?args$/.exec(name);
    const hasNamespace =
      node.args.length > 1 || node.args.some((one) => one.name === "namespace" || one.kind >= ArgumentKind.Star);
    if (!method || hasNamespace || node.callee.kind !== NodeKind.Attribute) return undefined;
    const parser = { node: node.callee.value, scope };
    const [plain, rest] = method[1] ? (shapeOf(result)?.items ?? []) : [result];
    if (plain?.kind !== TypeKind.Instance) return undefined;
    const namespace = namespaces().of(node, () => namespaceOf(parser, plain));
    return rest ? tuple([namespace, rest]) : namespace;
  },
};

const namespaces = perAnalysis(() => new Memo<CallNode, Type>());

function namespaceOf(parser: Written, plain: InstanceType): Type {
  const found = new ParserCalls();
  found.addValue(parser);
  const added = found.calls.map(attributesAddedBy);
  const module = moduleOf(parser.scope);
  if (found.isOpen || !added.every((one) => one !== undefined) || fillsByName(fileOf(module).scope)) return plain;
  const attributes = added.flat();
  const attribute = (name: string): Type | undefined => {
    if (isAssignedFromOutside(module, name)) return ANY;
    const types = attributes.flatMap(([own, type]) => (own === name ? type() : []));
    if (types.length <= 1) return types[0];
    // A default that one call gives holds for all that share the name.
    const hasDefault = types.some((type) => !membersOf(type).some(isNone));
    return filterUnion(looseUnion(types), (member) => !(hasDefault && isNone(member)));
  };
  return withPayload(plain, {
    is: "modelled",
    contents: { attribute, attributeNames: () => attributes.map(([name]) => name) },
  });
}

/** The module may copy settings into a namespace under computed names. */
function fillsByName(scope: Scope): boolean {
  const passed = everyExecution(scope.file).flatMap(({ calls }) =>
    calls.flatMap(({ args }) => args.map(({ value }) => value)),
  );
  return (
    sitesIn(NAMES, scope, "__dict__").length > 0 ||
    sitesIn(CALLS, scope, "setattr").some(
      ({ item: { args }, scope: inner }) => args[0] && !receiverNamedBy(args[0].value, inner),
    ) ||
    sitesIn(CALLS, scope, "vars").some(({ item }) => !passed.includes(item))
  );
}
