/** The libraries that are known by name. */

import type { Library } from "../inference/classes/libraries.ts";
import { ATTRS } from "./attrs/attrs.ts";
import { MSGSPEC } from "./msgspec/msgspec.ts";
import { PYDANTIC } from "./pydantic/pydantic.ts";

export const LIBRARIES: readonly Library[] = [PYDANTIC, ATTRS, MSGSPEC];
