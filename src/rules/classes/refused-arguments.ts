/** Arguments that a function passes on, and that one further along refuses. */

import { SourceKind } from "../../binding/scope.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { listed } from "../../interpreter/state/wording.ts";
import { Origin } from "../../modules/source-module.ts";
import { memoised } from "../../query/memo.ts";
import { moduleOf } from "../../query/modules.ts";
import type { BrokenChain, GivenArguments, Hop } from "../../summaries/call-chains.ts";
import {
  refusalByClass,
  refusalByFunction,
  refusalByMethod,
  UNKNOWN_ARGUMENTS,
  writtenArguments,
} from "../../summaries/call-chains.ts";
import { callNodeOf } from "../../summaries/callees.ts";
import { Hierarchy, nameOf } from "../../summaries/hierarchy.ts";
import { isPlainlyBuilt } from "../../summaries/plain-classes.ts";
import type { CallShape } from "../../summaries/summary.ts";
import { NO_ARGUMENTS, When } from "../../summaries/summary.ts";
import type { CallNode, Span } from "../../syntax/nodes.ts";
import { ArgumentKind, ParameterKind } from "../../syntax/nodes.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { FunctionFlag } from "../../types/definitions.ts";
import type { Type } from "../../types/type.ts";
import { TypeKind } from "../../types/type.ts";
import type { Note, Place } from "../diagnostic.ts";
import { isErrorNamed } from "../expected-errors.ts";
import { plural } from "../phrases.ts";
import type { Details, Reporter } from "../reporter.ts";
import { closestName } from "../spelling.ts";
import type { ClassFault } from "./class-fault.ts";
import { nameSpan } from "./class-fault.ts";

export function sentenceOf({ hops, problem }: BrokenChain): string {
  const last = hops[hops.length - 1];
  const name = `\`${last.name}\``;
  switch (problem.is) {
    case "unexpected":
      if (hops.length === 1) return `${name} takes no keyword \`${problem.keyword}\``;
      return `\`${problem.keyword}\` is passed on to ${name}, which takes no such keyword`;
    case "duplicate":
      return last.call
        ? `${name} passes on \`${problem.keyword}\` twice`
        : `${name} is given two values for \`${problem.keyword}\``;
    case "missing":
      return `${name} is given no value for ${listed(problem.names)}`;
    case "excess":
      return `${name} takes at most ${plural(problem.accepted, "positional argument")}, and is given ${problem.given}`;
  }
}

function placeOfHop({ definition, call }: Hop): Place | undefined {
  if (definition === null) return undefined;
  const { start, end } = call?.at ?? definition.target;
  return { module: moduleOf(definition.scope), start, end };
}

function detailsOf({ hops, problem }: BrokenChain, from: number): Details {
  const notes = hops.slice(from).flatMap((hop): Note[] => {
    const place = placeOfHop(hop);
    if (hop.call)
      return [
        place ? [`\`${hop.name}\` (`, place, ") passes the arguments on"] : [`\`${hop.name}\` passes the arguments on`],
      ];
    return place ? [[`\`${hop.name}\` is defined at `, place]] : [];
  });
  const suggestion =
    problem.is === "unexpected"
      ? closestName(
          problem.keyword,
          hops.flatMap((hop) => hop.keywords),
        )
      : undefined;
  return { notes: [...notes, ["CPython raises TypeError"]], suggestion };
}

function spanOf(call: CallNode, { problem }: BrokenChain): Span {
  const keyword = "keyword" in problem ? call.args.find(({ name }) => name === problem.keyword) : undefined;
  return keyword ? { start: keyword.start, end: keyword.start + keyword.name.length } : call;
}

/** What the constructor of a class hands along its MRO, whatever it is given itself. */
export function refusedInConstructor(cls: ClassInfo): ClassFault[] {
  const refusal = refusalByClass(cls, UNKNOWN_ARGUMENTS) ?? forwardedToObject(cls);
  if (refusal === null) return [];
  const { hops } = refusal;
  const isOwn = ({ definition, call }: Hop): boolean =>
    call !== null && definition?.scope.declaration === cls.declaration;
  const blamed = hops.findLastIndex(isOwn);
  const call = blamed >= 0 ? hops[blamed].call : null;
  const node = call && callNodeOf(call);
  return [
    {
      key: `refused ${hops.at(-2)?.name} ${sentenceOf(refusal)}`,
      rule: "refused-argument",
      at: node ? spanOf(node, refusal) : nameSpan(cls),
      message: node ? sentenceOf(refusal) : `\`${cls.name}\` cannot be built: ${sentenceOf(refusal)}`,
      details: detailsOf(refusal, blamed + 1),
    },
  ];
}

/**
 * The usual singleton hands `object.__new__` the arguments that were meant for `__init__`. It does so in a branch,
 * which no call is followed into. Without the branch, it is each call that is reported.
 */
function forwardedToObject(cls: ClassInfo): BrokenChain | null {
  const hierarchy = isPlainlyBuilt(cls) ? new Hierarchy(cls) : null;
  const [allocator, initialiser] = [hierarchy?.method("__new__"), hierarchy?.method("__init__")];
  const needed = initialiser?.method.summary().parameters[1];
  if (!hierarchy || !allocator || !needed || needed.kind > ParameterKind.Standard) return null;
  const { effects, keywords } = allocator.method.summary();
  for (const call of effects) {
    if (call.is !== "call" || call.name !== "__new__" || call.shape.star !== "own" || keywords === null) continue;
    const target = hierarchy.target(call, allocator.owner);
    const given = { ...writtenArguments(NO_ARGUMENTS), positional: 1 };
    const refusal =
      target?.owner.isNative && call.when !== When.Always && call.when <= When.OnState
        ? refusalByMethod(hierarchy, target, given)
        : null;
    const hop = { name: nameOf(allocator), definition: allocator.method.definition, keywords: [], call };
    if (refusal) return { ...refusal, hops: [hop, ...refusal.hops] };
  }
  return null;
}

export function shapeOf({ args }: CallNode): CallShape {
  const has = (wanted: ArgumentKind): "other" | "none" => (args.some(({ kind }) => kind === wanted) ? "other" : "none");
  return {
    positional: args.filter(({ kind }) => kind === ArgumentKind.Positional).length,
    keywords: args.flatMap(({ name }) => name || []),
    star: has(ArgumentKind.Star),
    doubleStar: has(ArgumentKind.DoubleStar),
  };
}

function hasRest(parameters: readonly { readonly kind: ParameterKind }[]): boolean {
  return parameters.some(({ kind }) => kind === ParameterKind.VarKeyword || kind === ParameterKind.VarPositional);
}

const constructorHasRest = memoised((cls: ClassInfo): boolean =>
  ["__init__", "__new__"].some((name) => {
    const member = findInClass(cls, name);
    const source =
      member && member.owner.module.origin !== Origin.Typeshed ? member.declarations.at(-1)?.source : undefined;
    return source?.kind === SourceKind.Function && hasRest(source.node.parameters);
  }),
);

/** Whether a call of the value may reach a function that passes its arguments on. */
export function mayPassOn(callee: Type): boolean {
  if (callee.kind === TypeKind.Class)
    return callee.isExact && callee.instance.kind === TypeKind.Instance && constructorHasRest(callee.instance.cls);
  const definition = callee.kind === TypeKind.Callable ? callee.definition : null;
  return definition?.node != null && !definition.module.isStub && hasRest(definition.node.parameters);
}

function refusalOfCall(callee: Type, receiver: ClassInfo | undefined, given: GivenArguments): BrokenChain | null {
  if (callee.kind === TypeKind.Class)
    return callee.instance.kind === TypeKind.Instance ? refusalByClass(callee.instance.cls, given) : null;
  const definition = callee.kind === TypeKind.Callable ? callee.definition : null;
  if (callee.kind !== TypeKind.Callable || !definition?.declaration || definition.flags & FunctionFlag.Wrapped)
    return null;
  const { owner, name, declaration } = definition;
  if (owner === null) return refusalByFunction(declaration, given);
  // Constructors are judged along the MRO of each concrete class.
  const cls = receiver && findInClass(receiver, name)?.owner === owner ? receiver : owner;
  if (callee.binding !== "bound" || name === "__init__" || !isPlainlyBuilt(cls)) return null;
  const hierarchy = new Hierarchy(cls);
  return refusalByMethod(hierarchy, hierarchy.find(name), given);
}

/** What the first function refuses is the type checker's to report, and what every call meets is the class's. */
export function checkPassedArguments(
  call: CallNode,
  callee: Type,
  receiver: ClassInfo | undefined,
  reporter: Reporter,
): void {
  const refusal = refusalOfCall(callee, receiver, writtenArguments(shapeOf(call)));
  if (refusal === null || refusal.hops[0].call === null || refusalOfCall(callee, receiver, UNKNOWN_ARGUMENTS)) return;
  if (isErrorNamed("TypeError", call, reporter.module)) return;
  reporter.reportUnlessKnown("refused-argument", spanOf(call, refusal), sentenceOf(refusal), detailsOf(refusal, 0));
}
