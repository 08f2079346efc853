"""Lemma "frontier", on demand: only the nearest cylinders of a frontier are split."""

from __future__ import annotations

from dataclasses import replace
from heapq import heappop, heappush
from itertools import count

from flint import arb

from packcheck.cylinders import Cylinder, Space
from packcheck.lemmas.balls.frontier import Cell, near_and_far, recentred, refine
from packcheck.lemmas.balls.frontier_floats import Shell
from packcheck.lemmas.ground.enclosure import Hull


def refine_on_demand(space: Space, hull: Hull, cell: Cell, level: int, wanted: int) -> Cell:
    """Split the nearest cylinders until `wanted` have reached the level or been added to M.

    The order and the count decide only how tight the new cell is, never whether it is sound.
    """
    frontier = cell.frontier
    if isinstance(frontier, Shell):  # This is below `hardware`, where the step may be read so.
        return refine(space, hull, cell, level)
    cell = recentred(cell)
    mass, added, bounds = cell.mass, 0, near_and_far(hull, cell)
    aside: list[Cylinder] = []
    waiting: list[tuple[arb, int, Cylinder]] = []  # a heap, by the lower end of near and then age
    serial = count()

    def sort_in(cylinders: list[Cylinder]) -> None:
        nonlocal mass, added
        for y in cylinders:
            near, far = bounds(y)
            if far <= 0:
                mass += y.mass
                added += 1
            elif not near >= cell.width:
                heappush(waiting, (near.lower(), next(serial), y))

    sort_in(frontier)
    while waiting and len(aside) + added < wanted:
        _, _, nearest = heappop(waiting)
        if nearest.level >= level:
            aside.append(nearest)
        else:
            # With its entry in the heap, a waiting cylinder takes up to half as much room again.
            sort_in(space.children(nearest, len(aside) + len(waiting) * 3 // 2))
    return replace(cell, mass=mass, frontier=aside + [y for _, _, y in waiting])
