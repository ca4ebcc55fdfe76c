/** SQLAlchemy's declarative mapping. */

import { buildHeader, fixedMembers, syntheticClass } from "../../datamodel/class-header.ts";
import type { Library, LibraryCall } from "../../inference/classes/libraries.ts";
import { fullNameOf, libraryOf } from "../../inference/classes/libraries.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { perAnalysis } from "../../query/database.ts";
import { lazy } from "../../query/lazy.ts";
import { memoised } from "../../query/memo.ts";
import { moduleOf } from "../../query/modules.ts";
import type { CallNode } from "../../syntax/nodes.ts";
import { method, synthesizedMethod, synthesizedVariable } from "../../synthesis/synthesis.ts";
import { GRADUAL_PARAMETERS, instance, noneType } from "../../types/build.ts";
import type { Member } from "../../types/class-info.ts";
import { type ClassInfo, MemberFlag } from "../../types/class-info.ts";
import type { ClassModel } from "../../types/class-model.ts";
import { classValue, shapeOf, unknownInstance } from "../../types/substitute.ts";
import type { TupleShape, Type } from "../../types/type.ts";
import { type InstanceType, NO_TYPES, UNKNOWN } from "../../types/type.ts";
import { looseUnion } from "../../types/unions.ts";
import { ancestorNamed, ancestorsOf, findClass, instancesOf, isKnownVersion, versionIn } from "../toolkit/classes.ts";
import { LenientModel, Model, OTHER_KEYWORDS, unknownMember, WithoutMembers } from "../toolkit/model.ts";
import type { Options } from "../toolkit/reading.ts";
import { bodyOf, classNamedBy, itemsIn, keywordsOf, lastPart, textOf } from "../toolkit/reading.ts";
import { DECLARATIVE } from "./attributes.ts";
import { MappedClass } from "./mapped-class.ts";
import { checkKeywords } from "./statements.ts";

const ROOTS = ["DeclarativeBase", "DeclarativeBaseNoMeta", "MappedAsDataclass"].map((name) => `${DECLARATIVE}.${name}`);

const isKnownSqlAlchemy = memoised((module: SourceModule) =>
  isKnownVersion(versionIn(module, "sqlalchemy", "__version__"), [2, 0], [2, 2]),
);

export const SQLALCHEMY: Library = {
  packages: ["sqlalchemy"],
  modelOf(cls) {
    // A row is a tuple of its columns, whatever the class that implements it declares.
    if (cls.name === "BaseRow" && libraryOf(cls.module))
      return new WithoutMembers(cls, "SQLAlchemy", ["__iter__", "__getitem__"]);
    if (cls.name === "Row" && fullNameOf(cls) === "sqlalchemy.engine.row.Row") return new Row(cls, "SQLAlchemy");
    if (cls.name === "Column" && fullNameOf(cls) === "sqlalchemy.sql.schema.Column")
      return new Column(cls, "SQLAlchemy");
    const metaclass = cls.header.metaclass?.cls;
    const root =
      ROOTS.map((name) => ancestorNamed(cls, name)).find(Boolean) ??
      (metaclass && ancestorNamed(metaclass, `${DECLARATIVE}.DeclarativeMeta`));
    if (!root || libraryOf(cls.module)) return null;
    return isKnownSqlAlchemy(root.module) ? new MappedClass(cls, "SQLAlchemy") : new LenientModel(cls, "SQLAlchemy");
  },
  // Sessions are seldom annotated, and `.query(Book).filter_by(...)` can be nothing else.
  telltaleMethods: ["filter_by"],
  call(call) {
    const name = lastPart(call.name);
    if (name === "declarative_base" || name === "generate_base") return declarativeBase(call);
    if (call.context.findings && (name === "filter_by" || name === "values")) checkKeywords(call, name);
    return undefined;
  },
};

/** In 2.0 a row is declared as a sequence, with the tuple of its columns as its argument. */
class Row extends Model {
  itemsOf({ args: [columns] }: InstanceType): TupleShape | null {
    return columns ? shapeOf(columns) : null;
  }
}

/** In a mixin, or under a base that is not known, a column will be replaced by the descriptor for its value. */
class Column extends Model {
  override member(name: string, written: () => Member | undefined): Member | undefined {
    const { cls } = this;
    if (name !== "__get__") return written();
    return synthesizedMethod(cls, name, () =>
      method(cls, name, GRADUAL_PARAMETERS, looseUnion([cls.selfType, UNKNOWN])),
    );
  }
}

const basesByCall = perAnalysis(() => new Map<CallNode, Type>());

function declarativeBase({ node, context }: LibraryCall): Type | undefined {
  const { scope } = context;
  const module = moduleOf(scope);
  const options = keywordsOf(node, scope);
  const metaclass = findClass(module, `${DECLARATIVE}.DeclarativeMeta`);
  const written = options.values.get("cls");
  const mixins = written ? (itemsIn(written) ?? [written]).map(classNamedBy) : [];
  const isPlain = !options.isOpen && !options.values.has("metaclass") && !options.values.has("constructor");
  if (!metaclass || !isPlain || !mixins.every((one) => one !== undefined)) return undefined;
  if (!basesByCall().has(node)) {
    const model = lazy<ClassModel | null>(() => SQLALCHEMY.modelOf(base), null);
    const base: ClassInfo = syntheticClass(textOf(options.values.get("name")) ?? "Base", module, () => [], 0, {
      header: (cls) => buildHeader(cls, NO_TYPES, mixins.map(unknownInstance), instance(metaclass), 0),
      model,
      ...fixedMembers((cls) => baseMembers(cls, options)),
    });
    basesByCall().set(node, classValue(base));
  }
  return basesByCall().get(node);
}

function baseMembers(cls: ClassInfo, options: Options): Member[] {
  const variable = (name: string, className: string): Member =>
    synthesizedVariable(cls, name, () => instancesOf(cls.module, className), MemberFlag.Annotated);
  const hasInit = ancestorsOf(cls).some((one) => one !== cls && !one.standardName && bodyOf(one).has("__init__"));
  return [
    variable("metadata", "sqlalchemy.sql.schema.MetaData"),
    variable("registry", `${DECLARATIVE}.registry`),
    ...(hasInit
      ? []
      : [synthesizedMethod(cls, "__init__", () => method(cls, "__init__", [OTHER_KEYWORDS], noneType()))]),
    ...(options.values.has("type_annotation_map") ? [unknownMember(cls, "type_annotation_map")] : []),
  ];
}
