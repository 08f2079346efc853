"""Lemma "enclosure": a padded convex hull that holds the attractor."""

from __future__ import annotations

from functools import reduce

from flint import arb, arb_mat

from packcheck.cylinders import Cylinder, Space, length
from packcheck.limits import require, tick
from packcheck.reading import Json


class Hull:
    def __init__(self, space: Space, enclosure: Json, padded: bool = True) -> None:
        """A hull that is not `padded` holds the attractor only once Lemma "corners" is shown."""
        addresses = enclosure["vertices"]
        vertices = [space.point(address) for address in addresses]
        simplices = iter(enclosure["simplices"])

        def delta(z: arb_mat) -> arb:
            tick()
            simplex: list[int] = next(simplices, [])
            require(1 <= len(simplex) <= space.system.n + 1, "a simplex is lacking or misshapen")
            require(all(1 <= k <= len(vertices) for k in simplex), "a simplex has no such vertex")
            first, *others = (vertices[k - 1] for k in simplex)
            if not padded:
                return arb(0)
            if not others:
                return length(z - first)
            edges = arb_mat([(a - first).entries() for a in others])
            rough = edges.mid()
            guess = (rough * rough.transpose()).solve(rough * (z - first).mid(), nonstop=True)
            weights = [x.mid() if x.is_finite() and x.mid() > 0 else 0 for x in guess.entries()]
            scale = arb(1).max(sum(weights, arb(0)))
            return length(z - first - edges.transpose() * arb_mat([[x] for x in weights]) / scale)

        pad = arb(0)
        for i, f in enumerate(space.pieces):
            if f.turn is not None:
                for q in vertices:
                    pad = pad.max(delta(f.anchor + f.turn * q * f.ratio) / (1 - f.ratio))
            elif ((), (i,)) not in addresses:
                pad = pad.max(delta(space.point(((), (i,)))))
        require(next(simplices, None) is None, "a simplex is left over")
        self.vertices, self.pad = arb_mat([q.entries() for q in vertices]), pad.abs_upper()
        self.rho = (reduce(arb.max, map(length, vertices)) + self.pad).abs_upper()
        require(pad.is_finite() and self.rho.is_finite(), "the enclosure is not bounded")

    def support(self, y: Cylinder, v: arb_mat) -> tuple[arb, arb]:
        """low_Y(v) and high_Y(v)."""
        dots = (self.vertices * y.turned_back(v)).entries()
        low, high = reduce(arb.min, dots), reduce(arb.max, dots)
        if self.pad.is_zero():
            return low, high
        pad = self.pad * sum(map(abs, v.entries()))
        return low - pad, high + pad
