"""Lemma "boxes": the lower bound on S or H, by a tree of cubes of centres.

The first cube and the window are rounded outward to floats. Any cut of the diameters is sound, so
the rounded one is taken as exact. The grain of the discs covers the rounding of a cube's middle.
"""

from __future__ import annotations

import re
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from flint import arb

from packcheck.cylinders import Cylinder, Space
from packcheck.floats import Array
from packcheck.lemmas.boxes.discs import DEPTH, FLOOR, Discs, above, below, norms
from packcheck.lemmas.boxes.forward import Forward
from packcheck.lemmas.boxes.slabs import Slabs
from packcheck.lemmas.ground.isometries import Isometries
from packcheck.limits import Rejected, require, tick
from packcheck.reading import Json, View, integer
from packcheck.trees import Walk, subtree_ends

MOST_AXES = 8  # of a cube that is halved


class Lists(NamedTuple):
    """The lists of all copies of a cell, as one."""

    cylinders: Array  # their numbers among the discs
    gaps: Array  # from each disc to the cube for which they were sifted
    masses: Array
    counted: Array  # for each copy. It is 0 only if nothing was ever counted
    total: float  # of `counted`
    level: int  # no cylinder has a lower one


class Cell(NamedTuple):
    views: tuple[View, ...]
    middle: Array  # a column
    half: float
    least: float  # d₀
    most: float  # d₁
    stage: int
    lists: Lists
    sifted: bool


def box_steps(tree: str, n: int) -> tuple[list[str], list[int]]:
    """The steps of the tree, and where the subtree of each ends."""
    steps: list[str] = re.findall("c[0-9]+|[brds.]", tree)
    require(sum(map(len, steps)) == len(tree), "the tree of boxes has an unknown step")
    require(n <= MOST_AXES or "b" not in tree, "a cube has too many axes to be halved")
    children = {"b": 2**n, "r": 1, "d": 2, "c": 2, "s": 0, ".": 0}
    return steps, subtree_ends([children[step[0]] for step in steps], 1, "the tree of boxes")


def fullest_views(typical: list[View]) -> list[View]:
    found: dict[View, set[int]] = {}
    for view in sorted(typical, key=len, reverse=True):
        tick()
        if not any(other.issuperset(view) for other in found.values()):
            found[view] = set(view)
    return list(found)


class Boxes:
    def __init__(
        self,
        space: Space,
        rho: arb,
        proof: Json,
        copies: list[Cylinder],
        isometries: Isometries,
        lower: arb,
        spherical: bool,
    ) -> None:
        given, ball, n = proof["boxes"], space.span.ball, space.system.n
        require(lower > 0, "the lower bound is not positive")
        require(len(given["levels"]) > 0, "the boxes have no levels")
        jung = arb(1) / 2 if spherical else (arb(n) / (2 * n + 2)).sqrt()
        start, to = (ball(proof["window"][key]) for key in ("from", "to"))
        require(rho + jung * to <= ball(given["half"]), "the first cube is not shown to be enough")
        self.steps, self.ends = box_steps(given["tree"], n)
        self.space, self.isometries, self.lower, self.jung = space, isometries, lower, above(jung)
        self.half, self.window = above(ball(given["half"])), (below(start), above(to))
        require(min(self.half, self.window[0]) > FLOOR, "a length is too small for floats")
        self.levels = [min(level, 2**62) for level in given["levels"]]
        self.typical: list[View] = proof["views"]["typical"]
        self.fullest, self.copies = fullest_views(self.typical), len(copies)
        self.discs = Discs(space, rho, copies, self.half + self.window[1])
        self.slabs = Slabs(n, given["lines"]) if given["lines"] else None
        corners = range(2 ** min(n, MOST_AXES))
        self.signs = np.array([[[2.0 * (k >> j & 1) - 1] for j in range(n)] for k in corners])
        self.allowed, self.parted = cache(self.find_allowed), cache(self.part_views)

    @cached_property
    def forward(self) -> Forward:
        return Forward(self.space, self.isometries, self.typical, self.fullest, self.half)

    def check(self) -> None:
        views, origin = tuple(self.fullest), np.zeros((self.space.system.n, 1))
        roots = self.copies_of(views).nonzero()[0]
        lists = Lists(roots, np.zeros(0), np.zeros(0), np.zeros(self.copies), 0.0, 0)
        first = Cell(views, origin, self.half, *self.window, 0, lists, False)
        Walk([first], self.ends, self.rule).check_all()

    def copies_of(self, views: tuple[View, ...]) -> Array:
        """For each copy, whether a cell with these views has a list for it."""
        kept = np.zeros(self.copies, dtype=bool)
        kept[[0, *(k for view in views for k in view)]] = True
        return kept

    def part_views(
        self, views: tuple[View, ...], copy: int
    ) -> list[tuple[tuple[View, ...], Array]]:
        parts = (tuple(view for view in views if (copy in view) == has) for has in (False, True))
        return [(part, self.copies_of(part)) for part in parts]

    def find_allowed(self, least: float) -> float:
        """At most d₀^s / L."""
        s = self.space.s
        return min(below(arb(least) ** t / self.lower) for t in (s.lower(), s.upper()))

    def rule(self, cell: Cell, place: int) -> list[tuple[Cell, int]]:
        try:
            children = self.step(cell, self.steps[place])
        except Rejected as error:
            raise Rejected(f"step {place + 1} of the boxes: {error}") from None
        if not children:
            return []
        size = 500 + 24 * len(children[-1].lists.cylinders) + 8 * self.copies
        return [(child, size) for child in children]

    def step(self, cell: Cell, step: str) -> list[Cell]:
        """Apply one rule to a cell, and return its children."""
        views, middle, half, least, most, stage, lists, sifted = cell
        if step == "s":
            require(self.forward.moves(middle, half), "no symmetry moves the cube forward")
            return []
        if step == "r":
            require(stage + 1 < len(self.levels), "there is no next stage")
            return [Cell(views, middle, half, least, most, stage + 1, lists, False)]
        lists = lists if sifted else self.sift(cell)
        if step == ".":
            require(self.closes(cell, lists), "the lower bound is not shown")
            return []
        if step == "d":
            cut = (least + most) / 2
            spans = (least, cut), (cut, most)
            return [Cell(views, middle, half, a, b, stage, lists, True) for a, b in spans]
        if step == "b":
            half /= 2
            require(half >= self.half * 2.0**-DEPTH, "the cube is halved too often")
            middles = middle + self.signs * half
            return [Cell(views, c, half, least, most, stage, lists, False) for c in middles]
        copy = integer(step[1:])
        require(1 <= copy <= 65536, "the copy is not from 1 to 65536")
        return [
            Cell(part, middle, half, least, most, stage, self.keep(lists, kept), True)
            for part, kept in self.parted(views, copy - 1)
        ]

    def keep(self, lists: Lists, copies: Array) -> Lists:
        kept, counted = copies[self.discs.copy.take(lists.cylinders)], lists.counted * copies
        arrays = lists.cylinders[kept], lists.gaps[kept], lists.masses[kept]
        return Lists(*arrays, counted, float(counted.sum()), lists.level)

    def sift(self, cell: Cell) -> Lists:
        discs, level = self.discs, self.levels[cell.stage]
        waiting, _, _, counted, total, reached = cell.lists
        outer, inner = self.jung * cell.most, (1 - self.jung) * cell.least
        done, gaps = [], []
        while True:
            v, r = discs.centre.take(waiting, axis=1), discs.radius.take(waiting)
            v -= cell.middle
            np.abs(v, out=v)
            gap = norms(np.maximum(v - cell.half, 0.0)) - r
            kept = gap <= outer
            whole = norms(v + cell.half) + r <= inner
            if len(inside := waiting[whole]):
                masses = discs.heavy.take(inside)
                counted = counted + np.bincount(discs.copy.take(inside), masses, self.copies)
                total = float(counted.sum())
                kept &= ~whole
            waiting, gap = waiting[kept], gap[kept]
            if reached >= level or not (coarse := discs.level.take(waiting) < level).any():
                break
            if not coarse.all():
                done.append(waiting[~coarse])
                gaps.append(gap[~coarse])
                waiting = waiting[coarse]
            waiting = discs.children(waiting)
        if done:
            waiting, gap = np.concatenate([*done, waiting]), np.concatenate([*gaps, gap])
        return Lists(waiting, gap, discs.heavy.take(waiting), counted, total, max(level, reached))

    def closes(self, cell: Cell, lists: Lists) -> bool:
        """The slabs never give more than the live mass, so they are tried last."""
        discs, reach = self.discs, self.jung * cell.most
        alive, allowed = lists.gaps <= reach, self.allowed(cell.least)
        if (lists.total + lists.masses.dot(alive)) * (1 + discs.slip()) <= allowed:
            return True
        live = lists.cylinders[alive]
        if lists.counted[0] == 0 and discs.copy.take(live).all():
            return True
        if self.slabs is None or len(live) == 0:
            return False
        mass = self.slabs.bound(discs, live, cell.middle, cell.half, cell.most, reach)
        return (lists.total + mass) * (1 + discs.slip()) <= allowed
