"""Lemma "induction": contacts at a few points, whose balls cover the centres."""

from __future__ import annotations

from functools import reduce

from flint import arb

from packcheck.cylinders import Cylinder, Space, dot, single
from packcheck.lemmas.balls.frontier import Cell
from packcheck.lemmas.ground.distances import by_splitting
from packcheck.lemmas.ground.enclosure import Hull
from packcheck.limits import require
from packcheck.maps import identity, minus, squared_distance
from packcheck.reading import Json
from packcheck.reals import Real


def induction(
    space: Space, hull: Hull, cell: Cell, witness: Json, level: int, exactly: bool
) -> tuple[arb, Real | None]:
    """d*, and its square as a formula if that is asked for and is exact."""
    system, span, x, period = space.system, space.span, cell.centres, witness["period"]
    require(len(period) > 0 and len(witness["points"]) > 0, "the period or points are empty")
    straight = all(map(span.equal, system.map(period).turn, identity(system.n)))
    require(straight, "the period is not shown to have no turn")
    centre = system.point((cell.word, period))
    points = [system.point(address) for address in witness["points"]]
    pulled = [x.turned_back(space.column(minus(centre, y))) / x.ratio for y in points]

    def covered(p: Cylinder, z: Cylinder) -> bool:
        a, reach = z.anchor - p.anchor, z.ratio * hull.rho
        base = dot(a, a) + reach * reach
        sides = (dot(a, b) + z.ratio * hull.support(z, a + b)[1] for b in pulled)
        return any(base + 2 * side <= 0 for side in sides)

    p, z = single(space.point(((), period))), space.whole
    for letter in period:
        children = space.children(z, 0)
        z = children.pop(letter)
        passed = all(by_splitting(space, covered, p, other, level) for other in children)
        require(passed, "the balls about the contact's points are not shown to cover X")
    squares = [squared_distance(y, centre) for y in points]
    if exactly and all(span.at_least_zero(squares[0] - d) for d in squares):
        return span.ball(squares[0]).sqrt(), squares[0]
    return reduce(arb.max, map(span.ball, squares)).sqrt(), None
