/** What SQLAlchemy refuses when it maps a class, or when it first configures its relationships. */

import { type Declaration, isDunder, SourceKind } from "../../binding/scope.ts";
import { findMember } from "../../datamodel/lookup.ts";
import { modulesNaming } from "../../index/indexes.ts";
import { libraryOf } from "../../inference/classes/libraries.ts";
import { ownAnnotation } from "../../inference/declarations.ts";
import type { Expression, Span } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { isNone } from "../../types/build.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import type { ModelFault } from "../../types/class-model.ts";
import { printType } from "../../types/print.ts";
import { TypeKind, UNKNOWN } from "../../types/type.ts";
import { filterUnion, membersOf } from "../../types/unions.ts";
import { ancestorsOf, versionIn } from "../toolkit/classes.ts";
import type { Written } from "../toolkit/reading.ts";
import {
  asCall,
  bodyOf,
  definitionName,
  itemsIn,
  lastPart,
  mayBeSet,
  positionalsOf,
  textSpan,
  wordSet,
  writtenValue,
} from "../toolkit/reading.ts";
import { annotatedFields } from "../toolkit/records.ts";
import type { MappedAttribute } from "./attributes.ts";
import { constructName, typeArguments } from "./attributes.ts";
import { mappingDecoratorOf } from "./bases.ts";
import { hasAutomaticTable } from "./flask.ts";
import { MappedClass } from "./mapped-class.ts";
import { namedEntity } from "./relationships.ts";

/** The Python types that are sure to have no SQL type by default. */
const NO_SQL_TYPE = wordSet("list dict set tuple");

export function mappingFaults(model: MappedClass): ModelFault[] {
  const { cls } = model;
  // A hook, or a decorator of a base, may supply whatever is missing.
  const isHooked = ancestorsOf(cls).some(
    (one) =>
      !one.standardName &&
      !libraryOf(one.module) &&
      (bodyOf(one).has("__init_subclass__") ||
        (one !== cls && one.traits.hasOtherDecorator && !mappingDecoratorOf(one))),
  );
  if (!model.isMapped || model.isOpen || isHooked || !cls.node) return [];
  const { name } = cls.node;
  const isCopied = ({ owner }: MappedAttribute): boolean =>
    !(owner.model instanceof MappedClass && owner.model.isMapped);
  const own = model.attributes().flatMap((attribute) => {
    const fault = attribute.owner === cls || isCopied(attribute) ? attributeFault(model, attribute) : undefined;
    return fault ? { ...fault, at: attribute.owner === cls ? fault.at : name } : [];
  });
  return [
    ...own,
    ...annotationFaults(model),
    ...[tableFault(model, cls.node.name)].filter((fault) => fault !== undefined),
  ];
}

function tableFault(model: MappedClass, at: Span): ModelFault | undefined {
  const { cls } = model;
  const isInheriting = ancestorsOf(cls).some(
    (one) => one !== cls && one.model instanceof MappedClass && one.model.isMapped,
  );
  if (isInheriting) return undefined;
  if (!model.directive("__tablename__") && !hasAutomaticTable(cls)) {
    const help = "give it a `__tablename__`, or `__abstract__ = True`";
    return model.fault(at, "InvalidRequestError", `\`${cls.name}\` has no table name`, { help });
  }
  return mayHaveKey(model)
    ? undefined
    : model.fault(at, "ArgumentError", `the table of \`${cls.name}\` has no primary key`, {
        help: "give a column `primary_key=True`",
      });
}

function mayHaveKey(model: MappedClass): boolean {
  const isKey = ({ kind, options, annotated }: MappedAttribute): boolean =>
    kind === "other" || annotated === UNKNOWN || mayBeSet(options, "primary_key");
  if (model.attributes().some(isKey) || model.directive("__mapper_args__")) return true;
  const declared = ancestorsOf(model.cls).flatMap((owner) =>
    libraryOf(owner.module) || owner.standardName ? [] : [...bodyOf(owner)],
  );
  const isComputed = ([name, one]: [string, Declaration]): boolean =>
    name !== "__tablename__" &&
    (one.source.kind === SourceKind.Function ? isDeclaredAttribute(one) : ownAnnotation(one).type === UNKNOWN);
  if (declared.some(isComputed)) return true;
  const tableArguments = writtenValue(model.directive("__table_args__"));
  const isOther = (item: Written): boolean =>
    item.node.kind === NodeKind.Dict ||
    /^(Index|(Unique|Check|ForeignKey)Constraint)$/.test(constructName(asCall(item)));
  return tableArguments !== undefined && !(itemsIn(tableArguments) ?? [tableArguments]).every(isOther);
}

function isDeclaredAttribute({ source, scope }: Declaration): boolean {
  const isOrm = (node: Expression): boolean =>
    lastPart(definitionName({ node, scope })) === "declared_attr" ||
    (node.kind === NodeKind.Attribute && isOrm(node.value));
  return source.kind === SourceKind.Function && source.node.decorators.some(isOrm);
}

function attributeFault(model: MappedClass, attribute: MappedAttribute): ModelFault | undefined {
  const { name, kind, declaration, annotated } = attribute;
  if (name === "metadata" && kind !== "other" && reservesMetadata(model))
    return model.fault(declaration.target, "InvalidRequestError", "the name `metadata` is reserved", {
      help: "name the attribute otherwise, and give the column its name as an argument",
    });
  if (kind === "relationship") return backPopulatesFault(model, attribute);
  const stored = annotated && filterUnion(annotated, (one) => !isNone(one));
  if (
    kind !== "column" ||
    stored?.kind !== TypeKind.Instance ||
    attribute.options.isOpen ||
    typeArguments(attribute).length > 0
  )
    return undefined;
  const isEntity = stored.cls.model instanceof MappedClass;
  if ((!isEntity && !NO_SQL_TYPE.has(stored.cls.standardName)) || mayMapTypes(model)) return undefined;
  const holdsEntities =
    isEntity || stored.args.some((item) => item.kind === TypeKind.Instance && item.cls.model instanceof MappedClass);
  const help = holdsEntities ? "assign it a `relationship()`" : "give `mapped_column` a type, such as `JSON`";
  return model.fault(
    declaration.target,
    "ArgumentError",
    `SQLAlchemy has no column type for \`${printType(stored)}\`, the type of \`${name}\``,
    { help },
  );
}

/** Since 2.1 it only warns. */
function reservesMetadata({ cls }: MappedClass): boolean {
  return versionIn(cls.module, "sqlalchemy", "__version__")?.[1] === 0;
}

export function mayMapTypes({ cls }: MappedClass): boolean {
  const hasOwn = (one: ClassInfo): boolean =>
    !libraryOf(one.module) && ["type_annotation_map", "registry"].some((name) => bodyOf(one).has(name));
  const isFromCall = (one: ClassInfo): boolean =>
    one.declaration === null && one.ownMember("type_annotation_map") !== undefined;
  return (
    ancestorsOf(cls).some((one) => hasOwn(one) || isFromCall(one) || mappingDecoratorOf(one)) ||
    modulesNaming(cls.module, "update_type_annotation_map", "roots").length > 0
  );
}

function backPopulatesFault(
  model: MappedClass,
  { options, annotated, calls }: MappedAttribute,
): ModelFault | undefined {
  const written = options.values.get("back_populates");
  const name = written?.node.kind === NodeKind.String ? written.node.value : undefined;
  const held = annotated && filterUnion(annotated, (one) => !isNone(one));
  const item = held?.kind === TypeKind.Instance && held.cls.standardName ? held.args.at(-1) : held;
  const [argument] = calls.flatMap(positionalsOf);
  const target = argument ? namedEntity(argument) : item?.kind === TypeKind.Instance && item.cls;
  const other = target ? target.model : null;
  if (!written || name === undefined || !(other instanceof MappedClass) || findMember(other.cls, name))
    return undefined;
  const misspelt = { name, candidates: () => other.attributeNames() };
  return model.fault(
    textSpan(written.node),
    "InvalidRequestError",
    `\`${other.cls.name}\` has no relationship \`${name}\``,
    { problem: "unknown-field", misspelt },
  );
}

/** An annotation of a mapped class must be `Mapped[...]` or `ClassVar[...]`, unless a plain value comes with it. */
function annotationFaults(model: MappedClass): ModelFault[] {
  const { cls } = model;
  if (model.directive("__allow_unmapped__") || model.isDataclass || hasAutomaticTable(cls)) return [];
  return annotatedFields(cls).flatMap((declaration) => {
    const name = declaration.binding?.name ?? "";
    const { type } = ownAnnotation(declaration);
    const construct = constructName(asCall(writtenValue(declaration)));
    const isRefused = declaration.givesValue
      ? construct === "mapped_column" || construct === "relationship"
      : declaration.binding?.declarations.length === 1;
    const isPlain =
      type && membersOf(type).every((one) => one.kind === TypeKind.Instance && !libraryOf(one.cls.module));
    const runs = cls.node?.body.statements.some((one) => one === declaration.source.node);
    if (!isRefused || !isPlain || !runs || isDunder(name)) return [];
    const help = "write `Mapped[...]` around it, or `ClassVar[...]` if it is not mapped";
    return model.fault(declaration.target, "ArgumentError", `the annotation of \`${name}\` is not \`Mapped\``, {
      help,
    });
  });
}
