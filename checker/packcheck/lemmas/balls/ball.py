"""Lemma "ball": the bound that one ball gives."""

from __future__ import annotations

from dataclasses import replace

from flint import arb

from packcheck.cylinders import Cylinder, mass_of, single
from packcheck.lemmas.balls.frontier import first_cell, near_and_far, refine
from packcheck.lemmas.balls.frontier_floats import Shell
from packcheck.lemmas.balls.profile import Profiles
from packcheck.limits import require
from packcheck.reading import Json, numbered
from packcheck.reals import Real


def check_ball(
    profiles: Profiles, views: list[list[Cylinder]], ball: Json, to: Real, centred: bool, bound: arb
) -> None:
    """Show that the packing measure is at least the bound, or the centred one at most."""
    model = profiles.model
    space, hull = model.space, model.hull
    radius = space.span.ball(ball["radius"])
    require(0 < ball["radius"].value <= to.value, "the ball's radius is not in (0, to]")
    require(ball["hardware"] <= ball["level"], "the ball's hardware is above its level")
    view = 0 if ball["view"] is None else numbered(range(len(views)), ball["view"], "view")
    x = single(space.point(ball["centre"]))
    first = first_cell(view, views[view], x, radius * radius, arb(0))
    coarse = refine(space, hull, first, ball["hardware"])
    failure = f"the {'upper' if centred else 'lower'} bound is not shown"

    def spare(mass: arb) -> arb:
        """At least 0 if the ball, with this mass, gives the bound. It is NaN for no mass."""
        difference = bound - (2 * radius) ** space.s / mass
        return difference if centred else -difference

    cell = refine(space, hull, replace(coarse, floats=model), ball["level"])
    if profile := ball.get("profile"):
        require(profile["bin"].value > 0, "the ball's bin is not positive")
        scale = (1 if centred else -1) / space.span.ball(profile["bin"])
        tables = profiles.tables(cell, profile["depth"], scale, 0, 1)
        counted_mass = tables.unit * int(tables.sums(range(1), 0, 1)[0, 0])
        mass = cell.mass + (counted_mass if centred else tables.whole - counted_mass)
        require(mass > 0 and spare(mass) >= 0, failure)
        return
    if isinstance(shell := cell.frontier, Shell):
        end = shell.near_or_far(x, cell.pivot, far=centred)
        least = cell.mass + shell.batch.mass(end.negative())
        most = cell.mass + shell.batch.mass(~end.positive())
        if spare(least if centred else most) >= 0:
            return
        # Round the other way, only to learn whether more bits could help.
        require(not spare(most if centred else least) < 0, failure)
        cell = refine(space, hull, coarse, ball["level"])
    assert not isinstance(cell.frontier, Shell)
    bounds = near_and_far(hull, cell)
    if centred:
        counted = [y for y in cell.frontier if bounds(y)[1] <= 0]
    else:
        counted = [y for y in cell.frontier if not bounds(y)[0] >= 0]
    require(spare(cell.mass + mass_of(counted)) >= 0, failure)
