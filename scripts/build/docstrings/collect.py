"""Collects the docstrings of what CPython has no Python source for. It runs in pyodide, at build time."""

import importlib
import json
import types
import warnings

WRITTEN_IN_C = (
    types.BuiltinFunctionType,
    types.MethodDescriptorType,
    types.ClassMethodDescriptorType,
    types.WrapperDescriptorType,
    types.GetSetDescriptorType,
    types.MemberDescriptorType,
)
MEMBERS = (*WRITTEN_IN_C, staticmethod)
# Importing these does something.
NOT_IMPORTED = {"antigravity", "this", "__main__"}
# Their docstrings are the same in every class, and say nothing of it.
BOILERPLATE = {"__init__", "__new__", "__init_subclass__", "__subclasshook__", "__dict__", "__weakref__"}
IMMUTABLE_TYPE = 1 << 8


def entries_of(module_name: str, module: types.ModuleType) -> list[tuple[str, object]]:
    entries: list[tuple[str, object]] = [] if hasattr(module, "__file__") else [(module_name, module)]
    for name, value in vars(module).items():
        path = f"{module_name}.{name}"
        if isinstance(value, WRITTEN_IN_C) or is_made_by_call(value):
            entries.append((path, value))
        elif isinstance(value, type) and (value.__flags__ & IMMUTABLE_TYPE or not has_source(value)):
            members = [(key, member) for key, member in vars(value).items() if key not in BOILERPLATE]
            entries.append((path, value))
            entries += [(f"{path}.{key}", member) for key, member in members if isinstance(member, MEMBERS)]
    return entries


def is_made_by_call(value: object) -> bool:
    return isinstance(value, types.FunctionType) and "<locals>" in value.__qualname__


def has_source(cls: type) -> bool:
    return "__firstlineno__" in vars(cls)


def collect(module_names: str) -> str:
    """From a JSON list of modules to a JSON list of docstrings, each with the dotted names that have it."""
    warnings.simplefilter("ignore")
    names_by_text: dict[str, list[str]] = {}
    for module_name in json.loads(module_names):
        if NOT_IMPORTED.intersection(module_name.split(".")):
            continue
        try:
            module = importlib.import_module(module_name)
        except Exception:  # noqa: BLE001, S112 - It is for another system, or another version.
            continue
        for path, value in entries_of(module_name, module):
            if isinstance(value.__doc__, str) and value.__doc__:
                names_by_text.setdefault(value.__doc__, []).append(path)
    return json.dumps(list(names_by_text.items()))
