"""Asks IPython's own input transformer about each cell in `ipython-cells.txt`, and fails where the file is wrong."""

import ast
import re
import sys
from pathlib import Path

from IPython.core.interactiveshell import InteractiveShell


def verdict(shell: InteractiveShell, cell: str) -> str:
    try:
        compile(shell.transform_cell(cell), "cell", "exec", ast.PyCF_ALLOW_TOP_LEVEL_AWAIT)
    except SyntaxError:
        return "fails"
    return "runs"


shell = InteractiveShell.instance()
text = Path(__file__).with_name("ipython-cells.txt").read_text(encoding="utf-8")
samples = [sample.split("\n", 1) for sample in re.split(r"^=== ", text, flags=re.MULTILINE)[1:]]
wrong = [cell for expected, cell in samples if verdict(shell, cell) != expected]
print(f"IPython agrees on {len(samples) - len(wrong)} of {len(samples)} cells", *map(repr, wrong), sep="\n")
sys.exit(bool(wrong))
