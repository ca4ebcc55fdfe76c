/**
 * Uses of an unknown value that nothing in the package or the standard library could meet: an attribute that no class has, a call that no method of
 * that name takes, and a result that every such method wants awaited. The value may be a library's, so that alone proves
 * nothing. But such uses are few, and each can afford a search for a witness: a value that the project supplies there.
 */

import { originOf } from "../../binding/origins.ts";
import { receiverNamedBy } from "../../binding/receivers.ts";
import { type Declaration, isDunder, ScopeKind, SourceKind } from "../../binding/scope.ts";
import { Op, type Summary, type Term } from "../../bodies/summary.ts";
import { Argument, RigidOperand } from "../../calls/arguments.ts";
import { matchArguments } from "../../calls/match.ts";
import { abstractMembers } from "../../datamodel/abstract.ts";
import { hasSiteAround } from "../../index/index.ts";
import { DEFINITIONS, FUNCTIONS, STORES } from "../../index/indexes.ts";
import { someSubclass } from "../../inference/classes/subclasses.ts";
import { functionOf } from "../../inference/functions/functions.ts";
import { memoised } from "../../query/memo.ts";
import { loader, moduleOf } from "../../query/modules.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { ClassFlag } from "../../types/class-info.ts";
import { unknownInstance } from "../../types/substitute.ts";
import { TypeKind, UNKNOWN } from "../../types/type.ts";
import { isIndefinite } from "../calls.ts";
import type { Fault } from "../faults.ts";
import { Analysis, Frame, type Knowledge } from "../frame.ts";
import { type Failure, failureOf, operandsOf } from "../requirements.ts";
import { Possibility, Value } from "../values.ts";
import type { SupplySearch } from "./search.ts";
import { MOST_TYPES, type Supply } from "./supply.ts";

export interface UnmetUse extends Fault {
  /** The read of the attribute or the method that nothing has in that form. */
  readonly read: Term;
  /** Whether no other value is in sight to arrive there. */
  readonly isComplete: boolean;
}

const isStandardAttribute = memoised((name: string) => loader().standardMentions(`.${name}`));

/** Those for which the project supplies values, all of which fail. */
export function unmetUsesIn(summary: Summary, knowledge: Knowledge, search: SupplySearch): UnmetUse[] {
  const found: UnmetUse[] = [];
  for (const use of summary.terms) {
    const read = use.parts.length > 0 && operandsOf(use)[0] === 0 ? unmetReadFor(use, summary, knowledge) : null;
    const unmet = read && witnessed(use, read, new Frame(new Analysis(knowledge, 0), summary), search);
    if (unmet) found.push(unmet);
  }
  return found;
}

function witnessed(use: Term, read: Term, frame: Frame, search: SupplySearch): UnmetUse | null {
  const [operand] = use.parts;
  const { supplies, isComplete } = search.of(operand);
  if (supplies.length === 0 || supplies.length >= MOST_TYPES) return null;
  const classOf = ({ type }: Supply): ClassInfo | null =>
    type.kind === TypeKind.Instance && !type.cls.derivesFromKnown("type") ? type.cls : null;
  // A class counts as exact, since the project's subclasses are tried too.
  const asCulprit = (one: Supply): Possibility =>
    new Possibility(new Value(operand, frame, classOf(one) !== null), one.type, one.trail, 0);
  const failureWith = (one: Supply): Failure | null => failureOf(use, 0, asCulprit(one), frame);
  const meets = (one: Supply): boolean => {
    const own = classOf(one);
    return (
      (!!own && isInterface(own)) ||
      !failureWith(one) ||
      (!!own && !own.module.isStub && someSubclass(own, (cls) => !failureWith({ ...one, type: unknownInstance(cls) })))
    );
  };
  if (supplies.some(meets)) return null;
  const [culprit, failure] = [asCulprit(supplies[0]), failureWith(supplies[0])];
  return { frame, use, operand, culprit, failure, verdict: "witnessed", read, isComplete };
}

/** Its instances are of classes that other code derives from it. */
function isInterface(cls: ClassInfo): boolean {
  return cls.is(ClassFlag.Protocol) || abstractMembers(cls).length > 0;
}

function unmetReadFor(use: Term, { scope }: Summary, knowledge: Knowledge): Term | null {
  const value = soleDefinition(use.parts[0]);
  if (use.op === Op.Call)
    return isOfUnknown(value, knowledge) && !isMet(value, (one) => takes(one, use)) ? value : null;
  const isUnawaited = value.op === Op.Call && use.op !== Op.Await && isAsync(scope.declaration);
  const [callee] = value.parts;
  if (isUnawaited && isOfUnknown(callee, knowledge) && hasFunction(callee, isAsync)) return callee;
  return isOfUnknown(use, knowledge) && !isMet(use, () => true) ? use : null;
}

function isOfUnknown(read: Term, knowledge: Knowledge): boolean {
  const { op, name, node, scope, parts } = read;
  return (
    op === Op.Attribute &&
    isIndefinite(knowledge.typeOf(node, scope)) &&
    isIndefinite(knowledge.typeOf(parts[0].node, parts[0].scope)) &&
    name !== "" &&
    !isDunder(name) &&
    !isStandardAttribute(name) &&
    !isOfNamedOwner(read)
  );
}

function hasFunction({ name, scope }: Term, test: (definition: Declaration) => boolean): boolean {
  return hasSiteAround(FUNCTIONS, moduleOf(scope), name, ({ item }) => test(item));
}

/** The searches that read least come first. */
function isMet(read: Term, meets: (method: Declaration) => boolean): boolean {
  const [module, { name }] = [moduleOf(read.scope), read];
  const isVariableOfClass = ({ scope, source }: Declaration): boolean =>
    scope.kind === ScopeKind.Class && source.kind !== SourceKind.Function;
  return (
    // A function may be made a method later.
    hasFunction(read, (one) => one.scope.kind !== ScopeKind.Class || meets(one)) ||
    hasSiteAround(STORES, module, name, () => true) ||
    hasSiteAround(DEFINITIONS, module, name, ({ item }) => isVariableOfClass(item))
  );
}

/** What an import leads to has names of its own. A receiver is unknown only where a decorator may have changed it. */
function isOfNamedOwner({ node, scope, parts: [owner] }: Term): boolean {
  return originOf(node, scope) !== null || receiverNamedBy(owner.node, scope) !== null;
}

function soleDefinition(term: Term): Term {
  return term.op === Op.Read && term.definitions.length === 1 ? soleDefinition(term.definitions[0].term) : term;
}

function isAsync(definition: Declaration | null): boolean {
  return definition?.source.kind === SourceKind.Function && definition.source.node.isAsync;
}

/** By the number and the names of the arguments. A decorated function may take any. */
function takes(member: Declaration, { node }: Term): boolean {
  const { source } = member;
  if (source.kind !== SourceKind.Function || source.node.decorators.length > 0 || node.kind !== NodeKind.Call)
    return true;
  const signature = functionOf(member).signature();
  const args = node.args.map((one) => new Argument(one.kind, one.name, new RigidOperand(UNKNOWN), one));
  return !matchArguments(signature.with({ parameters: signature.parameters.slice(1) }), args, node).failure;
}
