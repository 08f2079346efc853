"""Lemma "translation": contacts in a cylinder that is nearly a translate of the centres."""

from __future__ import annotations

from flint import arb, arb_mat

from packcheck.cylinders import Space, length
from packcheck.lemmas.balls.frontier import Cell
from packcheck.lemmas.ground.enclosure import Hull
from packcheck.maps import squared_distance
from packcheck.reading import Word
from packcheck.reals import Real


def translation(
    space: Space, hull: Hull, cell: Cell, word: Word, exactly: bool
) -> tuple[arb, Real | None]:
    """d*, and its square as a formula if that is asked for and is exact."""
    if exactly:
        f, g = space.system.map(cell.word), space.system.map(word)
        if space.span.equal(f.linear(), g.linear()):
            exact = squared_distance(g.shift, f.shift)
            return space.span.ball(exact).sqrt(), exact
    x, y, n = cell.centres, space.cylinder(word), space.system.n
    one = arb_mat([[int(i == j) for j in range(n)] for i in range(n)])
    mismatch = length(y.turned(one) * y.ratio - x.turned(one) * x.ratio)
    return length(y.anchor - x.anchor) + mismatch * hull.rho, None
