/** The libraries that are known by name. */

import type { Library } from "../inference/classes/libraries.ts";
import { ATTRS } from "./attrs/attrs.ts";
import { DJANGO } from "./django/django.ts";
import { MSGSPEC } from "./msgspec/msgspec.ts";
import { PYDANTIC } from "./pydantic/pydantic.ts";
import { SQLALCHEMY } from "./sqlalchemy/sqlalchemy.ts";

export const LIBRARIES: readonly Library[] = [PYDANTIC, DJANGO, SQLALCHEMY, ATTRS, MSGSPEC];
