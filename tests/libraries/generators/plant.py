"""Misspells fields and keywords in a copy of an application, and counts those that classwise then reports.

The places are chosen from the syntax alone. A class counts as a model if it derives, by name, from one of the bases
that are given. All the slips are planted at once, some lines apart.
"""

import argparse
import ast
import json
import random
import shutil
import subprocess
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

COMMAND = Path(__file__).resolve().parents[3] / "dist" / "classwise.cjs"
QUERIES = {"filter", "exclude", "get", "create", "get_or_create", "update", "filter_by"}
FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)


def last_name(node: ast.expr) -> str:
    return last_name(node.value) if isinstance(node, ast.Subscript) else getattr(node, "attr", getattr(node, "id", ""))


def fields_of_models(trees: list[ast.Module], bases: set[str]) -> dict[str, set[str]]:
    """By the name of each model that only one class has."""
    classes = [node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.ClassDef)]
    counts = Counter(node.name for node in classes)
    models: dict[str, set[str]] = {}
    for _ in range(8):
        for node in classes:
            parents = {last_name(base) for base in node.bases}
            if counts[node.name] == 1 and parents & (bases | models.keys()):
                targets = [one.target for one in node.body if isinstance(one, ast.AnnAssign)]
                targets += [
                    one.targets[0]
                    for one in node.body
                    if isinstance(one, ast.Assign) and isinstance(one.value, ast.Call)
                ]
                own = {last_name(target) for target in targets} - {"objects", "model_config"}
                inherited = [models.get(parent, set()) for parent in parents]
                models[node.name] = {name for name in own.union(*inherited) if len(name) > 3 and name[0] != "_"}
    return models


def queried_model(node: ast.expr) -> str:
    """The class that a chain starts from, as in `Book.objects.all()` and `session.query(Book)`."""
    if isinstance(node, ast.Call):
        return (
            last_name(node.args[0])
            if last_name(node.func) in ("query", "select") and node.args
            else queried_model(node.func)
        )
    if isinstance(node, ast.Attribute):
        return last_name(node.value) if node.attr == "objects" else queried_model(node.value)
    return ""


def places(tree: ast.Module, models: dict[str, set[str]]) -> Iterator[tuple[str, int, int]]:
    """The kind of each, its line, and the column where the name starts."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Call):
            name = last_name(node.func)
            kind, model = ("query", queried_model(node.func)) if name in QUERIES else ("constructor", name)
            for keyword in node.keywords:
                if keyword.arg and keyword.arg.split("__")[0] in models.get(model, ()):
                    yield kind, keyword.lineno, keyword.col_offset
        elif isinstance(node, ast.ClassDef) and node.name in models:
            methods = [one for one in node.body if isinstance(one, FUNCTIONS)]
            for read in (one for method in methods for one in ast.walk(method) if isinstance(one, ast.Attribute)):
                is_field = getattr(read.value, "id", "") == "self" and read.attr in models[node.name]
                if is_field and isinstance(read.ctx, ast.Load):
                    yield "attribute", read.end_lineno, read.end_col_offset - len(read.attr)


def reported_lines(folder: Path, python: str) -> set[tuple[str, int]]:
    command = ["node", str(COMMAND), "check", "--no-cache", "--python", python, "--output-format", "json"]
    output = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False).stdout
    return {(found["file"], found["line"]) for found in json.loads(output)["diagnostics"]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="the folder that holds the application's package")
    parser.add_argument("--python", required=True, help="an environment with its dependencies")
    parser.add_argument("--bases", required=True, nargs="+", help="such as Model, BaseModel or Base")
    parser.add_argument("--count", type=int, default=20, help="slips of each kind")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(shutil.copytree(options.folder, Path(scratch, "copy")))
        trees = {
            path: ast.parse(path.read_bytes()) for path in sorted(copy.rglob("*.py")) if "migrations" not in path.parts
        }
        models = fields_of_models(list(trees.values()), set(options.bases))
        found = [(path, *place) for path, tree in trees.items() for place in places(tree, models)]
        random.Random(options.seed).shuffle(found)
        taken = reported_lines(copy, options.python)
        planted: dict[str, list[tuple[str, int]]] = {}
        for path, kind, line, column in found:
            place = (str(path.relative_to(copy)), line)
            if len(planted.setdefault(kind, [])) < options.count and not any(
                (place[0], line + near) in taken for near in range(-4, 5)
            ):
                lines = path.read_bytes().splitlines(keepends=True)
                lines[line - 1] = lines[line - 1][: column + 2] + b"q" + lines[line - 1][column + 2 :]
                path.write_bytes(b"".join(lines))
                taken.add(place)
                planted[kind].append(place)
        reported = reported_lines(copy, options.python)
        for kind, slips in planted.items():
            missed = [f"{file}:{line}" for file, line in slips if (file, line) not in reported]
            print(
                f"{kind}: {len(slips) - len(missed)} of {len(slips)} found",
                *missed,
                sep="\n  missed " if missed else "",
            )


if __name__ == "__main__":
    main()
