"""Lemma "figure": a ball or a set whose mass is known exactly."""

from __future__ import annotations

from itertools import combinations, combinations_with_replacement, product

from packcheck.cylinders import Cylinder, Space, single
from packcheck.lemmas.ground.distances import apart, within
from packcheck.lemmas.ground.enclosure import Hull
from packcheck.limits import require, tick
from packcheck.maps import Vector, inner, minus, squared_distance
from packcheck.parts import Parts, over, overlap
from packcheck.reading import Json, Part, Point, View, numbered
from packcheck.reals import Real, power, rational, total
from packcheck.ties import Span


class Figure:
    """A figure of the proof, counted from 1, whose copies must be in the view."""

    def __init__(self, parts: Parts, proof: Json, quantity: str, number: int, view: View) -> None:
        entry = numbered(proof["chords"]["figures"], number, "figure")
        self.parts, self.quantity, self.view = parts, quantity, view
        self.inside: list[Part] = entry["inside"]
        self.contacts: list[Point] = entry["contacts"]
        self.start, self.end = Point(0, entry["from"]), entry["to"]
        require(1 <= len(self.inside) <= 256, "a figure has not 1 to 256 parts")
        clash = any(overlap(a, b) for a, b in combinations(self.inside, 2))
        require(not clash, "two parts of a figure overlap")
        named = {x.copy for x in (*self.inside, *self.contacts, self.end)}
        require(named <= set(view), "a figure names a copy that is not in the view")
        self.z, s = parts.point(self.start), parts.system.s
        self.square = squared_distance(self.z, parts.point(self.end))  # ℓ²
        self.mass = total(map(parts.mass, self.inside))
        size = power(rational(1 if quantity == "hausdorff" else 4) * self.square, s / rational(2))
        # The same number twice: for Lemma "powers", and with masses that balls enclose tightly.
        self.formula = size / total(power(parts.ratio(part), s) for part in self.inside)
        self.value = size / self.mass

    def require_length(self, span: Span) -> None:
        require(span.ball(self.square) > 0, "the length of a figure is not shown to be positive")

    def room(self, p: Vector, q: Vector) -> Real:
        """At least zero if the points are at most ℓ apart."""
        return self.square - squared_distance(p, q)


def first_figure(parts: Parts, proof: Json, quantity: str) -> Figure:
    return Figure(parts, proof, quantity, 1, numbered(parts.views, proof["chords"]["view"], "view"))


def check_figure(
    space: Space, hull: Hull, copies: list[Cylinder], figure: Figure, proof: Json
) -> None:
    """Show that the measure is at least the figure's value for P, and at most that for C and H."""
    span, corners = space.span, figure.parts.corners
    figure.require_length(span)
    square, centre = span.ball(figure.square), single(space.point(figure.start.address))
    if figure.quantity == "packing":
        to = proof["window"]["to"]
        require(span.at_least_zero(to * to - figure.square), "the figure is longer than the window")
        stack = [(Part(k, ()), copies[k]) for k in figure.view]
        while stack:
            part, y = stack.pop()
            if part in figure.inside:
                continue
            if not any(over(part, other) for other in figure.inside):
                if apart(hull, square)(centre, y) or beyond(span, figure, corners(part)):
                    continue
                require(y.level < proof["chords"]["level"], "a part is not shown to miss the ball")
            children = enumerate(space.children(y, len(stack)))
            stack += [(Part(part.copy, (*part.word, i)), child) for i, child in children]
        return
    sets = [
        (space.child(copies[p.copy], space.cylinder(p.word)), corners(p)) for p in figure.inside
    ]
    pairs = list(product([(centre, [figure.z])], sets))
    if figure.quantity == "hausdorff":
        pairs = list(combinations_with_replacement(sets, 2))
    for (x, ps), (y, qs) in pairs:
        tick()
        rooms = (figure.room(p, q) for p, q in product(ps, qs))
        shown = within(hull, square)(x, y) or all(map(span.at_least_zero_on_halves, rooms))
        require(shown, "the parts of the figure are not shown to be within its length")


def beyond(span: Span, figure: Figure, corners: list[Vector]) -> bool:
    """Whether a plane through one of the corners parts them all from the open ball."""
    return any(
        span.at_least_zero(rational(0) - figure.room(p, figure.z))
        and all(span.at_least_zero(inner(minus(q, p), minus(p, figure.z))) for q in corners)
        for p in corners
    )
