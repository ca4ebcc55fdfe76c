/** SQLModel: a pydantic model that, with `table=True`, SQLAlchemy maps too. */

import { libraryOf } from "../../inference/classes/libraries.ts";
import { instance, isNone, noneType } from "../../types/build.ts";
import type { Member } from "../../types/class-info.ts";
import type { ModelFault } from "../../types/class-model.ts";
import type { Site } from "../../types/findings.ts";
import { writtenUnion } from "../../types/spelling.ts";
import type { Type } from "../../types/type.ts";
import { ANY, type InstanceType, TypeKind, UNKNOWN } from "../../types/type.ts";
import { filterUnion } from "../../types/unions.ts";
import { ancestorNamed, ancestorsOf, findClass } from "../toolkit/classes.ts";
import { unknownMember } from "../toolkit/model.ts";
import { bodyOf, flagOf, mayBeSet, wordSet } from "../toolkit/reading.ts";
import { PydanticModel } from "./base-model.ts";
import { BASE_MODEL } from "./config.ts";
import type { Construction } from "./construction.ts";
import type { ModelField } from "./fields.ts";
import { isRelationship } from "./fields.ts";
import { isTextual } from "./inputs.ts";

const NO_COLUMN_TYPE = wordSet("list dict set tuple frozenset");

export class SqlModel extends PydanticModel {
  private get isTable(): boolean {
    return mayBeSet(this.config, "table");
  }

  override member(name: string, written: () => Member | undefined): Member | undefined {
    const { cls } = this;
    const isOwn = libraryOf(cls.module) !== undefined;
    // It only passes the assignment on to pydantic, which refuses an unknown name.
    if (isOwn && name === "__setattr__") return undefined;
    if (isOwn && name === "__tablename__") return unknownMember(cls, name);
    return super.member(name, written);
  }

  override addedMember(name: string): Member | undefined {
    const isMapped = this.isTable && ["__table__", "__mapper__"].includes(name);
    return isMapped ? unknownMember(this.cls, name) : super.addedMember(name);
  }

  protected override fieldOnClass(member: Member, site: Site): Type {
    if (!this.isTable) return super.fieldOnClass(member, site);
    const attribute = findClass(this.cls.module, "sqlalchemy.orm.attributes.InstrumentedAttribute");
    const type = member.type();
    const isMapped = type.kind === TypeKind.Instance && ancestorNamed(type.cls, "sqlalchemy.orm.base.Mapped");
    return attribute ? instance(attribute, [isMapped ? type.args[0] : type]) : UNKNOWN;
  }

  override classKeywords(): null {
    return null;
  }

  override construction(made: InstanceType): Construction {
    const construction = super.construction(made);
    if (!this.isTable)
      return { ...construction, inputs: construction.inputs.filter(({ field }) => !isRelationship(field.declaration)) };
    const inputs = construction.inputs.map((input) => ({
      ...input,
      keys: { ...input.keys, names: [...new Set([input.field.name, ...input.keys.names])] },
      takes: isRelationship(input.field.declaration) ? ANY : writtenUnion([input.takes, noneType()]),
      isRequired: false,
    }));
    return { inputs, extra: construction.extra === "taken" ? "taken" : "dropped", isValidated: false };
  }

  override faults(): ModelFault[] {
    const { cls } = this;
    const isMapped = cls.header.bases.some(({ cls: { model } }) => model instanceof SqlModel && model.isTable);
    if (flagOf(this.config, "table") !== true || isMapped || this.isExtended || !cls.node) return super.faults();
    const columns = this.modelFields().filter(({ declaration }) => !isRelationship(declaration));
    const faults = columns.flatMap((field) => this.columnFault(field) ?? []);
    const mayBeKey = ({ options }: ModelField): boolean =>
      mayBeSet(options, "primary_key") || options.values.has("sa_column");
    const hasOwnTable = ancestorsOf(cls).some((one) =>
      ["__table_args__", "__mapper_args__", "__table__"].some((name) => bodyOf(one).has(name)),
    );
    if (!hasOwnTable && !columns.some((field) => mayBeKey(field) || field.type === UNKNOWN))
      faults.push(
        this.fault(cls.node.name, "ArgumentError", `the table of \`${cls.name}\` has no primary key`, {
          help: "give a field `primary_key=True`",
        }),
      );
    return [...super.faults(), ...faults];
  }

  private columnFault({ name, type, owner, options, declaration }: ModelField): ModelFault | undefined {
    const stored = filterUnion(type, (member) => !isNone(member));
    const isTyped = options.isOpen || options.values.has("sa_column") || options.values.has("sa_type");
    if (isTyped || stored.kind !== TypeKind.Instance || !this.cls.node) return undefined;
    if (
      !NO_COLUMN_TYPE.has(stored.cls.standardName) &&
      !ancestorNamed(stored.cls, BASE_MODEL) &&
      !isTextual(stored.cls)
    )
      return undefined;
    const message = `SQLModel has no column type for \`${stored.cls.name}\`, the type of \`${name}\``;
    return this.fault(owner === this.cls ? declaration.target : this.cls.node.name, "ValueError", message, {
      help: "give it an `sa_type`, or make it a `Relationship`",
    });
  }

  protected override onCall(): string[] {
    return this.isTable
      ? ["a table model stores its keywords without validating them, and drops those that name no field"]
      : super.onCall();
  }
}
