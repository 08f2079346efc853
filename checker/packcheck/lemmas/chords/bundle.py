"""Lemma "bundle": the chords from one cylinder to another, and what their sets may hold."""

from __future__ import annotations

from typing import NamedTuple

from packcheck.limits import tick
from packcheck.parts import Numbers, Shape, Shapes, between, dot, over
from packcheck.reading import Part, View


class Bundle(NamedTuple):
    shapes: Shapes  # the arithmetic that its parts are in
    view: View
    x: Shape
    y: Shape
    met: list[Shape]  # besides X and Y
    settled: list[Shape]  # these and the next are the frontier
    waiting: list[Shape]

    def frontier(self) -> list[Shape]:
        return self.settled + self.waiting

    def moved(self, shapes: Shapes) -> Bundle:
        """The same bundle in another arithmetic."""
        lists = ([self.x, self.y], self.met, self.settled, self.waiting)
        (x, y), met, settled, waiting = ([shapes.shape(*z.part) for z in zs] for zs in lists)
        return Bundle(shapes, self.view, x, y, met, settled, waiting)


class Past:
    """The test whether a part is past Y, as seen from X."""

    def __init__(self, shapes: Shapes, x: Shape, y: Shape) -> None:
        self.shapes, self.y = shapes, y
        self.b: Numbers = between(x.anchor, y.anchor)
        self.low, high = shapes.support(y, self.b)
        self.high = y.ratio * high
        self.rough = [t.lower() for t in self.b]
        self.edge = (dot(y.anchor, self.b) + self.high).lower()
        self.reach = (x.ratio + y.ratio) * shapes.rho

    def shown(self, z: Shape) -> bool:
        shapes, y = self.shapes, self.y
        # A quick way to fail, which needs no rounding: the anchor of Z must be beyond all of Y.
        if dot([t.lower() for t in z.anchor], self.rough) < self.edge:
            return False
        a = between(y.anchor, z.anchor)
        low = self.low if z.columns is y.columns else shapes.support(z, self.b)[0]
        size = sum(map(abs, a), (y.ratio + z.ratio) * shapes.rho)
        return bool(dot(a, self.b) + (z.ratio * low - self.high) > size * self.reach)


def sift(bundle: Bundle, quantity: str) -> Bundle:
    shapes, x, y = bundle.shapes, bundle.x, bundle.y
    packing, hausdorff = quantity == "packing", quantity == "hausdorff"
    least, most = shapes.distances(x, y)
    watchers = [x, y, *bundle.met] if hausdorff else [x]
    ends = [] if packing else [(x, y), (y, x)] if hausdorff else [(x, y)]
    pasts, level = [Past(shapes, *pair) for pair in ends], min(x.level, y.level)
    settled, waiting, stack = list(bundle.settled), [], list(bundle.waiting)
    tick()
    while stack:
        z = stack.pop()
        inside, outside = True, False
        for watcher in watchers:
            near, far = shapes.distances(watcher, z)
            inside = inside and far < least
            if outside := near > most:
                break
        if inside if packing else outside:
            continue
        if outside if packing else inside:  # such a part of a set is not past its ends
            settled.append(z)
        elif any(past.shown(z) for past in pasts):
            continue
        elif z.level >= level:
            waiting.append(z)
        else:
            stack += shapes.children(z, len(stack) + len(settled) + len(waiting))
    return bundle._replace(settled=settled, waiting=waiting)


def split(bundle: Bundle) -> list[Bundle]:
    if bundle.x.level <= bundle.y.level:
        return [bundle._replace(x=x) for x in bundle.shapes.children(bundle.x, 0)]
    return [bundle._replace(y=y) for y in bundle.shapes.children(bundle.y, 0)]


def meet(bundle: Bundle, part: Part) -> list[Bundle]:
    """The sets that miss the part, and those that meet it."""
    met = [*bundle.met, bundle.shapes.shape(*part)]
    others: list[Shape] = []
    stack = bundle.frontier()
    while stack:
        z = stack.pop()
        if over(part, z.part):
            continue
        if over(z.part, part):
            stack += bundle.shapes.children(z, len(stack) + len(others))
        else:
            others.append(z)
    missing = bundle._replace(settled=[], waiting=others)
    return [missing, bundle._replace(met=met, settled=[], waiting=bundle.frontier())]
