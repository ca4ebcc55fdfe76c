/** attrs: `define` and `frozen`, and the classic `attr.s`. */

import { bodyScope } from "../../binding/bind.ts";
import { type Declaration, ScopeKind, SourceKind } from "../../binding/scope.ts";
import { findInClass } from "../../datamodel/lookup.ts";
import { typeOf } from "../../inference/annotations/type-expressions.ts";
import { converterInput } from "../../inference/classes/dataclass-fields.ts";
import type { Library, LibraryCall } from "../../inference/classes/libraries.ts";
import { ownAnnotation, variableScope } from "../../inference/declarations.ts";
import { lazy } from "../../query/lazy.ts";
import type { CallNode, Expression, Span } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { fieldInitialiser } from "../../synthesis/dataclasses.ts";
import { plainField } from "../../synthesis/named-tuples.ts";
import { synthesizedMethod, synthesizedVariable } from "../../synthesis/synthesis.ts";
import type { DataclassOptions, Field, Member } from "../../types/class-info.ts";
import { ClassFlag, type ClassInfo, MemberFlag } from "../../types/class-info.ts";
import type { ClassModel, Initialiser, ModelDescription, ModelFault } from "../../types/class-model.ts";
import { ANY, type CallableType, type InstanceType, isDynamic, TypeKind, UNKNOWN } from "../../types/type.ts";
import { ancestorsOf } from "../toolkit/classes.ts";
import { fieldMember, LenientModel, openInitialiser } from "../toolkit/model.ts";
import type { Options, Written } from "../toolkit/reading.ts";
import {
  asCall,
  bodyOf,
  calledName,
  calleeOf,
  callOptions,
  decoratorsOf,
  definitionName,
  flagOf,
  givenOption,
  lastPart,
  positionalsOf,
  textOf,
  typeOfValue,
  wordSet,
  writtenValue,
} from "../toolkit/reading.ts";
import { annotatedFields, checkCopy, DATACLASS_MARKS, PLAIN_RECORD, RecordModel } from "../toolkit/records.ts";

const MODERN = wordSet("attrs.define attrs.mutable attrs.frozen");
const CLASSIC = wordSet("attr.s attr.attrs attr.attributes attr.dataclass");
const SPECIFIERS = wordSet("attrs.field attr.attrib attr.ib attr.attr");
/** A frozen exception still takes these. */
const SET_BY_RAISING = wordSet("__cause__ __context__ __traceback__ __suppress_context__ __notes__");

export const ATTRS: Library = {
  packages: ["attr", "attrs"],
  modelsCopies: true,
  modelOf(cls) {
    const decorators = cls.declaration ? decoratorsOf(cls.declaration) : [];
    const found = decorators.find(({ name }) => MODERN.has(name) || CLASSIC.has(name));
    if (!found) return null;
    const options = callOptions(found.call);
    const isComputed = options.isOpen || givenOption(options, "these") || givenOption(options, "field_transformer");
    return isComputed ? new LenientModel(cls, "attrs") : new AttrsClass(cls, found.name, options);
  },
  call: (call) => (call.name === "attr.evolve" ? checkCopy(call) : undefined),
};

function specifierOf(declaration: Declaration | undefined): Written<CallNode> | undefined {
  const call = asCall(writtenValue(declaration));
  return SPECIFIERS.has(calledName(call)) ? call : undefined;
}

/** A call that is not followed may return a field, with any options. */
function mayBeSpecifier(declaration: Declaration): boolean {
  const call = asCall(writtenValue(declaration));
  if (!call || specifierOf(declaration) || calledName(call) === "attr.Factory") return false;
  const callee = typeOfValue(calleeOf(call));
  return isDynamic(callee) || (callee.kind !== TypeKind.Class && isDynamic(typeOfValue(call)));
}

class AttrsClass extends RecordModel implements ClassModel {
  private readonly isModern: boolean;
  readonly fields = lazy(() => this.declarations().map((one) => this.readField(one)), []);
  readonly allFields: () => readonly Field[] = lazy(
    () => [...this.inheritedFields().map((field) => this.asInherited(field)), ...this.fields()],
    [],
  );

  constructor(
    cls: ClassInfo,
    private readonly decorator: string,
    private readonly options: Options,
  ) {
    super(cls, "attrs");
    this.isModern = MODERN.has(decorator);
  }

  private ancestors(): AttrsClass[] {
    return ancestorsOf(this.cls).flatMap(({ model }) => (model instanceof AttrsClass && model !== this ? model : []));
  }

  private isFrozen(): boolean {
    const isOwn = flagOf(this.options, "frozen", this.decorator === "attrs.frozen") === true;
    return isOwn || this.ancestors().some((base) => base.isFrozen());
  }

  private hasSlots(): boolean {
    return flagOf(this.options, "slots", this.isModern) === true;
  }

  /** The fields are not all known. */
  private isOpen(): boolean {
    const hasLenientBase = ancestorsOf(this.cls).some(({ model }) => model instanceof LenientModel);
    return (
      hasLenientBase ||
      this.hasConditionalField() ||
      [this, ...this.ancestors()].some((one) => [...bodyOf(one.cls).values()].some(mayBeSpecifier))
    );
  }

  dataclass(): DataclassOptions {
    // An exception keeps its comparison by identity, and so its hash.
    const isException =
      this.cls.derivesFromKnown("BaseException") && flagOf(this.options, "auto_exc", this.isModern) !== false;
    const eq = !isException && (flagOf(this.options, "eq", flagOf(this.options, "cmp", true) ?? true) ?? false);
    return {
      ...PLAIN_RECORD,
      init: this.writesInit(),
      eq,
      order: flagOf(this.options, "order", !this.isModern && eq) ?? true,
      frozen: this.isFrozen(),
      // With `False`, the inherited hash stays.
      unsafeHash: ["unsafe_hash", "hash"].some((name) => givenOption(this.options, name)),
    };
  }

  protected writesInit(): boolean {
    const keepsOwn = flagOf(this.options, "auto_detect", this.isModern) !== false && bodyOf(this.cls).has("__init__");
    return flagOf(this.options, "init", !keepsOwn) === true;
  }

  override member(name: string, written: () => Member | undefined): Member | undefined {
    const { cls } = this;
    if (DATACLASS_MARKS.includes(name)) return undefined;
    if (name === "__attrs_attrs__") return synthesizedVariable(cls, name, () => ANY);
    const isInit = name === (this.writesInit() ? "__init__" : "__attrs_init__");
    if (isInit) return synthesizedMethod(cls, name, () => this.signature());
    const member = written();
    const declaration = bodyOf(cls).get(name);
    const isBare = member && !(member.flags & MemberFlag.Annotated) && specifierOf(declaration);
    const field = () => this.fields().find((one) => one.name === name);
    return isBare
      ? fieldMember(
          cls,
          name,
          declaration ?? null,
          () => field()?.type ?? UNKNOWN,
          () => UNKNOWN,
        )
      : member;
  }

  private signature(): CallableType {
    return this.isOpen() ? openInitialiser(this.cls).signature : fieldInitialiser(this.cls, this.allFields());
  }

  override initialiser(): Initialiser | undefined {
    return this.writesInit() ? { signature: this.signature(), raises: "TypeError" } : undefined;
  }

  override checkChanges(call: LibraryCall, made: InstanceType): void {
    if (this.writesInit() && !this.isOpen()) super.checkChanges(call, made);
  }

  freezes(name: string): boolean {
    return this.isFrozen() && !(SET_BY_RAISING.has(name) && this.cls.derivesFromKnown("BaseException"));
  }

  private unannotated(): Declaration[] {
    const isBare = (one: Declaration): boolean =>
      !one.binding?.declarations.some(({ source }) => source.kind === SourceKind.Annotated);
    return [...bodyOf(this.cls).values()].filter((one) => isBare(one) && specifierOf(one));
  }

  private readsAnnotations(): boolean {
    const usually = this.isModern ? this.unannotated().length === 0 : this.decorator === "attr.dataclass";
    return flagOf(this.options, "auto_attribs", usually) ?? usually;
  }

  private declarations(): Declaration[] {
    if (this.readsAnnotations()) return annotatedFields(this.cls);
    return [...bodyOf(this.cls).values()]
      .filter(specifierOf)
      .sort((one, other) => one.target.start - other.target.start);
  }

  private readField(declaration: Declaration): Field {
    const { cls } = this;
    const name = declaration.binding?.name ?? "";
    const specifier = specifierOf(bodyOf(cls).get(name));
    const options = callOptions(specifier);
    const declared = options.values.get("type");
    const type =
      ownAnnotation(declaration).type ??
      (declared ? typeOf(declared.node, variableScope(declared.scope, null)) : UNKNOWN);
    const converter = givenOption(options, "converter");
    const alias = givenOption(options, "alias");
    const hasValue = bodyOf(cls).get(name)?.givesValue === true;
    return {
      ...plainField(cls, name, type),
      declaration,
      parameterName: alias ? (textOf(alias) ?? "") : name.replace(/^_+/, ""),
      parameterType: converter ? converterInput(typeOfValue(converter)) : type,
      hasConverter: converter !== undefined,
      hasDefault: specifier ? this.defaultsOf(name, specifier).length > 0 || options.isOpen : hasValue,
      isInInit: flagOf(options, "init", true) ?? true,
      isKeywordOnly: flagOf(options, "kw_only", flagOf(this.options, "kw_only") ?? true) ?? true,
    };
  }

  /** Each way in which the field is given a default. */
  private defaultsOf(name: string, specifier: Written<CallNode>): Span[] {
    const options = callOptions(specifier);
    const value = options.values.get("default") ?? positionalsOf(specifier)[0];
    const isDefaultOf = (node: Expression): boolean =>
      node.kind === NodeKind.Attribute &&
      node.name === "default" &&
      node.value.kind === NodeKind.Name &&
      specifier.scope.mangle(node.value.name) === name;
    const definitions = this.cls.declaration ? bodyScope(this.cls.declaration).execution.definitions : [];
    const decorators = definitions.flatMap(({ source }) =>
      source.kind === SourceKind.Function ? source.node.decorators : [],
    );
    const given = [
      value && lastPart(definitionName(value)) !== "NOTHING" ? value : undefined,
      givenOption(options, "factory"),
    ];
    return [...given.flatMap((one) => one?.node ?? []), ...decorators.filter(isDefaultOf)];
  }

  /** The classic decorator's `kw_only` holds for inherited fields too. */
  private asInherited(field: Field): Field {
    const isForced =
      flagOf(this.options, "kw_only") === true && flagOf(this.options, "force_kw_only", !this.isModern) === true;
    return isForced ? { ...field, isKeywordOnly: true } : field;
  }

  /** A field that is declared again moves to the place of its new declaration. */
  private inheritedFields(): Field[] {
    const taken = new Set(this.fields().map(({ name }) => name));
    const isNew = ({ name }: Field): boolean => !taken.has(name) && Boolean(taken.add(name));
    if (flagOf(this.options, "collect_by_mro", this.isModern) === false)
      return this.ancestors()
        .flatMap((base) => base.allFields())
        .filter(isNew);
    return this.ancestors()
      .flatMap((base) => base.fields().toReversed())
      .filter(isNew)
      .reverse();
  }

  override faults(): ModelFault[] {
    const unannotated = this.readsAnnotations() ? this.unannotated() : [];
    const faults = unannotated.map(({ target, binding }) =>
      this.fault(target, "UnannotatedAttributeError", `the field \`${binding?.name}\` has no annotation`),
    );
    for (const { name } of this.fields()) {
      const specifier = specifierOf(bodyOf(this.cls).get(name));
      const [, second] = specifier?.scope.kind === ScopeKind.Class ? this.defaultsOf(name, specifier) : [];
      if (second) faults.push(this.fault(second, "ValueError", `\`${name}\` already has a default`));
    }
    const at = this.cls.node?.name;
    if (at && flagOf(this.options, "order") === true && flagOf(this.options, "eq", true) === false)
      faults.push(this.fault(at, "ValueError", "`order=True` needs `eq=True`"));
    if (this.isOpen()) return faults;
    const writes = this.isFrozen()
      ? this.frozenHookFaults("__attrs_post_init__", "FrozenInstanceError")
      : this.slotFaults();
    return [...faults, ...this.layoutFaults(), ...this.orderFaults("ValueError"), ...writes];
  }

  override slots(): string[] | null {
    const { cls } = this;
    if (cls.is(ClassFlag.UnknownBase) || cls.traits.hasOtherDecorator) return null;
    const lists = ancestorsOf(cls).map((owner) => {
      const { model } = owner;
      if (model instanceof AttrsClass && model.hasSlots()) return model.allFields().map(({ name }) => name);
      if (owner.standardName) return owner.knownAs === "object" || owner.knownAs === "abc.ABC" ? [] : null;
      return owner.source.slots(owner) ?? null;
    });
    return lists.every((names) => names !== null) && !lists.flat().includes("__dict__") ? lists.flat() : null;
  }

  override describe(): ModelDescription {
    const onDefinition = [
      `attrs collects the fields, and writes \`${this.writesInit() ? "__init__" : "__attrs_init__"}\` from them`,
      ...(this.hasSlots() ? ["it makes the class a second time, with a slot for each field"] : []),
      ...(this.isFrozen() ? ["instances are frozen"] : []),
    ];
    const hook = findInClass(this.cls, "__attrs_post_init__") ? ", and calls `__attrs_post_init__`" : "";
    const onCall = [`the \`__init__\` that attrs writes converts, stores and validates each field${hook}`];
    return { fields: this.describedFields(), onDefinition, onCall: this.writesInit() ? onCall : [] };
  }
}
