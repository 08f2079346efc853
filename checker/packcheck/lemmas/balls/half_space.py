"""Lemma "half-space": a cylinder lies on one side of a plane."""

from __future__ import annotations

from packcheck.cylinders import Cylinder, Space, dot
from packcheck.lemmas.ground.enclosure import Hull
from packcheck.maps import Map, Vector, inner, minus
from packcheck.reading import Word
from packcheck.reals import Real


def beyond(space: Space, hull: Hull, word: Word, y: Vector, normal: Vector, level: int) -> bool:
    """The ties are taken about the file's own origin."""
    nu, y_ball, span = space.column(normal), space.column(y) - space.origin, space.span
    stack: list[tuple[Cylinder, Map, list[tuple[Vector, Real]]]]
    stack = [(space.cylinder(word), space.system.map(word), [])]
    while stack:
        z, f, ancestors = stack.pop()
        if dot(nu, z.anchor - y_ball) + z.ratio * hull.support(z, nu)[0] > 0:
            continue
        nu_w = [inner(column, normal) for column in zip(*f.turn, strict=True)]
        beta = inner(normal, minus(f.shift, y)) / f.ratio
        if any(span.equal(nu_w, v) and span.at_least_zero(beta - b) for v, b in ancestors):
            continue
        if z.level >= level:
            return False
        line = [*ancestors, (nu_w, beta)]
        for child, g in zip(space.children(z, len(stack)), space.system.maps, strict=True):
            stack.append((child, f.after(g), line))
    return True
