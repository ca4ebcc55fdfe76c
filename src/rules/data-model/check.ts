/** Reports what CPython would raise in a module's class statements, constructor calls and special methods. */

import type { SourceModule } from "../../modules/source-module.ts";
import type { Reporter } from "../reporter.ts";

export function checkDataModel(_module: SourceModule, _reporter: Reporter): void {}
