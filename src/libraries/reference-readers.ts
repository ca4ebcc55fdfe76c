/** The libraries that tell the editor of references. */

import type { ReferenceReader } from "./references.ts";

export const REFERENCE_READERS: readonly ReferenceReader[] = [];
