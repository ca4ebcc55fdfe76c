/** The least of each library that its model needs, for the tests that run without Python. */

/** Like the real ones, it is more than the interpreter can follow. */
const metaclass = (name: string): string => `from compiled import build
class ${name}(type):
    def __new__(cls, name, bases, namespace, **keywords):
        return build(cls, name, bases, namespace, keywords)`;

const PYDANTIC = {
  "pydantic/py.typed": "",
  "pydantic/__init__.py": "from .main import BaseModel as BaseModel, field_validator as field_validator\n",
  "pydantic/version.py": 'VERSION = "2.9.0"\n',
  "pydantic/main.py": `${metaclass("ModelMetaclass")}
class BaseModel(metaclass=ModelMetaclass):
    def __init__(self, /, **data: object) -> None: ...
def field_validator(*fields: str): ...
`,
};

const DJANGO = {
  "django/__init__.py": "VERSION = (5, 2, 0)\n",
  "django/db/__init__.py": "",
  "django/db/models/__init__.py": `from .base import Model
from .fields import AutoField, IntegerField, TextField
from .fields.related import ForeignKey
from .manager import Manager
CASCADE = object()
`,
  "django/db/models/base.py": `${metaclass("ModelBase")}
class Model(metaclass=ModelBase):
    def __init__(self, *args, **kwargs): ...
`,
  "django/db/models/fields/__init__.py": `class Field:
    def __init__(self, *args, **kwargs): ...
class TextField(Field): ...
class IntegerField(Field): ...
class AutoField(IntegerField): ...
`,
  "django/db/models/fields/related.py": "from . import Field\nclass ForeignKey(Field): ...\n",
  "django/db/models/manager.py": "class BaseManager: ...\nclass Manager(BaseManager): ...\n",
  "django/db/models/query.py": `class QuerySet:
    def get(self, **kwargs): ...
    def filter(self, **kwargs): ...
    def annotate(self, **kwargs): ...
`,
};

const PYTEST = {
  "pytest/py.typed": "",
  "pytest/__init__.py": `from _pytest.fixtures import FixtureRequest as FixtureRequest, fixture as fixture
from _pytest.mark.structures import MARK_GEN as mark
`,
  "_pytest/py.typed": "",
  "_pytest/__init__.py": "",
  "_pytest/fixtures.py": `from typing import Any
class FixtureRequest:
    def getfixturevalue(self, argname: str) -> Any: ...
def fixture(function: Any = None, **options: Any) -> Any: ...
`,
  "_pytest/mark/__init__.py": "",
  "_pytest/mark/structures.py": "from typing import Any\nMARK_GEN: Any\n",
  "_pytest/tmpdir.py": `from pathlib import Path
from .fixtures import fixture
@fixture
def tmp_path() -> Path: ...
`,
};

const FASTAPI = {
  "fastapi/py.typed": "",
  "fastapi/__init__.py": "from .applications import FastAPI as FastAPI\n",
  "fastapi/applications.py": "from typing import Any\nclass FastAPI:\n    def get(self, path: str) -> Any: ...\n",
};

/** By their paths in a project. */
export const SKETCHES: Readonly<Record<string, string>> = Object.fromEntries(
  Object.entries({ ...PYDANTIC, ...DJANGO, ...PYTEST, ...FASTAPI }).map(([path, text]) => [
    `site-packages/${path}`,
    text,
  ]),
);

/** The same, in a virtual environment on disk. */
export const INSTALLED_SKETCHES: Readonly<Record<string, string>> = {
  ".venv/pyvenv.cfg": "version = 3.13.0\n",
  ...Object.fromEntries(Object.entries(SKETCHES).map(([path, text]) => [`.venv/lib/python3.13/${path}`, text])),
};
