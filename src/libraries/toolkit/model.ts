/** What the models share: one that changes nothing, one that doubts nothing, and the members and faults that they make. */

import { bodyScope } from "../../binding/bind.ts";
import { type Declaration, isDunder, SourceKind } from "../../binding/scope.ts";
import { isDataDescriptor } from "../../datamodel/descriptors.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { keywordSpan } from "../../datamodel/model-construction.ts";
import { attributeWrites } from "../../index/attribute-writes.ts";
import { modulesNaming } from "../../index/indexes.ts";
import { forwardingCall } from "../../inference/classes/forwarding.ts";
import { libraryOf } from "../../inference/classes/libraries.ts";
import type { Context } from "../../inference/context.ts";
import { attributeSpan } from "../../inference/expressions/members.ts";
import { fileOf } from "../../query/modules.ts";
import { classesIn } from "../../summaries/classes-in.ts";
import type { FunctionDefNode, ParameterNode, Span } from "../../syntax/nodes.ts";
import { ArgumentKind, NodeKind, ParameterKind } from "../../syntax/nodes.ts";
import { method, synthesizedVariable } from "../../synthesis/synthesis.ts";
import { GRADUAL_PARAMETERS, noneType, parameter } from "../../types/build.ts";
import type { Member } from "../../types/class-info.ts";
import { type ClassInfo, MemberFlag } from "../../types/class-info.ts";
import type { ClassModel, GivenArgument, Initialiser, ModelDescription, ModelFault } from "../../types/class-model.ts";
import type { Site } from "../../types/findings.ts";
import type { Parameter, Type } from "../../types/type.ts";
import { ANY, type InstanceType, isDynamic, TypeKind, UNKNOWN } from "../../types/type.ts";
import { looseUnion } from "../../types/unions.ts";
import { ancestorsOf } from "./classes.ts";
import { bodyOf } from "./reading.ts";

export type FaultDetails = Partial<Pick<ModelFault, "problem" | "misspelt" | "help" | "outcome">>;

/** It leaves the class as it is written. */
export class Model implements ClassModel {
  constructor(
    readonly cls: ClassInfo,
    readonly library: string,
  ) {}

  member(_name: string, written: () => Member | undefined): Member | undefined {
    return written();
  }

  memberNames(): readonly string[] {
    return [];
  }

  initialiser(_made: InstanceType): Initialiser | undefined {
    return undefined;
  }

  classKeywords(): readonly string[] | null {
    return [];
  }

  faults(): readonly ModelFault[] {
    return [];
  }

  describe(): ModelDescription | null {
    return null;
  }

  fault(at: Span, raises: string | null, message: string, details: FaultDetails = {}): ModelFault {
    return { at, raises, message, library: this.library, problem: "definition", ...details };
  }

  /** For a keyword that names no field. `raises` is null if the library drops it. */
  keywordFault(
    { name, at }: GivenArgument,
    call: Span,
    raises: string | null,
    candidates: () => Iterable<string>,
  ): ModelFault {
    return this.fault(keywordSpan(name, at ?? call), raises, `\`${this.cls.name}\` has no field \`${name}\``, {
      problem: raises === null ? "ignored-keyword" : "unknown-field",
      misspelt: { name, candidates },
    });
  }
}

/** For a version that is not known: any attribute may exist, and a call takes anything. */
export class LenientModel extends Model {
  override member(name: string, written: () => Member | undefined): Member | undefined {
    const member = written();
    const isValue = member && !(member.flags & MemberFlag.Declared);
    return isValue ? { ...member, type: () => looseUnion([member.type(), UNKNOWN]), name } : member;
  }

  addedMember(name: string): Member | undefined {
    return isDunder(name) ? undefined : unknownMember(this.cls, name);
  }

  override initialiser(): Initialiser {
    return openInitialiser(this.cls);
  }

  takesValueOf(): boolean {
    return true;
  }

  dataclass(): null {
    return null;
  }

  override classKeywords(): null {
    return null;
  }

  override describe(): ModelDescription {
    const remark = `this version of ${this.library} is not modelled, so its fields and its constructor are not checked`;
    return { fields: [], onDefinition: [remark], onCall: [remark] };
  }
}

/** One of the library's own classes, with some members that it declares for checkers taken away. */
export class WithoutMembers extends Model {
  constructor(
    cls: ClassInfo,
    library: string,
    private readonly hidden: readonly string[],
  ) {
    super(cls, library);
  }

  override member(name: string, written: () => Member | undefined): Member | undefined {
    return this.hidden.includes(name) ? undefined : written();
  }
}

export function openInitialiser(cls: ClassInfo): Initialiser {
  return { signature: method(cls, "__init__", GRADUAL_PARAMETERS, noneType(), { isGradual: true }), raises: null };
}

export function unknownMember(owner: ClassInfo, name: string): Member {
  return synthesizedVariable(owner, name, () => UNKNOWN, MemberFlag.Annotated);
}

/** An attribute that instances read as `type`, and the class as the library's descriptor. `takes` is what may be assigned. */
export function fieldMember(
  owner: ClassInfo,
  name: string,
  declaration: Declaration | null,
  type: () => Type,
  takes = type,
): Member {
  return {
    ...synthesizedVariable(owner, name, type, MemberFlag.Annotated),
    declarations: declaration ? [declaration] : [],
    converterInput: takes,
    typeOnClass: () => UNKNOWN,
  };
}

export function reportFault({ findings }: Site, fault: ModelFault): void {
  findings?.push({ kind: "model-fault", at: fault.at, fault });
}

/** Makes and reports the faults of one library, for code that is no class. */
export function reporterFor(library: string, problem: ModelFault["problem"]) {
  return (context: Context, at: Span, raises: string | null, message: string, details: FaultDetails = {}): void =>
    reportFault(context.site(at), { at, library, problem, raises, message, ...details });
}

export function optionalKeyword(name: string, type: Type): Parameter {
  return { ...parameter(ParameterKind.KeywordOnly, name, type), hasDefault: true };
}

export const OTHER_KEYWORDS = parameter(ParameterKind.VarKeyword, "kwargs", ANY);

/** Whether a call reaches the library's `__init__` with the very keywords that it is given. */
export function reachesLibraryInit(cls: ClassInfo): boolean {
  for (const owner of ancestorsOf(cls)) {
    const own = bodyOf(owner).get("__init__");
    if (libraryOf(owner.module) && own) return true;
    if (own && !owner.standardName && !isTransparent(own)) return false;
  }
  return true;
}

function isTransparent(init: Declaration): boolean {
  if (init.source.kind !== SourceKind.Function || init.source.node.decorators.length > 0) return false;
  const isRest = ({ kind }: ParameterNode): boolean =>
    kind === ParameterKind.VarPositional || kind === ParameterKind.VarKeyword;
  if (!init.source.node.parameters.slice(1).every(isRest) || init.scope.file.isStub) return false;
  return forwardingCall(init)?.args.every(({ kind }) => kind >= ArgumentKind.Star) ?? false;
}

/** What the methods of the class itself assign on its instances, with the first place where each is. */
export function instanceWrites({ declaration }: ClassInfo): { name: string; at: Span; method: FunctionDefNode }[] {
  return [...(declaration ? attributeWrites(bodyScope(declaration)) : [])].flatMap(([name, writes]) =>
    writes.flatMap(({ declaration: { target, givesValue }, isOnClass, method }) =>
      !isOnClass && givesValue && target.kind === NodeKind.Attribute ? { name, at: attributeSpan(target), method } : [],
    ),
  );
}

/** Whether an assignment to the attribute goes to a descriptor of the class, or may. */
export function hasSetter(cls: ClassInfo, name: string): boolean {
  const member = findInClass(cls, name);
  const stored = member && member.flags & MemberFlag.InClassDict ? member.type() : undefined;
  if (stored?.kind !== TypeKind.Instance) return stored !== undefined && isDynamic(stored);
  return isDataDescriptor(stored) || stored.cls.derivesFromKnown("functools.cached_property");
}

/** The classes of the package that derive from it. */
export function subclassesOf(cls: ClassInfo): ClassInfo[] {
  const modules = new Set([cls.module, ...modulesNaming(cls.module, cls.name, "package")]);
  return [...modules]
    .flatMap((module) => classesIn(fileOf(module).scope))
    .filter((other) => other !== cls && other.derivesFrom(cls));
}

/** A base may assign what only its subclasses declare. */
export function isLeftToSubclass(cls: ClassInfo, name: string): boolean {
  return subclassesOf(cls).some((other) =>
    ancestorsOf(other).some((one) => !cls.derivesFrom(one) && bodyOf(one).has(name)),
  );
}
