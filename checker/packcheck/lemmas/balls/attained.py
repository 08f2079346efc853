"""Lemma "attained": a ball whose mass is known exactly."""

from __future__ import annotations

from flint import arb

from packcheck.cylinders import Cylinder, Space, mass_of, require_disjoint, single
from packcheck.lemmas.balls.half_space import beyond
from packcheck.lemmas.ground.distances import apart, by_splitting
from packcheck.lemmas.ground.enclosure import Hull
from packcheck.limits import require
from packcheck.maps import minus, squared_distance
from packcheck.reading import Json, Word
from packcheck.reals import Real


def attained(space: Space, hull: Hull, exact: Json, to: Real) -> tuple[arb, Real]:
    """V, as a ball and as a formula."""
    system, span, inside = space.system, space.span, exact["inside"]
    require_disjoint(inside)
    radius2, formula = system.attained(exact)
    centre = system.point(exact["centre"])
    d2 = span.ball(radius2)
    require(d2 > 0 and span.at_least_zero(to * to - radius2), "d* is not shown in (0, to]")
    for touch in exact["touches"]:
        y = system.point(touch["point"])
        further = span.at_least_zero(squared_distance(y, centre) - radius2)
        require(further, "a touch is not shown to be at least d* away")
        shown = beyond(space, hull, touch["cylinder"], y, minus(y, centre), exact["level"])
        require(shown, "a touch's cylinder is not shown to be beyond it")
    passed = {*inside, *(touch["cylinder"] for touch in exact["touches"])}
    x = single(space.point(exact["centre"]))
    stack: list[tuple[Word, Cylinder]] = [((), space.whole)]
    while stack:
        word, z = stack.pop()
        if word in passed:
            continue
        if any(other[: len(word)] == word for other in passed):
            stack += [((*word, i), c) for i, c in enumerate(space.children(z, len(stack)))]
        else:
            shown = by_splitting(space, apart(hull, d2), x, z, exact["level"])
            require(shown, "a cylinder is not shown to miss the exact ball")
    return (4 * d2) ** (space.s / 2) / mass_of(map(space.cylinder, inside)), formula
