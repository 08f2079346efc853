"""Lemma "profile", on discs: how the mass of E is spread along each direction."""

from __future__ import annotations

import numpy as np
from flint import arb

from packcheck.batches import Batch, Model
from packcheck.floats import Array, Floats, rounded
from packcheck.limits import Budget, require, tick

PROFILE_BITS = 20  # a profile is held in whole multiples of 2^-20
LEAF_BITS = 52  # and the mass of a leaf in those of 2^-52, so that floats add them exactly


def whole(vectors: Array) -> Floats:
    """Of whole numbers, which floats hold exactly."""
    return Floats(vectors.astype(float), 0.0, 0.0).measured()


def lengths(vectors: Floats) -> Floats:
    """Of rows of small whole numbers. Only the root is rounded."""
    roots = np.sqrt((vectors.mid * vectors.mid).sum(axis=1))
    return rounded(roots, 2 * vectors.size, 0.0)


def units(masses: list[arb], unit: arb) -> Array:
    """How many whole units each mass is shown to hold."""
    counts = ((mass / unit).lower().floor().unique_fmpz() for mass in masses)
    return np.array([max(0, int(count or 0)) for count in counts], dtype=float)


class Discs:
    """The tree of words for one depth. They are numbered row by row, from the empty word."""

    def __init__(self, model: Model, depth: int) -> None:
        self.count = count = len(model.space.pieces)
        rows, firsts, start = [model.batch([model.space.whole])], [], 1
        while True:
            inner = (rows[-1].levels() < min(depth, 2**62)).nonzero()[0]
            firsts.append(np.zeros(len(rows[-1]), dtype=np.intp))
            firsts[-1][inner] = start + count * np.arange(len(inner))
            if len(inner) == 0:
                break
            start += count * len(inner)
            require(start < model.room // 16, "the discs need too much memory")
            siblings = np.arange(count * len(inner)).reshape(count, -1).T.ravel()
            rows.append(rows[-1].take(inner).children().take(siblings))
        words = Batch.join(rows)
        self.first = np.concatenate(firsts)  # the number of the first child, or 0 for a leaf
        centres = words.anchor.measured() * Floats.of(1 / model.hull.rho)
        radii = Floats.join([size.ratio for size in words.sizes]).take(words.which)
        # A column for each word: its anchor over ρ, and its ratio.
        self.discs = Floats.join([centres[0], centres[1], radii]).reshape(3, len(words))
        leaves = (self.first == 0).nonzero()[0]
        self.leaves = self.discs.take(leaves)
        masses = units([size.mass for size in words.sizes], arb(2) ** -LEAF_BITS)
        self.masses = masses.take(words.which.take(leaves))
        self.profiles: dict[tuple[int, ...], Array] = {}
        self.held = 0

    def children(self, word: int) -> range:
        """Empty for a leaf."""
        first = int(self.first[word])
        return range(first, first + self.count if first else first)

    def rises(self, p: tuple[int, ...]) -> Array:
        """F_p(j) − F_p(j − 1) in units, for j from −⌈|p|⌉ to ⌈|p|⌉."""
        if p not in self.profiles:
            tick()
            if self.held > Budget.memory // 4:
                self.profiles, self.held = {}, 0
            directions = Directions(np.array([p]))
            reach = int(directions.reach[0])
            places = directions.tops(self.leaves)[0] + reach
            sums = np.bincount(places, self.masses, 2 * reach + 1).cumsum()
            profile = np.floor(sums * 2.0 ** (PROFILE_BITS - LEAF_BITS))
            profile[-1] = 2**PROFILE_BITS
            self.profiles[p] = np.diff(profile, prepend=0)
            self.held += 200 + profile.nbytes
        return self.profiles[p]


class Directions:
    """Some vectors of whole numbers, one in each row."""

    def __init__(self, vectors: Array) -> None:
        exact = whole(vectors)
        length = lengths(exact)
        self.rows = Floats.join([exact, length[:, None]])
        squares = (vectors * vectors).sum(axis=1)
        reach = np.floor(length.mid).astype(np.intp)
        self.reach = reach + (reach * reach < squares)  # ⌈|p|⌉

    def tops(self, discs: Floats) -> Array:
        """top(p, w), with a row for each p and a column for each w."""
        heights = rounded(self.rows.mid @ discs.mid, *self.bounds(discs)).bound(upper=True)
        reach = self.reach[:, None]
        tops: Array = np.minimum(np.maximum(np.ceil(heights), -reach), reach).astype(np.intp)
        return tops

    def bounds(self, discs: Floats) -> tuple[float, float, int]:
        """What `rounded` needs for a sum of three products."""
        rows = self.rows
        error = rows.size * discs.error + rows.error * (discs.size + discs.error)
        return 3 * rows.size * discs.size, 3 * error, 3
