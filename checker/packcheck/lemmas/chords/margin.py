"""Lemma "margin": closing a bundle that holds the chord of a figure."""

from __future__ import annotations

from functools import reduce
from itertools import combinations, count

from flint import arb

from packcheck.lemmas.chords.figure import Figure, without_beginning
from packcheck.limits import Rejected, require, tick
from packcheck.maps import Vector, inner, minus, squared_distance
from packcheck.parts import around, holds, over, overlap
from packcheck.reading import Part, Point
from packcheck.reals import Real, rational, total
from packcheck.ties import Span


def part_of_contact(figure: Figure, contact: Point) -> Part:
    """W."""
    holder = next((part for part in figure.inside if holds(part, contact)), None)
    if figure.quantity != "packing":
        if holder is None:
            raise Rejected("no part of inside holds a contact")
        return holder
    require(holder is None, "a part of inside holds a contact")
    for letters in count():  # it ends at the length of the longest word of inside, or sooner
        tick()
        part = around(contact, letters)
        if not any(overlap(part, other) for other in figure.inside):
            break
    return part


def contact_ties(figure: Figure, x: Part) -> list[Real]:
    """If none of these is negative, each centre in X has a contact."""
    parts, zero = figure.parts, rational(0)
    ys = [parts.point(contact) for contact in figure.contacts]
    if figure.quantity == "hausdorff":
        return []
    if figure.quantity == "centred":
        pull = [total(xs) for xs in zip(*(minus(figure.z, y) for y in ys), strict=True)]
        turned: Vector = [inner(column, pull) for column in zip(*parts.map(x).turn, strict=True)]
        rest = parts.system.point(without_beginning(figure.start.address, len(x.word)))  # z′
        ties = [inner(minus(q, rest), turned) for q in parts.vertices]
        return ties + [zero - figure.room(figure.z, y) for y in ys]
    if len(ys) == 1:
        return [figure.room(q, ys[0]) for q in parts.corners(x)]
    require(len(ys) == 2 and parts.system.n == 1, "there are too many contacts")
    ties = [zero - inner(minus(q, ys[0]), minus(q, ys[1])) for q in parts.corners(x)]
    return [*ties, rational(4) * figure.square - squared_distance(*ys)]


def check_frontier(figure: Figure, frontier: list[Part]) -> None:
    inside = figure.inside
    for z in frontier:
        tick()
        if figure.quantity == "packing":
            require(not any(overlap(part, z) for part in inside), "the frontier overlaps inside")
        else:
            require(any(over(part, z) for part in inside), "the frontier is not all in inside")


def contact_parts(figure: Figure) -> list[Part]:
    hausdorff = figure.quantity == "hausdorff"
    require(hausdorff != bool(figure.contacts), "contacts are needed for P and C, and not for H")
    return [part_of_contact(figure, y) for y in figure.contacts or [figure.start, figure.end]]


def close_by_margin(span: Span, figure: Figure, x: Part, y: Part, frontier: list[Part]) -> None:
    """Show that each set of the bundle keeps the figure's value."""
    parts, hausdorff = figure.parts, figure.quantity == "hausdorff"
    require(holds(x, figure.start) and holds(y, figure.end), "the bundle lacks the figure's chord")
    check_frontier(figure, frontier)
    masses = [parts.mass(part) for part in contact_parts(figure)]
    ratios = parts.ratio(x) + parts.ratio(y)

    def small_enough(part: Span) -> bool:
        ball, s = part.ball, part.ball(parts.system.s)
        squares = (ball(squared_distance(p, q)) for p, q in combinations(parts.vertices, 2))
        slack = ball(ratios) * reduce(arb.max, squares, arb(0)).sqrt()  # T
        r_min = reduce(arb.min, map(ball, parts.system.ratios))
        least = reduce(arb.min, map(ball, masses), (r_min * ball(ratios) / (1 + hausdorff)) ** s)
        left = ball(figure.square).sqrt() - slack
        return bool(s < 1 and left > 0 and s * slack * ball(figure.mass) <= least * left)

    require(span.on_halves(small_enough), "s < 1 and the margin are not shown")
    shown = all(map(span.at_least_zero_on_halves, contact_ties(figure, x)))
    require(shown, "a centre is not shown to have a contact")
