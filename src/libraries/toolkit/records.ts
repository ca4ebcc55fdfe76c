/** For the libraries that, like `dataclass`, write an `__init__` that takes the fields in order. */

import type { Declaration } from "../../binding/scope.ts";
import { findInClass, specialise } from "../../datamodel/lookup.ts";
import { callInitialiser } from "../../datamodel/model-construction.ts";
import { annotatedNames } from "../../inference/classes/class-fields.ts";
import type { LibraryCall } from "../../inference/classes/libraries.ts";
import { qualifiersOf } from "../../inference/declarations.ts";
import type { FunctionDefNode, Span } from "../../syntax/nodes.ts";
import { ArgumentKind, NodeKind } from "../../syntax/nodes.ts";
import { fieldInitialiser, replacementParameters } from "../../synthesis/dataclasses.ts";
import { positionalFields } from "../../synthesis/fields.ts";
import { synthesizedMethod } from "../../synthesis/synthesis.ts";
import { callable, exactClass, pastVariable, withType } from "../../types/build.ts";
import type { DataclassOptions, Field, Member } from "../../types/class-info.ts";
import { ClassFlag, type ClassInfo, MemberFlag } from "../../types/class-info.ts";
import type { DescribedField, Initialiser, ModelFault } from "../../types/class-model.ts";
import { type InstanceType, TypeKind, UNKNOWN } from "../../types/type.ts";
import { isConditional } from "./branches.ts";
import { ancestorsOf } from "./classes.ts";
import { hasSetter, instanceWrites, Model, subclassesOf } from "./model.ts";

export abstract class RecordModel extends Model {
  /** With the inherited ones, in the library's order. */
  abstract allFields(): readonly Field[];

  /** Whether the `__init__` that a call reaches is the one that the library writes for this class. */
  protected abstract writesInit(): boolean;

  override member(name: string, written: () => Member | undefined): Member | undefined {
    if (name !== "__init__" || !this.writesInit()) return written();
    return synthesizedMethod(this.cls, name, () => fieldInitialiser(this.cls, this.allFields()));
  }

  override initialiser(_made: InstanceType): Initialiser | undefined {
    return this.writesInit()
      ? { signature: fieldInitialiser(this.cls, this.allFields()), raises: "TypeError" }
      : undefined;
  }

  /** Which fields it has then depends on a test that is not followed. */
  protected hasConditionalField(): boolean {
    return this.allFields().some(({ declaration }) => declaration && isConditional(declaration));
  }

  protected orderFaults(raises: string): ModelFault[] {
    const fields = positionalFields(this.allFields());
    const optional = fields.find(({ hasDefault }) => hasDefault);
    if (!optional || this.cls.is(ClassFlag.UnknownBase) || this.hasConditionalField()) return [];
    return fields.slice(fields.indexOf(optional)).flatMap((field) => {
      const own = [field, optional].find(({ owner }) => owner === this.cls)?.declaration?.target;
      const isInherited = !own && (field.owner.derivesFrom(optional.owner) || optional.owner.derivesFrom(field.owner));
      const at = own ?? this.cls.node?.name;
      if (field.hasDefault || isInherited || !at) return [];
      const message = `\`${field.name}\` has no default, and follows \`${optional.name}\`, which has one`;
      return this.fault(at, raises, message, { help: "give it a default, or make it keyword-only" });
    });
  }

  /** The attributes that its instances have room for. Null if they have a `__dict__`, or may. */
  slots(): readonly string[] | null {
    return null;
  }

  protected slotFaults(): ModelFault[] {
    const { cls } = this;
    const slots = this.slots();
    if (!slots || findInClass(cls, "__setattr__")?.owner.knownAs !== "object") return [];
    // A base may rely on the room that a subclass brings, or leave it to replace the method.
    const isMendedIn = (other: ClassInfo, name: string, method: FunctionDefNode): boolean => {
      const theirs = other.model instanceof RecordModel ? other.model.slots() : null;
      return (theirs?.includes(name) ?? true) || findInClass(other, method.name.name)?.owner !== cls;
    };
    const strays = instanceWrites(cls).filter(
      ({ name, method }) =>
        !slots.includes(name) &&
        !hasSetter(cls, name) &&
        !subclassesOf(cls).some((other) => isMendedIn(other, name, method)),
    );
    return strays.map(({ name, at }) =>
      this.fault(at, "AttributeError", `\`${name}\` is no field of \`${cls.name}\`, whose instances have only slots`, {
        problem: "use",
        misspelt: { name, candidates: () => slots },
        help: "declare it as a field",
      }),
    );
  }

  /** Two bases cannot each bring slots of their own. */
  protected layoutFaults(): ModelFault[] {
    const { cls } = this;
    const addsSlots = (one: ClassInfo): boolean => {
      const count = ({ model }: ClassInfo): number => (model instanceof RecordModel ? new Set(model.slots()).size : 0);
      return count(one) > Math.max(0, ...one.header.bases.map((base) => count(base.cls)));
    };
    const solid =
      cls.header.bases.length > 1
        ? cls.header.bases.flatMap((base) => ancestorsOf(base.cls).find(addsSlots) ?? [])
        : [];
    const [first] = solid;
    const rival = solid.find((other) => !other.derivesFrom(first) && !first.derivesFrom(other));
    if (!rival || !cls.node) return [];
    return [
      this.fault(
        cls.node.name,
        "TypeError",
        `\`${first.name}\` and \`${rival.name}\` both have slots, so no class can derive from both`,
      ),
    ];
  }

  /** A hook that a frozen class inherits cannot assign either. */
  protected frozenHookFaults(hookName: string, raises: string): ModelFault[] {
    const { cls } = this;
    const owner = findInClass(cls, hookName)?.owner;
    if (!owner || owner === cls || !cls.node || !cls.model?.freezes?.("") || owner.model?.freezes?.("")) return [];
    const alwaysRuns = (at: Span, { body }: FunctionDefNode): boolean =>
      body.statements.some((one) => one.kind === NodeKind.Assign && one.start <= at.start && at.end <= one.end);
    const write = instanceWrites(owner).find(
      ({ method, at }) => method.name.name === hookName && alwaysRuns(at, method),
    );
    return write
      ? [
          this.fault(
            cls.node.name,
            raises,
            `\`${cls.name}\` is frozen, and \`${owner.name}.${hookName}\` assigns \`${write.name}\``,
            { problem: "use" },
          ),
        ]
      : [];
  }

  /** Checks the keywords of a function that copies an instance with some fields changed. */
  checkChanges({ args, node, context }: LibraryCall, made: InstanceType): void {
    if (context.findings === null || this.cls.is(ClassFlag.UnknownBase)) return;
    const fields = this.allFields();
    if (fields.some(({ parameterName }) => parameterName === "")) return;
    const parameters = replacementParameters(this.cls, fields).map((one) =>
      withType(one, specialise(one.type, this.cls, made, made)),
    );
    const signature = callable(parameters, made);
    const changes = args.filter(({ kind }) => kind === ArgumentKind.Keyword);
    callInitialiser(
      signature,
      { signature, raises: "TypeError" },
      exactClass(made),
      this.cls,
      changes,
      context.site(node),
    );
  }

  protected describedFields(): DescribedField[] {
    return this.allFields().map((field) => ({ ...field, remarks: remarksOn(field) }));
  }
}

function remarksOn({ name, parameterName, hasDefault, isInInit, isKeywordOnly, hasConverter }: Field): string[] {
  const remarks = [
    hasDefault ? "has a default" : isInInit && "required",
    !isInInit && "not in the constructor",
    isKeywordOnly && "keyword-only",
    parameterName !== name && parameterName !== "" && `given as \`${parameterName}\``,
    hasConverter && "converted",
  ];
  return remarks.filter((remark) => remark !== false);
}

/** The model of a copied instance, unless it may be of a subclass that a type variable stands for. */
export function checkCopy(call: LibraryCall): undefined {
  const given = call.args[0]?.kind === ArgumentKind.Positional ? call.args[0].operand.type : UNKNOWN;
  const original = pastVariable(given);
  if (original.kind !== TypeKind.Instance) return;
  const { model } = original.cls;
  if (model instanceof RecordModel && model.allFields().length > 0) model.checkChanges(call, original);
}

/** The annotated names of a body that are no class variables. */
export function annotatedFields({ declaration }: ClassInfo): Declaration[] {
  return (declaration ? annotatedNames(declaration) : []).filter((one) => !(qualifiersOf(one) & MemberFlag.ClassVar));
}

export const PLAIN_RECORD: DataclassOptions = {
  isStandard: false,
  isLiteral: true,
  init: true,
  eq: true,
  order: false,
  frozen: false,
  kwOnly: false,
  slots: false,
  weakrefSlot: false,
  unsafeHash: false,
  matchArgs: true,
  fieldSpecifiers: [],
};

/** `dataclasses.fields` and its like take only a real dataclass. */
export const DATACLASS_MARKS = ["__dataclass_fields__", "__dataclass_params__"];
