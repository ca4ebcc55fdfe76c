from typing import assert_type

import attr
import attrs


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
    Order()  # classwise: ignore[call-shape]
    Order("tea", "two")  # classwise: ignore[argument-type]
    Price(1).cents = 2  # classwise: ignore[invalid-attribute-access]
