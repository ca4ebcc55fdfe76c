/** pydantic 2, with pydantic-settings and SQLModel, which build on it. */

import type { Library } from "../../inference/classes/libraries.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import { memoised } from "../../query/memo.ts";
import { known } from "../../types/build.ts";
import type { KnownClass } from "../../types/known-classes.ts";
import { UNKNOWN } from "../../types/type.ts";
import { looseUnion } from "../../types/unions.ts";
import { knownClass } from "../../types/universe.ts";
import { ancestorNamed, isKnownVersion, versionIn } from "../toolkit/classes.ts";
import { LenientModel } from "../toolkit/model.ts";
import { callOptions, decoratorsOf, lastPart } from "../toolkit/reading.ts";
import { PydanticModel } from "./base-model.ts";
import { BASE_MODEL, BASE_SETTINGS } from "./config.ts";
import { PydanticDataclass } from "./dataclass.ts";
import { decorate } from "./decorators.ts";
import { SettingsModel } from "./settings.ts";
import { SqlModel } from "./sqlmodel.ts";

const isKnownPydantic = memoised((module: SourceModule) =>
  isKnownVersion(versionIn(module, "pydantic.version", "VERSION"), [2, 0], [3, 0]),
);

/** The functions that return a type with constraints, which models use as annotations. */
const CONSTRAINED_TYPES = new Map<string, KnownClass>([
  ["conint", "int"],
  ["confloat", "float"],
  ["constr", "str"],
  ["conbytes", "bytes"],
  ["condecimal", "decimal.Decimal"],
  ["condate", "datetime.date"],
  ["conlist", "list"],
  ["conset", "set"],
  ["confrozenset", "frozenset"],
]);

export const PYDANTIC: Library = {
  packages: ["pydantic", "pydantic_settings", "sqlmodel"],
  modelsCopies: true,
  modelOf(cls) {
    const decorators = cls.declaration ? decoratorsOf(cls.declaration) : [];
    const isOld =
      ancestorNamed(cls, "pydantic.v1.main.BaseModel") ||
      decorators.some(({ name }) => name === "pydantic.v1.dataclasses.dataclass");
    if (isOld) return new LenientModel(cls, "pydantic");
    const root = ancestorNamed(cls, BASE_MODEL);
    const decorator = decorators.find(({ name }) => name === "pydantic.dataclasses.dataclass");
    if (!root && !decorator) return null;
    if (!isKnownPydantic(root?.module ?? cls.module)) return new LenientModel(cls, "pydantic");
    if (!root) return new PydanticDataclass(cls, callOptions(decorator?.call));
    if (ancestorNamed(cls, "sqlmodel.main.SQLModel")) return new SqlModel(cls, "SQLModel");
    return ancestorNamed(cls, BASE_SETTINGS)
      ? new SettingsModel(cls, "pydantic-settings")
      : new PydanticModel(cls, "pydantic");
  },
  // The fields that it is given are not followed.
  call: ({ name, result }) =>
    /^pydantic(\.v1)?\.main\.create_model$/.test(name) ? looseUnion([result, UNKNOWN]) : undefined,
  decorate,
  annotationCall(name, argument) {
    const constrained = /^pydantic(\.v1)?\.types\./.test(name) ? CONSTRAINED_TYPES.get(lastPart(name)) : undefined;
    if (!constrained) return undefined;
    return knownClass(constrained).typeParameters.length > 0 ? known(constrained, argument()) : known(constrained);
  },
};
