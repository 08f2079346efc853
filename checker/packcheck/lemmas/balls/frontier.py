"""Lemma "frontier": cells, and the refining of their frontiers."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

from flint import arb, arb_mat

from packcheck.batches import Model
from packcheck.cylinders import Cylinder, Space, dot
from packcheck.lemmas.balls.frontier_floats import Shell
from packcheck.lemmas.balls.profile import Tables
from packcheck.lemmas.ground.distances import spread
from packcheck.lemmas.ground.enclosure import Hull
from packcheck.limits import tick
from packcheck.reading import Word

# A frontier of fewer cylinders is quicker in balls than in arrays. With unequal ratios the arrays
# cost more.
FEW, FEW_UNEQUAL = 16, 64


class Tabled(NamedTuple):
    tables: Tables
    bin: int  # B
    disc: int  # the number of its word


@dataclass(frozen=True)
class Cell:
    view: int  # counted from 0
    word: Word
    centres: Cylinder  # X
    least: arb  # D
    width: arb  # W
    mass: arb  # M
    frontier: list[Cylinder] | Shell
    pivot: arb_mat
    sigma: arb
    floats: Model | None = None  # set once floats may be used for the frontier
    tabled: Tabled | None = None  # set only from a step `profile` to the next that is not `centres`


def first_cell(view: int, copies: list[Cylinder], x: Cylinder, least: arb, width: arb) -> Cell:
    return Cell(view, (), x, least, width, arb(0), copies, x.anchor, x.ratio)


def near_and_far(hull: Hull, cell: Cell) -> Callable[[Cylinder], tuple[arb, arb]]:
    """The lemma allows any τ ≥ r_Y. This takes τ = r_Y, as the cells below `demand` need."""
    twice_o = (cell.centres.anchor - cell.pivot) * 2

    def bounds(y: Cylinder) -> tuple[arb, arb]:
        tick()
        v, reach = y.anchor - cell.pivot, (cell.sigma + y.ratio) * hull.rho
        low, high = spread(hull, cell.centres, y, v)
        base = dot(v, v - twice_o) - cell.least
        return base + low + low, base + high + high + reach * reach

    return bounds


def recentred(cell: Cell) -> Cell:
    """The cell with its pivot at the anchor of X, and σ = r_X."""
    x, frontier = cell.centres, cell.frontier
    if isinstance(frontier, Shell) and x.anchor is not cell.pivot:  # Otherwise X is as it was.
        frontier = frontier.recentred(x.anchor - cell.pivot, x.ratio)
    return replace(cell, frontier=frontier, pivot=x.anchor, sigma=x.ratio)


def in_floats(cell: Cell, frontier: list[Cylinder]) -> Shell | None:
    """The cylinders in arrays, if that is allowed, pays, and is within the range of floats."""
    if cell.floats is None or len(frontier) < FEW:
        return None
    if len(frontier) < FEW_UNEQUAL and any(y.tally != frontier[0].tally for y in frontier):
        return None
    rho = cell.floats.hull.rho
    if not (rho < 2.0**100 and all(y.ratio * rho * rho > 2.0**-700 for y in frontier)):
        return None
    return Shell.of(cell.floats, frontier, cell.pivot, cell.sigma, cell.least)


def refine(space: Space, hull: Hull, cell: Cell, level: int) -> Cell:
    cell = recentred(cell)
    mass, frontier, bounds = cell.mass, cell.frontier, near_and_far(hull, cell)
    while not isinstance(frontier, Shell):
        if shell := in_floats(cell, frontier):
            frontier = shell
            break
        coarse = [y for y in frontier if y.level < level]
        if not coarse:
            return replace(cell, mass=mass, frontier=frontier)
        frontier = [y for y in frontier if y.level >= level]
        while coarse:
            for y in space.children(coarse.pop(), len(frontier) + len(coarse)):
                if y.level < level:
                    near, far = bounds(y)
                    if far <= 0:
                        mass += y.mass
                    if far <= 0 or near >= cell.width:
                        continue
                frontier.append(y)
    frontier, gain = frontier.refined(cell.centres, cell.width, level)
    return replace(cell, mass=mass + gain, frontier=frontier)
