/** A finding once it has been worded. */

import type { SourceModule } from "../modules/source-module.ts";
import type { Span } from "../syntax/nodes.ts";
import type { RuleName } from "./registry.ts";

export interface Place extends Span {
  readonly module: SourceModule;
}

/** Text, with places that are shown as `file:line`. */
export type Note = readonly (string | Place)[];

export interface ModuleDiagnostic extends Span {
  readonly rule: RuleName;
  readonly message: string;
  readonly notes: readonly Note[];
  readonly help: string | null;
  /** The name that was probably meant, to stand in place of the span. */
  readonly replacement: string | null;
  /** Another report of the same fault. Where that one is shown, this one is left out. */
  readonly supersededBy?: ModuleDiagnostic | undefined;
  /** An offset whose line an ignore comment may stand on too: the start of the call, for one of its arguments. */
  readonly anchor?: number | undefined;
}
