"""The statements that most programs have, and a few mistakes, since reporting needs warming too."""

import asyncio
import os.path
import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Optional, cast

import not_installed
from shapes import *

if TYPE_CHECKING or sys.version_info >= (3, 12):
    from collections import defaultdict


@logged
def describe(value: object, options: Optional[Options] = None) -> str:
    match value:
        case Point(x=0, y=y) | [y, *_]:
            return str(y)
        case {"name": str(name)} if name:
            return name.upper()
        case Colour.RED:
            return "red"
    if isinstance(value, (int, float)) and not value < 0:
        return "%d" % -value
    elif options is not None and options.get("mode") == "fill":
        return cast(str, value)[1:]
    raise ValueError(value)


def count_words(path: Path) -> dict[str, int]:
    counts: dict[str, int] = defaultdict(int)
    try:
        with open(os.path.join(path, "a.txt"), encoding="utf-8") as file:
            while line := file.readline():
                for index, word in enumerate(re.split(r"\W+", line)):
                    if word in counts or index == 0:
                        continue
                    counts[word] += 1
    except (OSError, UnicodeError) as error:
        print(error, file=sys.stderr)
    finally:
        counts.pop("", None)
    return {word: count for word, count in sorted(counts.items(), key=lambda item: item[1]) if count}


async def main() -> None:
    await asyncio.sleep(0.1)
    box = Box(Circle(2.0), Circle.default())
    largest, *rest = [shape.area() for shape in box]
    shape = first(box[:1])
    assert shape is not None
    describe(largest if shape.is_large else {*rest}, {"width": None})
    del rest

    Circle(1.0, radius=2.0)
    wrong: str = len(b"bytes")
    shape.raduis  # type: ignore
