/** SQLAlchemy's declarative mapping. */

import { buildHeader, fixedMembers, syntheticClass } from "../../datamodel/class-header.ts";
import type { Library, LibraryCall } from "../../inference/classes/libraries.ts";
import { fullNameOf, libraryOf } from "../../inference/classes/libraries.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { perAnalysis } from "../../query/database.ts";
import { lazy } from "../../query/lazy.ts";
import { Memo, memoised } from "../../query/memo.ts";
import { moduleOf } from "../../query/modules.ts";
import type { CallNode } from "../../syntax/nodes.ts";
import { method, synthesizedMethod } from "../../synthesis/synthesis.ts";
import { GRADUAL_PARAMETERS, instance } from "../../types/build.ts";
import type { ClassInfo, Member } from "../../types/class-info.ts";
import type { ClassModel } from "../../types/class-model.ts";
import { classValue, shapeOf, unknownInstance } from "../../types/substitute.ts";
import type { TupleShape, Type } from "../../types/type.ts";
import { type InstanceType, NO_TYPES, TypeKind, UNKNOWN } from "../../types/type.ts";
import { looseUnion } from "../../types/unions.ts";
import { ancestorNamed, ancestorsOf, findClass, isKnownVersion, versionIn } from "../toolkit/classes.ts";
import { LenientModel, Model, WithoutMembers } from "../toolkit/model.ts";
import type { Options } from "../toolkit/reading.ts";
import { classNamedBy, itemsIn, keywordsOf, lastPart, textOf } from "../toolkit/reading.ts";
import type { Use } from "../toolkit/uses.ts";
import { usesOf } from "../toolkit/uses.ts";
import { DECLARATIVE } from "./attributes.ts";
import { baseMembers, isMappedByCall, mappingDecoratorOf } from "./bases.ts";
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
    if (libraryOf(cls.module) && cls.declaration) return null;
    if (!root && !ancestorsOf(cls).some(mappingDecoratorOf)) return null;
    return isKnownSqlAlchemy(root?.module ?? cls.module)
      ? new MappedClass(cls, "SQLAlchemy")
      : new LenientModel(cls, "SQLAlchemy");
  },
  completes: isMappedByCall,
  // Sessions are seldom annotated, and `.query(Book).filter_by(...)` can be nothing else.
  telltaleMethods: ["filter_by"],
  call(call) {
    const name = lastPart(call.name);
    if (name === "declarative_base" || name === "generate_base") return declarativeBase(call);
    if (call.context.findings && (name === "filter_by" || name === "values")) checkKeywords(call, name);
    return undefined;
  },
  // It is declared for what is mapped, and works for any attribute.
  decorate({ name, definition }) {
    const returned = lastPart(name) === "declared_attr" ? definition.declaredReturn() : undefined;
    const isMapped = returned?.kind === TypeKind.Instance && libraryOf(returned.cls.module);
    return returned === undefined || isMapped ? undefined : UNKNOWN;
  },
};

/** In 2.0 a row is declared as a sequence, with the tuple of its columns as its argument. */
class Row extends Model {
  itemsOf({ args: [columns] }: InstanceType): TupleShape | null {
    return columns ? shapeOf(columns) : null;
  }

  /** A row of whole entities is often taken for its entity, where `scalars()` was forgotten. */
  refusesAttribute(row: InstanceType, name: string): boolean {
    const items = this.itemsOf(row)?.items ?? [];
    const models = items.flatMap((item) =>
      item.kind === TypeKind.Instance && item.cls.model instanceof MappedClass ? item.cls.model : [],
    );
    const owner = models.find((model) => model.attributeNames().includes(name));
    // An alias or a label may give an item that name.
    const isGiven = (uses: ReadonlySet<Use>): boolean => uses.has("value:name") || uses.has("argument:label");
    return owner !== undefined && models.length === items.length && !isGiven(usesOf(owner.cls, name));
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

const basesByCall = perAnalysis(() => new Memo<CallNode, Type>());

function declarativeBase({ node, context }: LibraryCall): Type | undefined {
  const { scope } = context;
  const module = moduleOf(scope);
  const options = keywordsOf(node, scope);
  const metaclass = findClass(module, `${DECLARATIVE}.DeclarativeMeta`);
  const written = options.values.get("cls");
  const mixins = written ? (itemsIn(written) ?? [written]).map(classNamedBy) : [];
  const isPlain = !options.isOpen && !options.values.has("metaclass") && !options.values.has("constructor");
  if (!metaclass || !isPlain || !mixins.every((one) => one !== undefined)) return undefined;
  const name = textOf(options.values.get("name")) ?? "Base";
  return basesByCall().of(node, () => classValue(madeBase(name, module, mixins, metaclass, options)));
}

/** A declarative base that no class statement defines. */
export function madeBase(
  name: string,
  module: SourceModule,
  bases: readonly ClassInfo[],
  metaclass: ClassInfo | undefined,
  options: Options,
): ClassInfo {
  const base: ClassInfo = syntheticClass(name, module, () => [], 0, {
    header: (cls) => buildHeader(cls, NO_TYPES, bases.map(unknownInstance), metaclass ? instance(metaclass) : null, 0),
    model: lazy<ClassModel | null>(() => SQLALCHEMY.modelOf?.(base) ?? null, null),
    ...fixedMembers((cls) => baseMembers(cls, options)),
  });
  return base;
}
