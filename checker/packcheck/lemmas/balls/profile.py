"""Lemma "profile": tables of the frontier's mass, which serve all centres and radii of a cell.

The tables hold whole numbers in floats. No sum of them reaches 2^53, so none is rounded.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from flint import arb

from packcheck.batches import Model
from packcheck.floats import TWO, Array, Floats
from packcheck.lemmas.balls.discs import PROFILE_BITS, Directions, Discs, units, whole
from packcheck.lemmas.balls.frontier_floats import Shell
from packcheck.limits import Budget, require, tick

if TYPE_CHECKING:
    from packcheck.lemmas.balls.frontier import Cell

MASS_BITS = 52 - PROFILE_BITS  # the whole frontier has at most 2^32 units of mass
LONGEST = 4096  # coordinate of a or b
FAR = 2**20  # no table reaches this far
HALF = Floats(np.array([0.5]), 0.5, 0.0)


def nearest(x: Floats, step: int) -> tuple[Array, Floats]:
    """Columns of multiples of `step` near those of x, and at least the distances to them."""
    x = x.measured()
    require(x.size + x.error <= LONGEST, "a direction is not shown to be within 4096")
    chosen = np.floor(x.mid / step + 0.5) * step
    off = abs(x - whole(chosen))
    most, least = off.holding(np.maximum(*off.mid)), off.holding(np.minimum(*off.mid))
    return chosen.astype(np.intp), most + HALF * least


def codes(vectors: Array) -> Array:
    """One number below 2^28 for each column."""
    result: Array = (vectors[0] + 2 * LONGEST) << 14 | (vectors[1] + 2 * LONGEST)
    return result


def vectors_of(numbers: Array) -> Array:
    return np.stack([numbers >> 14 & 16383, numbers & 16383], axis=1) - 2 * LONGEST


class Tables:
    """The sums S(w, k) of a cell, for `count` whole numbers k from `start` on."""

    def __init__(
        self, model: Model, discs: Discs, cell: Cell, scale: arb, start: int, count: int
    ) -> None:
        """`scale` is κ/h, whose sign must have been shown."""
        self.discs, self.start, shell = discs, start, cell.frontier
        self.unit = self.whole = arb(0)  # the mass that 1 stands for in a sum, and m′
        self.directions: Directions | None = None  # the −q. None for an empty frontier
        if len(shell) == 0:
            return
        if not isinstance(shell, Shell):
            shell = Shell.of(model, shell, cell.pivot, cell.sigma, cell.least)
        y, x, v, rho = shell.batch, cell.centres, shell.batch.anchor, model.hull.rho
        self.whole = y.mass(np.ones(len(y), dtype=bool))
        require(self.whole > 0, "the mass of the frontier is not shown to be positive")
        unit = (self.whole * arb(2) ** -MASS_BITS).upper()
        self.unit = unit * arb(2) ** -PROFILE_BITS

        p, off_p = nearest(y.turned_back(v) * (y.ratio * Floats.of(2 * rho * scale)), 1)
        turned = v if x.turn is None else Floats.matrix(x.turn.transpose()) @ v
        q, off_q = nearest(turned * Floats.of(2 * rho * scale * x.ratio), 2)
        c = shell.excess - TWO * (Floats.matrix((x.anchor - cell.pivot).transpose()) @ v)[0]
        if scale > 0:
            reach = (shell.sigma + y.ratio) * model.rho
            c += reach * reach
        c = c * Floats.of(scale) + off_p + off_q
        # Below −FAR a greater n is taken. Above FAR, a cylinder counts nothing either way.
        n = np.ceil(c.bound(upper=True).clip(-FAR, FAR)).astype(np.intp)
        masses = units([size.mass for size in y.sizes], unit).take(y.which)
        self.fill(codes(q) << 28 | codes(p), n, masses, count)

    def fill(self, keys: Array, n: Array, masses: Array, count: int) -> None:
        """Make the tables, from the q and p, the n and the mass of each cylinder.

        The rises T_q(i) − T_q(i − 1) are added up first, as each cylinder has only a few.
        """
        order = keys.argsort()
        keys, n, masses = keys.take(order), n.take(order), masses.take(order)
        starts = np.flatnonzero(np.diff(keys, prepend=-1))  # of the groups that share q and p
        sizes = np.diff(starts, append=len(keys))
        sectors, sector_of = np.unique(keys.take(starts) >> 28, return_inverse=True)
        ps, p_of = np.unique(keys.take(starts) & (2**28 - 1), return_inverse=True)
        self.directions = Directions(-vectors_of(sectors))
        self.margin = int(self.directions.reach.max())
        reach = int(Directions(vectors_of(ps)).reach.max())
        low, length, spread = self.start - self.margin, count + 2 * self.margin, 2 * reach + 1
        width = length + 2 * spread
        held = len(sectors) * width + len(ps) * spread
        require(held < Budget.memory // 64, "the tables need too much memory")
        rises = np.zeros((len(ps), spread))
        for row, p in zip(rises, vectors_of(ps).tolist(), strict=True):
            own = self.discs.rises(tuple(p))
            row[reach - len(own) // 2 :][: len(own)] = own
        # Column j is for i = low − 2·reach + j, and a cylinder's rises start at its place. One
        # that is moved counts in full for each i of the tables, or for none, as it did before.
        places = (n + (reach - low)).clip(0, length + 2 * reach)
        tables = np.zeros((len(sectors), width))
        large = sizes * spread > 4 * width + 2000
        for k in large.nonzero()[0].tolist():
            tick()
            group = slice(starts[k], starts[k] + sizes[k])
            first = places[group].min()
            added = np.convolve(np.bincount(places[group] - first, masses[group]), rises[p_of[k]])
            tables[sector_of[k], first : first + len(added)] += added
        group_of = np.arange(len(starts)).repeat(sizes)
        rest, step = (~large).repeat(sizes).nonzero()[0], max(tables.size, 2**16) // spread + 1
        for some in (rest[k : k + step] for k in range(0, len(rest), step)):
            tick()
            groups = group_of.take(some)
            where = (sector_of.take(groups) * width + places.take(some))[:, None] + np.arange(
                spread
            )
            added = rises[p_of.take(groups)] * masses.take(some)[:, None]
            tables += np.bincount(where.ravel(), added.ravel(), tables.size).reshape(tables.shape)
        self.tables = tables.cumsum(axis=1)[:, 2 * reach : 2 * reach + length].ravel()
        self.middles = np.arange(len(sectors))[:, None] * length + self.margin

    def bytes(self) -> int:
        return 0 if self.directions is None else int(self.tables.nbytes)

    def sums(self, words: range, first: int, stop: int) -> Array:
        """S(w, k) in units, with a row for each word, for k − start from `first` up to `stop`."""
        tick()
        if self.directions is None:
            return np.zeros((len(words), stop - first))
        tops = self.directions.tops(self.discs.discs[:, words.start : words.stop])
        shape = len(self.tables) - (stop - first) + 1, stop - first
        windows: Array = np.ndarray(shape, float, self.tables, strides=(8, 8))
        sums: Array = windows[self.middles + first - tops].sum(axis=0)
        return sums

    def pass_all(self, disc: int, needs: Array) -> bool:
        """Whether each k passes at the disc. It holds where its sum is at least what it needs."""
        waiting = (~(needs <= 0)).nonzero()[0]
        stack = [(range(disc, disc + 1), waiting)] if len(waiting) else []
        while stack:
            words, waiting = stack.pop()
            first = int(waiting[0])
            sums = self.sums(words, first, int(waiting[-1]) + 1)
            held = sums.take(waiting - first, axis=1) >= needs.take(waiting)
            for word, row in zip(words, held, strict=True):
                if not row.all():
                    if not (children := self.discs.children(word)):
                        return False
                    stack.append((children, waiting[~row]))
        return True


class Profiles:
    """The discs of each depth that a proof uses."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.depths: dict[int, Discs] = {}

    def tables(self, cell: Cell, depth: int, scale: arb, start: int, count: int) -> Tables:
        require(self.model.n == 2, "profiles are for the plane only")
        require(scale > 0 or scale < 0, "the bin is not shown to be positive")
        if depth not in self.depths:
            if sum(x.held + 100 * len(x.first) for x in self.depths.values()) > Budget.memory // 2:
                self.depths = {}
            self.depths[depth] = Discs(self.model, depth)
        return Tables(self.model, self.depths[depth], cell, scale, start, count)
