"""Strips the annotations from a copy of a typed package, has a tool write them again, and compares the two.

It counts the parameters and results whose authors wrote one plain name, perhaps with `| None`. The last part of a
dotted name is compared, and quotes, `Optional` and `Union` are only spelling. Use Python 3.11 or later.
"""

import argparse
import ast
import shlex
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

COMMAND = Path(__file__).resolve().parents[1] / "dist" / "classwise.cjs"
Function = ast.FunctionDef | ast.AsyncFunctionDef


def is_overload(node: ast.AST) -> bool:
    return isinstance(node, Function) and any(ast.unparse(one).endswith("overload") for one in node.decorator_list)


def parameters_of(node: Function) -> list[ast.arg]:
    return [one for one in ast.walk(node.args) if isinstance(one, ast.arg)]


class Stripper(ast.NodeTransformer):
    """A class body keeps its annotations, since there they may make fields."""

    def __init__(self) -> None:
        self.depth = 0

    def visit_FunctionDef(self, node: Function) -> ast.AST:
        if is_overload(node):
            return ast.Pass()
        node.returns = None
        for parameter in parameters_of(node):
            parameter.annotation = None
        self.depth += 1
        self.generic_visit(node)
        self.depth -= 1
        return node

    def visit_AsyncFunctionDef(self, node: Function) -> ast.AST:
        return self.visit_FunctionDef(node)

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST:
        if self.depth == 0:
            return node
        return ast.Assign([node.target], node.value, lineno=node.lineno) if node.value else ast.Pass()


def names_in(node: ast.expr) -> frozenset[str]:
    """The members of a union. Anything but a plain name keeps its brackets."""
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        return names_in(ast.parse(node.value.strip(), mode="eval").body)
    if isinstance(node, ast.BinOp):
        return names_in(node.left) | names_in(node.right)
    form = ast.unparse(node.value).rpartition(".")[2] if isinstance(node, ast.Subscript) else ""
    if isinstance(node, ast.Subscript) and form in ("Optional", "Union"):
        parts = node.slice.elts if isinstance(node.slice, ast.Tuple) else [node.slice]
        return frozenset(["None"] if form == "Optional" else []).union(*map(names_in, parts))
    return frozenset([node.attr if isinstance(node, ast.Attribute) else ast.unparse(node)])


def functions_in(node: ast.AST, prefix: str) -> Iterator[tuple[str, Function]]:
    for child in ast.iter_child_nodes(node):
        name = f"{prefix}.{child.name}" if isinstance(child, Function | ast.ClassDef) else prefix
        if is_overload(child):
            continue
        if isinstance(child, Function):
            yield f"{name}/{len(parameters_of(child))}", child
        yield from functions_in(child, name)


def annotations_in(package: Path) -> dict[str, frozenset[str]]:
    found: dict[str, frozenset[str]] = {}
    for path in package.rglob("*.py"):
        for name, node in functions_in(ast.parse(path.read_bytes()), str(path.relative_to(package))):
            slots = {one.arg: one.annotation for one in parameters_of(node)} | {"return": node.returns}
            found |= {f"{name} {slot}": names_in(value) for slot, value in slots.items() if value}
    return found


def score(package: Path, tool: list[str], *, is_verbose: bool) -> None:
    meant = {
        slot: names
        for slot, names in annotations_in(package).items()
        if len(names - {"None"}) <= 1 and all(name.isidentifier() for name in names)
    }
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(shutil.copytree(package, Path(scratch, package.name), ignore=shutil.ignore_patterns("*.pyi")))
        for path in copy.rglob("*.py"):
            path.write_text(ast.unparse(Stripper().visit(ast.parse(path.read_bytes()))) + "\n", encoding="utf-8")
        start = time.monotonic()
        subprocess.run([*tool, package.name], cwd=scratch, check=False, stdout=subprocess.DEVNULL)
        seconds = time.monotonic() - start
        written = {slot: names for slot, names in annotations_in(copy).items() if slot in meant}
    same = [slot for slot in written if written[slot] == meant[slot]]
    for slot in sorted(meant.keys() - same) if is_verbose else []:
        print(f"  {slot}: {' | '.join(sorted(meant[slot]))} -> {' | '.join(sorted(written.get(slot, ['nothing'])))}")
    print(
        f"{package.name}: {len(same)} of {len(meant)} come back ({len(same) / max(len(meant), 1):.0%}), "
        f"of {len(written)} written ({len(same) / max(len(written), 1):.0%}), in {seconds:.1f} s"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("packages", nargs="+", type=Path, help="the folder of each package")
    default = shlex.join(["node", str(COMMAND), "annotate"])
    parser.add_argument("--tool", default=default, help="the command that annotates a folder in place")
    parser.add_argument("--verbose", action="store_true", help="list what does not come back")
    options = parser.parse_args()
    for package in options.packages:
        score(package.resolve(), shlex.split(options.tool), is_verbose=options.verbose)


if __name__ == "__main__":
    main()
