"""Intervals held by their two ends, with many bits. Over a piece they are tighter than balls."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from flint import arb

from packcheck.limits import MAX_BITS
from packcheck.reals import ARITHMETIC, Real


class Bounds(NamedTuple):
    """Both ends are exact."""

    low: arb
    high: arb

    def ball(self) -> arb:
        return self.low.union(self.high)


def hull(balls: Iterable[arb]) -> Bounds | None:
    """None unless all the balls are finite, and of a size that can be worked with."""
    balls, most = list(balls), arb(2) ** MAX_BITS
    if not all(x.is_finite() and abs(x) < most for x in balls):
        return None
    return Bounds(min(x.lower() for x in balls), max(x.upper() for x in balls))


def common(*found: Bounds | None) -> Bounds | None:
    """What lies in each of several intervals about one number."""
    known = [x for x in found if x is not None]
    return Bounds(max(x.low for x in known), min(x.high for x in known)) if known else None


def operate(part: Real, operands: list[Bounds]) -> Bounds | None:
    """An operation on intervals, or None if they do not show it to be defined.

    But for a square and a cosine, each is monotone in each operand while the other is fixed. So
    it is least and greatest at their ends.
    """
    match part.op, operands:
        case "*", [x, _] if part.args[0] is part.args[1] and x.low < 0 < x.high:
            return hull([arb(0), x.low * x.low, x.high * x.high])
        case "+", [x, y]:
            return hull([x.low + y.low, x.high + y.high])
        case "-", [x, y]:
            return hull([x.low - y.high, x.high - y.low])
        case ("*" | "/") as op, [x, y] if op == "*" or y.low > 0 or y.high < 0:
            return hull(ARITHMETIC[op](a, b) for a in x for b in y)
        case "max", [x, y]:
            return Bounds(max(x.low, y.low), max(x.high, y.high))
        case "min", [x, y]:
            return Bounds(min(x.low, y.low), min(x.high, y.high))
        case "cos", [x]:
            return hull([x.ball().cos()])
        case "exp", [x]:
            return hull(end.exp() for end in x)
        case "log", [x] if x.low > 0:
            return hull(end.log() for end in x)
        case "root", [x] if x.low >= 0:
            return hull(end.root(part.data) if end > 0 else end for end in x)
        case "power", [x, y] if x.low > 0:
            return raised(x, y)
    return None


def raised(x: Bounds, y: Bounds) -> Bounds | None:
    """x^y, for a positive x."""
    return hull((b * a.log()).exp() for a in x for b in y)
