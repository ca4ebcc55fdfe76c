/** What the interpreter of the data model needs to know of modules and stubs. */

import type { Linker } from "../interpreter/state/host.ts";
import { fileOf, moduleOf } from "../query/modules.ts";
import { meaningOfExport } from "./annotations/meanings.ts";
import { annotationRole } from "./classes/class-fields.ts";
import { exportOf, importTarget, starImported, unscopedName } from "./imports.ts";
import { followBody } from "./program.ts";

export const INTERPRETER_HOST: Linker = {
  moduleOf,
  scopeOf: (module) => fileOf(module).scope,
  enterBody: followBody,
  imported: importTarget,
  member: exportOf,
  starImported,
  unscoped: unscopedName,
  annotationRole,
  stubClass(binding) {
    const meaning = meaningOfExport(binding, null);
    return meaning.is === "class" && meaning.cls.standardName !== "" ? meaning.cls : undefined;
  },
};
