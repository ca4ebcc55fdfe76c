/** Classes that a `class` statement defines: the lazy source of their bases, traits and members. */

import { bodyScope, headerScope } from "../../binding/bind.ts";
import { type Declaration, ScopeKind, SourceKind } from "../../binding/scope.ts";
import { buildHeader } from "../../datamodel/class-header.ts";
import { attributeWrites } from "../../index/attribute-writes.ts";
import { cycleCount, Lazy } from "../../query/lazy.ts";
import { beginMemo, Cell, Memo, memoised } from "../../query/memo.ts";
import { moduleOf } from "../../query/modules.ts";
import { query } from "../../query/query.ts";
import { type ClassDefNode, NodeKind } from "../../syntax/nodes.ts";
import { dataclassMembers, orderingMembers } from "../../synthesis/dataclasses.ts";
import { enumMember } from "../../synthesis/enums.ts";
import { namedTupleMembers } from "../../synthesis/named-tuples.ts";
import { method, synthesizedMethod, synthesizedVariable } from "../../synthesis/synthesis.ts";
import { EMPTY_SCHEMA, typedDictMembers } from "../../synthesis/typed-dicts.ts";
import { GRADUAL_PARAMETERS, noneType } from "../../types/build.ts";
import {
  ClassFlag,
  type ClassHeader,
  ClassInfo,
  type ClassSource,
  type ClassTraits,
  type Field,
  type Member,
  plainTraits,
  type TypedDictSchema,
} from "../../types/class-info.ts";
import type { ClassModel } from "../../types/class-model.ts";
import { type InstanceType, NO_TYPES, type TypeVarType } from "../../types/type.ts";
import { knownName } from "../functions/functions.ts";
import { classVariables, readHeader } from "./class-bases.ts";
import { readEnumMembers, readSchema, readSlots } from "./class-fields.ts";
import { bodyMember, slotMember, writtenMember } from "./class-members.ts";
import { readTraits } from "./class-traits.ts";
import { readFields } from "./dataclass-fields.ts";
import { isPlantedByHook } from "./dynamic-classes.ts";
import { fallbackRefuses } from "./fallbacks.ts";
import type { RevisedHeader } from "./libraries.ts";
import { libraryOf, readModel } from "./libraries.ts";

const NO_MEMBERS: ReadonlyMap<string, never> = new Map<string, never>();

class DefinedClass implements ClassSource {
  readonly cls: ClassInfo;
  private readonly members = new Memo<string, Member | null>();
  /** The names of its body, once it is known that only special names can come from anywhere else. */
  private readonly plainBody = new Cell<ReadonlyMap<string, unknown> | null>();
  private assigned: Memo<string, Member | undefined> | null = null;
  private readonly variables = new Lazy<readonly TypeVarType[]>(
    () => this.revisedHeader()?.typeParameters ?? classVariables(this.declaration, this.node),
    NO_TYPES,
  );
  private readonly ownTraits = new Lazy(() => readTraits(this.cls, this.declaration, this.node), plainTraits());
  private readonly ownFields = new Lazy<readonly Field[]>(
    () => this.cls.model?.fields?.() ?? readFields(this.cls, this.declaration),
    [],
  );
  private readonly ownSchema = new Lazy(() => readSchema(this.cls, this.declaration, this.node), EMPTY_SCHEMA);
  private readonly ownSlots = new Lazy(() => readSlots(this.cls, this.declaration), undefined);
  private readonly literals = new Lazy<ReadonlyMap<string, InstanceType>>(
    () => readEnumMembers(this.cls, this.declaration),
    NO_MEMBERS,
  );
  private readonly ownModel = new Lazy(() => readModel(this.cls), null);
  private readonly built = new Lazy<ReadonlyMap<string, Member>>(() => this.build(), NO_MEMBERS);

  constructor(
    private readonly declaration: Declaration,
    private readonly node: ClassDefNode,
  ) {
    const { scope } = declaration;
    const module = moduleOf(scope);
    const { name } = node.name;
    const outer =
      scope.kind === ScopeKind.Class && scope.declaration
        ? `${classOfDeclaration(scope.declaration).qualifiedName}.`
        : "";
    const knownAs = scope.kind === ScopeKind.Module ? knownName(module, name) : "";
    this.cls = new ClassInfo(name, outer + name, module, node, declaration, knownAs, this);
    headerScope(declaration);
  }

  header(cls: ClassInfo): ClassHeader {
    const revised = this.revisedHeader();
    if (revised) return buildHeader(cls, revised.typeParameters, revised.bases(), null, 0);
    return readHeader(cls, this.declaration, this.node);
  }

  private revisedHeader(): RevisedHeader | undefined {
    return libraryOf(this.cls.module)?.headerOf?.(this.cls);
  }

  model(cls: ClassInfo): ClassModel | null {
    // Reading the header settles it, unless that is what asks.
    return cls.standardName === "" && cls.header && cls.isSettled ? this.ownModel.get() : null;
  }

  provisionalHeader(cls: ClassInfo): ClassHeader {
    return buildHeader(cls, this.typeParameters(), [], null, ClassFlag.UnknownBase);
  }

  typeParameters(): readonly TypeVarType[] {
    return this.variables.get();
  }

  traits(): ClassTraits {
    return this.ownTraits.get();
  }

  isPlantedByHook(cls: ClassInfo, name: string): boolean {
    return isPlantedByHook(cls, name);
  }

  fallbackRefuses(name: string): boolean {
    return fallbackRefuses(this.cls, name);
  }

  fields(): readonly Field[] {
    return this.ownFields.get();
  }

  schema(): TypedDictSchema {
    return this.ownSchema.get();
  }

  slots(): readonly string[] | null | undefined {
    return this.ownSlots.get();
  }

  enumMembers(): ReadonlyMap<string, InstanceType> {
    return this.cls.is(ClassFlag.Enum) ? this.literals.get() : NO_MEMBERS;
  }

  member(cls: ClassInfo, name: string): Member | undefined {
    if (this.plainBody.get()?.has(name) === false && !name.startsWith("__")) return undefined;
    const known = this.members.get(name);
    if (known !== undefined) return known ?? undefined;
    const cycles = cycleCount();
    const mark = this.members.begin();
    const model = this.model(cls);
    const member = model ? model.member(name, () => this.findMember(cls, name)) : this.findMember(cls, name);
    if (!cls.isSettled || cycles !== cycleCount()) return member;
    this.members.set(name, member ?? null, mark);
    if (this.members.size === 1) this.findPlainBody(cls);
    return member;
  }

  private findPlainBody(cls: ClassInfo): void {
    const mark = beginMemo();
    if (this.model(cls) !== null || cls.is(ClassFlag.TypedDict | ClassFlag.Enum)) return;
    const { bindings } = bodyScope(this.declaration);
    this.plainBody.set(cls.module.isStub || !bindings.has("__slots__") ? bindings : null, mark);
  }

  private findMember(cls: ClassInfo, name: string): Member | undefined {
    // The annotations of a typed dict are its keys, not attributes.
    if (cls.is(ClassFlag.TypedDict)) return this.built.get().get(name);
    const literal = this.enumMembers().get(name);
    if (literal) return { ...enumMember(cls, name, literal), declarations: this.binding(name)?.declarations ?? [] };
    const written = this.written(name);
    if (written) return written;
    if (name.startsWith("__")) return this.built.get().get(name);
    return !cls.module.isStub && this.binding("__slots__") && this.slots()?.includes(name)
      ? slotMember(cls, name)
      : undefined;
  }

  private binding(name: string) {
    const binding = bodyScope(this.declaration).bindings.get(name);
    return binding && binding.declarations.length > 0 ? binding : undefined;
  }

  private written(name: string): Member | undefined {
    const binding = this.binding(name);
    return binding && bodyMember(this.cls, binding);
  }

  /** What class creation and the class builders add. */
  private build(): Map<string, Member> {
    const { cls } = this;
    const defines = (name: string): boolean => this.binding(name) !== undefined;
    const members: Member[] = [];
    if (cls.is(ClassFlag.TypedDict)) members.push(...typedDictMembers(cls));
    else {
      const { dataclass, hasTotalOrdering, hasOtherDecorator } = this.traits();
      const losesHash = defines("__eq__") && !cls.module.isStub && !hasOtherDecorator && !cls.is(ClassFlag.Protocol);
      if (losesHash && !(defines("__slots__") && this.slots()?.includes("__hash__")))
        members.push(synthesizedVariable(cls, "__hash__", noneType));
      if (cls.is(ClassFlag.NamedTuple)) members.push(...namedTupleMembers(cls));
      if (dataclass) members.push(...dataclassMembers(cls, dataclass, defines));
      if (hasOtherDecorator && !dataclass && !defines("__init__") && this.looksLikeRecord())
        members.push(gradualInitialiser(cls));
      if (hasTotalOrdering) members.push(...orderingMembers(cls, (name) => this.written(name)));
    }
    return new Map(members.map((member) => [member.name, member]));
  }

  /** Its body declares what may be fields, from which a decorator could write `__init__`. */
  private looksLikeRecord(): boolean {
    return this.node.body.statements.some(
      (statement) =>
        statement.kind === NodeKind.AnnotatedAssign ||
        (statement.kind === NodeKind.Assign && statement.value.kind === NodeKind.Call),
    );
  }

  memberNames(cls: ClassInfo): readonly string[] {
    const names = cls.is(ClassFlag.TypedDict)
      ? []
      : [...bodyScope(this.declaration).bindings.keys()].filter((name) => this.binding(name));
    return [...new Set([...names, ...this.built.get().keys(), ...(cls.model?.memberNames() ?? [])])];
  }

  assignedMember(cls: ClassInfo, name: string): Member | undefined {
    if (cls.module.isStub) return undefined;
    this.assigned ??= new Memo();
    return this.assigned.of(name, () => writtenMember(cls, name));
  }

  assignedNames(): readonly string[] {
    return assignedNamesOf(this.declaration);
  }
}

export const classOfDeclaration = memoised((declaration: Declaration): ClassInfo => {
  if (declaration.source.kind !== SourceKind.Class) throw new Error("not a class");
  return new DefinedClass(declaration, declaration.source.node).cls;
});

const assignedNamesOf = query(
  "assigned names",
  (cls: Declaration): readonly string[] => [...attributeWrites(bodyScope(cls)).keys()],
  { unfinished: [] },
);

function gradualInitialiser(cls: ClassInfo): Member {
  return synthesizedMethod(cls, "__init__", () =>
    method(cls, "__init__", GRADUAL_PARAMETERS, noneType(), { isGradual: true }),
  );
}
