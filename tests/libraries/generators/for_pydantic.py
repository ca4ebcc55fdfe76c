"""pydantic models, settings and SQLModel classes: aliases, configuration, validators, and lax and strict input."""

from contextlib import contextmanager
from dataclasses import dataclass

from dice import Dice, block, call
from pydantic.alias_generators import to_camel, to_pascal
from sqlmodel.main import default_registry

HEADER = """import datetime, decimal, enum, pathlib, uuid
from typing import Annotated, Any, ClassVar, Generic, Literal, TypeVar
import sqlmodel
from pydantic import AliasChoices, BaseModel, BeforeValidator, ConfigDict, Field, HttpUrl, PrivateAttr, SecretStr
from pydantic import StrictInt, computed_field, field_validator, model_validator
from pydantic.alias_generators import to_camel, to_pascal
from pydantic_settings import BaseSettings, SettingsConfigDict
T = TypeVar("T")
class Colour(enum.Enum):
    RED = "red"
    BLUE = "blue"
class Engine: ...
class Address(BaseModel):
    city: str
class Box(BaseModel, Generic[T]):
    content: T""".splitlines()

# An annotation, a value of that very type, values that lax mode converts, and values that it refuses.
TYPES = [
    ("int", "3", ['"3"', "3.0", "True"], ["[3]", '"three"', "None", "3.5"]),
    ("float", "1.5", ['"1.5"', "decimal.Decimal(1)"], ['"high"', "{}"]),
    ("str", '"a"', ['b"a"', "Colour.RED"], ["3", "None", '["a"]']),
    ("str | None", "None", ['"a"'], ["3.5"]),
    ("bool", "True", ['"yes"', "0"], ['"maybe"', "7", "None"]),
    ("datetime.datetime", "datetime.datetime(2020, 1, 2)", ['"2020-01-02T03:04"', "1700000000"], ['"soon"', "[]"]),
    ("datetime.date", "datetime.date(2020, 1, 2)", ['"2020-01-02"'], ["None"]),
    ("decimal.Decimal", "decimal.Decimal(1)", ['"1.5"', "2"], ['"much"']),
    ("uuid.UUID", "uuid.uuid4()", ["str(uuid.uuid4())"], ["3", '"abc"']),
    ("pathlib.Path", 'pathlib.Path("a")', ['"a/b"'], ["3"]),
    ("Colour", "Colour.RED", ['"blue"'], ['"green"', "None"]),
    ('Literal["on", "off"]', '"on"', [], ['"dim"', "None"]),
    ("list[int]", "[1]", ["(1, 2)", '["1"]', "{1}", "range(2)"], ["1", '"12"', "[None]"]),
    ("set[str]", '{"a"}', ['["a"]'], ["[1]", '"a"']),
    ("tuple[int, str]", '(1, "a")', ['["1", "a"]'], ["None"]),
    ("dict[str, int]", '{"a": 1}', ['{"a": "1"}'], ["[1]", '{"a": None}']),
    ("Address", 'Address(city="a")', ['{"city": "a"}'], ['"a"', "Engine()", '{"town": "a"}']),
    ("list[Address]", '[Address(city="a")]', ['[{"city": "a"}]'], ['["a"]']),
    ("Box[int]", "Box[int](content=1)", ['Box[int](content="1")', '{"content": 1}'], ["Box[int](content=[])"]),
    ("HttpUrl", 'HttpUrl("https://example.com")', ['"https://example.com"'], ["3"]),
    ("SecretStr", 'SecretStr("a")', ['"a"'], ["None"]),
    ("StrictInt", "3", [], ['"3"', "3.0"]),
    ("Annotated[int, Field(gt=0, le=10)]", "3", ['"3"'], ["0", "11"]),
    ("Annotated[str, Field(max_length=3)]", '"a"', [], ['"abcd"']),
    ("Annotated[str, BeforeValidator(str)]", '"a"', ["3", "None"], []),
    ("Any", "1", ["Engine()"], []),
]
COLUMN_TYPES = TYPES[:11]
CONFIG = [
    ("extra", ['"forbid"', '"allow"', '"ignore"']),
    ("frozen", ["True"]),
    ("strict", ["True"]),
    ("populate_by_name", ["True"]),
    ("validate_assignment", ["True"]),
    ("arbitrary_types_allowed", ["True"]),
    ("alias_generator", ["to_camel", "to_pascal"]),
]
GENERATORS = {"to_camel": to_camel, "to_pascal": to_pascal}


@dataclass
class ModelField:
    name: str
    values: tuple
    aliases: list[str]
    has_default: bool


@contextmanager
def running(module):
    try:
        yield lambda: None
    finally:
        default_registry.dispose()
        default_registry.metadata.clear()


def field_line(dice: Dice, name: str, root: str, is_table: bool) -> tuple[ModelField, str]:
    values = dice.choice(COLUMN_TYPES if is_table and not dice.errs() else TYPES)
    annotation, exact = values[:2]
    field = ModelField(name, values, [], dice.chance(0.35))
    options = []
    if root != "sqlmodel.SQLModel" and dice.chance(0.2):
        field.aliases = [f"the_{name}", f"a_{name}"][: dice.randint(1, 2)]
        choices = call("AliasChoices", *(f'"{alias}"' for alias in field.aliases))
        single = f'{dice.choice(["alias", "validation_alias"])}="the_{name}"'
        options.append(f"validation_alias={choices}" if len(field.aliases) > 1 else single)
    specifier = "sqlmodel.Field" if root == "sqlmodel.SQLModel" else "Field"
    if dice.errs(0.01):
        return field, dice.choice([f"{name} = {exact}", f"_{name}: {annotation} = {specifier}()"])
    if not field.has_default:
        marked = call(specifier, dice.choice(["", "..."]), *options)
        return field, f"{name}: {annotation}" + (f" = {marked}" if options or dice.chance(0.1) else "")
    if not options and dice.chance(0.5):
        return field, f"{name}: {annotation} = {exact}"
    default = dice.choice([exact, f"default={exact}", f"default_factory=lambda: {exact}"])
    return field, f"{name}: {annotation} = {call(specifier, default, *options)}"


def extras(dice: Dice, fields: list[ModelField], names: list[str]) -> list[str]:
    field = dice.choice(fields)
    name = names.pop()
    validator = [f'@field_validator("{dice.spelt(field.name, 0.01)}")', "@classmethod"]
    choices = [
        [f"_{name}: int = PrivateAttr(default=0)"],
        [f"_{name}: int = 0"],
        [f"{name}: ClassVar[int] = 1"],
        [*validator, *block(f"def check_{name}(cls, value: Any) -> Any", ["return value"])],
        ['@model_validator(mode="after")', *block(f"def whole_{name}(self) -> Any", ["return self"])],
        ["@computed_field", "@property", *block(f"def shown_{name}(self) -> str", [f"return repr(self.{field.name})"])],
    ]
    if dice.errs(0.02):
        return dice.choice([[f"{name}: Engine | None = None"], [f"{name}: int = PrivateAttr()"]])
    return [line for lines in dice.some(choices, 0.12) for line in lines]


def class_lines(dice: Dice, name: str, base: str, state: dict) -> list[str]:
    root, is_table = state["root"], state["is_table"]
    own = {key: dice.choice(values) for key, values in dice.some(CONFIG, 0 if is_table else 0.12)}
    state["config"].update(own)
    settings = [f"{key}={value}" for key, value in own.items()]
    keywords, body = [], []
    style = dice.choice(["dict", "keywords", "class"])
    if root == "sqlmodel.SQLModel" or style == "class":
        body += block("class Config", [setting.replace("=", " = ") for setting in settings]) if settings else []
    elif style == "keywords":
        keywords = [f"{dice.spelt(key)}={value}" for key, value in own.items()]
    elif settings:
        body.append(
            f"model_config = {call('SettingsConfigDict' if root == 'BaseSettings' else 'ConfigDict', *settings)}"
        )
    if is_table and name == "Item":
        keywords.append("table=True")
        body.append(f"id: int | None = sqlmodel.Field(default=None, primary_key={not dice.errs(0.1)})")
    for _ in range(dice.randint(1, 3)):
        field, line = field_line(dice, state["names"].pop(), root, is_table)
        state["fields"].append(field)
        body.append(line)
    return block(f"class {call(name, base, *keywords)}", body + extras(dice, state["fields"], state["names"]))


def argument(dice: Dice, field: ModelField, state: dict) -> str:
    config = state["config"]
    generate = GENERATORS.get(config.get("alias_generator"), str)
    keys = (field.aliases or [generate(field.name)]) + ([field.name] if "populate_by_name" in config else [])
    key = field.name if dice.errs(0.02) else dice.spelt(dice.choice(keys), 0.03)
    _, exact, converted, refused = field.values
    if state["is_table"]:
        return f"{key}={exact}"
    if refused and dice.errs(0.06):
        return f"{key}={dice.choice(refused)}"
    may_convert = "strict" not in config or dice.errs(0.3)
    return f"{key}={dice.choice(converted) if converted and may_convert and dice.chance(0.5) else exact}"


def program(dice: Dice, seed: int) -> list[str]:
    root = dice.choice(["BaseModel"] * 4 + ["BaseSettings", "sqlmodel.SQLModel"])
    is_table = root == "sqlmodel.SQLModel" and dice.chance(0.5)
    state = {"root": root, "is_table": is_table, "names": dice.names(), "fields": [], "config": {}}
    lines = ["from __future__ import annotations"] if dice.chance(0.3) else []
    has_base = dice.chance(0.5)
    lines += HEADER + (class_lines(dice, "Base", root, state) if has_base else [])
    lines += class_lines(dice, "Item", "Base" if has_base else root, state)
    # Settings that lack a value may find it in the environment, so that is no mistake in the program.
    may_omit = root != "BaseSettings"
    given = [one for one in state["fields"] if not (dice.chance(0.5) if one.has_default else may_omit and dice.errs())]
    arguments = [argument(dice, field, state) for field in given]
    field = dice.choice(state["fields"])
    body = [f"item = {call('Item', '1' if dice.errs(0.01) and may_omit else '', *arguments)}"]
    body.append(f"copy = item.{dice.spelt(field.name)}")
    if dice.chance(0.3):
        body.append(f"item.{dice.spelt(field.name)} = copy")
    if dice.chance(0.2):
        body.append(f"item.model_copy().{dice.spelt('model_dump')}()")
    if is_table or dice.errs(0.01):
        body.append(f"column = Item.{field.name}")
    return lines + block("def use() -> None", body)
