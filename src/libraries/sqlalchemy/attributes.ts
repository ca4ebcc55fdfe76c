/** The mapped attributes that a body declares: columns and relationships, annotated or classic. */

import { type Declaration, isDunder, SourceKind } from "../../binding/scope.ts";
import { parseQuoted } from "../../inference/annotations/type-expressions.ts";
import { calledDefinition, fullNameOf, libraryOf } from "../../inference/classes/libraries.ts";
import { annotationNode, ownAnnotation, qualifiersOf } from "../../inference/declarations.ts";
import { memoised } from "../../query/memo.ts";
import type { CallNode } from "../../syntax/nodes.ts";
import { NodeKind } from "../../syntax/nodes.ts";
import { isKnown, isNone, known, noneType } from "../../types/build.ts";
import { type ClassInfo, MemberFlag } from "../../types/class-info.ts";
import { spelledAs } from "../../types/spelling.ts";
import { upcast } from "../../types/substitute.ts";
import type { Type } from "../../types/type.ts";
import { ANY, isDynamic, TypeKind, UNKNOWN } from "../../types/type.ts";
import { filterUnion, looseUnion, membersOf, union } from "../../types/unions.ts";
import { ancestorNamed, ancestorsOf, instancesOf } from "../toolkit/classes.ts";
import type { Options, Written } from "../toolkit/reading.ts";
import {
  annotatedItems,
  asCall,
  bodyOf,
  calleeOf,
  callOptions,
  classNamedBy,
  flagOf,
  lastPart,
  madeBy,
  mergeOptions,
  positionalsOf,
  textOf,
  typeOfValue,
  wordSet,
  writtenValue,
} from "../toolkit/reading.ts";
import { relationshipType } from "./relationships.ts";

export const DECLARATIVE = "sqlalchemy.orm.decl_api";
const MAPPED = "sqlalchemy.orm.base._MappedAnnotationBase";

export interface MappedAttribute {
  readonly name: string;
  readonly owner: ClassInfo;
  readonly declaration: Declaration;
  /** `other` is any further construct, and what is not followed. */
  readonly kind: "column" | "relationship" | "other";
  /** The calls that describe it: its value, and those in an `Annotated`. */
  readonly calls: readonly Written<CallNode>[];
  readonly options: Options;
  /** The `T` of `Mapped[T]`; null without that annotation. */
  readonly annotated: Type | null;
}

const KINDS = new Map<string, MappedAttribute["kind"]>([
  ["Column", "column"],
  ["mapped_column", "column"],
  ["relationship", "relationship"],
]);

/** The name of SQLAlchemy's own function or class that is called; empty for any other. */
export function constructName(call: Written<CallNode> | undefined): string {
  const callee = call && typeOfValue(calleeOf(call));
  // An import with a fallback for an older version gives both, and the first is the one that is installed.
  const [first] = callee ? membersOf(callee) : [];
  const definition = first && calledDefinition(first);
  const name = definition ? fullNameOf(definition) : "";
  return name.startsWith("sqlalchemy.") ? lastPart(name) : "";
}

export function mappedArgument(type: Type | null): Type | null {
  const root = type?.kind === TypeKind.Instance ? ancestorNamed(type.cls, MAPPED) : undefined;
  return (root && type?.kind === TypeKind.Instance && upcast(type, root)?.args[0]) || null;
}

export const ownAttributes = memoised((owner: ClassInfo): readonly MappedAttribute[] => {
  if (owner.standardName || libraryOf(owner.module)) return [];
  return [...bodyOf(owner)].flatMap(([name, declaration]): MappedAttribute | [] => {
    const isVariable =
      declaration.source.kind === SourceKind.Assign || declaration.source.kind === SourceKind.Annotated;
    if (!isVariable || isDunder(name) || qualifiersOf(declaration) & MemberFlag.ClassVar) return [];
    const call = asCall(writtenValue(declaration));
    const annotated = mappedArgument(ownAnnotation(declaration).type);
    // One under `if TYPE_CHECKING` describes what something else adds.
    const isBareColumn =
      !declaration.givesValue && owner.node?.body.statements.some((one) => one === declaration.source.node);
    const kind = KINDS.get(constructName(call)) ?? (annotated && isBareColumn ? "column" : "other");
    if (kind === "other" && !annotated && !(call && mayBeMapped(call))) return [];
    const calls = [...(annotated ? annotationCalls(declaration) : []), ...(call ? [call] : [])];
    return { name, owner, declaration, kind, calls, options: mergeOptions(calls.map(callOptions)), annotated };
  });
});

/** A helper may return a column. */
function mayBeMapped(call: Written<CallNode>): boolean {
  const made = madeBy(call);
  const isOrm = (cls: ClassInfo): boolean =>
    [
      "sqlalchemy.orm.base.InspectionAttr",
      "sqlalchemy.orm.base.ORMDescriptor",
      "sqlalchemy.sql.elements.ColumnElement",
    ].some((name) => ancestorNamed(cls, name));
  return isDynamic(made) || (made.kind === TypeKind.Instance && isOrm(made.cls));
}

/** The `mapped_column(...)` in `Mapped[Annotated[int, mapped_column(...)]]`, through aliases. */
function annotationCalls(declaration: Declaration): Written<CallNode>[] {
  const written = annotationNode(declaration);
  const node = written?.kind === NodeKind.String ? parseQuoted(written) : written;
  if (node?.kind !== NodeKind.Subscript) return [];
  return annotatedItems({ node: node.index, scope: declaration.scope }).flatMap((item) => asCall(item) ?? []);
}

/** With those of mixins and of mapped bases. */
export function attributesOf(cls: ClassInfo): MappedAttribute[] {
  const found = ancestorsOf(cls).flatMap(ownAttributes);
  return found.filter(({ name, owner }) => ancestorsOf(cls).find((one) => bodyOf(one).has(name)) === owner);
}

export const PLAIN_VALUES = wordSet(
  "str int float bool bytes decimal.Decimal uuid.UUID datetime.date datetime.datetime datetime.time datetime.timedelta",
);

/** The arguments that may give a column its type: all but its name. */
export function typeArguments({ calls, options }: MappedAttribute): Written[] {
  const given = options.values.get("type_");
  return [...(given ? [given] : []), ...calls.flatMap(positionalsOf)].filter((one) => textOf(one) === undefined);
}

/** What a column without an annotation holds, by its SQL type. */
export function classicType(attribute: MappedAttribute): Type {
  const [first] = attribute.kind === "column" ? typeArguments(attribute) : [];
  const given = first && typeOfValue(first);
  const engine = given?.kind === TypeKind.Class ? given.instance : given;
  // An `Enum` derives from `String`, and a type of the user's converts as it likes.
  if (
    engine?.kind !== TypeKind.Instance ||
    !libraryOf(engine.cls.module) ||
    ancestorNamed(engine.cls, "sqlalchemy.sql.sqltypes.Enum")
  )
    return UNKNOWN;
  const root = ancestorNamed(engine.cls, "sqlalchemy.sql.type_api.TypeEngine");
  const value = root && upcast(engine, root)?.args[0];
  return value?.kind === TypeKind.Instance && PLAIN_VALUES.has(value.cls.standardName) ? value : UNKNOWN;
}

/** A classic column is nullable unless it says otherwise, and its author has not asked for each read to be guarded. */
export function heldType(attribute: MappedAttribute): Type {
  if (attribute.annotated) return attribute.annotated;
  const type = ownAnnotation(attribute.declaration).type;
  if (type && !(type.kind === TypeKind.Instance && libraryOf(type.cls.module))) return type;
  if (attribute.kind === "relationship") return relationshipType(attribute);
  const value = classicType(attribute);
  const isRequired = flagOf(attribute.options, "nullable", !flagOf(attribute.options, "primary_key")) === false;
  return isRequired || isDynamic(value) ? value : looseUnion([value, noneType()]);
}

/** The database takes a little more than a column's Python type: an expression, and any kind of number. */
export function acceptedBy(attribute: MappedAttribute): Type {
  const held = heldType(attribute);
  if (attribute.kind === "relationship") return relatedInput(attribute);
  if (isDynamic(held) || attribute.kind !== "column") return ANY;
  const shown = union(membersOf(held));
  const isNumber = membersOf(held).some(
    (one) => isKnown(one, "float") || isKnown(one, "decimal.Decimal") || (isKnown(one, "int") && !attribute.annotated),
  );
  const others = `types.NoneType sqlalchemy.sql.elements.SQLCoreOperations sqlalchemy.sql.elements.ClauseElement${isNumber ? " float decimal.Decimal" : ""}`;
  const accepted = union([shown, instancesOf(attribute.owner.module, others)]);
  return spelledAs(accepted, membersOf(shown));
}

/** A relationship takes instances of its class, alone or in its kind of collection. */
function relatedInput({ annotated, options, declaration }: MappedAttribute): Type {
  const held = annotated && filterUnion(annotated, (one) => !isNone(one));
  const wrapper = ownAnnotation(declaration).type;
  const isQuery =
    (wrapper?.kind === TypeKind.Instance && wrapper.cls.name !== "Mapped") ||
    textOf(options.values.get("lazy")) === "dynamic";
  if (held?.kind !== TypeKind.Instance || isQuery || options.values.has("uselist")) return ANY;
  if (!held.cls.standardName) return libraryOf(held.cls.module) ? ANY : spelledAs(union([held, noneType()]), [held]);
  return isKnown(held, "list") || isKnown(held, "set") ? known("typing.Iterable", held.args[0]) : ANY;
}

/** The attributes that a `composite` adds for its columns: those that it names, and the fields of its class. */
export function compositeColumns({ calls, annotated }: MappedAttribute): string[] {
  const parts = calls.filter((call) => constructName(call) === "composite").map(positionalsOf);
  if (parts.length === 0) return [];
  const named = parts.flat().flatMap((part) => {
    const column = asCall(part);
    return textOf(column ? positionalsOf(column)[0] : part) ?? [];
  });
  const holders = [
    ...(annotated ? membersOf(annotated) : []).map((one) => one.kind === TypeKind.Instance && one.cls),
    classNamedBy(parts[0][0]),
  ];
  return [...named, ...holders.flatMap((holder) => (holder ? [...bodyOf(holder).keys()] : []))];
}
