"""The parts g(E_w) of a proof by chords: by their words, exactly, and in intervals or balls."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, reduce
from typing import Any

from flint import arb

from packcheck.copies import copy_map, reduced
from packcheck.cylinders import Cylinder, Space
from packcheck.limits import MAX_LETTERS, Budget, require, tick
from packcheck.maps import Map, Vector, minus
from packcheck.reading import Json, Part, Point, View, Word
from packcheck.reals import Real, midpoint, power, rational, total
from packcheck.system import System

Number = Any  # an Interval or an arb
Numbers = Sequence[Number]


def over(a: Part, b: Part) -> bool:
    return a.copy == b.copy and b.word[: len(a.word)] == a.word


def overlap(a: Part, b: Part) -> bool:
    return over(a, b) or over(b, a)


def around(point: Point, letters: int) -> Part:
    """The part with a word of that length that holds the point."""
    prefix, period = point.address
    return Part(point.copy, (prefix + period * (letters // len(period) + 1))[:letters])


def holds(part: Part, point: Point) -> bool:
    return around(point, len(part.word)) == part


class Parts:
    """Exact numbers of the parts, about the file's own origin."""

    def __init__(self, system: System, proof: Json) -> None:
        self.system, listed = system, proof["views"]
        self.views: list[View] = listed["typical"] if listed else [(0,)]
        copies = listed["copies"] if listed else [{"from": (), "to": ()}]
        self.copies = [reduced(copy["from"], copy["to"]) for copy in copies]
        self.vertices = [system.point(address) for address in proof["enclosure"]["vertices"]]
        self.masses = [power(r, system.s) for r in system.ratios]
        if len(set(system.ratios)) == 1:
            self.masses = [rational(1) / rational(len(system.maps))] * len(system.maps)

    def product(self, factors: list[Real], part: Part) -> Real:
        u, v = self.copies[part.copy]
        top, bottom = ([factors[i] for i in word] for word in (v + part.word, u))
        return math.prod(top, start=rational(1)) / math.prod(bottom, start=rational(1))

    def ratio(self, part: Part) -> Real:
        return self.product(self.system.ratios, part)

    def mass(self, part: Part) -> Real:
        return self.product(self.masses, part)

    def map(self, part: Part) -> Map:
        u, v = self.copies[part.copy]
        return copy_map(self.system, u, v + part.word)

    def point(self, point: Point) -> Vector:
        return self.map(Part(point.copy, ())).apply(self.system.point(point.address))

    def corners(self, part: Part) -> list[Vector]:
        """They are built as points are, so that a corner and its address give one formula."""
        maps = [self.system.maps[i] for i in reversed(part.word)] + [self.map(Part(part.copy, ()))]
        return [reduce(lambda x, f: f.apply(x), maps, q) for q in self.vertices]


def dot(u: Numbers, v: Numbers) -> Number:
    result = u[0] * v[0]
    for k in range(1, len(u)):
        result = result + u[k] * v[k]
    return result


def between(a: Numbers, b: Numbers) -> Numbers:
    """The vector from a to b."""
    return [y - x for x, y in zip(a, b, strict=True)]


@dataclass(eq=False, slots=True)
class Shape:
    """A cylinder, with the map x ↦ anchor + ratio·O·(x − pivot). Only a piece has a pivot."""

    level: int
    ratio: Number
    mass: Number
    columns: list[Numbers] | None  # those of O. None stands for 1
    anchor: Numbers
    pivot: Numbers | None = None
    part: Part = Part(0, ())  # noqa: RUF009


class Shapes:
    """The parts in one arithmetic, about the origin of the space.

    `number` encloses what lies between two balls. Lemma "corners" must hold, as there is no pad.
    """

    def __init__(
        self, space: Space, parts: Parts, copies: list[Cylinder], number: Callable[..., Number]
    ) -> None:
        system, self.space = space.system, space
        origin = [total(xs) / rational(len(xs)) for xs in zip(*system.fixed, strict=True)]
        if space.fixed_origin:
            origin = [midpoint(x) for x in space.origin.entries()]
        self.origin, self.number, enclose = origin, number, self.enclose

        def convert(balls: list[arb]) -> Numbers:
            return [number(x, x) for x in balls]

        def of_copy(g: Cylinder) -> Shape:
            rows = None if g.turn is None else g.turn.transpose().tolist()
            ratio, mass, *anchor = convert([g.ratio, g.mass, *g.anchor.entries()])
            columns = None if rows is None else [convert(row) for row in rows]
            return Shape(g.level, ratio, mass, columns, anchor)

        self.zero, self.copies = number(arb(0), arb(0)), [of_copy(g) for g in copies]
        self.pieces = []
        for i, f in enumerate(system.maps):
            ratio, mass, *p = enclose([f.ratio, parts.masses[i], *minus(system.fixed[i], origin)])
            turned = zip(*f.turn, strict=True)
            columns = [enclose(list(c)) for c in turned] if system.turns[i] else None
            piece = Shape(space.pieces[i].level, ratio, mass, columns, p, p)
            if system.family and system.shifted[i]:
                piece = replace(piece, anchor=enclose(minus(f.apply(origin), origin)), pivot=None)
            self.pieces.append(piece)
        self.vertices = [enclose(minus(q, origin)) for q in parts.vertices]
        squares = (arb(dot(q, q).upper()) for q in self.vertices)
        (self.rho,) = convert([reduce(arb.max, squares).sqrt()])
        self.size = Budget.memory // max(1, space.room)  # the bytes of a shape, without its word
        self.room = Budget.memory // (self.size + 8 * MAX_LETTERS)
        remember = lru_cache(self.room // 4)
        self.image, self.shape = remember(self.make_image), remember(self.make_shape)
        self.distances = remember(self.find_distances)

    def enclose(self, xs: Vector) -> Numbers:
        return [self.number(*self.space.span.ends(x)) for x in xs]

    def point(self, x: Vector) -> Shape:
        """A single point, as a cylinder of ratio 0."""
        return Shape(2**64, self.zero, self.zero, None, self.enclose(minus(x, self.origin)))

    def make_image(self, f: Shape, y: Shape) -> Shape:
        tick()
        x, columns = y.anchor if f.pivot is None else between(f.pivot, y.anchor), y.columns
        if f.columns is not None:
            rows = list(zip(*f.columns, strict=True))
            x = [dot(row, x) for row in rows]
            columns = [[dot(row, c) for row in rows] for c in columns] if columns else f.columns
        anchor = [p + f.ratio * t for p, t in zip(f.anchor, x, strict=True)]
        return Shape(f.level + y.level, f.ratio * y.ratio, f.mass * y.mass, columns, anchor)

    def make_shape(self, copy: int, word: Word) -> Shape:
        """From the last letter to the first, which is far tighter over a range."""
        require(len(word) <= MAX_LETTERS, "the word of a part is too long")
        y = self.copies[0]
        for i in reversed(word):
            y = self.image(self.pieces[i], y)
        return replace(self.image(self.copies[copy], y) if copy else y, part=Part(copy, word))

    def children(self, y: Shape, held: int) -> list[Shape]:
        tick()
        require(held < self.room, "the parts need too much memory")
        require(not y.ratio.upper() < self.space.tiny, "a part is too small for the precision")
        return [self.shape(y.part.copy, (*y.part.word, i)) for i in range(len(self.pieces))]

    def support(self, y: Shape, v: Numbers) -> tuple[Number, Number]:
        """low_Y(v) and high_Y(v)."""
        if y.columns is not None:
            v = [dot(column, v) for column in y.columns]
        low = high = dot(v, self.vertices[0])
        for q in self.vertices[1:]:
            along = dot(v, q)
            low, high = low.min(along), high.max(along)
        return low, high

    def find_distances(self, x: Shape, y: Shape) -> tuple[Any, Any]:
        """Lemma "distances": the lower end of near and the upper end of far, which are exact."""
        tick()
        v = between(x.anchor, y.anchor)
        low_y, high_y = self.support(y, v)
        low_x, high_x = (low_y, high_y) if x.columns is y.columns else self.support(x, v)
        square, reach = dot(v, v), (x.ratio + y.ratio) * self.rho
        along = square + (y.ratio * low_y - x.ratio * high_x)
        high = y.ratio * high_y - x.ratio * low_x
        apart = along > self.zero and square > self.zero
        near = (along * along / square).lower() if apart else 0.0
        return near, (square + (high + high) + reach * reach).upper()
