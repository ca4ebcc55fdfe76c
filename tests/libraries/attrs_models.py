from typing import assert_type

import attr
import attrs
import msgspec


@attrs.define
class Order:
    item: str
    count: int = attrs.field(default=1, validator=attrs.validators.gt(0))
    notes: list[str] = attrs.Factory(list)
    code: str = attrs.field(kw_only=True)

    @code.default
    def _code(self) -> str:
        return self.item.upper()


@attrs.frozen
class Price:
    cents: int = attrs.field(converter=int)


@attr.s
class Classic:
    name = attr.ib()
    size = attr.ib(default=0)


def use() -> None:
    order = Order("tea", 2)
    assert_type(order.notes, list[str])
    assert_type(attrs.evolve(order, count=3), Order)
    assert_type(Price("3").cents, int)
    Classic("a", size=2)
    Order()  # classwise: ignore[missing-field]
    Order("tea", "two")  # classwise: ignore[argument-type]
    Price(1).cents = 2  # classwise: ignore[invalid-attribute-access]
    attrs.evolve(order, cuont=3)  # classwise: ignore[unknown-field]
    attrs.evolve(order, count="3")  # classwise: ignore[argument-type]
    Client(token="a", retries=1)
    Client(_token="a", retries=1)  # classwise: ignore[unknown-field]
    Client("a", 1).extra = 1  # classwise: ignore[unresolved-attribute]
    Child(1, 2).size = 3  # classwise: ignore[invalid-attribute-access]


@attrs.define
class Client:
    _token: str
    retries: int

    def connect(self) -> None:
        self.socket = None  # classwise: ignore[invalid-model-use]


@attrs.define
class Child(Price):
    size: int


@attrs.define
class Late:
    first: int = 0
    second: int  # classwise: ignore[invalid-model]


class Message(msgspec.Struct, kw_only=True, frozen=True):
    trace: str = ""


class Ping(Message):
    count: int
    tags: list[str] = ["a"]  # classwise: ignore[invalid-model]


def structs() -> None:
    ping = Ping(1, trace="a")
    ping.count = 2  # classwise: ignore[invalid-attribute-access]
    Ping(1, [], "a")  # classwise: ignore[invalid-model-use]
    msgspec.structs.replace(ping, cuont=2)  # classwise: ignore[unknown-field]


class Pong(msgspec.Struct, frozen=True):
    size: int


class Both(Message, Pong): ...  # classwise: ignore[invalid-model]


@attrs.frozen
class Refusal(Exception):
    code: int


def refuse(refusal: Refusal) -> set[Refusal]:
    refusal.__cause__ = None
    return {refusal}
