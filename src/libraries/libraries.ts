/** The libraries that are known by name. */

import type { Library } from "../inference/classes/libraries.ts";

export const LIBRARIES: readonly Library[] = [];
