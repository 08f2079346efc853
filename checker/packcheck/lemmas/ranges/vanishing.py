"""Lemma "vanishing": an interval about s on a piece, where the ratios may tend to 0."""

from __future__ import annotations

from flint import arb

from packcheck.bounds import Bounds, hull
from packcheck.lemmas.ground.dimension import dimension


def dimension_between(ratios: list[Bounds]) -> Bounds | None:
    """The ratios must be positive on the piece. s rises with each of them."""
    if not all(0 < r.high < 1 for r in ratios):
        return None
    least = dimension([r.low for r in ratios]) if all(r.low > 0 for r in ratios) else arb(0)
    return hull([least, dimension([r.high for r in ratios])])
