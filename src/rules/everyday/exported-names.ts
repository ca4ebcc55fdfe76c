/** A name in `__all__` that the module does not have. */

import { isDunder } from "../../binding/scope.ts";
import { exportList } from "../../index/exports.ts";
import { exportOf } from "../../inference/imports.ts";
import { fileOf } from "../../query/modules.ts";
import { closestName } from "../spelling.ts";
import { isSuppliedFromOutside } from "../supplied-names.ts";
import type { Survey } from "./survey.ts";

export function checkExportedNames({ module, reporter }: Survey): void {
  const file = fileOf(module);
  const { bindings } = file.scope;
  for (const [name, at] of exportList(file)?.names ?? []) {
    if (
      isDunder(name) ||
      exportOf(module, name) !== undefined ||
      bindings.has("__getattr__") ||
      isSuppliedFromOutside(name, module)
    )
      continue;

    reporter.report("undefined-export", at, `\`__all__\` lists \`${name}\`, which this module does not define`, {
      notes: [[`\`from ${module.name} import *\` raises AttributeError`]],
      suggestion: closestName(name, bindings.keys()),
    });
  }
}
