"""Lemma "frontier": cells, and the refining of their frontiers."""

from __future__ import annotations

from dataclasses import dataclass, replace

from flint import arb, arb_mat

from packcheck.batches import Model
from packcheck.cylinders import Cylinder, Space, dot
from packcheck.lemmas.distances import spread
from packcheck.lemmas.enclosure import Hull
from packcheck.lemmas.frontier_floats import Shell
from packcheck.limits import tick
from packcheck.reading import Word

FEW = 16  # A frontier of fewer cylinders is quicker in balls than in arrays.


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


def first_cell(view: int, copies: list[Cylinder], x: Cylinder, least: arb, width: arb) -> Cell:
    return Cell(view, (), x, least, width, arb(0), copies, x.anchor, x.ratio)


def near_and_far(hull: Hull, cell: Cell, y: Cylinder) -> tuple[arb, arb]:
    """The lemma allows any τ ≥ r_Y. This takes τ = r_Y, as the cells below `demand` need."""
    tick()
    v, reach = y.anchor - cell.pivot, (cell.sigma + y.ratio) * hull.rho
    low, high = spread(hull, cell.centres, y, v)
    base = dot(v, v) - cell.least - 2 * dot(v, cell.centres.anchor - cell.pivot)
    return base + 2 * low, base + 2 * high + reach * reach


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
    rho = cell.floats.hull.rho
    if not (rho < 2.0**100 and all(y.ratio * rho * rho > 2.0**-700 for y in frontier)):
        return None
    return Shell.of(cell.floats, frontier, cell.pivot, cell.sigma, cell.least)


def refine(space: Space, hull: Hull, cell: Cell, level: int) -> Cell:
    cell = recentred(cell)
    mass, frontier = cell.mass, cell.frontier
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
                    near, far = near_and_far(hull, cell, y)
                    if far <= 0:
                        mass += y.mass
                    if far <= 0 or near >= cell.width:
                        continue
                frontier.append(y)
    frontier, gain = frontier.refined(cell.centres, cell.width, level)
    return replace(cell, mass=mass + gain, frontier=frontier)
