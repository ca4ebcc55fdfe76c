from collections.abc import Iterable

from shapes import Circle, Shape, Square


def largest[S: Shape](shapes: Iterable[S]) -> S | None:
    return max(shapes, key=lambda shape: shape.area(), default=None)


winner = largest([Circle(1.0), Square(2.0)])
if winner is not None:
    print(f"{winner} is the largest of {len(Shape.by_name)} kinds, at {winner.area():.1f}")
