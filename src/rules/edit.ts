/** A change to a module's text that is certain to mend a finding, and to leave what the program does as it is. */

import type { Span } from "../syntax/nodes.ts";
import type { ModuleDiagnostic } from "./diagnostic.ts";

export interface Edit extends Span {
  readonly text: string;
}

export interface FixableDiagnostic extends ModuleDiagnostic {
  readonly fix?: Edit | undefined;
}
