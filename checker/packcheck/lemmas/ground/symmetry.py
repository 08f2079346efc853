"""Lemma "symmetry": permutations of the maps, which spare centres in a proof with a gap."""

from __future__ import annotations

from itertools import combinations

from packcheck.cylinders import Space
from packcheck.lemmas.balls.frontier import Cell
from packcheck.limits import require
from packcheck.maps import squared_distance
from packcheck.reading import Word


def check_symmetries(space: Space, symmetries: list[Word]) -> None:
    ratios, p = space.system.ratios, space.system.fixed
    for pi in symmetries:
        require(not any(space.system.turns), "a symmetry is listed, but a map turns")
        require(sorted(pi) == list(range(len(p))), "a symmetry is not a permutation")
        require(space.span.equal(ratios, (ratios[i] for i in pi)), "a symmetry changes a ratio")
        for i, j in combinations(range(len(p)), 2):
            change = squared_distance(p[pi[i]], p[pi[j]]) - squared_distance(p[i], p[j])
            require(space.span.zero(change), "a symmetry is not shown to keep the distances")


def close_by_symmetry(cell: Cell, pi: Word) -> None:
    require(tuple(pi[i] for i in cell.word) < cell.word, "the image is not earlier")
