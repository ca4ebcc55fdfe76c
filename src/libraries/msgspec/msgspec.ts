/** msgspec: `Struct`. */

import type { Declaration } from "../../binding/scope.ts";
import { fieldOf } from "../../inference/classes/class-fields.ts";
import type { Library } from "../../inference/classes/libraries.ts";
import { libraryOf } from "../../inference/classes/libraries.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { lazy } from "../../query/lazy.ts";
import { memoised } from "../../query/memo.ts";
import type { CallNode } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { initFields, mergeFields } from "../../synthesis/fields.ts";
import type { DataclassOptions, Field, Member } from "../../types/class-info.ts";
import { ClassFlag } from "../../types/class-info.ts";
import type { ClassModel, Initialiser, ModelDescription, ModelFault } from "../../types/class-model.ts";
import type { InstanceType } from "../../types/type.ts";
import { ancestorNamed, ancestorsOf, isKnownVersion, versionIn } from "../toolkit/classes.ts";
import { LenientModel, openInitialiser, unknownMember } from "../toolkit/model.ts";
import type { Options, Written } from "../toolkit/reading.ts";
import {
  asCall,
  bodyOf,
  calledName,
  callOptions,
  flagOf,
  keywordsOf,
  mayBeSet,
  mergeOptions,
  NO_OPTIONS,
  wordSet,
  writtenValue,
} from "../toolkit/reading.ts";
import { annotatedFields, checkCopy, DATACLASS_MARKS, PLAIN_RECORD, RecordModel } from "../toolkit/records.ts";
import { usesOf } from "../toolkit/uses.ts";
import { definedStruct } from "./defstruct.ts";

const STRUCT = "msgspec.Struct";

const OPTIONS = [
  ...wordSet(`tag tag_field rename omit_defaults forbid_unknown_fields frozen eq order kw_only repr_omit_defaults
    array_like gc weakref dict cache_hash`),
];

const isKnownMsgspec = memoised((module: SourceModule) =>
  isKnownVersion(versionIn(module, "msgspec._version", "__version__"), [0, 18], [1, 0]),
);

export const MSGSPEC: Library = {
  packages: ["msgspec"],
  modelsCopies: true,
  modelOf(cls) {
    const root = ancestorNamed(cls, STRUCT);
    if (!root || root === cls) return null;
    const isMadeByCall = ancestorsOf(cls).some((one) => one.declaration === null);
    return isKnownMsgspec(root.module) && !isMadeByCall ? new Struct(cls, "msgspec") : new LenientModel(cls, "msgspec");
  },
  call(call) {
    if (call.name === "msgspec.defstruct") return definedStruct(call);
    return call.name === "msgspec.structs.replace" ? checkCopy(call) : undefined;
  },
};

function specifierOf(declaration: Declaration | undefined): Written<CallNode> | undefined {
  const call = asCall(writtenValue(declaration));
  return calledName(call) === "msgspec.field" ? call : undefined;
}

class Struct extends RecordModel implements ClassModel {
  readonly fields = lazy(() => annotatedFields(this.cls).map((one) => this.readField(one)), []);
  readonly allFields: () => readonly Field[] = lazy(
    () =>
      initFields(
        mergeFields([
          ...this.bases()
            .toReversed()
            .map((base) => base.allFields()),
          this.fields(),
        ]),
      ),
    [],
  );

  private bases(): Struct[] {
    return this.cls.header.bases.flatMap(({ cls: { model } }) => (model instanceof Struct ? model : []));
  }

  private ownOptions(): Options {
    const { node, declaration } = this.cls;
    return node && declaration ? keywordsOf(node, declaration.scope) : NO_OPTIONS;
  }

  /** All but `kw_only` are inherited. */
  private options(): Options {
    return mergeOptions([
      ...this.bases()
        .toReversed()
        .map((base) => base.options()),
      this.ownOptions(),
    ]);
  }

  dataclass(): DataclassOptions {
    const options = this.options();
    return {
      ...PLAIN_RECORD,
      eq: flagOf(options, "eq", true) ?? false,
      order: mayBeSet(options, "order"),
      frozen: this.freezes(),
    };
  }

  protected writesInit(): boolean {
    return true;
  }

  override member(name: string, written: () => Member | undefined): Member | undefined {
    return DATACLASS_MARKS.includes(name) ? undefined : super.member(name, written);
  }

  addedMember(name: string): Member | undefined {
    const isAssigned = mayBeSet(this.options(), "dict") && usesOf(this.cls, name).has("stored");
    return isAssigned ? unknownMember(this.cls, name) : undefined;
  }

  override initialiser(made: InstanceType): Initialiser | undefined {
    // Another metaclass may set `kw_only`, or change the fields.
    const metaclass = this.cls.header.metaclass?.cls;
    const isCustom = metaclass && !metaclass.standardName && !libraryOf(metaclass.module);
    return isCustom || this.hasConditionalField() ? openInitialiser(this.cls) : super.initialiser(made);
  }

  freezes(): boolean {
    return flagOf(this.options(), "frozen") === true;
  }

  override classKeywords(): readonly string[] {
    return OPTIONS;
  }

  private readField(declaration: Declaration): Field {
    const plain = fieldOf(this.cls, declaration);
    const specifier = specifierOf(declaration);
    const options = callOptions(specifier);
    const hasDefault = specifier
      ? options.isOpen || options.values.has("default") || options.values.has("default_factory")
      : plain.hasDefault;
    return { ...plain, hasDefault, isKeywordOnly: flagOf(this.ownOptions(), "kw_only") === true };
  }

  override faults(): ModelFault[] {
    const { cls } = this;
    const refused = ["__init__", "__new__", "__slots__"].flatMap((name) => {
      const at = bodyOf(cls).get(name)?.target;
      const help = name === "__slots__" ? undefined : "use `__post_init__`, or a class method";
      return at &&
        cls.node?.body.statements.some((one) => one.start <= at.start && at.end <= one.end && one.kind !== NodeKind.If)
        ? this.fault(at, "TypeError", `a \`Struct\` cannot define \`${name}\``, { help })
        : [];
    });
    const options = this.options();
    if (cls.node && flagOf(options, "order") === true && flagOf(options, "eq", true) === false)
      refused.push(this.fault(cls.node.name, "ValueError", "`order=True` needs `eq=True`"));
    const isPlain = this.initialiser(cls.mro[0])?.raises && flagOf(this.ownOptions(), "kw_only") !== undefined;
    const writes = this.freezes() ? this.frozenHookFaults("__post_init__", "AttributeError") : this.slotFaults();
    return [
      ...refused,
      ...this.layoutFaults(),
      ...this.fields().flatMap((field) => this.defaultFaults(field)),
      ...(isPlain ? this.orderFaults("TypeError") : []),
      ...(isPlain ? writes : []),
    ];
  }

  override slots(): string[] | null {
    const { cls } = this;
    const isPlain =
      ancestorsOf(cls).every((one) => one.standardName || ancestorNamed(one, STRUCT)) && !cls.is(ClassFlag.UnknownBase);
    return isPlain && !mayBeSet(this.options(), "dict") ? this.allFields().map(({ name }) => name) : null;
  }

  private defaultFaults({ name, declaration }: Field): ModelFault[] {
    const specifier = specifierOf(declaration ?? undefined);
    const { values } = callOptions(specifier);
    const node = (specifier ? values.get("default") : writtenValue(declaration ?? undefined))?.node;
    if (!node || !declaration) return [];
    if (values.has("default_factory"))
      return [
        this.fault(declaration.target, "TypeError", `\`${name}\` cannot have both \`default\` and \`default_factory\``),
      ];
    const isFilled =
      node.kind === NodeKind.Dict
        ? node.entries.length > 0
        : (node.kind === NodeKind.List || node.kind === NodeKind.Set) && node.items.length > 0;
    const help = "use `field(default_factory=...)`";
    return isFilled
      ? [this.fault(declaration.target, "TypeError", `the default of \`${name}\` is mutable, and not empty`, { help })]
      : [];
  }

  override describe(): ModelDescription {
    return {
      fields: this.describedFields(),
      onDefinition: [
        "msgspec collects the fields, and gives each a slot",
        ...(this.freezes() ? ["instances are frozen"] : []),
      ],
      onCall: [
        "msgspec stores each argument without checking its type, and then calls `__post_init__` if there is one",
      ],
    };
  }
}
