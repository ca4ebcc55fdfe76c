"""The ways to map a class other than by a plain declarative base."""

from dataclasses import dataclass
from typing import assert_type

from flask_sqlalchemy import SQLAlchemy
from sqlalchemy import Column, Integer, Table, select
from sqlalchemy.ext.declarative import AbstractConcreteBase
from sqlalchemy.orm import Mapped, Session, as_declarative, composite, declared_attr, mapped_column, registry

mapper = registry()
db = SQLAlchemy()


@as_declarative()
class Base:
    @declared_attr
    def __tablename__(cls):
        return cls.__name__.lower()


@dataclass
class Point:
    x: int
    y: int


class Vertex(Base):
    id = Column(Integer, primary_key=True)
    start: Mapped[Point] = composite(mapped_column("x1"), mapped_column("y1"))


class Staff(AbstractConcreteBase, mapper.generate_base()):
    name: Mapped[str]


@mapper.mapped
class Item:
    __tablename__ = "item"
    id: Mapped[int] = mapped_column(primary_key=True)


class Plain: ...


mapper.map_imperatively(Plain, Table("plain", mapper.metadata, Column("id", Integer, primary_key=True)))


class BlogAuthor(db.Model):
    id = db.Column(db.Integer, primary_key=True)
    posts = db.relationship("Post")


class Post(db.Model):
    id = db.Column(db.Integer, primary_key=True)
    author_id = db.Column(db.ForeignKey("blog_author.id"))


def uses(session: Session, author: BlogAuthor) -> None:
    print(Base.metadata, Vertex.__table__, Vertex.x1, Item.__table__, Plain.id, Item(id=1), Post.query)
    assert_type(author.posts, list[Post])
    Item(key=1)  # classwise: ignore[unknown-field]
    Post(autor_id=1)  # classwise: ignore[unknown-field]
    BlogAuthor.id.isin([1])  # classwise: ignore[unresolved-attribute]
    for row in session.execute(select(Item)):
        print(row.Item, row.id)  # classwise: ignore[unresolved-attribute]
