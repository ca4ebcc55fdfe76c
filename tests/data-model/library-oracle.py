"""Uses a generated library in every way that it offers, and says which of its classes raise."""

import contextlib
import io
import sys
import types


def load(modules):
    sys.modules["generated"] = package = types.ModuleType("generated")
    package.__path__ = []
    for name, source in modules.items():
        module = sys.modules[f"generated.{name}"] = types.ModuleType(f"generated.{name}")
        module.__package__ = "generated"
        exec(source, vars(module))  # noqa: S102
        yield from (one for one in vars(module).values() if isinstance(one, type) and one.__module__ == module.__name__)


def first_error(cls):
    try:
        for flag in (True, False):
            for method in ("run", "stop", "size"):
                getattr(cls(flag), method)(flag)
            repr(cls(flag))
            bool(cls(flag))
    except (AttributeError, TypeError) as error:
        return f"{cls.__name__}: {error}"
    return None


def errors_of(libraries):
    with contextlib.redirect_stdout(io.StringIO()):
        return [[error for cls in list(load(modules)) if (error := first_error(cls))] for modules in libraries]
