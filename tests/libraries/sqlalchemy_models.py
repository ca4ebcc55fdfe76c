from collections.abc import Sequence
from typing import assert_type

from sqlalchemy import Column, ForeignKey, Integer, MetaData, String, Table, create_engine, select, update
from sqlalchemy.ext.declarative import declarative_base as moved_base
from sqlalchemy.orm import (
    DeclarativeBase,
    InstrumentedAttribute,
    Mapped,
    MappedAsDataclass,
    Session,
    declarative_base,
    mapped_column,
    relationship,
)

assert_type(Column(Integer), Column[int])
assert_type(Column("name", String), Column[str])
assert_type(Column("name", String(30), nullable=False), Column[str])
table = Table("tags", MetaData(), Column("id", Integer, primary_key=True))
select(table).where(table.c.id > 3)


class Base(DeclarativeBase): ...


class Author(Base):
    __tablename__ = "author"
    id: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str | None] = mapped_column(String(30))
    books: Mapped[list["Book"]] = relationship(back_populates="author")


class Book(Base):
    __tablename__ = "book"
    id: Mapped[int] = mapped_column(primary_key=True)
    author_id: Mapped[int] = mapped_column(ForeignKey("author.id"))
    author: Mapped[Author] = relationship(back_populates="books")


class Record(MappedAsDataclass, DeclarativeBase): ...


class Note(Record):
    __tablename__ = "note"
    id: Mapped[int] = mapped_column(init=False, primary_key=True)
    text: Mapped[str]
    stars: Mapped[int] = mapped_column(default=0)


Legacy = declarative_base()


class Named:
    name = Column(String, nullable=False)

    def shout(self) -> str:
        return self.name.upper()


class Old(Named, Legacy):
    __tablename__ = "old"
    id = Column(Integer, primary_key=True)
    note = Column(String)


class Part(Legacy):
    __tablename__ = "part"
    id: Mapped[int] = Column(Integer, primary_key=True)
    old_id = Column(ForeignKey("old.id"))
    old = relationship(Old, backref="parts")


class Older(moved_base()):  # classwise: ignore[invalid-model]
    __tablename__ = "older"
    size = Column(Integer)


class Nameless(Base):  # classwise: ignore[invalid-model]
    id: Mapped[int] = mapped_column(primary_key=True)
    tags: Mapped[list[str]]  # classwise: ignore[invalid-model]
    book: Mapped[Book] = relationship(back_populates="nameless")  # classwise: ignore[unknown-field]


def use(session: Session, author: Author) -> None:
    assert_type(Author.id, InstrumentedAttribute[int])
    assert_type(author.name, str | None)
    assert_type(author.books[0].author, Author)
    assert_type(Author(name="Ada"), Author)
    query = select(Author).where(Author.id == 1, Author.name.like("A%")).order_by(Author.name)
    
    assert_type(session.scalars(query).all(), Sequence[Author])
    assert_type(session.get(Author, 1), Author | None)
    for name, book_id in session.execute(select(Author.name, Book.id)).tuples():
        assert_type(book_id, int)
    author.id = "one"  # classwise: ignore[argument-type]
    Note("a", stars=2)
    Note(1)  # classwise: ignore[argument-type]
    Note(id=1, text="a")  # classwise: ignore[unknown-field]
    old = Old(id=1, name="a", note=None)
    assert_type(old.id, int)
    assert_type(old.name, str)
    assert_type(Old.id, InstrumentedAttribute[int])
    old.note = old.note.upper()
    print(old.parts, Legacy.metadata.tables, Old.__table__, session.query(Old).filter(Old.name.like("a")).first())
    Part().old.nmae  # classwise: ignore[unresolved-attribute]
    old.ntoe  # classwise: ignore[unresolved-attribute]
    old.name = 3  # classwise: ignore[assignment-type]
    Old(nmae="a")  # classwise: ignore[unknown-field]
    Author(name=3)  # classwise: ignore[argument-type]
    session.query(Old).filter_by(nmae="a")  # classwise: ignore[unknown-field]
    for key, title in session.execute(select(Author.id, Author.name)):
        assert_type(key, int)
        assert_type(title, str | None)


with Session(create_engine("sqlite://")) as opened:
    assert_type(opened, Session)


def untyped(session) -> None:
    session.query(Old).filter_by(name="a").filter_by(nmae="a")  # classwise: ignore[unknown-field]
    session.execute(update(Old).values(ntoe="a"))  # classwise: ignore[unknown-field]
