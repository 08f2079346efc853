"""Lemma "identity": ties that hold for every value of a variable."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from flint import fmpq

from packcheck.limits import MAX_EXPONENT
from packcheck.reals import ARITHMETIC, Real, combine, fold, parameter, rational

if TYPE_CHECKING:
    from packcheck.ties import Span


def degrees(x: Real, variable: Real) -> tuple[int, int]:
    """The degrees of x's numerator and denominator with no cancelling. MAX_EXPONENT means none."""

    def rule(part: Real, found: list[tuple[int, int]]) -> tuple[int, int]:
        if part is variable or all(pair == (0, 0) for pair in found):
            return int(part is variable), 0
        if part.op not in ARITHMETIC or any(max(pair) >= MAX_EXPONENT for pair in found):
            return MAX_EXPONENT, MAX_EXPONENT
        (n1, d1), (n2, d2) = found
        if part.op in "+-":
            return max(n1 + d2, n2 + d1), d1 + d2
        return (n1 + n2, d1 + d2) if part.op == "*" else (n1 + d2, d1 + n2)

    return fold(x, rule)


def substitute(span: Span, x: Real, variable: Real, value: fmpq) -> Real | None:
    """x, which has `degrees`, at a value of the variable. None if not shown to be defined."""

    def rule(part: Real, new: list[Any]) -> Real | None:
        if part is variable or tuple(new) == part.args:
            return rational(value) if part is variable else part
        if None in new or (part.op == "/" and not span.nonzero(new[1])):
            return None
        return combine(part.op, *new)

    result: Real | None = fold(x, rule)
    return result


def vanishes(span: Span, x: Real) -> bool:
    """Whether x, which is not algebraic, is zero wherever it is defined."""
    # The variable is the parameter, or a part such as π or log 2. The last one made lies inside
    # no other, so x is built from it by the four operations.
    parts: dict[Real, None] = {}
    fold(x, lambda _part, _operands: None, parts)
    opaque = (p for p in parts if not p.algebraic and p.op not in ARITHMETIC)
    variable = max(opaque, key=lambda part: part.serial)
    needed = degrees(x, variable)[0] + 1
    if needed > MAX_EXPONENT:
        return False
    for k in range(2, 2 * needed + 20):
        if (there := substitute(span, x, variable, fmpq(k))) is not None:
            if not span.zero(there):
                return False
            if (needed := needed - 1) == 0:
                return True
    return False


def is_linear(x: Real) -> bool:
    return degrees(x, parameter(0)) == (1, 0)


def linear_at_least_zero(span: Span, x: Real) -> bool:
    """Whether x, which `is_linear`, is at least zero throughout the span."""
    ends = [substitute(span, x, parameter(0), end) for end in (span.low, span.high)]
    return all(end is not None and span.at_least_zero(end) for end in ends)
