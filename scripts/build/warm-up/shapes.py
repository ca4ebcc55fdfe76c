"""The kinds of class that most programs define."""

from __future__ import annotations

import abc
import enum
import functools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, ClassVar, Final, Generic, Literal, NamedTuple, Protocol, Self, TypedDict, TypeVar, overload

__all__ = ["Box", "Circle", "Colour", "Options", "Point", "Shape", "first", "logged"]

T = TypeVar("T")
LIMIT: Final = 0x10
type Pair[A] = tuple[A, A]


class Colour(enum.Enum):
    RED = 1
    GREEN = enum.auto()


class Point(NamedTuple):
    x: float
    y: float = 0.0


class Options(TypedDict, total=False):
    mode: Literal["fill", "outline"]
    width: int | None


class HasArea(Protocol):
    def area(self) -> float: ...


class Shape(abc.ABC):
    registry: ClassVar[dict[str, type[Shape]]] = {}

    def __init_subclass__(cls, *, key: str = "", **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        cls.registry[key or cls.__name__] = cls

    @abc.abstractmethod
    def area(self) -> float: ...

    @property
    def is_large(self) -> bool:
        return self.area() > LIMIT

    @classmethod
    def default(cls) -> Self:
        return cls()


@dataclass(frozen=True)
class Circle(Shape, key="circle"):
    radius: float = 1.0
    tags: list[str] = field(default_factory=list)

    def area(self) -> float:
        return 3.14 * self.radius**2


class Box(Generic[T]):
    __slots__ = ("items",)

    def __new__(cls, *items: T) -> Self:
        return super().__new__(cls)

    def __init__(self, *items: T) -> None:
        self.items = list(items)

    def __iter__(self) -> Iterator[T]:
        yield from self.items

    @overload
    def __getitem__(self, index: int) -> T: ...
    @overload
    def __getitem__(self, index: slice) -> list[T]: ...
    def __getitem__(self, index):
        return self.items[index]


def first[S: HasArea](shapes: Iterable[S], /, default: S | None = None) -> S | None:
    return next(iter(shapes), default)


def logged[**P, R](function: Callable[P, R]) -> Callable[P, R]:
    @functools.wraps(function)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> R:
        print(f"{function.__name__!r:>20}\n", *args, sep=", ")
        return function(*args, **kwargs)

    return wrapper
