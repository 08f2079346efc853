"""Intervals held by their two ends in floats. Over a range they are tighter than balls.

Python's +, −, · and / on floats are those of IEEE 754. So the exact result lies between the two
neighbours of the computed one, also where that underflows, and each end is moved to its outer
neighbour. No end may reach `HUGE`, so an operand is never infinite and a result is never NaN.

The methods are named as those of Arb's balls, and a comparison likewise means "shown".
"""

from __future__ import annotations

from math import inf, nextafter

from flint import arb

from packcheck.limits import Rejected

HUGE = 1e150


class Interval:
    """Encloses one real number. So an object times itself is a square."""

    __slots__ = ("high", "low")

    def __init__(self, low: float, high: float) -> None:
        if not -HUGE < low <= high < HUGE:
            raise Rejected("a number is too large for floats")
        self.low, self.high = low, high

    @staticmethod
    def between(low: arb, high: arb) -> Interval:
        """From the least point of one ball to the greatest of another."""
        a, b = nextafter(float(low.lower()), -inf), nextafter(float(high.upper()), inf)
        if not (arb(a) <= low and high <= arb(b)):
            raise Rejected("a number is not enclosed by floats")
        return Interval(a, b)

    def lower(self) -> float:
        return self.low

    def upper(self) -> float:
        return self.high

    def __add__(self, other: Interval) -> Interval:
        low, high = self.low + other.low, self.high + other.high
        return Interval(nextafter(low, -inf), nextafter(high, inf))

    def __sub__(self, other: Interval) -> Interval:
        low, high = self.low - other.high, self.high - other.low
        return Interval(nextafter(low, -inf), nextafter(high, inf))

    def __mul__(self, other: Interval) -> Interval:
        a, b, c, d = self.low, self.high, other.low, other.high
        if a >= 0:
            low, high = c * (a if c >= 0 else b), d * (b if d >= 0 else a)
        elif b <= 0:
            low, high = d * (a if d >= 0 else b), c * (b if c >= 0 else a)
        else:
            low, high = 0.0 if other is self else min(a * d, b * c), max(a * c, b * d)
        return Interval(nextafter(low, -inf), nextafter(high, inf))

    def __truediv__(self, other: Interval) -> Interval:
        if not other.low > 0:
            raise Rejected("a divisor is not shown to be positive")
        low = self.low / (other.high if self.low >= 0 else other.low)
        high = self.high / (other.low if self.high >= 0 else other.high)
        return Interval(nextafter(low, -inf), nextafter(high, inf))

    def __abs__(self) -> Interval:
        return Interval(max(self.low, -self.high, 0.0), max(-self.low, self.high))

    def __gt__(self, other: Interval) -> bool:
        return self.low > other.high

    def min(self, other: Interval) -> Interval:
        a, b, c, d = self.low, self.high, other.low, other.high
        return Interval(a if a < c else c, b if b < d else d)

    def max(self, other: Interval) -> Interval:
        a, b, c, d = self.low, self.high, other.low, other.high
        return Interval(a if a > c else c, b if b > d else d)
