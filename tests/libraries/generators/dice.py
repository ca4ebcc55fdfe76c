"""What the generators share: seeded choices, slips of the fingers, and indented blocks."""

import random
from collections.abc import Iterable, Sequence
from typing import TypeVar

T = TypeVar("T")

WORDS = [
    *["title", "summary", "colour", "weight", "height", "street", "postcode", "nickname", "surname", "balance"],
    *["quantity", "discount", "language", "category", "priority", "comment", "version", "location", "currency"],
    *["deadline", "first_name", "unit_price", "page_count", "start_time"],
]


class Dice(random.Random):
    """Each program may make one mistake, at a point that the dice choose."""

    def __init__(self, seed: str) -> None:
        super().__init__(seed)
        self.may_err = self.chance(0.7)

    def chance(self, probability: float) -> bool:
        return self.random() < probability

    def errs(self, probability: float = 0.04) -> bool:
        if self.may_err and self.chance(probability):
            self.may_err = False
            return True
        return False

    def some(self, choices: Iterable[T], probability: float) -> list[T]:
        return [choice for choice in choices if self.chance(probability)]

    def names(self) -> list[str]:
        return self.sample(WORDS, len(WORDS))

    def spelt(self, name: str, probability: float = 0.04) -> str:
        """The name, or now and then a slip of it."""
        if not self.errs(probability):
            return name
        at = self.randrange(1, len(name)) if len(name) > 1 else 0
        swapped = name[: at - 1] + name[at] + name[at - 1] + name[at + 1 :]
        slips = [name[:at] + name[at + 1 :], name[:at] + "x" + name[at:], swapped, f"my_{name}"]
        return self.choice([slip for slip in slips if slip != name and slip[:1].isalpha() and len(slip) > 2])


def indented(lines: Sequence[str]) -> list[str]:
    return [f"    {line}" for line in lines or ["pass"]]


def block(header: str, body: Sequence[str]) -> list[str]:
    return [f"{header}:", *indented(body)]


def call(callee: str, *arguments: str) -> str:
    return f"{callee}({', '.join(argument for argument in arguments if argument)})"
