"""Lemma "distances": whether two cylinders are apart, or within a distance."""

from __future__ import annotations

from collections.abc import Callable

from flint import arb, arb_mat

from packcheck.batches import Batch
from packcheck.cylinders import Cylinder, Space, dot
from packcheck.floats import TWO, Array, Floats
from packcheck.lemmas.ground.enclosure import Hull
from packcheck.limits import tick

Test = Callable[[Cylinder, Cylinder], bool]


def spread(hull: Hull, x: Cylinder, y: Cylinder, v: arb_mat) -> tuple[arb, arb]:
    """L(v) and H(v)."""
    low_y, high_y = hull.support(y, v)
    low_x, high_x = (low_y, high_y) if x.turn is y.turn else hull.support(x, v)
    return y.ratio * low_y - x.ratio * high_x, y.ratio * high_y - x.ratio * low_x


def apart(hull: Hull, b: arb) -> Test:
    def test(x: Cylinder, y: Cylinder) -> bool:
        v = y.anchor - x.anchor
        along = dot(v, v) + spread(hull, x, y, v)[0]
        return bool(along > 0 and along * along >= b * dot(v, v))

    return test


def within(hull: Hull, b: arb) -> Test:
    def test(x: Cylinder, y: Cylinder) -> bool:
        v, reach = y.anchor - x.anchor, (x.ratio + y.ratio) * hull.rho
        return bool(dot(v, v) + 2 * spread(hull, x, y, v)[1] + reach * reach <= b)

    return test


def by_splitting(space: Space, test: Test, x: Cylinder, y: Cylinder, level: int) -> bool:
    pairs = [(x, y)]
    while pairs:
        tick()
        x, y = pairs.pop()
        if test(x, y):
            continue
        if min(x.level, y.level) >= level:
            return False
        if x.level <= y.level:
            pairs += [(child, y) for child in space.children(x, len(pairs))]
        else:
            pairs += [(x, child) for child in space.children(y, len(pairs))]
    return True


def further(hull: Hull, d: arb) -> Test:
    """More than d apart. Unlike `apart`, this is strict."""

    def test(x: Cylinder, y: Cylinder) -> bool:
        v = y.anchor - x.anchor
        along = dot(v, v) + spread(hull, x, y, v)[0]
        return bool(along > 0 and along * along > d * d * dot(v, v))

    return test


def further_in_floats(x: Batch, y: Batch, d: arb, less: arb | None = None) -> Array:
    """Where two columns are shown to be more than d apart, with each ratio lessened by `less`."""
    r_x, r_y = (z.ratio if less is None else z.ratio - Floats.of(less) for z in (x, y))
    v = (y.anchor - x.anchor).measured()
    square = (v * v).sum()
    along = square + (r_y * y.support(v, high=False) - r_x * x.support(v, high=True))
    shown: Array = along.positive() & (along * along - Floats.of(d * d) * square).positive()
    return shown


def room_within(x: Batch, y: Batch, b: arb) -> Floats:
    """Where this is at least 0, two columns are within the square b."""
    v, reach = (y.anchor - x.anchor).measured(), (x.ratio + y.ratio) * x.model.rho
    high = y.ratio * y.support(v, high=True) - x.ratio * x.support(v, high=False)
    return Floats.of(b) - ((v * v).sum() + TWO * high + reach * reach)
