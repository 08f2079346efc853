"""Lemma "best": it is enough to keep the value of any one of the attained figures."""

from __future__ import annotations

from flint import arb

from packcheck.lemmas.chords.figure import Figure
from packcheck.lemmas.claims.powers import equal_formulas
from packcheck.limits import require
from packcheck.reals import power, rational
from packcheck.ties import Span

BOUND_HALVINGS = 12  # in a family


class Best:
    def __init__(self, span: Span, figures: list[Figure]) -> None:
        self.span, self.figures, self.system = span, figures, figures[0].parts.system
        self.packing = figures[0].quantity == "packing"
        self.s = span.ends(self.system.s)
        for figure in figures:
            figure.require_length(span)
        # For each figure a size and a mass, rounded so that a set which keeps them keeps it.
        self.measures: list[tuple[arb, arb]] = []
        for figure in figures:
            if self.system.family:
                square, mass = span.ends(figure.size_squared), span.ends(figure.size_mass)
                self.measures.append((square[not self.packing].sqrt(), mass[self.packing]))
            else:
                self.measures.append((arb(1), 1 / span.ends(figure.value)[not self.packing]))

    def check_bounds(self, lower: arb | None, upper: arb | None) -> None:
        """V is the largest of the values for P, and else the least."""
        span, values = self.span, [figure.value for figure in self.figures]
        some, each = (any, all) if self.packing else (all, any)
        depth = BOUND_HALVINGS if self.system.family else 4

        def above(part: Span) -> bool:
            return some(lower is None or lower <= part.rough(value)[0] for value in values)

        def below(part: Span) -> bool:
            return each(upper is None or part.rough(value)[1] <= upper for value in values)

        require(span.on_halves(above, depth), "the lower bound is not shown")
        require(span.on_halves(below, depth), "the upper bound is not shown")

    def kept(self, size: arb, mass: arb) -> bool:
        """By a set of that size and mass. x^s is monotone in s, so its two ends are enough."""
        for length, weight in self.measures:
            scaled = ((size / length) ** s * weight for s in self.s)
            if weight > 0 and all(x <= mass if self.packing else x >= mass for x in scaled):
                return True
        return False

    def check_value(self, figure: Figure) -> None:
        """Show that a set which keeps the figure's value keeps V."""
        figure.require_length(self.span)
        pairs = [(figure, best) if self.packing else (best, figure) for best in self.figures]
        shown = any(low.formula is high.formula for low, high in pairs)
        shown = shown or any(self.at_most(*pair) for pair in pairs)
        require(shown, "the figure's value is not shown to keep the exact value")

    def at_most(self, low: Figure, high: Figure) -> bool:
        span, s = self.span, self.system.s
        left, right = low.value, high.value
        if self.system.family:
            if term_by_term(span, low, high):
                return True
            scale = power(low.size_squared / high.size_squared, s / rational(2))
            left, right = scale * high.size_mass, low.size_mass
        return span.on_halves(
            lambda part: bool(part.rough(left)[1] <= part.rough(right)[0])
        ) or equal_formulas(low.formula, high.formula, s, span)


def term_by_term(span: Span, low: Figure, high: Figure) -> bool:
    ratios = (map(figure.parts.ratio, figure.inside) for figure in (low, high))
    return len(low.inside) >= len(high.inside) and all(
        span.at_least_zero(r * r * high.square - q * q * low.square)
        for r, q in zip(*ratios, strict=False)
    )
