"""Lemma "gap": the pieces are apart, and the window is that of the window theorem."""

from __future__ import annotations

from itertools import combinations

from flint import arb

from packcheck.cylinders import Space
from packcheck.lemmas.ground.distances import apart, by_splitting
from packcheck.lemmas.ground.enclosure import Hull
from packcheck.limits import require
from packcheck.parts import Shapes
from packcheck.reading import Json


def check_window(space: Space, gap: Json, window: Json) -> None:
    rooms = (gap["bound"] - window["to"] * r for r in space.system.ratios)
    require(any(map(space.span.at_least_zero, rooms)), "to*r_min <= gap is not shown")


def check_gap(space: Space, hull: Hull, gap: Json, window: Json) -> None:
    """The lemma's hypotheses, given 0 < from ≤ to·r_min."""
    bound = space.span.ball(gap["bound"])
    check_window(space, gap, window)
    for x, y in combinations(space.pieces, 2):
        passed = by_splitting(space, apart(hull, bound * bound), x, y, gap["level"])
        require(passed, "the gap is not shown")


def check_gap_of_parts(shapes: Shapes, gap: Json, window: Json) -> None:
    """The same in the tighter intervals of a proof by chords, given 0 < from ≤ c̃."""
    square = shapes.space.span.ball(gap["bound"] * gap["bound"])
    check_window(shapes.space, gap, window)
    pairs = list(combinations(shapes.children(shapes.shape(0, ()), 0), 2))
    while pairs:
        x, y = pairs.pop()
        if arb(shapes.distances(x, y)[0]) >= square:
            continue
        require(min(x.level, y.level) < gap["level"], "the gap is not shown")
        if x.level <= y.level:
            pairs += [(child, y) for child in shapes.children(x, len(pairs))]
        else:
            pairs += [(x, child) for child in shapes.children(y, len(pairs))]
