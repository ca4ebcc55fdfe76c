"""SQLAlchemy's declarative classes, in the annotated and the classic style, run on SQLite in memory."""

from contextlib import contextmanager

from dice import Dice, block, call
from sqlalchemy.orm import clear_mappers, configure_mappers

HEADER = """import datetime
from typing import Annotated, ClassVar
from sqlalchemy import JSON, Boolean, Column, DateTime, Float, ForeignKey, Integer, PrimaryKeyConstraint, String
from sqlalchemy import create_engine, select
from sqlalchemy.orm import DeclarativeBase, Mapped, MappedAsDataclass, Session, declarative_base, declared_attr
from sqlalchemy.orm import mapped_column, relationship
Key = Annotated[int, mapped_column(primary_key=True)]""".splitlines()

# An annotation, its SQL type, a value, and an attribute of that value.
COLUMNS = [
    ("int", "Integer", "3", "bit_length"),
    ("str", "String(20)", '"a"', "upper"),
    ("str", "String", '"a"', "split"),
    ("bool", "Boolean", "True", "real"),
    ("float", "Float", "1.5", "real"),
    ("datetime.datetime", "DateTime", "datetime.datetime(2020, 1, 2)", "year"),
    ("dict[str, int]", "JSON", '{"a": 1}', "keys"),
]


@contextmanager
def running(module):
    try:
        yield configure_mappers
    finally:
        clear_mappers()


def column_lines(dice: Dice, style: str, columns: dict[str, tuple], names: list[str]) -> list[str]:
    lines = []
    for _ in range(dice.randint(1, 3)):
        name = "metadata" if dice.errs(0.005) else names.pop()
        columns[name] = annotation, sql, _, _ = dice.choice(COLUMNS)
        if style == "classic" or (style == "annotated" and dice.chance(0.2)):
            own_name = f'"a_{name}"' if dice.chance(0.2) else ""
            lines.append(f"{name} = {call('Column', own_name, sql)}")
        elif dice.errs(0.01):
            lines.append(f"{name}: {annotation} = mapped_column({sql})")
        elif dice.chance(0.5) if sql != "JSON" else dice.errs(0.3):
            lines.append(f"{name}: Mapped[{annotation}]")
        else:
            lines.append(f"{name}: Mapped[{annotation}] = mapped_column({sql})")
    return lines


def key_lines(dice: Dice, style: str) -> list[str]:
    is_key = not dice.errs(0.03)
    if style == "classic":
        if is_key and dice.chance(0.2):
            return ["id = Column(Integer)", '__table_args__ = (PrimaryKeyConstraint("id"),)']
        return [f"id = Column(Integer, primary_key={is_key})"]
    if style == "annotated" and is_key and dice.chance(0.3):
        return ["id: Mapped[Key]"]
    return [f"id: Mapped[int] = mapped_column(primary_key={is_key}{', init=False' if style == 'dataclass' else ''})"]


def base_lines(dice: Dice, style: str) -> tuple[list[str], bool]:
    """With whether the base names the tables."""
    if style == "classic" and dice.chance(0.7):
        return ["Base = declarative_base()"], False
    names_tables = dice.chance(0.25)
    naming = ["@declared_attr.directive", *block("def __tablename__(cls) -> str", ["return cls.__name__.lower()"])]
    bases = "MappedAsDataclass, DeclarativeBase" if style == "dataclass" else "DeclarativeBase"
    return block(f"class Base({bases})", naming if names_tables else []), names_tables


def relation_lines(dice: Dice, style: str, reverse: str) -> tuple[list[str], list[str]]:
    """For the author, and for the book."""
    if style == "classic":
        key = 'author_id = Column(ForeignKey("author.id"))'
        if dice.chance(0.5):
            return [], [key, f'author = relationship("Author", backref="{reverse}")']
        own = f'{reverse} = relationship("Book", back_populates="{dice.spelt("author")}")'
        return [own], [key, f'author = relationship(Author, back_populates="{dice.spelt(reverse)}")']
    hidden = "init=False" if style == "dataclass" else ""
    many = call("relationship", f'back_populates="{dice.spelt("author")}"', hidden)
    key = call("mapped_column", 'ForeignKey("author.id")', hidden)
    one = call("relationship", f'back_populates="{dice.spelt(reverse)}"')
    return [f'{reverse}: Mapped[list["Book"]] = {many}'], [
        f"author_id: Mapped[int] = {key}",
        f"author: Mapped[Author] = {one}",
    ]


def keywords(dice: Dice, style: str, columns: dict[str, tuple]) -> list[str]:
    given = [name for name in columns if style != "dataclass" or not dice.errs(0.03)]
    return [f"{dice.spelt(name, 0.02)}={columns[name][2]}" for name in given]


def program(dice: Dice, seed: int) -> list[str]:
    names, style = dice.names(), dice.choice(["annotated", "annotated", "classic", "dataclass"])
    base, names_tables = base_lines(dice, style)
    lines = HEADER + base
    reverse = f"books_{seed}"
    columns = {"Author": {}, "Book": {}}
    for name, relations in zip(columns, relation_lines(dice, style, reverse), strict=True):
        bases = "Base"
        if style != "dataclass" and dice.chance(0.3):
            body = column_lines(dice, style, columns[name], names)
            is_abstract = dice.chance(0.5)
            bases = f"{name}Part" if is_abstract else f"{name}Part, Base"
            lines += (
                block(f"class {name}Part(Base)", ["__abstract__ = True", *body])
                if is_abstract
                else block(f"class {name}Part", body)
            )
        table = [] if names_tables or dice.errs(0.03) else [f'__tablename__ = "{name.lower()}"']
        other = dice.some(["limit: ClassVar[int] = 3", "kind = 'plain'"], 0.15)
        body = table + key_lines(dice, style) + column_lines(dice, style, columns[name], names) + relations + other
        lines += block(f"class {name}({bases})", body)
    name, (_, _, value, attribute) = dice.choice(list(columns["Book"].items()))
    choices = [
        lambda: f"book.{dice.spelt(name)}",
        lambda: f"book.{name}.{dice.spelt(attribute)}",
        lambda: f"book.{dice.spelt('author')}.{dice.spelt('id')}",
        lambda: f"author.{dice.spelt(reverse)}[0].{dice.spelt(name)}",
        lambda: f"session.scalars(select(Book).where(Book.{dice.spelt('id')} == 1)).one().{dice.spelt(name)}",
        lambda: f"session.query(Book).filter_by({dice.spelt('author_id')}=1).one().{dice.spelt(name)}",
        lambda: f"select(Book).filter_by({dice.spelt(name)}={value}).order_by(Book.id.{dice.spelt('desc')}())",
        lambda: f"session.execute(select(Book.{dice.spelt(name)})).scalar_one()",
    ]
    body = [
        'engine = create_engine("sqlite://")',
        "Base.metadata.create_all(engine)",
        f"author = {call('Author', *keywords(dice, style, columns['Author']))}",
        f"book = {call('Book', '1, 2' * dice.errs(0.01), *keywords(dice, style, columns['Book']), 'author=author')}",
        *block(
            "with Session(engine) as session",
            ["session.add(book)", "session.flush()", *(f"_ = {make()}" for make in dice.sample(choices, 3))],
        ),
    ]
    return lines + block("def use() -> None", body)
