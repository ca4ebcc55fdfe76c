"""attrs classes: both APIs, private names, converters, slots, inheritance and `evolve`."""

from contextlib import nullcontext
from dataclasses import dataclass

from dice import Dice, block, call

VALUES = {"int": "3", "str": '"a"', "list[int]": "[1]", "float | None": "None"}


@dataclass
class Field:
    name: str
    keyword: str
    value: str
    has_default: bool = False
    is_keyword_only: bool = False
    is_in_init: bool = True


def running(module):
    return nullcontext(lambda: None)


def field_lines(dice: Dice, name: str, is_classic: bool, wants_default: bool) -> tuple[Field, list[str]]:
    annotation, value = dice.choice(list(VALUES.items()))
    field = Field(f"_{name}" if dice.chance(0.2) else name, name, value, wants_default)
    options, after = [], []
    if wants_default:
        way = dice.choice(["default", "factory", "Factory", "decorator"])
        if way == "decorator":
            after = [f"@{field.name}.default", *block(f"def _initial_{name}(self)", [f"return {value}"])]
        else:
            ways = {"default": f"default={value}", "factory": f"factory=lambda: {value}"}
            options.append(ways.get(way, f"default=attrs.Factory(lambda: {value})"))
        if way != "factory" and dice.errs(0.02):
            options.append(f"factory=lambda: {value}")
        if dice.chance(0.15):
            field.is_in_init = False
            options.append("init=False")
    if dice.chance(0.15):
        field.is_keyword_only = True
        options.append("kw_only=True")
    if dice.chance(0.1):
        field.keyword = f"the_{name}"
        options.append(f'alias="{field.keyword}"')
    if annotation == "int" and dice.chance(0.4):
        field.value = '"4"'
        options.append("converter=int")
    specifier = call("attr.ib" if is_classic else "attrs.field", *options)
    if is_classic or dice.errs(0.02):
        return field, [f"{field.name} = {specifier}", *after]
    if options == [f"default={value}"]:
        return field, [f"{field.name}: {annotation} = {value}"]
    return field, [f"{field.name}: {annotation}" + (f" = {specifier}" if options or after else ""), *after]


def class_lines(dice: Dice, name: str, base: str, fields: list[Field], names: list[str]) -> list[str]:
    decorator = dice.choice(
        ["attrs.define", "attrs.define", "attrs.frozen", "attrs.mutable", "attr.s", "attr.dataclass"]
    )
    options = dice.some(["kw_only=True", dice.choice(["slots=True", "slots=False"]), "eq=False"], 0.15)
    body = ["limit: ClassVar[int] = 3"] if dice.chance(0.2) else []
    for _ in range(dice.randint(1, 3)):
        follows_default = any(one.has_default and one.is_in_init and not one.is_keyword_only for one in fields)
        wants_default = not dice.errs(0.08) if follows_default else dice.chance(0.3)
        field, lines = field_lines(dice, names.pop(), decorator == "attr.s", wants_default)
        field.is_keyword_only |= "kw_only=True" in options
        fields.append(field)
        body += lines
    if dice.chance(0.2):
        own = dice.choice(fields).name
        target = names.pop() if dice.chance(0.4) else own
        body += block("def __attrs_post_init__(self) -> None", [f"self.{target} = self.{own}"])
    return [f"@{call(decorator, *options) if options else decorator}", *block(f"class {name}{base}", body)]


def arguments(dice: Dice, fields: list[Field]) -> list[str]:
    taken = [one for one in fields if one.is_in_init or dice.errs()]
    positional = [one for one in taken if one.is_in_init and not one.is_keyword_only]
    by_position = positional[: dice.randint(0, len(positional))]
    given = [one.value for one in by_position]
    if by_position == positional and dice.errs():
        given.append("None")
    for one in taken:
        if one not in by_position and not (dice.chance(0.5) if one.has_default else dice.errs()):
            given.append(f"{one.name if dice.errs() else dice.spelt(one.keyword)}={one.value}")
    return given


def program(dice: Dice, seed: int) -> list[str]:
    names, fields = dice.names(), []
    lines = ["from typing import ClassVar", "import attr", "import attrs"]
    has_base = dice.chance(0.5)
    if has_base:
        lines += class_lines(dice, "Base", "", fields, names)
    lines += class_lines(dice, "Item", "(Base)" if has_base else "", fields, names)
    field = dice.choice(fields)
    body = [f"item = {call('Item', *arguments(dice, fields))}", f"copy = item.{dice.spelt(field.name)}"]
    if dice.chance(0.25):
        body.append(f"item.{field.name} = copy")
    if dice.chance(0.5):
        body.append(f"attrs.evolve(item, {dice.spelt(field.keyword, 0.1)}={field.value})")
    return lines + block("def use() -> None", body)
