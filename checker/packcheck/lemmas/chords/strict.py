"""Lemma "strict": above dimension 1, the packing measure is more than the value of a figure."""

from __future__ import annotations

from flint import arb

from packcheck.lemmas.chords.figure import Figure, check_rest
from packcheck.limits import require
from packcheck.maps import inner, minus
from packcheck.parts import Shape, Shapes
from packcheck.reading import Json
from packcheck.reals import rational, total
from packcheck.ties import Span


def check_strict(span: Span, shapes: Shapes, figure: Figure, proof: Json, upper: arb) -> None:
    """Show that V < P ≤ upper. The gap and Lemma "corners" must hold."""
    parts, system, to = figure.parts, figure.parts.system, proof["window"]["to"]
    large = span.positive(total(system.ratios) - rational(1))
    require(large, "the dimension is not shown to be above 1")
    short = to.value > 0 and span.positive(to * to - figure.square)
    require(short, "the figure is not shown to be shorter than the window")
    centre, square = shapes.point(figure.z), span.ends(figure.square)[1]

    def passes(y: Shape) -> bool:
        if arb(shapes.distances(centre, y)[0]) > square:
            return True
        corners = parts.corners(y.part)
        return any(
            span.at_least_zero(rational(0) - figure.room(p, figure.z))
            and all(
                span.positive(inner(minus(q, p), minus(p, figure.z)))
                for q in corners[:k] + corners[k + 1 :]
            )
            for k, p in enumerate(corners)
        )

    check_rest(shapes, figure, passes, proof["chords"]["level"])
    base = 4 * arb(shapes.rho.upper()) / min(span.ends(r)[0] for r in system.ratios)
    crude = base > 0 and all(base**s <= upper for s in span.ends(system.s))  # Lemma "crude"
    require(crude, "the upper bound is not shown")
