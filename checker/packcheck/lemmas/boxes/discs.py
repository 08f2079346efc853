"""Lemma "discs": cylinders as balls in floats, with radii that cover all rounding.

Take a cylinder with the map x ↦ a + r·O·x. It has a float vector z and a float matrix A, and floats
that bound r, |z − a| and the operator norm of A − r·O from above: its ratio, slack and drift.
So ‖A‖ ≤ ratio + drift. Its child by a piece (z′, A′) has z + A·z′ and A·A′, off by at most

    slack + drift·|a′| + ‖A‖·slack′        and        drift·r′ + ‖A‖·drift′.

With u = 2^-53, a product with A rounds by at most 2n²·u·‖A‖ times the norm of the other factor. The
slack and the drift of a piece include that. The sum rounds by at most 2u times its length. Each
bound is itself made by a few roundings of terms that are not negative, which `raised` covers.

A disc's radius is ratio·ρ + slack + grain. The grain is 2^-48·n·(n + DEPTH) times a length K that
is at least |z|, that radius, and the `reach`. It pays for a test of z against a point, a cube or a
slab, whose coordinates and lengths are within 2·reach, and are off by at most DEPTH·u·reach each.
Such a test makes a few roundings of each coordinate and n of their sum, and so errs by less than
√n·(2·DEPTH + 8n + 64)·u·K in all. Squares that underflow cost less than FLOOR.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from flint import arb, arb_mat

from packcheck.cylinders import Cylinder, Space, length
from packcheck.floats import HUGE, TINY, Array, U
from packcheck.intervals import Interval
from packcheck.limits import Budget, require, tick

DEPTH = 64  # the most halvings of a cube
FLOOR = 2.0**-450
FIELDS = ("centre", "linear", "ratio", "slack", "drift", "heavy", "light", "level")


def above(x: arb) -> float:
    return Interval.between(x, x).high


def below(x: arb) -> float:
    return Interval.between(x, x).low


def raised(x: Array) -> Array:
    return x * (1 + 16 * U) + TINY


def norms(v: Array) -> Array:
    """The length of each column."""
    result: Array = np.sqrt(np.einsum("ij,ij->j", v, v))
    return result


def in_floats(cylinders: Sequence[Cylinder], n: int) -> dict[str, Array]:
    """The `FIELDS`, with the cylinders along the last axis."""

    def rough(x: arb_mat) -> tuple[Array, float]:
        mid = [[float(entry) for entry in row] for row in x.tolist()]
        off = length(x - arb_mat(mid))
        if x.nrows() == x.ncols():  # ‖M‖² is at most the largest row sum times that of a column
            rows = [[abs(entry).upper() for entry in row] for row in (x - arb_mat(mid)).tolist()]
            sums = (sum(line, arb(0)).upper() for line in (*rows, *zip(*rows, strict=True)))
            off = off.min(max(sums))
        return np.array(mid), above(off + 2 * n * n * U * length(arb_mat(mid)))

    unit, found = arb_mat(np.eye(n).tolist()), []
    for y in cylinders:
        ratio = above(y.ratio)
        (z, slack), (a, drift) = rough(y.anchor), rough(y.turned(unit) * y.ratio)
        masses = above(y.mass), max(0.0, below(y.mass))
        found.append((z[:, 0], a, ratio, slack, drift, *masses, y.level))
    columns = zip(FIELDS, zip(*found, strict=True), strict=True)
    return {name: np.stack(values, axis=-1) for name, values in columns}


class Discs:
    """The cylinders that have been asked for, by their numbers. The copies come first."""

    centre: Array  # n rows
    linear: Array
    ratio: Array
    slack: Array
    drift: Array
    heavy: Array  # at least the mass
    light: Array  # at most the mass
    level: Array
    radius: Array
    copy: Array
    first: Array  # the number of the first child, or 0 if the children are not made yet

    def __init__(self, space: Space, rho: arb, copies: Sequence[Cylinder], reach: float) -> None:
        self.n, self.rho, self.reach = space.system.n, above(rho), reach
        self.pieces, self.letters = in_floats(space.pieces, self.n), np.arange(len(space.pieces))
        self.steps = np.array([above(length(piece.anchor)) for piece in space.pieces])
        self.count, self.capacity = 0, 0
        self.room = Budget.memory // (16 * (9 + self.n + self.n**2))
        self.add(in_floats(copies, self.n) | {"copy": np.arange(len(copies))})

    def add(self, new: dict[str, Array]) -> None:
        n, start, stop = self.n, self.count, self.count + len(new["ratio"])
        require(stop <= self.room, "the cylinders need too much memory")
        radius = new["ratio"] * self.rho + new["slack"]
        scale = np.abs(new["centre"]).sum(axis=0) + radius + self.reach
        require(bool((scale + new["heavy"] < HUGE).all()), "a number is too large for floats")
        new["radius"] = raised(radius + 2.0**-48 * n * (n + DEPTH) * scale + FLOOR)
        new["first"] = np.zeros(stop - start, dtype=np.intp)
        grow = stop > self.capacity
        self.capacity = min(self.room, 2 * stop) if grow else self.capacity
        for name, values in new.items():
            if grow:
                longer = np.empty((*values.shape[:-1], self.capacity), dtype=values.dtype)
                if start:
                    longer[..., :start] = getattr(self, name)[..., :start]
                setattr(self, name, longer)
            getattr(self, name)[..., start:stop] = values
        self.count = stop

    def split(self, parents: Array) -> None:
        n, count, piece = self.n, len(self.letters), self.pieces
        require(
            self.count + count * len(parents) <= self.room, "the cylinders need too much memory"
        )
        z, a, ratio, slack, drift, heavy, light, level = (
            getattr(self, name).take(parents, axis=-1) for name in FIELDS
        )
        centre = z[:, :, None] + np.einsum("jkp,ki->jpi", a, piece["centre"])
        size, outer = ratio + drift, np.multiply.outer
        slack = slack[:, None] + outer(drift, self.steps) + outer(size, piece["slack"])
        new = {
            "centre": centre,
            "linear": np.einsum("jkp,kli->jlpi", a, piece["linear"]),
            "ratio": raised(outer(ratio, piece["ratio"])),
            "slack": raised(slack + 4 * U * np.abs(centre).sum(axis=0) + n * TINY),
            "drift": raised(outer(drift, piece["ratio"]) + outer(size, piece["drift"])),
            "heavy": raised(outer(heavy, piece["heavy"])),
            "light": np.maximum(outer(light, piece["light"]) * (1 - 4 * U) - TINY, 0.0),
            "level": np.add.outer(level, piece["level"]),
        }
        new = {name: x.reshape(*x.shape[:-2], -1) for name, x in new.items()}
        self.first[parents] = self.count + count * np.arange(len(parents))
        self.add(new | {"copy": self.copy.take(parents).repeat(count)})

    def children(self, parents: Array) -> Array:
        """Of cylinders that are all different."""
        tick()
        first = self.first.take(parents)
        if not first.all():
            self.split(parents[first == 0])
            first = self.first.take(parents)
        return np.add.outer(first, self.letters).ravel()

    def slip(self) -> float:
        """Bounds the relative error of a sum of masses in which no cylinder comes twice."""
        return 2 * U * (self.count + 8)
