"""Lemma "contact": closing a cell that may hold a maximiser."""

from __future__ import annotations

from flint import arb

from packcheck.cylinders import Space, mass_of, require_disjoint
from packcheck.goal import Goal
from packcheck.lemmas.balls.face import face
from packcheck.lemmas.balls.frontier import Cell
from packcheck.lemmas.balls.induction import induction
from packcheck.lemmas.balls.translation import translation
from packcheck.lemmas.claims.powers import equal_formulas
from packcheck.lemmas.ground.distances import by_splitting, within
from packcheck.lemmas.ground.enclosure import Hull
from packcheck.limits import Rejected, require
from packcheck.reading import Address, Json, Word
from packcheck.reals import rational, total


def check_parting(
    space: Space, inside: list[Word], addresses: list[Address], excess: arb, gap: arb
) -> None:
    """Show that a ball of radius `excess` about a contact misses the cylinders of `inside`."""
    for word in inside:
        for prefix, period in addresses:
            other = prefix + period * (len(word) // max(1, len(period)) + 1)
            places = (k for k, (a, b) in enumerate(zip(word, other, strict=False)) if a != b)
            place = next(places, -1)
            require(place >= 0, "the contact does not part from a word of inside")
            close = excess <= gap * space.cylinder(word[:place]).ratio
            require(close, "the radii reach too far past the contact")


def close_by_contact(
    space: Space, hull: Hull, cell: Cell, contact: Json, gap: arb, goal: Goal
) -> None:
    inside, level, witness = contact["inside"], contact["level"], contact["witness"]
    if witness["face"] is None:
        small = space.span.at_least_zero(rational(1) - total(space.system.ratios))
        require(small, "the dimension is not shown to be at most 1")
    require_disjoint(inside)
    for y in map(space.cylinder, inside):
        shown = by_splitting(space, within(hull, cell.least), cell.centres, y, level)
        require(shown, "a cylinder of inside is not shown to be in the ball")
    exactly = goal.formula is not None
    if witness["face"] is not None:
        distance, exact = face(space, cell, inside, witness["face"], exactly)
    else:
        if witness["fixed_point"] is None:
            distance, exact = translation(space, hull, cell, witness["translation"], exactly)
            addresses: list[Address] = [(witness["translation"], ())]
        else:
            distance, exact = induction(space, hull, cell, witness["fixed_point"], level, exactly)
            addresses = witness["fixed_point"]["points"]
        check_parting(space, inside, addresses, (cell.least + cell.width).sqrt() - distance, gap)
    require(distance > 0, "d* is not shown to be positive")
    if (2 * distance) ** space.s / mass_of(map(space.cylinder, inside)) <= goal.bound:
        return
    if goal.formula is None or exact is None:
        raise Rejected("the contact's bound is not shown")
    value = space.system.inverse_density(exact, inside)
    same = equal_formulas(value, goal.formula, space.system.s, space.span)
    require(same, "the contact's bound is not shown to be at most the exact value")
