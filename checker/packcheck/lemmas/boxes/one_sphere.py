"""Lemma "one sphere": the upper bound on S and H that one ball gives."""

from __future__ import annotations

import numpy as np
from flint import arb, arb_mat

from packcheck.cylinders import Cylinder, Space, length
from packcheck.lemmas.boxes.discs import Discs, above, below, norms
from packcheck.limits import require
from packcheck.reading import Json, numbered


def check_sphere(
    space: Space, rho: arb, views: list[list[Cylinder]], given: Json, upper: arb
) -> None:
    copies = [space.whole] if given["view"] is None else numbered(views, given["view"], "view")
    require(len(given["centre"]) == space.system.n, "the sphere's centre has not n coordinates")
    require(given["radius"].value > 0, "the sphere's radius is not positive")
    require(len(copies) > 0, "the sphere's view is empty")
    radius, exact = space.span.ball(given["radius"]), space.column(given["centre"]) - space.origin
    reach = above(length(exact) + radius)
    # The ball about the centre in floats, with the radius `inner`, lies in the given one.
    centre = np.array([[float(x)] for x in exact.entries()])
    off = length(exact - arb_mat(centre.tolist()))
    inner, level = below(radius - off), min(given["level"], 2**62)
    discs, total = Discs(space, rho, copies, reach), 0.0
    waiting = np.arange(len(copies))
    while len(waiting):
        distance = norms(discs.centre.take(waiting, axis=1) - centre)
        r = discs.radius.take(waiting)
        inside = distance + r <= inner
        total += float(discs.light.take(waiting[inside]).sum())
        unsure = ~inside & (distance - r <= inner) & (discs.level.take(waiting) < level)
        waiting = discs.children(waiting[unsure])
    mass = arb(total) * (1 - arb(discs.slip()))
    require(mass > 0, "the sphere's mass is not shown to be positive")
    powers = ((2 * radius) ** s for s in (space.s.lower(), space.s.upper()))
    require(all(x / mass <= upper for x in powers), "the upper bound is not shown")
