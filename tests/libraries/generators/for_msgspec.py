"""msgspec structs: class keywords, the order of fields, defaults, inheritance and `replace`."""

from contextlib import nullcontext

from dice import Dice, block, call
from for_attrs import VALUES, Field, arguments

KEYWORDS = [
    "kw_only=True",
    "frozen=True",
    "order=True",
    "tag=True",
    'rename="camel"',
    "omit_defaults=True",
    "dict=True",
]


def running(module):
    return nullcontext(lambda: None)


def default_of(dice: Dice, annotation: str, value: str) -> str:
    if annotation != "list[int]":
        return dice.choice([value, f"msgspec.field(default={value})"])
    return value if dice.errs(0.2) else dice.choice(["[]", "msgspec.field(default_factory=list)"])


def class_lines(dice: Dice, name: str, base: str, fields: list[Field], names: list[str]) -> list[str]:
    keywords = dice.some(KEYWORDS, 0.15)
    body = ["limit: ClassVar[int] = 3"] if dice.chance(0.2) else []
    for _ in range(dice.randint(1, 3)):
        follows_default = any(one.has_default and not one.is_keyword_only for one in fields)
        has_default = not dice.errs(0.08) if follows_default else dice.chance(0.3)
        annotation, value = dice.choice(list(VALUES.items()))
        word = names.pop()
        word = f"_{word}" if dice.chance(0.1) else word
        fields.append(Field(word, word, value, has_default, "kw_only=True" in keywords))
        plain = f' = msgspec.field(name="{word.upper()}")' if dice.chance(0.15) else ""
        body.append(f"{word}: {annotation}" + (f" = {default_of(dice, annotation, value)}" if has_default else plain))
    if dice.errs(0.03):
        body += dice.choice([block("def __init__(self) -> None", []), ["__slots__ = ()"]])
    if dice.chance(0.2):
        own = dice.choice(fields).name
        body += block(
            "def __post_init__(self) -> None", [f"self.{names.pop() if dice.chance(0.4) else own} = self.{own}"]
        )
    written = [f"{dice.spelt(key)}={value}" for key, value in (keyword.split("=") for keyword in keywords)]
    return block(f"class {call(name, base, *written)}", body)


def program(dice: Dice, seed: int) -> list[str]:
    names, fields = dice.names(), []
    lines = ["from typing import ClassVar", "import msgspec"]
    has_base = dice.chance(0.5)
    if has_base:
        lines += class_lines(dice, "Base", "msgspec.Struct", fields, names)
    lines += class_lines(dice, "Item", "Base" if has_base else "msgspec.Struct", fields, names)
    field = dice.choice(fields)
    body = [f"item = {call('Item', *arguments(dice, fields))}", f"copy = item.{dice.spelt(field.name)}"]
    if dice.chance(0.25):
        body.append(f"item.{field.name} = copy")
    if dice.chance(0.5):
        body.append(f"msgspec.structs.replace(item, {dice.spelt(field.name, 0.1)}={field.value})")
    return lines + block("def use() -> None", body)
