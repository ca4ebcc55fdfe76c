/** The libraries that tell the editor of references. */

import { ATTRS_REFERENCES } from "./attrs/references.ts";
import { DJANGO_REFERENCES } from "./django/references.ts";
import { MSGSPEC_REFERENCES } from "./msgspec/references.ts";
import { PYDANTIC_REFERENCES } from "./pydantic/references.ts";
import { PYTEST_REFERENCES } from "./pytest/references.ts";
import type { ReferenceReader } from "./references.ts";
import { SQLALCHEMY_REFERENCES } from "./sqlalchemy/references.ts";

export const REFERENCE_READERS: readonly ReferenceReader[] = [
  ATTRS_REFERENCES,
  DJANGO_REFERENCES,
  MSGSPEC_REFERENCES,
  PYDANTIC_REFERENCES,
  PYTEST_REFERENCES,
  SQLALCHEMY_REFERENCES,
];
