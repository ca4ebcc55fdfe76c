/** Reports what CPython would raise in a module's class statements, constructor calls and special methods. */

import { runModule } from "../../datamodel/interpreter/entries.ts";
import { INTERPRETER_HOST } from "../../inference/interpreter-host.ts";
import type { SourceModule } from "../../modules/source-module.ts";
import type { Reporter } from "../reporter.ts";
import { reportCrash } from "./crashes.ts";

export function checkDataModel(module: SourceModule, reporter: Reporter): void {
  if (module.isStub || module.tree.problems.length > 0) return;
  runModule(module, INTERPRETER_HOST, {
    crashed: (raised) => reportCrash(raised, reporter),
    tookKeyword: () => {},
  });
}
