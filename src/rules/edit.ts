/** A change to a module's text that is certain to mend a finding, and changes nothing else. */

import type { Span } from "../syntax/nodes.ts";
import type { ModuleDiagnostic } from "./diagnostic.ts";

export interface Edit extends Span {
  readonly text: string;
}

export interface Fix extends Edit {
  readonly title?: string;
}

export interface FixableDiagnostic extends ModuleDiagnostic {
  readonly fix?: Fix | undefined;
}
