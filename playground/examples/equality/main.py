"""An operator tries both operands, and defining `__eq__` takes `__hash__` away."""


class Money:
    def __init__(self, cents: int) -> None:
        self.cents = cents

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Money) and self.cents == other.cents

    def __radd__(self, other: int) -> "Money":
        return Money(self.cents + other)


total = 0 + Money(250)
seen = {total}
