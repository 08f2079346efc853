"""Arrays of floats, each with one bound on how far its entries are from the exact numbers.

The rounding argument. Floats are IEEE 754 doubles, rounded to nearest, and u = 2^-53. A `Floats`
stands for an array of exact numbers, and keeps two promises about each entry of `mid`:

    |mid| ≤ size        and        |mid − exact| ≤ error.

Each operation works out, from the promises of its operands alone,

- a `size` that bounds the sum of the absolute values of the terms that make up one entry, and
- an `error` that bounds how far the result would be from the exact one if nothing were rounded.

If no term passes through more than k roundings, the rounded result is within k·u/(1 − k·u)·size of
the unrounded one, in whatever order the terms are added, and with or without fused multiply-adds
(each rounding is a factor 1 + δ with |δ| ≤ u, and k of them make 1 + θ with |θ| ≤ k·u/(1 − k·u)).
`rounded` adds that to both bounds.

The bounds are computed in floats too, from terms that are not negative, by fewer than 2^20
roundings in a row. The factor UP covers those. An underflow costs at most 2^-1074 for each
operation, which TINY covers. Nothing overflows where the size is finite. If a bound is too large or
is not a number, the entries become 0 and the error infinite, so that nothing is shown of them.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import arb, arb_mat
from numpy.typing import NDArray

Array = NDArray[Any]

U = 2.0**-53
UP = 1 + 2.0**-30
TINY = 2.0**-900
HUGE = 2.0**400
CHUNK = 2**13  # columns that are worked on at a time, so that they stay in the cache

np.seterr(all="ignore")  # `rounded` deals with overflow


def rounded(mid: Array, size: float, error: float, roundings: int = 1) -> Floats:
    slip = roundings * U / (1 - roundings * U) * size
    size, error = (size + slip) * UP + TINY, (error + slip) * UP + TINY
    if size < HUGE and error < HUGE:
        return Floats(mid, size, error)
    return Floats(np.zeros_like(mid), 0.0, math.inf)


class Floats:
    """No method changes an array in place, so arrays may be shared."""

    __slots__ = ("mid", "size", "error")

    def __init__(self, mid: Array, size: float, error: float) -> None:
        self.mid, self.size, self.error = mid, size, error

    @staticmethod
    def of(*balls: arb) -> Floats:
        """Arb measures the error, so it does not matter how `float` rounds a midpoint."""
        mids, error = [float(x) for x in balls], 0.0
        for x, mid in zip(balls, mids, strict=True):
            off = x - mid
            error = max(error, float(off.abs_upper()) if off.is_finite() else math.inf)
        return rounded(np.array(mids), max(map(abs, mids)), error, 0)

    @staticmethod
    def matrix(balls: arb_mat) -> Floats:
        return Floats.of(*balls.entries()).reshape(balls.nrows(), balls.ncols())

    @staticmethod
    def join(parts: Sequence[Floats]) -> Floats:
        """Along the last axis."""
        mid = np.concatenate([x.mid for x in parts], axis=-1)
        return Floats(mid, max(x.size for x in parts), max(x.error for x in parts))

    def holding(self, mid: Array) -> Floats:
        """For entries that are picked from these, or are their minima, maxima or absolute values.

        None of that rounds, or moves a result farther than its operands are moved.
        """
        return Floats(mid, self.size, self.error)

    def __getitem__(self, index: Any) -> Floats:
        return self.holding(self.mid[index])

    def reshape(self, *shape: int) -> Floats:
        return self.holding(self.mid.reshape(shape))

    def take(self, columns: Array) -> Floats:
        return self.holding(self.mid.take(columns, axis=-1))

    def __abs__(self) -> Floats:
        return self.holding(np.abs(self.mid))

    def measured(self) -> Floats:
        """With the least size. That keeps the bounds of later operations small."""
        size = max(self.mid.max(initial=0.0), -self.mid.min(initial=0.0))
        return Floats(self.mid, float(size), self.error)

    def __add__(self, other: Floats) -> Floats:
        return rounded(self.mid + other.mid, self.size + other.size, self.error + other.error)

    def __sub__(self, other: Floats) -> Floats:
        return rounded(self.mid - other.mid, self.size + other.size, self.error + other.error)

    def __mul__(self, other: Floats) -> Floats:
        """(x + e)(y + f) − xy = x·f + e·(y + f)."""
        error = self.size * other.error + self.error * (other.size + other.error)
        return rounded(self.mid * other.mid, self.size * other.size, error)

    def sum(self, axis: int = 0) -> Floats:
        k = self.mid.shape[axis]
        return rounded(self.mid.sum(axis), k * self.size, k * self.error, k)

    def running_sums(self) -> Floats:
        """The sums of the first 0, 1, 2, … entries of a row."""
        k = len(self.mid)
        sums = np.zeros(k + 1)
        np.cumsum(self.mid, out=sums[1:])
        return rounded(sums, k * self.size, k * self.error, k)

    def product_bounds(self, other: Floats) -> tuple[float, float, int]:
        """What `rounded` needs for this matrix times `other`: the rule of `*`, added over a row."""
        k = self.mid.shape[1]
        norm = max(sum(map(abs, row)) for row in self.mid.tolist())
        error = norm * other.error + k * self.error * (other.size + other.error)
        return norm * other.size, error, k

    def __matmul__(self, other: Floats) -> Floats:
        """A small matrix, applied along the first axis of `other`."""
        first, *rest = other.mid.shape
        mid = self.mid @ other.mid.reshape(first, math.prod(rest))
        return rounded(mid.reshape(len(mid), *rest), *self.product_bounds(other))

    def extreme(self, other: Floats, largest: bool) -> Floats:
        """The largest or the least entry in each column of this matrix times `other`."""
        pick, mid = np.maximum if largest else np.minimum, np.empty(other.mid.shape[1])
        for k in range(0, len(mid), CHUNK):
            pick.reduce(self.mid @ other.mid[:, k : k + CHUNK], out=mid[k : k + CHUNK])
        return rounded(mid, *self.product_bounds(other))

    def positive(self) -> Array:
        """Where the exact number is shown to be above 0."""
        return self.mid > self.error

    def negative(self) -> Array:
        return self.mid < -self.error

    def bound(self, upper: bool) -> Array:
        """Floats that are at least, or at most, the exact numbers.

        Adding the margin m loses at most u·(size + m), and m − u·(size + m) ≥ error.
        """
        margin = (self.error + U * self.size) * UP + TINY
        return self.mid + (margin if upper else -margin)


TWO = Floats(np.array([2.0]), 2.0, 0.0)
