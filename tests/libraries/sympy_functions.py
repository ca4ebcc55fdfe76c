from typing import assert_type

from sympy import Expr, Function, Integer, Rational, S, Symbol, sin
from sympy.core.function import AppliedUndef


class Versine(sin):
    """Its constructor may simplify, so it promises only an expression."""


x = Symbol("x")
assert_type(sin(x), Expr)
assert_type(Versine(0), Expr)
assert_type(S(2), Integer)
half = S(1) / 2 + Rational(1, 3)

f = Function("f")
assert_type(f, type[AppliedUndef])
f(x).diff(x)

narrow: Versine = Versine(0)  # classwise: ignore[assignment-type]
sin(x).no_such_method()  # classwise: ignore[unresolved-attribute]
