/** Flask-SQLAlchemy's `db`: a declarative base, and the names of SQLAlchemy as attributes. */

import { fixedMembers, syntheticClass } from "../../datamodel/class-header.ts";
import type { Library, LibraryCall } from "../../inference/classes/libraries.ts";
import { fullNameOf } from "../../inference/classes/libraries.ts";
import { exportType } from "../../inference/declarations.ts";
import { withBinding } from "../../inference/functions/decorators.ts";
import { exportOf, isModule } from "../../inference/imports.ts";
import { perAnalysis } from "../../query/database.ts";
import { Memo } from "../../query/memo.ts";
import { loader, moduleOf } from "../../query/modules.ts";
import type { CallNode } from "../../syntax/nodes.ts";
import { synthesizedVariable } from "../../synthesis/synthesis.ts";
import { instance } from "../../types/build.ts";
import type { ClassInfo, Member } from "../../types/class-info.ts";
import { MemberFlag } from "../../types/class-info.ts";
import { classValue } from "../../types/substitute.ts";
import type { Type } from "../../types/type.ts";
import { TypeKind, UNKNOWN } from "../../types/type.ts";
import { ancestorNamed, findClass } from "../toolkit/classes.ts";
import { fieldMember, instanceWrites, Model } from "../toolkit/model.ts";
import { classNamedBy, keywordsOf, NO_OPTIONS } from "../toolkit/reading.ts";
import { DECLARATIVE } from "./attributes.ts";
import { MappedClass } from "./mapped-class.ts";
import { madeBase } from "./sqlalchemy.ts";

const EXTENSION = "flask_sqlalchemy.extension.SQLAlchemy";
const MODEL = "flask_sqlalchemy.model.Model";

export const FLASK_SQLALCHEMY: Library = {
  packages: ["flask_sqlalchemy"],
  modelOf: (cls) => (fullNameOf(cls) === EXTENSION ? new Extension(cls, "Flask-SQLAlchemy") : null),
  call: (call) => (call.name === EXTENSION ? extensionMadeBy(call) : undefined),
};

class Extension extends Model {
  override member(name: string, written: () => Member | undefined): Member | undefined {
    const { cls } = this;
    if (name === "Model") return fieldMember(cls, name, null, () => UNKNOWN);
    // Its own `relationship` only adds a default.
    const member = name === "relationship" ? undefined : written();
    if (member || name.startsWith("_") || name === "Table") return member;
    const modules = ["sqlalchemy", "sqlalchemy.orm"].flatMap((one) => loader().resolve(cls.module, 0, one) ?? []);
    const found = modules.map((module) => exportOf(module, name)).find((one) => one && !isModule(one));
    if (!found || attributeWritesOf(cls).has(name)) return undefined;
    return synthesizedVariable(
      cls,
      name,
      () => withBinding(exportType(found) ?? UNKNOWN, "static"),
      MemberFlag.Annotated,
    );
  }
}

function attributeWritesOf(cls: ClassInfo): ReadonlySet<string> {
  return new Set(instanceWrites(cls).map(({ name }) => name));
}

const extensionsByCall = perAnalysis(() => new Memo<CallNode, Type>());

/** Each has its own `Model`, so each gets a subclass. */
function extensionMadeBy({ node, result, context: { scope } }: LibraryCall): Type | undefined {
  const module = moduleOf(scope);
  const options = keywordsOf(node, scope);
  const written = options.values.get("model_class");
  const own = findClass(module, MODEL);
  const given = written ? classNamedBy(written) : own;
  if (result.kind !== TypeKind.Instance || options.isOpen || !own || !given) return undefined;
  const base = (): Type => {
    const metaclass =
      given.model instanceof MappedClass ? undefined : findClass(module, `${DECLARATIVE}.DeclarativeMeta`);
    return classValue(
      madeBase("Model", module, given.derivesFrom(own) ? [given] : [own, given], metaclass, NO_OPTIONS),
    );
  };
  const members = fixedMembers((cls) => [synthesizedVariable(cls, "Model", base, MemberFlag.Annotated)]);
  return extensionsByCall().of(node, () =>
    instance(syntheticClass(result.cls.name, module, () => [result], 0, members)),
  );
}

export function hasAutomaticTable(cls: ClassInfo): boolean {
  return ancestorNamed(cls, MODEL) !== undefined;
}

export function automaticTableName(cls: ClassInfo): string | undefined {
  return hasAutomaticTable(cls)
    ? cls.name
        .replace(/((?<=[a-z\d])[A-Z]|(?!^)[A-Z](?=[a-z]))/g, "_$1")
        .toLowerCase()
        .replace(/^_+/, "")
    : undefined;
}
