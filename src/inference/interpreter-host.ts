/** What the interpreter of the data model needs to know of modules and stubs. */

import { bodyScope } from "../binding/bind.ts";
import type { Linker } from "../interpreter/state/host.ts";
import { fileOf, moduleOf } from "../query/modules.ts";
import { meaningOfExport } from "./annotations/meanings.ts";
import { annotationRole } from "./classes/class-fields.ts";
import { flagTruth } from "./flow/target-flags.ts";
import { exportOf, importTarget, starImported, unscopedName } from "./imports.ts";

export const INTERPRETER_HOST: Linker = {
  moduleOf,
  scopeOf: (module) => fileOf(module).scope,
  enterBody: bodyScope,
  imported: importTarget,
  member: exportOf,
  starImported,
  unscoped: unscopedName,
  flagTruth,
  annotationRole,
  stubClass(binding) {
    const meaning = meaningOfExport(binding, null);
    return meaning.is === "class" && meaning.cls.standardName !== "" ? meaning.cls : undefined;
  },
};
