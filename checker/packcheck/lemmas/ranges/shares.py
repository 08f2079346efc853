"""Lemma "shares": the mass of a piece, from the quotients of the ratios."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING

from flint import arb

from packcheck.bounds import Bounds, hull, raised
from packcheck.reals import Real

if TYPE_CHECKING:
    from packcheck.lemmas.ranges.pieces import Piece


def share(piece: Piece, ratio: Real, s: Real) -> Bounds | None:
    """Enclose ratio^s, for one of the ratios that are the operands of s."""
    low, high, dimension = arb(0), arb(0), piece.bounds(s)
    for other, count in Counter(s.args).items():
        term: Bounds | None = Bounds(arb(1), arb(1))
        if other is not ratio:
            quotient = piece.narrow(other / ratio)
            if dimension is None or quotient is None or not quotient.low > 0:
                return None
            term = raised(quotient, dimension)
        if term is None:
            return None
        low, high = low + count * term.low, high + count * term.high
    return hull([1 / low, 1 / high])
