"""Lemma "side": a set lies on one side of a plane, or not far on that side of it."""

from __future__ import annotations

from typing import NamedTuple

from flint import arb, arb_mat

from packcheck.batches import Batch
from packcheck.cylinders import Cylinder, dot, length
from packcheck.floats import Array, Floats
from packcheck.lemmas.ground.enclosure import Hull


class HalfSpace(NamedTuple):
    """u·x ≤ t + d₁·give, where d₁ bounds the diameters in the case that uses it."""

    u: arb_mat
    t: arb
    give: arb

    def excludes(self, hull: Hull, z: Cylinder, d1: arb) -> bool:
        least = dot(self.u, z.anchor) + z.ratio * hull.support(z, self.u)[0]
        return bool(least > self.t + d1 * self.give)

    def excludes_in_floats(self, z: Batch, d1: arb) -> Array:
        u = Floats.matrix(self.u)
        least = (u * z.anchor).sum() + z.ratio * z.support(u, high=False)
        return (least - Floats.of(self.t + d1 * self.give)).positive()


def sides(u: arb_mat, t: arb) -> tuple[HalfSpace, HalfSpace]:
    """Each set lies in one of the two."""
    return HalfSpace(u, t, arb(0)), HalfSpace(-u, -t, length(u))
