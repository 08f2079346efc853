"""Lemma "crude": a bound on the packing measure that needs no search."""

from __future__ import annotations

from packcheck.cylinders import Space
from packcheck.goal import Goal
from packcheck.lemmas.ground.enclosure import Hull
from packcheck.limits import require


def close_crudely(space: Space, hull: Hull, goal: Goal) -> None:
    require(not goal.centred, "the rule is for the packing measure only")
    require((4 * hull.rho / space.r_min) ** space.s <= goal.bound, "the bound is not shown")
