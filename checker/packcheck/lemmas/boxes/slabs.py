"""Lemma "slabs": a set of diameter d₁ lies in one slab of that width for each line."""

from __future__ import annotations

import math

import numpy as np

from packcheck.floats import Array, U
from packcheck.lemmas.boxes.discs import Discs, norms
from packcheck.limits import require

BINS = 64
MOST_GROUPS = 4096


class Slabs:
    def __init__(self, n: int, lines: int) -> None:
        require(n * lines ** (n - 1) <= MOST_GROUPS, "there are too many lines")
        self.n, self.lines, self.squares = n, lines, lines ** (n - 1)
        self.nudge = 0.0123456789 / np.arange(1, n + 1)[:, None]
        # The number of a group has its axis as the first digit, and then its squares.
        self.digits = np.zeros((n, n), dtype=np.intp)
        self.units = np.ones((n, n * self.squares))
        places = np.arange(self.squares)
        for axis in range(n):
            for place, k in enumerate(k for k in range(n) if k != axis):
                self.digits[k, axis] = lines**place
                square = places // lines**place % lines
                self.units[k, axis * self.squares + places] = (2 * square + 1) / lines - 1
        self.units /= norms(self.units)

    def groups(self, v: Array) -> Array:
        """Any grouping is sound, so nothing here needs a bound on its rounding."""
        axis = np.abs(v).argmax(axis=0)
        along = v[axis, np.arange(len(axis))]
        squares = (v / np.where(along == 0, 1.0, along) + 1) * (self.lines / 2)
        squares = np.minimum(squares.astype(np.intp), self.lines - 1)
        result: Array = (squares * self.digits.take(axis, axis=1)).sum(axis=0) + axis * self.squares
        return result

    def bound(
        self, discs: Discs, live: Array, middle: Array, half: float, most: float, reach: float
    ) -> float:
        """For a cube, and sets of diameter at most `most` that lie within `reach` of it."""
        v = discs.centre.take(live, axis=1) - (middle + self.nudge * half)
        group, r, mass = self.groups(v), discs.radius.take(live), discs.heavy.take(live)
        height = np.einsum("ij,ij->j", self.units.take(group, axis=1), v)
        reach += half * math.sqrt(self.n)
        width = max(2 * reach - most, half) / BINS

        def masses(t: Array) -> Array:
            """By group and bin. No rounded step falls as t rises, so the bin does not."""
            bins = np.minimum(np.maximum((t + (reach - most)) / width, 0), BINS - 1)
            places = group * BINS + bins.astype(np.intp)
            return np.bincount(places, mass, self.units.shape[1] * BINS).reshape(-1, BINS)

        changes = masses(height - r)
        changes[:, 1:] -= masses(height + r + most)[:, :-1]
        fullest = float(changes.cumsum(axis=1).max(axis=1).sum())
        # Each mass enters twice, and passes through no more roundings than this.
        roundings = len(live) + BINS + MOST_GROUPS + 8
        return fullest + 4 * U * roundings * float(mass.sum())
