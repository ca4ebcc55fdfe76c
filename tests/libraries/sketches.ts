/** The least of pydantic and Django that their models need, for the tests that run without Python. */

const PYDANTIC = {
  "pydantic/py.typed": "",
  "pydantic/__init__.py": "from .main import BaseModel as BaseModel\n",
  "pydantic/version.py": 'VERSION = "2.9.0"\n',
  "pydantic/main.py": "class BaseModel:\n    def __init__(self, /, **data: object) -> None: ...\n",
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
  "django/db/models/base.py":
    "class ModelBase(type): ...\nclass Model(metaclass=ModelBase):\n    def __init__(self, *args, **kwargs): ...\n",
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

/** By their paths in a project. */
export const SKETCHES: Readonly<Record<string, string>> = Object.fromEntries(
  Object.entries({ ...PYDANTIC, ...DJANGO }).map(([path, text]) => [`site-packages/${path}`, text]),
);
