"""Exact real numbers, held as formulas."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from flint import arb, fmpq

from packcheck.limits import MAX_BITS, MAX_EXPONENT, require, spend, tick

T = TypeVar("T")

ARITHMETIC: dict[str, Callable[[Any, Any], Any]]
ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
ALGEBRAIC = {*ARITHMETIC, "rational", "cospi", "root", "z"}
EXTREMES = ("max", "min")


class Real:
    """An exact real number, held as a formula. Equal formulas are the same object."""

    def __init__(self, op: str, args: tuple[Real, ...], data: Any) -> None:
        self.op, self.args, self.data, self.serial = op, args, data, len(REALS)
        self.value: Any = data if op == "rational" else None
        self.algebraic: bool = op in ALGEBRAIC and all(a.algebraic for a in args)
        self.has_s: bool = op == "s" or any(a.has_s for a in args)
        self.varies: bool = op == "parameter" or any(a.varies for a in args)

    def __add__(self, other: Real) -> Real:
        return combine("+", self, other)

    def __sub__(self, other: Real) -> Real:
        return combine("-", self, other)

    def __mul__(self, other: Real) -> Real:
        return combine("*", self, other)

    def __truediv__(self, other: Real) -> Real:
        return combine("/", self, other)


REALS: dict[object, Real] = {}  # all that are made for the present file, in order


def make(op: str, *args: Real, data: Any = None) -> Real:
    key = (op, args, (data.p, data.q) if isinstance(data, fmpq) else data)
    if key not in REALS:
        spend(1000 + (data.height_bits() // 4 if isinstance(data, fmpq) else 0))
        REALS[key] = Real(op, args, data)
    return REALS[key]


def rational(value: Any) -> Real:
    value = fmpq(value)
    require(value.height_bits() <= MAX_BITS, "a rational number is too long")
    return make("rational", data=value)


def midpoint(ball: arb) -> Real:
    mantissa, exponent = ball.mid().man_exp()
    require(abs(exponent) < 2 * MAX_BITS, "a rational number is too long")
    return rational(mantissa * fmpq(2) ** int(exponent))


def parameter(place: int) -> Real:
    """A parameter of a range or a family, counted from 0."""
    return make("parameter", data=place)


def combine(op: str, x: Real, y: Real) -> Real:
    """Simplifying may drop an operand, so `System` keeps each one to show that it is defined."""
    tick()
    require(op != "/" or y.value != 0, "a division by zero")
    if x.value is not None and y.value is not None:
        return rational(ARITHMETIC[op](x.value, y.value))
    if (op == "-" and x is y) or (op == "*" and (x.value == 0 or y.value == 0)):
        return rational(0)
    if y.value == (0 if op in "+-" else 1):
        return x
    if (op == "+" and x.value == 0) or (op == "*" and x.value == 1):
        return y
    return make(op, y, x) if op in "+*" and y.serial < x.serial else make(op, x, y)


def total(terms: Iterable[Real]) -> Real:
    return sum(terms, rational(0))


def power(x: Real, y: Real) -> Real:
    if y.value is None or max(abs(y.value.p), y.value.q) > MAX_EXPONENT:
        return make("power", x, y)
    p, q = int(y.value.p), int(y.value.q)
    if q > 1:
        near = fmpq(abs(x.value.p).root(q), x.value.q.root(q)) if x.value is not None else None
        x = rational(near) if near is not None and near**q == x.value else make("root", x, data=q)
    result = rational(1)
    for bit in f"{abs(p):b}":
        result = result * result * x if bit == "1" else result * result
    return result if p >= 0 else rational(1) / result


def cos(x: Real) -> Real:
    line = affine(x, make("pi"))
    if line is None or line[1] != 0:
        return make("cos", x)
    q = abs(line[0] - 2 * ((line[0] + 1) / 2).floor())  # cos x = cos(qπ), with 0 ≤ q ≤ 1
    if q.q <= 3:
        return rational(fmpq({0: 2, 2: 1, 3: 0, 4: -1, 6: -2}[int((6 * q).p)], 2))
    return make("cospi", data=q)


def sin(x: Real) -> Real:
    return cos(x - make("pi") / rational(2))


def rebuild(part: Real, operands: list[Real]) -> Real:
    """The same operation on other operands."""
    if tuple(operands) == part.args:
        return part
    if part.op in ARITHMETIC:
        return combine(part.op, *operands)
    if part.op == "root":
        return power(operands[0], rational(fmpq(1, part.data)))
    if part.op == "power":
        return power(*operands)
    return cos(*operands) if part.op == "cos" else make(part.op, *operands, data=part.data)


def fold(x: Real, rule: Callable[[Real, list[T]], T], known: dict[Real, T] | None = None) -> T:
    """Apply a rule to each part of a formula and the results for its operands, innermost first."""
    known = {} if known is None else known
    stack = [x]
    while stack:
        part = stack.pop()
        if missing := [a for a in part.args if a not in known]:
            stack += [part, *missing]
        elif part not in known:
            tick()
            known[part] = rule(part, [known[a] for a in part.args])
    return known[x]


def affine(x: Real, symbol: Real) -> Any:
    """Rationals m and k with x = m·symbol + k, or None if the formula has another shape."""

    def rule(part: Real, lines: list[Any]) -> Any:
        if part is symbol or part.value is not None:
            return (fmpq(1), fmpq(0)) if part is symbol else (fmpq(0), part.value)
        if part.op not in ARITHMETIC or None in lines:
            return None
        (m, k), (n, j) = lines
        if part.op in "+-":
            m, k = ARITHMETIC[part.op](m, n), ARITHMETIC[part.op](k, j)
        elif part.op == "*" and m * n == 0:
            m, k = m * j + n * k, k * j
        elif part.op == "/" and n == 0 and j != 0:
            m, k = m / j, k / j
        else:
            return None
        return rational(m).value, rational(k).value  # `rational` bounds the length

    return fold(x, rule)
