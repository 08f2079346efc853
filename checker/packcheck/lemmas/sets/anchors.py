"""Lemma "anchors": among translates of one cylinder, it is enough to keep the anchors apart."""

from __future__ import annotations

from flint import arb

from packcheck.forests import Forest
from packcheck.limits import require
from packcheck.reading import Json


def lessening(forest: Forest, copies: list[Json], most: int) -> arb:
    """r^K, for K = `most`. The `copies` are those of the forest, as the file lists them."""
    space = forest.model.space
    ratios = space.system.ratios
    require(not any(space.system.turns), "K is positive, but a map turns")
    equal = space.span.equal(ratios, [ratios[0]] * len(ratios))
    require(equal, "K is positive, but the ratios are not shown to be equal")
    translates = all(len(copy["from"]) == len(copy["to"]) for copy in copies)
    require(translates, "K is positive, but the two words of a copy differ in length")
    require(len(forest.rows) - 1 <= most, "a cylinder of the forest has more than K letters")
    return space.pieces[0].ratio ** most
