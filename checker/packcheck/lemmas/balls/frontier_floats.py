"""Lemma "frontier", for a frontier in arrays of floats.

Deep in the cover |v|² − D is tiny, and computing it from v would lose all its digits. So it is
kept, and changed by |v + t|² = |v|² + t·(2v + t), whose last term is small too.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from flint import arb, arb_mat

from packcheck.batches import Batch, Model
from packcheck.cylinders import Cylinder, dot
from packcheck.floats import TWO, Array, Floats
from packcheck.limits import require


@dataclass(frozen=True)
class Shell:
    """A frontier, with the pivot, the σ and the D of its cell built in."""

    batch: Batch  # its anchors are the v, which lead from the pivot
    excess: Floats  # |v|² − D
    sigma: Floats

    def __len__(self) -> int:
        return len(self.batch)

    @staticmethod
    def of(model: Model, frontier: list[Cylinder], pivot: arb_mat, sigma: arb, least: arb) -> Shell:
        moved = [y._replace(anchor=y.anchor - pivot) for y in frontier]
        excess = Floats.of(*(dot(y.anchor, y.anchor) - least for y in moved))
        return Shell(model.batch(moved), excess, Floats.of(sigma))

    def where(self, chosen: Array) -> Shell:
        columns = chosen.nonzero()[0]
        return Shell(self.batch.take(columns), self.excess.take(columns), self.sigma)

    def grown(self, more: arb) -> Shell:
        """For the least squared radius D + more."""
        return Shell(self.batch, (self.excess - Floats.of(more)).measured(), self.sigma)

    def recentred(self, move: arb_mat, sigma: arb) -> Shell:
        """For the pivot + move, and a new σ."""
        v = self.batch.anchor
        change = (Floats.matrix(move.transpose() * -2) @ v)[0] + Floats.of(dot(move, move))
        batch = replace(self.batch, anchor=v - Floats.matrix(move))
        return Shell(batch, self.excess + change, Floats.of(sigma))

    def children(self) -> Shell:
        """Child i is t = r·O·a_i away from its parent, so 2v·t + |t|² = r·(2a_i·Oᵀv + r·|a_i|²)."""
        y, model = self.batch, self.batch.model
        below = y.children()
        along = (TWO * model.anchors) @ y.turned_back(y.anchor)
        excess = self.excess.measured() + y.ratio * (along + y.ratio * model.squares)
        return Shell(below, excess.reshape(len(below)), self.sigma)

    # These are the terms of near and far that do not depend on X, so the children of a step
    # `centres` share them.

    @cached_property
    def inner(self) -> Floats:
        y = self.batch
        return self.excess + TWO * y.ratio * y.support(y.anchor, high=False)

    @cached_property
    def outer(self) -> Floats:
        y = self.batch
        reach = (self.sigma + y.ratio) * y.model.rho
        return self.excess + TWO * y.ratio * y.support(y.anchor, high=True) + reach * reach

    def near_or_far(self, x: Cylinder, pivot: arb_mat, far: bool) -> Floats:
        """With τ = r_Y. The terms of X are −2·(v·o + r_X·high_X(v)), or with low_X for far."""
        model, v = self.batch.model, self.batch.anchor
        vertices = (
            model.hull.vertices if x.turn is None else model.hull.vertices * x.turn.transpose()
        )
        corners = Floats.matrix(vertices * (2 * x.ratio))
        corners += Floats.matrix((x.anchor - pivot).transpose() * 2)
        rest = (self.outer if far else self.inner) - corners.extreme(v, largest=not far)
        return model.padded(rest, v, Floats.of(2 * x.ratio * model.hull.pad), up=far)

    def refined(self, x: Cylinder, width: arb, level: int) -> tuple[Shell, arb]:
        """The new frontier and the mass that M gains. The pivot must be the anchor of X."""
        aside: list[Shell] = []

        def set_aside(shell: Shell) -> Shell | None:
            """What is left."""
            fine = [size.level >= level for size in shell.batch.sizes]
            if all(fine):
                aside.append(shell)
                return None
            if not any(fine):
                return shell
            chosen = np.array(fine).take(shell.batch.which)
            aside.append(shell.where(chosen))
            return shell.where(~chosen)

        coarse, mass = set_aside(self), arb(0)
        while coarse and (below := set_aside(coarse.children())):
            require(sum(map(len, aside)) < self.batch.model.room, "a cell needs too much memory")
            inside = below.near_or_far(x, x.anchor, far=True).negative()
            outside = (below.near_or_far(x, x.anchor, far=False) - Floats.of(width)).positive()
            mass += below.batch.mass(inside)
            coarse = below.where(~(inside | outside))
        if len(aside) <= 1:
            return aside[0] if aside else self.where(np.zeros(len(self), dtype=bool)), mass
        batch = Batch.join([shell.batch for shell in aside])
        return Shell(batch, Floats.join([shell.excess for shell in aside]), self.sigma), mass
