"""Lemma "widths": how fast a set loses mass as it gets narrower along a direction."""

from __future__ import annotations

from collections import defaultdict
from functools import reduce
from itertools import permutations
from typing import Any

from flint import arb

from packcheck.expressions import FUNCTIONS
from packcheck.lemmas.chords.figure import Figure
from packcheck.limits import require
from packcheck.maps import identity, inner, minus, squared_distance
from packcheck.parts import Shapes, between, dot, over
from packcheck.reading import Part, Point
from packcheck.ties import Span


def cylinder_of(end: Point) -> Part:
    return Part(end.copy, end.address[0])


def rate(span: Span, shapes: Shapes, figure: Figure, end: Point, towards: Point) -> arb:
    """A lower bound, for all values in the span."""
    parts, own, period = figure.parts, cylinder_of(end), end.address[1]
    require(any(over(part, own) for part in figure.inside), "an end's cylinder is not in inside")
    repeated, f = parts.system.map(period), parts.map(own)
    straight = all(map(span.equal, repeated.turn, identity(parts.system.n)))
    require(straight, "the period of an end is not shown to have no turn")
    chord = minus(parts.point(towards), parts.point(end))
    require(span.positive(inner(chord, chord)), "an end is not shown to have a direction")
    scale = f.ratio / FUNCTIONS["sqrt"](inner(chord, chord))
    v = shapes.enclose([inner(column, chord) * scale for column in zip(*f.turn, strict=True)])
    p = shapes.point(parts.system.point(((), period))).anchor
    depth = span.ball(figure.widths["depth"])
    first = span.ends(repeated.ratio)[0] * depth  # at most ρ·T

    stairs, stack = [], [shapes.shape(0, ())]
    while stack:
        z = stack.pop()
        along, (low, high) = dot(v, between(p, z.anchor)), shapes.support(z, v)
        near, far = arb((along + z.ratio * low).lower()), arb((along + z.ratio * high).upper())
        if z.level >= figure.widths["level"] or far < first:
            if far < depth:
                stairs.append((far, arb(z.mass.lower())))
        elif not near >= depth:
            stack += shapes.children(z, len(stack) + len(stairs))
    rates, mass = [], arb(0)
    for place, more in sorted(stairs, key=lambda stair: stair[0]):
        if not (place <= first or place <= 0):
            rates.append(mass / place)
        mass += more
    least = reduce(arb.min, rates, mass / depth).max(arb(0))
    return least * span.ends(parts.mass(own))[0].max(arb(0))


def check_widths(span: Span, shapes: Shapes, figure: Figure) -> None:
    """The lemma's hypotheses, given s ≤ 1."""
    parts, depth, diameters = figure.parts, figure.widths["depth"], figure.widths["diameters"]
    require(figure.quantity != "packing", "widths are not for the packing measure")
    shallow = depth.value > 0 and span.positive(figure.square - depth * depth)
    require(shallow, "the depth is not shown to lie between 0 and the figure's length")
    if figure.quantity == "centred":
        require(not diameters, "diameters are for the Hausdorff measure only")
        gain = reduce(
            arb.min, (rate(span, shapes, figure, y, figure.base) for y in figure.contacts)
        )
    else:
        gain = arb(0)
        loads: dict[Part, Any] = defaultdict(int)
        for diameter in diameters:
            z, y, weight = diameter["from"], diameter["to"], diameter["weight"]
            require(weight.value >= 0, "a weight is negative")
            loads[cylinder_of(z)] += weight.value
            loads[cylinder_of(y)] += weight.value
            spare = squared_distance(parts.point(z), parts.point(y)) - figure.square
            require(
                span.at_least_zero_on_halves(spare), "a diameter is not shown to be long enough"
            )
            lesser = rate(span, shapes, figure, z, y).min(rate(span, shapes, figure, y, z))
            gain += span.ball(weight) * lesser
        require(not any(over(*pair) for pair in permutations(loads, 2)), "two ends are nested")
        require(all(load <= 1 for load in loads.values()), "the weights of a cylinder pass 1")

    def enough(part: Span) -> bool:
        left = part.ends(figure.square)[0].sqrt() - part.ball(depth)
        return bool(part.ends(parts.system.s)[1] * part.ends(figure.mass)[1] <= gain * left)

    require(span.on_halves(enough, 2), "the rates are not shown to be large enough")
