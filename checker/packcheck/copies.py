"""The copies g = f_u⁻¹ ∘ f_v of a proof with views: as words, as exact maps and as cylinders."""

from __future__ import annotations

from packcheck.cylinders import Cylinder, Space
from packcheck.maps import Map
from packcheck.reading import Word
from packcheck.system import System


def reduced(u: Word, v: Word) -> tuple[Word, Word]:
    """The two words without their common beginning. They name the same copy."""
    places = (k for k, (a, b) in enumerate(zip(u, v, strict=False)) if a != b)
    common = next(places, min(len(u), len(v)))
    return u[common:], v[common:]


def copy_map(system: System, u: Word, v: Word) -> Map:
    u, v = reduced(u, v)
    return system.map(u).inverse().after(system.map(v))


def copy_cylinder(space: Space, u: Word, v: Word) -> Cylinder:
    x, y = map(space.cylinder, reduced(u, v))
    turn = y.turn
    if x.turn is not None:
        turn = x.turn.transpose() if turn is None else x.turned_back(turn)
    anchor = x.turned_back(y.anchor - x.anchor) / x.ratio
    level, ratio, mass = max(0, y.level - x.level), y.ratio / x.ratio, y.mass / x.mass
    return Cylinder(level, ratio, mass, turn, anchor, y.tally / x.tally)
