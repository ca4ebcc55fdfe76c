/** Rules about the classes of modelled libraries, and about overrides, which frameworks are full of. */

import { likely, runtime, suspicious, typing } from "./rule.ts";

const USER = "from pydantic import BaseModel\n\nclass User(BaseModel):\n    name: str\n";
const BOOK = "from django.db import models\n\nclass Book(models.Model):\n    title = models.TextField()\n";
const APP = "from fastapi import FastAPI\n\napp = FastAPI()\n";

export const LIBRARY_RULES = {
  "invalid-model": {
    ...runtime("A modelled library refuses the definition of one of its classes.", `${USER}    age = 0`),
    formerly: ["dataclass-definition"],
  },
  "unknown-field": {
    ...runtime(
      "A keyword, a lookup or a string names no field of a model, and its library raises.",
      `${BOOK}\nBook.objects.filter(titel="Emma")`,
    ),
    formerly: ["call-shape"],
  },
  "missing-field": {
    ...runtime("A model is built without a value for a required field.", `${USER}\nUser()`),
    formerly: ["call-shape"],
  },
  "invalid-model-use": {
    ...runtime("A modelled library refuses a value, an assignment or a call.", `${USER}\nUser("Ann")`),
    formerly: ["call-shape", "argument-type"],
  },
  "ignored-keyword": {
    ...likely(
      "A keyword names no field of a model, and its library does not refuse it, so no field gets the value.",
      `${USER}\nUser(name="Ann", agee=3)`,
    ),
    formerly: ["call-shape"],
  },
  "validator-returns-nothing": likely(
    "A pydantic validator returns nothing, so `None` takes the place of the value that it checked.",
    `${USER.replace("BaseModel", "BaseModel, field_validator")}\n    @field_validator("name")\n    def check(cls, name):\n        assert name`,
  ),
  "unknown-fixture": runtime(
    "A test or a fixture asks for a fixture that does not exist.",
    "import pytest\n\n@pytest.fixture\ndef basket(): ...\n\ndef test_total(baskt): ...",
  ),
  "invalid-test": runtime(
    "A test cannot be collected or set up, as when `parametrize`, `patch` or the scope of a fixture does not suit it.",
    'import pytest\n\n@pytest.mark.parametrize("low,high", [(1, 2), (3,)])\ndef test_order(low, high): ...',
  ),
  "unknown-patch-target": runtime(
    "`mock.patch` or `monkeypatch` is to replace an attribute that does not exist.",
    'from unittest import mock\n\nwith mock.patch("json.dumbs"):\n    pass',
  ),
  "invalid-route": runtime(
    "FastAPI refuses a route or a dependency, or cannot call it.",
    `${APP}\nclass Ledger: ...\n\n@app.get("/")\ndef show(ledger: Ledger): ...`,
  ),
  "unused-path-parameter": likely(
    "The path of a route has a parameter that neither its function nor a dependency takes.",
    `${APP}\n@app.get("/books/{book_id}")\ndef show(id: int): ...`,
  ),
  "injected-type": typing(
    "A fixture, a row of `parametrize` or a dependency gives a parameter a value that its annotation rules out.",
    "import pytest\n\n@pytest.fixture\ndef port() -> int:\n    return 80\n\ndef test_port(port: str): ...",
  ),
  "renamed-keyword": {
    ...likely(
      "An override renames a parameter that a call in the package passes by name.",
      'class Store:\n    def get(self, key): ...\n\nclass Cache(Store):\n    def get(self, name): ...\n\ndef first(store):\n    return store.get(key="a")',
    ),
    formerly: ["renamed-parameter", "incompatible-override"],
  },
  "renamed-parameter": {
    ...suspicious(
      "An override renames a parameter of an annotated public method, and no call in the package passes it by name.",
      "class Store:\n    def get(self, key: str) -> str: ...\n\nclass Cache(Store):\n    def get(self, name: str) -> str: ...",
    ),
    formerly: ["incompatible-override"],
  },
};
