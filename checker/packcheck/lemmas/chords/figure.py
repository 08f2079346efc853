"""Lemma "figure": a ball or a set whose mass is known exactly."""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations, combinations_with_replacement, product

from flint import arb

from packcheck.cylinders import Cylinder, Space, single
from packcheck.lemmas.ground.distances import apart, within
from packcheck.lemmas.ground.enclosure import Hull
from packcheck.limits import require, tick
from packcheck.maps import Vector, inner, minus, squared_distance
from packcheck.parts import Parts, Shape, Shapes, around, over, overlap
from packcheck.reading import Address, Json, Part, Point, View, numbered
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
        self.base, self.widths = Point(0, entry["base"] or entry["from"]), entry["widths"]
        require(1 <= len(self.inside) <= 256, "a figure has not 1 to 256 parts")
        clash = any(overlap(a, b) for a, b in combinations(self.inside, 2))
        require(not clash, "two parts of a figure overlap")
        named = {x.copy for x in (*self.inside, *self.contacts, self.end)}
        for diameter in self.widths["diameters"] if self.widths else []:
            named |= {diameter["from"].copy, diameter["to"].copy}
        require(named <= set(view), "a figure names a copy that is not in the view")
        self.z, s = parts.point(self.start), parts.system.s
        self.square = squared_distance(self.z, parts.point(self.end))  # ℓ²
        self.mass = total(map(parts.mass, self.inside))
        start, end, inside = self.start, self.end, self.inside
        if parts.system.family and named == {0}:
            start, end, inside = enlarged(start, end, inside)
        # The squared size and the mass of a figure with the same value.
        square = squared_distance(parts.point(start), parts.point(end))
        self.size_squared = rational(1 if quantity == "hausdorff" else 4) * square
        self.size_mass = total(map(parts.mass, inside))
        size = power(self.size_squared, s / rational(2))
        # The same number twice: for Lemma "powers", and with masses that balls enclose tightly.
        self.formula = size / total(power(parts.ratio(part), s) for part in inside)
        self.value = size / self.size_mass

    def require_length(self, span: Span) -> None:
        shown = (
            span.positive(self.square) if self.parts.system.family else span.ball(self.square) > 0
        )
        require(shown, "the length of a figure is not shown to be positive")

    def room(self, p: Vector, q: Vector) -> Real:
        """At least zero if the points are at most ℓ apart."""
        return self.square - squared_distance(p, q)


def without_beginning(address: Address, letters: int) -> Address:
    prefix, period = address
    k = max(0, letters - len(prefix)) % len(period)
    return prefix[letters:], period[k:] + period[:k]


def enlarged(start: Point, end: Point, inside: list[Part]) -> tuple[Point, Point, list[Part]]:
    """A figure of E, without the longest common beginning of its words (Lemma "best")."""
    most = min(len(part.word) for part in inside)
    words = [part.word for part in (*inside, around(start, most), around(end, most))]
    k = next((k for k in range(most) if len({word[k] for word in words}) > 1), most)
    start, end = (Point(0, without_beginning(x.address, k)) for x in (start, end))
    return start, end, [Part(0, part.word[k:]) for part in inside]


def attained_figures(parts: Parts, proof: Json, quantity: str) -> list[Figure]:
    view, count = (
        numbered(parts.views, proof["chords"]["view"], "view"),
        proof["chords"]["attained"],
    )
    return [Figure(parts, proof, quantity, k + 1, view) for k in range(count or 1)]


def check_rest(shapes: Shapes, figure: Figure, passes: Callable[[Shape], bool], level: int) -> None:
    """Show that the view, without the figure's parts, is made of cylinders that pass a test."""
    stack = [shapes.shape(k, ()) for k in figure.view]
    while stack:
        y = stack.pop()
        if y.part in figure.inside:
            continue
        if not any(over(y.part, other) for other in figure.inside):
            if passes(y):
                continue
            require(y.level < level, "a part is not shown to miss the ball")
        stack += shapes.children(y, len(stack))


def check_figure_of_family(shapes: Shapes, figure: Figure, proof: Json) -> None:
    """As `check_figure`, in intervals that are held by their ends."""
    span, corners, to = shapes.space.span, figure.parts.corners, proof["window"]["to"]
    (least, most), centre = span.ends(figure.square), shapes.point(figure.z)

    def misses(y: Shape) -> bool:
        return arb(shapes.distances(centre, y)[0]) >= most or beyond(span, figure, corners(y.part))

    if figure.quantity == "packing":
        short = to.value > 0 and span.at_least_zero(to * to - figure.square)
        require(short, "the figure is longer than the window")
        check_rest(shapes, figure, misses, proof["chords"]["level"])
        return
    sets = [(shapes.shape(*part), corners(part)) for part in figure.inside]
    pairs = list(product([(centre, [figure.z])], sets))
    if figure.quantity == "hausdorff":
        pairs = list(combinations_with_replacement(sets, 2))
    for (x, ps), (y, qs) in pairs:
        rooms = (figure.room(p, q) for p, q in product(ps, qs))
        shown = arb(shapes.distances(x, y)[1]) <= least or all(map(span.at_least_zero, rooms))
        require(shown, "the parts of the figure are not shown to be within its length")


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
