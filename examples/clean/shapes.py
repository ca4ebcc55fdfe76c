"""A registry of shapes, filled by `__init_subclass__`."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from math import pi
from typing import ClassVar


class Shape(ABC):
    by_name: ClassVar[dict[str, type["Shape"]]] = {}

    def __init_subclass__(cls, *, name: str, **kwargs: object) -> None:
        super().__init_subclass__(**kwargs)
        Shape.by_name[name] = cls

    @abstractmethod
    def area(self) -> float: ...


@dataclass(frozen=True)
class Circle(Shape, name="circle"):
    radius: float

    def area(self) -> float:
        return pi * self.radius**2


@dataclass(frozen=True)
class Square(Shape, name="square"):
    side: float

    def area(self) -> float:
        return self.side**2
