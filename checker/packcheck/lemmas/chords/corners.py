"""Lemma "corners": the enclosure needs no pad, so a cylinder lies in the hull of its corners."""

from __future__ import annotations

from packcheck.limits import require
from packcheck.maps import Vector, inner, minus
from packcheck.parts import Parts
from packcheck.reading import Json
from packcheck.reals import rational, total
from packcheck.ties import Span


def in_simplex(span: Span, z: Vector, vertices: list[Vector]) -> bool:
    """Least squares only proposes the weights. No pivot is zero if it has a single solution."""
    edges, target = [minus(a, vertices[0]) for a in vertices[1:]], minus(z, vertices[0])
    rows = [[inner(a, b) for b in (*edges, target)] for a in edges]
    for i in range(len(rows)):
        if not span.nonzero(rows[i][i]):
            return False
        unit = [x / rows[i][i] for x in rows[i]]
        rows = [minus(row, [row[i] * x for x in unit]) for row in rows]
        rows[i] = unit
    weights = [row[-1] for row in rows]
    reached = [inner(weights, [edge[k] for edge in edges]) for k in range(len(z))]
    convex = all(map(span.at_least_zero, [*weights, rational(1) - total(weights)]))
    return convex and span.equal(reached, target)


def check_corners(parts: Parts, span: Span, enclosure: Json) -> None:
    """`Hull` has made sure that the simplices are of the right number and form."""
    system, points = parts.system, []
    for i, f in enumerate(system.maps):
        if system.turns[i]:
            points += [f.apply(q) for q in parts.vertices]
        elif ((), (i,)) not in enclosure["vertices"]:
            points.append(system.fixed[i])
    for z, simplex in zip(points, enclosure["simplices"], strict=True):
        shown = in_simplex(span, z, [parts.vertices[k - 1] for k in simplex])
        require(shown, "a point is not shown to lie in its simplex exactly")
