"""Defining `__eq__` takes `__hash__` away."""


class Point:
    def __init__(self, x: int, y: int) -> None:
        self.x, self.y = x, y

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Point) and (self.x, self.y) == (other.x, other.y)


def distance(point: Point | None) -> int:
    return abs(point.x) + abs(point.y)


visited = {Point(0, 0)}
