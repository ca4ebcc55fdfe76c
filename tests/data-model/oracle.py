"""Runs a program one top-level statement at a time, and says what each calls and which is the first to raise."""

import ast
import inspect
import sys
import types
import warnings

FILE = "<program>"


def drive(coroutine):
    """Stands in for `asyncio.run`, which pyodide cannot nest in its own event loop."""
    try:
        coroutine.send(None)
    except StopIteration as stop:
        return stop.value


def is_function(code):
    return code.co_filename == FILE and code.co_flags & inspect.CO_OPTIMIZED and not code.co_name.startswith("<")


def is_in_class_body(frame):
    while frame := frame.f_back:
        code = frame.f_code
        if code.co_filename == FILE and not code.co_flags & inspect.CO_OPTIMIZED and code.co_name != "<module>":
            return True
    return False


def recorder(calls):
    """A profile function that adds the first line of each function called to `calls`."""

    def profile(frame, event, _):
        if event == "call" and is_function(frame.f_code) and not is_in_class_body(frame):
            calls.append(frame.f_code.co_firstlineno)

    return profile


def run(source, traces):
    """The first line of each statement with the functions that it calls, and the exception that ends the program."""
    module = sys.modules["program"] = types.ModuleType("program")
    module.__name__ = "__main__" if "__main__" in source else "program"
    statements = []
    for node in ast.parse(source).body:
        calls = []
        statements.append({"line": node.lineno, "end": node.end_lineno, "calls": calls})
        code = compile(ast.Module([node], []), FILE, "exec")
        sys.setprofile(recorder(calls) if traces else None)
        try:
            exec(code, module.__dict__)  # noqa: S102 - running the program is the point
        except Exception as error:  # noqa: BLE001 - any exception is a verdict
            sys.setprofile(None)
            return {"statements": statements, "error": f"{type(error).__name__}: {error}"}
        sys.setprofile(None)
    return {"statements": statements, "error": None}


def run_all(sources, traces):
    warnings.simplefilter("ignore")
    sys.setrecursionlimit(150)
    sys.modules["asyncio"] = types.SimpleNamespace(run=drive)
    return [run(source, traces) for source in sources]
