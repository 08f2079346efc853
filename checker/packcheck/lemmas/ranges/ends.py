"""Lemma "ends": the sign and the size of a formula in one parameter, by expanding about an end."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

from flint import arb, arb_poly

from packcheck.bounds import Bounds, hull
from packcheck.lemmas.ranges.quotients import Polynomial, atoms, ring
from packcheck.limits import tick
from packcheck.reals import Real, parameter

if TYPE_CHECKING:
    from packcheck.lemmas.ranges.pieces import Piece

HALVINGS = 20  # of the half of a range that is next to an end
PARTS = 16  # on which a quotient is enclosed


class Expansion(NamedTuple):
    """u^order·rest(u), where u is the distance from an end."""

    order: int
    rest: Any  # an arb_poly

    def on(self, low: arb, high: arb) -> arb:
        """Enclose the rest, by its powers about the middle."""
        tick()
        middle = ((low + high) / 2).mid()
        result: arb = self.rest(arb_poly([middle, 1]))(low.union(high) - middle)
        return result

    def keeps(self, sign: int, low: arb, high: arb, halvings: int = HALVINGS) -> bool:
        if self.on(low, high) * sign > 0:
            return True
        middle = ((low + high) / 2).mid()
        if halvings == 0 or not self.rest(middle) * sign > 0:
            return False
        return all(
            self.keeps(sign, *half, halvings - 1) for half in ((low, middle), (middle, high))
        )

    def sign(self, reach: arb) -> int:
        """That of the rest from 0 to `reach`, or 0 if none is shown."""
        first = self.rest(arb(0))
        sign = int(first > 0) - int(first < 0)
        return sign if sign and self.keeps(sign, arb(0), reach) else 0


def expand(piece: Piece, x: Real, end: Real, direction: int) -> list[Expansion] | None:
    """The numerator and the denominator of x, for the parameter end + direction·u.

    Any other symbol is enclosed for the whole piece, and not expanded.
    """
    t = parameter(0)
    found = ring(atoms(x) | atoms(end) | {t})
    quotient, start = (found.quotient(x), found.quotient(end)) if found else (None, None)
    if found is None or quotient is None or start is None or start[1] != 1:
        return None
    place, variables = 1 + found.symbols.index(t), list(found.context.gens())
    variables[place] = start[0] + direction * variables[place]
    enclosed = [piece.bounds(symbol) for symbol in (found.field.alpha, *found.symbols)]
    balls = [bounds.ball() for bounds in enclosed if bounds is not None]
    if len(balls) < len(enclosed):
        return None

    def about(polynomial: Polynomial) -> Expansion:
        tick()
        terms: dict[int, arb] = {}
        for powers, c in (polynomial.compose(*variables) % found.modulus).terms():
            term = arb(c)
            for k, (ball, power) in enumerate(zip(balls, powers, strict=True)):
                for _ in range(0 if k == place else power):
                    term *= ball
            terms[int(powers[place])] = terms.get(int(powers[place]), arb(0)) + term
        order = min(terms, default=0)
        rest = [terms.get(k, arb(0)) for k in range(order, max(terms, default=0) + 1)]
        return Expansion(order, arb_poly(rest))

    return [about(polynomial) for polynomial in quotient]


def positive_by_ends(piece: Piece, x: Real, strict: bool) -> bool:
    """Whether x, which is defined on the piece, is at least 0 there, or above 0 if `strict`."""
    (span,) = piece.box
    reach = (piece.ball(span.high - span.low) / 2).upper()
    for end, direction, out in ((span.low, 1, span.low_out), (span.high, -1, span.high_out)):
        if (found := expand(piece, x, end, direction)) is None:
            return False
        top, bottom = found
        if (strict and top.order > 0 and not out) or top.sign(reach) * bottom.sign(reach) != 1:
            return False
    return True


def enclose_by_start(piece: Piece, x: Real) -> Bounds | None:
    """Enclose x, which is defined on the piece, with the same power cancelled above and below."""
    (span,) = piece.box
    found = expand(piece, x, span.low, 1)
    if found is None or found[0].order < found[1].order:
        return None
    top, bottom = found
    top = Expansion(0, arb_poly([0] * (top.order - bottom.order) + top.rest.coeffs()))
    width = piece.ball(span.high - span.low).upper()
    cuts = [arb(0), *((width * k / PARTS).mid() for k in range(1, PARTS)), width]
    return hull(top.on(a, b) / bottom.on(a, b) for a, b in zip(cuts, cuts[1:], strict=False))
