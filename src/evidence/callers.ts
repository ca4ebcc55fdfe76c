/** The calls of a function in the whole project, its tests included, and what they give each parameter. */

import { type Scope, SourceKind } from "../binding/scope.ts";
import { Argument, RigidOperand } from "../calls/arguments.ts";
import { matchArguments } from "../calls/match.ts";
import { findInClass } from "../datamodel/lookup.ts";
import { sitesAround } from "../index/index.ts";
import { DEFINITIONS } from "../index/indexes.ts";
import type { FunctionDefinition } from "../inference/functions/functions.ts";
import { loader } from "../query/modules.ts";
import { callsNaming, scopeOfCall } from "../solve/supplies/callers.ts";
import { ArgumentKind, type CallNode, type Expression, NodeKind } from "../syntax/nodes.ts";
import { isNone, pastVariable } from "../types/build.ts";
import type { FunctionInfo } from "../types/definitions.ts";
import { type CallableType, isDynamic, type Parameter, type Type, TypeKind, UNKNOWN } from "../types/type.ts";
import { filterUnion } from "../types/unions.ts";
import type { Evidence } from "./evidence.ts";

/** More calls of one name add little. */
const MOST_CALLS = 400;

export interface Passed {
  readonly node: Expression;
  readonly scope: Scope;
}

export class Callers {
  private readonly passed = new Map<FunctionDefinition, Map<string, Passed[]>>();

  constructor(private readonly evidence: Evidence) {}

  argumentsFor(definition: FunctionDefinition, name: string): readonly Passed[] {
    const byName = this.passed.get(definition) ?? this.gather(definition);
    this.passed.set(definition, byName);
    return byName.get(name) ?? [];
  }

  private gather(definition: FunctionDefinition): Map<string, Passed[]> {
    const byName = new Map<string, Passed[]>();
    for (const site of callsNaming(definition, "roots").slice(0, MOST_CALLS)) {
      const scope = scopeOfCall(site);
      const callee = this.evidence.typeOf(site.item.callee, scope);
      const isByName = isDynamic(callee) && site.item.callee.kind === NodeKind.Attribute && isNamedOnce(definition);
      const signature = isByName ? withoutReceiver(definition.signature()) : signatureOf(callee);
      if (!signature || !isSame(signature.definition, definition)) continue;
      for (const [node, { name }] of parametersOfCall(site.item, signature))
        if (!byName.get(name)?.push({ node, scope })) byName.set(name, [{ node, scope }]);
    }
    return byName;
  }
}

/** An editor asks about a copy of a module, so the objects may differ. */
function isSame(one: FunctionInfo | null, other: FunctionInfo): boolean {
  if (one?.module.path !== other.module.path || one.qualifiedName !== other.qualifiedName) return false;
  return one === other || one.module !== other.module;
}

/** Then a call of that name on an unknown object is most likely its own. */
function isNamedOnce({ owner, name, module }: FunctionDefinition): boolean {
  if (!owner || name.endsWith("__") || loader().standardMentions(name)) return false;
  const definitions = sitesAround(DEFINITIONS, module, name);
  return definitions.length === 1 && definitions[0].item.source.kind === SourceKind.Function;
}

function withoutReceiver(signature: CallableType): CallableType {
  return signature.binding === "static" ? signature : signature.with({ parameters: signature.parameters.slice(1) });
}

/** For a class, that of its `__init__`. */
export function signatureOf(callee: Type): CallableType | undefined {
  const type = filterUnion(callee, (one) => !isNone(one) && !isDynamic(one));
  if (type.kind === TypeKind.Callable) return type;
  const made = type.kind === TypeKind.Class ? pastVariable(type.instance) : UNKNOWN;
  const initialiser = made.kind === TypeKind.Instance ? findInClass(made.cls, "__init__")?.type() : undefined;
  return initialiser?.kind === TypeKind.Callable ? withoutReceiver(initialiser) : undefined;
}

/** For each argument that has no star. Empty if the call does not suit the signature. */
export function parametersOfCall(call: CallNode, signature: CallableType): Map<Expression, Parameter> {
  const args = call.args.map((node) => new Argument(node.kind, node.name, new RigidOperand(UNKNOWN), node));
  const match = matchArguments(signature, args, call);
  const pairs = new Map<Expression, Parameter>();
  for (const [index, argument] of match.failure ? [] : match.args.entries()) {
    const node = call.args[args.indexOf(argument)];
    if (node && node.kind < ArgumentKind.Star) pairs.set(node.value, match.parameters[index]);
  }
  return pairs;
}
