/** What a body's uses of a parameter say of its type. */

import { bodyScope } from "../binding/bind.ts";
import { receiverNamedBy } from "../binding/receivers.ts";
import { ScopeKind } from "../binding/scope.ts";
import { summaryOf } from "../bodies/summarise.ts";
import { Op, type Term } from "../bodies/summary.ts";
import { findItemType } from "../datamodel/iteration.ts";
import { findMember } from "../datamodel/lookup.ts";
import { sitesAround } from "../index/index.ts";
import { DEFINITIONS, STORES } from "../index/indexes.ts";
import { enclosingClass } from "../inference/annotations/special-forms.ts";
import { listedClasses } from "../inference/expressions/listed-classes.ts";
import type { FunctionDefinition } from "../inference/functions/functions.ts";
import { Origin, type SourceModule } from "../modules/source-module.ts";
import { loader } from "../query/modules.ts";
import { operandsOf } from "../solve/requirements.ts";
import { isTested } from "../solve/treatment.ts";
import { isNoneConstant, NodeKind, type ParameterNode } from "../syntax/nodes.ts";
import { intType, isKnown, isNone, known, strType } from "../types/build.ts";
import { ClassFlag, type ClassInfo, MemberFlag } from "../types/class-info.ts";
import { SILENT } from "../types/findings.ts";
import { unknownInstance } from "../types/substitute.ts";
import {
  Contains,
  type InstanceType,
  type Parameter,
  signaturesOf,
  type Type,
  TypeKind,
  UNKNOWN,
} from "../types/type.ts";
import { parametersOfCall, signatureOf } from "./callers.ts";
import type { Evidence } from "./evidence.ts";
import { casesOf } from "./merge.ts";

export interface Uses {
  readonly module: SourceModule;
  /** What it is passed as, compared with or computed with. */
  readonly expected: InstanceType[];
  readonly attributes: Set<string>;
  /** By `isinstance`. */
  readonly testedFor: Type[];
  /** What is done with it, short of tests. */
  readonly operations: Set<Op>;
  isTestedForNone: boolean;
  /** It is used, and never tested. */
  isTrusted: boolean;
}

export function usesOf(definition: FunctionDefinition, node: ParameterNode, evidence: Evidence): Uses {
  const summary = summaryOf(bodyScope(definition.declaration));
  const { terms, parameters, parameterNodes } = summary;
  const own = parameters[parameterNodes.indexOf(node)];
  const uses: Uses = {
    module: definition.module,
    expected: [],
    attributes: new Set(),
    testedFor: [],
    operations: new Set(),
    isTestedForNone: false,
    isTrusted: false,
  };
  const isIt = ({ op, name, definitions }: Term): boolean =>
    op === Op.Read &&
    (name !== "" || definitions.length === 2) &&
    definitions.some(({ term }) => term === own || (name === "" && isIt(term)));
  const typeOf = (term: Term): Type => (term.op <= Op.Await ? evidence.typeOf(term.node, term.scope) : UNKNOWN);
  for (const use of terms) {
    if (!(use.inputs & own.inputs)) continue;
    const { op, name, parts } = use;
    if (op === Op.Call && parts[0].op === Op.Attribute && isIt(parts[0].parts[0]))
      uses.expected.push(...textTakenBy(use, typeOf));
    const position = parts.findIndex(isIt);
    if (position < 0) continue;
    if (op !== Op.Test && op !== Op.HasItems) uses.operations.add(op);
    uses.isTrusted ||= op !== Op.Call && operandsOf(use).includes(position) && !isTested(own, summary);
    if (op === Op.Attribute || (op === Op.StoreAttribute && position === 0)) uses.attributes.add(name);
    else if (name === "isinstance" && position === 0)
      uses.testedFor.push(
        ...listedClasses(typeOf(parts[1])).map(({ type }) => (type.kind === TypeKind.Class ? type.instance : UNKNOWN)),
      );
    else if (op === Op.Test && parts.length === 2 && isNoneConstant(parts[1].node))
      uses.isTestedForNone ||= parts[0].definitions.length === 1;
    else uses.expected.push(...plainClassIn(expectedBy(use, position, typeOf, evidence)));
  }
  return uses;
}

type TypeOf = (term: Term) => Type;

const isScalar = (type: Type): boolean =>
  (["str", "bytes", "int", "float"] as const).some((name) => isKnown(type, name));

function expectedBy(use: Term, position: number, typeOf: TypeOf, evidence: Evidence): Type {
  const { op, name, parts } = use;
  if (op === Op.Call) return position === 0 ? UNKNOWN : expectedAsArgument(use, parts[position], typeOf, evidence);
  if (parts.length !== 2) return UNKNOWN;
  const [other, another] = casesOf([typeOf(parts[1 - position])]).filter((type) => !isNone(type));
  if (other?.kind !== TypeKind.Instance || another) return UNKNOWN;
  if (op === Op.StoreAttribute) {
    const member = findMember(other.cls, name);
    return member && member.flags & MemberFlag.Annotated ? member.type() : UNKNOWN;
  }
  if (op === Op.Subscript) return position === 1 && isKnown(other, "dict") ? other.args[0] : UNKNOWN;
  if (op === Op.Test && name.endsWith("in")) return position === 0 ? (findItemType(other, SILENT) ?? UNKNOWN) : UNKNOWN;
  // Text is multiplied by a number, and formatted with anything.
  const isLikeWithLike = op === Op.Test || (op === Op.Operator && !name.startsWith("*") && !name.startsWith("%"));
  return isLikeWithLike && isScalar(other) ? other : UNKNOWN;
}

function expectedAsArgument({ node, parts }: Term, argument: Term, typeOf: TypeOf, evidence: Evidence): Type {
  const callee = typeOf(parts[0]);
  const signatures = callee.kind === TypeKind.Overloaded ? signaturesOf(callee) : [signatureOf(callee) ?? []].flat();
  if (node.kind !== NodeKind.Call) return UNKNOWN;
  const expected = signatures.flatMap((signature): Type[] => {
    const parameter: Parameter | undefined = parametersOfCall(node, signature).get(argument.node);
    const { declaration, node: header, module } = signature.definition ?? {};
    const written = header?.parameters.find(({ name }) => name.name === parameter?.name);
    if (!parameter || parameter.isAnnotated || !declaration || !written) return parameter ? [parameter.type] : [];
    return [(module?.origin === Origin.Project && evidence.parameter(declaration, written)) || UNKNOWN];
  });
  return new Set(expected).size === 1 ? expected[0] : UNKNOWN;
}

/** `text.split(",")` tells `str` from `bytes`. */
function textTakenBy({ parts: [method, first] }: Term, typeOf: TypeOf): InstanceType[] {
  if (first?.node.kind !== NodeKind.String || method.name === "encode" || method.name === "decode") return [];
  const [text] = plainClassIn(typeOf(first));
  return text && isOnlyOfText(method.name) ? [text] : [];
}

/** Other builtins, paths and elements have these too. */
const SHARED_METHODS = ["count", "index", "find", "join", "format", "title"];

function isOnlyOfText(method: string): boolean {
  return !method.startsWith("_") && !SHARED_METHODS.includes(method) && findMember(strType().cls, method) !== undefined;
}

/** The one class that it names beside `None`, unless that is only an interface. */
function plainClassIn(type: Type): InstanceType[] {
  const [only, another] = casesOf([type]).filter((one) => !isNone(one));
  if (only?.kind !== TypeKind.Instance || another || only.contains & (Contains.Gradual | Contains.TypeVar)) return [];
  if (only.cls.standardName === "typing.SupportsIndex") return [intType()];
  const isInterface = only.cls.standardName !== "" && (only.cls.is(ClassFlag.Protocol) || isKnown(only, "object"));
  return isInterface || only.payload ? [] : [only];
}

/** Undefined unless the uses agree. */
export function typeByUses(all: readonly Uses[]): Type | undefined {
  const attributes = [...new Set(all.flatMap((uses) => [...uses.attributes]))].filter((name) => !name.endsWith("__"));
  const hasAll = (cls: ClassInfo): boolean => attributes.every((name) => findMember(cls, name));
  const expected = [...new Set(all.flatMap((uses) => uses.expected))];
  if (
    expected.some((one) => isKnown(one, "float")) &&
    expected.every((one) => isKnown(one, "float") || isKnown(one, "int"))
  )
    return known("float");
  if (expected.length > 0)
    return expected.find(({ cls }) => hasAll(cls) && expected.every((other) => cls.derivesFrom(other.cls)));
  if (attributes.some(isOnlyOfText) && hasAll(strType().cls)) return strType();
  // A name that the standard library has too tells a class only together with another.
  const telling =
    attributes.find((name) => !loader().standardMentions(name)) ?? (attributes.length > 1 ? attributes[0] : undefined);
  const owners = telling === undefined ? [] : classesWith(telling, all[0].module).filter(hasAll);
  const root = owners.find((cls) => owners.every((other) => other.derivesFrom(cls)));
  return root && unknownInstance(root);
}

function classesWith(name: string, module: SourceModule): ClassInfo[] {
  const defined = sitesAround(DEFINITIONS, module, name).filter(({ scope }) => scope.kind === ScopeKind.Class);
  const stored = sitesAround(STORES, module, name).filter(
    ({ item: { target, scope } }) => target.kind === NodeKind.Attribute && receiverNamedBy(target.value, scope),
  );
  return [...new Set([...defined, ...stored].flatMap(({ scope }) => enclosingClass(scope) ?? []))];
}
