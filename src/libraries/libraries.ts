/** The libraries that are known by name. */

import type { Library } from "../inference/classes/libraries.ts";
import { ARGPARSE } from "./argparse/argparse.ts";
import { ATTRS } from "./attrs/attrs.ts";
import { DJANGO } from "./django/django.ts";
import { REST_FRAMEWORK } from "./django/serializers.ts";
import { FASTAPI } from "./fastapi/fastapi.ts";
import { MOCK } from "./mock/mock.ts";
import { MSGSPEC } from "./msgspec/msgspec.ts";
import { PYDANTIC } from "./pydantic/pydantic.ts";
import { PYTEST } from "./pytest/pytest.ts";
import { FLASK_SQLALCHEMY } from "./sqlalchemy/flask.ts";
import { SQLALCHEMY } from "./sqlalchemy/sqlalchemy.ts";

export const LIBRARIES: readonly Library[] = [
  PYDANTIC,
  DJANGO,
  REST_FRAMEWORK,
  SQLALCHEMY,
  FLASK_SQLALCHEMY,
  ATTRS,
  MSGSPEC,
  PYTEST,
  MOCK,
  FASTAPI,
  ARGPARSE,
];
