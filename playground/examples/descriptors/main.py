"""An assignment runs a data descriptor's `__set__`, and slots leave no room for more."""


class Field:
    def __set_name__(self, owner: type, name: str) -> None:
        self.key = "_" + name

    def __get__(self, instance: object, owner: type) -> int:
        return getattr(instance, self.key)

    def __set__(self, instance: object, value: int) -> None:
        setattr(instance, self.key, value)


class Order:
    __slots__ = ("_price",)

    price = Field()
    quantity = Field()


order = Order()
order.price = 5
order.quantity = 2
