"""Lemma "gap": the pieces are apart, and the window is that of the window theorem."""

from __future__ import annotations

from itertools import combinations

from packcheck.cylinders import Space
from packcheck.lemmas.ground.distances import apart, by_splitting
from packcheck.lemmas.ground.enclosure import Hull
from packcheck.limits import require
from packcheck.reading import Json


def check_gap(space: Space, hull: Hull, gap: Json, window: Json) -> None:
    """The lemma's hypotheses, given 0 < from ≤ to·r_min."""
    span, bound = space.span, space.span.ball(gap["bound"])
    wide = any(span.at_least_zero(gap["bound"] - window["to"] * r) for r in space.system.ratios)
    require(wide, "to*r_min <= gap is not shown")
    for x, y in combinations(space.pieces, 2):
        passed = by_splitting(space, apart(hull, bound * bound), x, y, gap["level"])
        require(passed, "the gap is not shown")
