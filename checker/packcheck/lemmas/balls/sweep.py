"""Lemma "sweep": the bound holds for all radii of a cell but those of some runs."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np
from flint import arb

from packcheck.batches import Batch
from packcheck.cylinders import Cylinder, Space, mass_of
from packcheck.floats import CHUNK, Array, Floats
from packcheck.goal import Goal
from packcheck.lemmas.balls.frontier import Cell, Tabled, near_and_far
from packcheck.lemmas.balls.frontier_floats import Shell
from packcheck.lemmas.balls.tangent import tangent
from packcheck.lemmas.ground.enclosure import Hull
from packcheck.limits import NeedsBalls, require, tick

GRID = 2**24
BINS = 2**10
ONE, TOP = arb(1), arb(GRID)
UNBOUNDED = "some radii are neither bounded nor in a run"

Runs = list[tuple[int, int]]


def grid_floor(x: arb) -> int:
    """The greatest integer shown to be at most x, brought into 0..GRID. It is 0 if none is."""
    if x >= TOP:
        return GRID
    return int(x.lower().floor().unique_fmpz() or 0) if x >= ONE else 0


def grid_ceiling(x: arb) -> int:
    """The least integer shown to be at least x, brought into 0..GRID. It is GRID if none is."""
    return GRID - grid_floor(TOP - x)


class Sweep:
    """Making this object checks the form of the runs, and `children` checks the rest."""

    def __init__(self, space: Space, hull: Hull, cell: Cell, runs: Runs, goal: Goal) -> None:
        require(all(a < b <= GRID for a, b in runs), "a run is empty or off the grid")
        require(all(b <= a for (_, b), (a, _) in pairwise(runs)), "the runs are out of order")
        self.hull, self.cell, self.runs, self.centred = hull, cell, runs, goal.centred
        base, rise = tangent(space.s, cell.least, cell.width, below=goal.centred)
        self.unit = cell.width / GRID
        slope = rise * self.unit
        require(self.unit > 0 and slope > 0, "the slope is not shown to be positive")
        # κ = start + rate·m
        self.start, self.rate = (goal.bound * cell.mass - base) / slope, goal.bound / slope
        self.union: Runs = []
        for a, b in runs:
            joined = self.union and self.union[-1][1] == a
            self.union.append((self.union.pop()[0] if joined else a, b))

    def children(self, tabled: Tabled | None = None) -> Iterator[Cell]:
        """With tables, they take the place of the sweep."""
        frontier, swept = self.cell.frontier, tabled is None
        if tabled:
            self.check_bins(tabled)
            if not self.runs:
                return iter(())
        if isinstance(frontier, Shell):
            return self.in_floats(frontier, swept)
        return self.in_balls(frontier, swept)

    def check_bins(self, tabled: Tabled) -> None:
        """Lemma "profile": a bin holds where its sum is at least what it needs."""
        tables = tabled.tables
        low = np.arange(0, GRID, tabled.bin)
        high = np.minimum(low + tabled.bin, GRID)
        rate = self.rate * tables.unit if tables.unit > 0 else self.rate  # or else each sum is 0
        require(rate > 0, "the bound is not shown to be positive")
        if self.centred:  # k₀ ≥ start + rate·(m′ − S)
            top = Floats.of((self.start + self.rate * tables.whole) / rate)
            needs = top - Floats(low.astype(float), GRID, 0.0) * Floats.of(1 / rate)
        else:  # k₁ ≤ start + rate·S
            needs = Floats(high.astype(float), GRID, 0.0) * Floats.of(1 / rate)
            needs -= Floats.of(self.start / rate)
        bounds = needs.bound(upper=True)
        for a, b in self.union:
            bounds[(low >= a) & (high <= b)] = 0
        require(tables.pass_all(tabled.disc, bounds[::-1] if self.centred else bounds), UNBOUNDED)

    def child(self, a: int, b: int, gain: arb, frontier: list[Cylinder] | Shell) -> Cell:
        tick()
        least, width = self.cell.least + a * self.unit, (b - a) * self.unit
        mass = self.cell.mass + gain
        return replace(self.cell, least=least, width=width, mass=mass, frontier=frontier)

    def in_balls(self, frontier: list[Cylinder], swept: bool) -> Iterator[Cell]:
        ends: list[tuple[int, int, Cylinder]] = []
        gain = {0: arb(0)}  # the mass with each counted end. An end of GRID never counts.
        bounds, scale = near_and_far(self.hull, self.cell), 1 / self.unit
        for y in frontier:
            near, far = bounds(y)
            near_end, far_end = grid_floor(near * scale), grid_ceiling(far * scale)
            ends.append((near_end, far_end, y))
            counted = near_end if self.centred else far_end
            gain[counted] = gain.get(counted, 0) + y.mass
        kappa = self.start
        for k0, k1 in pairwise(sorted({*gain, GRID}) if swept else []):
            tick()
            kappa += self.rate * gain[k0]
            # The bound is shown for this part, except from `start` to `end`.
            if self.centred:
                start, end = k0, min(k1, grid_ceiling(kappa))
            else:
                start, end = max(k0, grid_floor(kappa)), k1
            require(start >= end or any(a <= start and end <= b for a, b in self.union), UNBOUNDED)
        for a, b in self.runs:
            inside = mass_of(y for _, far_end, y in ends if far_end <= a)
            rest = [y for near_end, far_end, y in ends if far_end > a and near_end < b]
            yield self.child(a, b, inside, rest)

    def in_floats(self, shell: Shell, swept: bool) -> Iterator[Cell]:
        """The ends and κ are not rounded to the grid here. The lemma does not ask for that."""
        cell, scale, centred = self.cell, Floats.of(1 / self.unit), self.centred
        counted = shell.near_or_far(cell.centres, cell.pivot, far=not centred) * scale
        ends = counted.bound(upper=not centred)
        if swept and not self.covers(shell.batch, ends, centred):
            # Round the other way, only to learn whether more bits could help.
            require(self.covers(shell.batch, counted.bound(upper=centred), not centred), UNBOUNDED)
            raise NeedsBalls
        if self.runs:
            other = shell.near_or_far(cell.centres, cell.pivot, far=centred) * scale
            near, far = (ends, other.bound(True)) if centred else (other.bound(False), ends)
            for a, b in self.runs:
                inside = far <= a
                rest = shell.where(~inside & (near < b)).grown(a * self.unit)
                yield self.child(a, b, shell.batch.mass(inside), rest)

    def covers(self, batch: Batch, ends: Array, upper: bool) -> bool:
        """Whether the runs hold all that is not bounded, with an `upper` or lower bound for κ."""
        gains = Floats.of(*(self.rate * size.mass for size in batch.sizes))
        stretches = [(0, GRID)]
        if len(ends) > 2 * BINS * len(batch.sizes):
            stretches = self.left_by_bins(batch, ends, gains, upper)
        for low, high in stretches:
            before = ends <= low
            between = (~before & (ends < high)).nonzero()[0]
            cuts = ends.take(between)
            sums = gains.take(batch.which.take(between.take(cuts.argsort()))).running_sums()
            kappa = Floats.of(self.start + self.rate * batch.mass(before)) + sums
            cuts = np.concatenate(([low], np.sort(cuts), [high]))
            if not self.settled(cuts, kappa.bound(upper)).all():
                return False
        return True

    def left_by_bins(self, batch: Batch, ends: Array, gains: Floats, upper: bool) -> Runs:
        """The stretches of the grid that are left if each end is moved to the edge of a bin.

        That saves sorting most ends. A far end that is moved up is still one, and so is a near end
        that is moved down. The width of a bin is a power of 2, so no rounding changes a bin.
        """
        width, move = GRID // BINS, np.floor if self.centred else np.ceil
        counts = np.zeros(len(batch.sizes) * (BINS + 1), dtype=np.int64)
        step = max(4 * CHUNK, len(counts))
        for k in range(0, len(ends), step):
            bins = move(move(ends[k : k + step].clip(0, GRID)) * (1 / width)).astype(np.intp)
            if len(batch.sizes) > 1:
                bins += batch.which[k : k + step] * (BINS + 1)
            counts += np.bincount(bins, minlength=len(counts))
        counted = counts.reshape(-1, BINS + 1)[:, :-1].cumsum(axis=1).astype(float)
        kappa = Floats.of(self.start) + (gains[None] @ Floats(counted, len(ends), 0.0))[0]
        left = ~self.settled(np.arange(BINS + 1.0) * width, kappa.bound(upper))
        edges = (np.diff(left, prepend=False, append=False).nonzero()[0] * width).tolist()
        if len(edges) > 16:  # Each stretch costs a pass over all the ends.
            return [(edges[0], edges[-1])]
        return list(zip(edges[::2], edges[1::2], strict=True))

    def settled(self, cuts: Array, kappa: Array) -> Array:
        """For each part between two cuts, whether all that is not bounded is in the runs."""
        if self.centred:
            start, end = cuts[:-1], np.minimum(cuts[1:], kappa)
        else:
            start, end = np.maximum(cuts[:-1], kappa), cuts[1:]
        done: Array = start >= end
        for a, b in self.union:
            tick()
            done |= (start >= a) & (end <= b)
        return done
