"""Many cylinders at once, in arrays of floats. Each array has one column for each cylinder."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress

import numpy as np
from flint import arb, arb_mat

from packcheck.cylinders import Cylinder, Space, dot
from packcheck.floats import Array, Floats, rounded
from packcheck.lemmas.ground.enclosure import Hull
from packcheck.limits import Budget, require, tick


class Size:
    """The level, ratio and mass that many cylinders share. Masses stay in balls."""

    def __init__(self, model: Model, sample: Cylinder) -> None:
        self.model, self.sample = model, sample
        self.level, self.ratio, self.mass = sample.level, Floats.of(sample.ratio), sample.mass

    @cached_property
    def children(self) -> list[Size]:
        below = self.model.space.children(self.sample, 4 * len(self.model.sizes))
        return [self.model.size(y) for y in below]


def distinct(sizes: Sequence[Size]) -> tuple[list[Size], Array]:
    """The sizes without repeats, and the place of each given one among those."""
    places: dict[Size, int] = {}
    which = [places.setdefault(size, len(places)) for size in sizes]
    return list(places), np.array(which, dtype=np.intp)


class Model:
    """The maps and the enclosure in floats."""

    def __init__(self, space: Space, hull: Hull) -> None:
        self.space, self.hull, self.n = space, hull, space.system.n
        self.sizes: dict[object, Size] = {}
        self.turns = any(space.system.turns)
        self.vertices = Floats.matrix(hull.vertices)
        self.pad, self.rho = Floats.of(hull.pad), Floats.of(hull.rho)
        anchors = [piece.anchor for piece in space.pieces]
        self.anchors = Floats.matrix(arb_mat([a.entries() for a in anchors]))  # a row for each map
        self.squares = Floats.of(*(dot(a, a) for a in anchors))[:, None]  # of their lengths
        self.backs = [self.back([piece])[:, :, 0] for piece in space.pieces if self.turns]
        # The most cylinders in one batch. Working on it takes some more arrays of its length.
        self.room = Budget.memory // (8 * (8 + 2 * self.n + 3 * self.n**2 * self.turns))

    def size(self, y: Cylinder) -> Size:
        key = y.level, y.tally.p, y.tally.q
        if key not in self.sizes:
            self.sizes[key] = Size(self, y)
        return self.sizes[key]

    def back(self, cylinders: Sequence[Cylinder]) -> Floats:
        """The transposes of the orthogonal parts."""
        axes = range(self.n)
        entries = (
            arb(int(j == k)) if y.turn is None else y.turn[k, j]
            for j in axes
            for k in axes
            for y in cylinders
        )
        return Floats.of(*entries).reshape(self.n, self.n, len(cylinders))

    def batch(self, cylinders: Sequence[Cylinder]) -> Batch:
        """Of at least one cylinder."""
        anchors = Floats.of(*(y.anchor[k, 0] for k in range(self.n) for y in cylinders))
        sizes, which = distinct([self.size(y) for y in cylinders])
        back = self.back(cylinders) if self.turns else None
        return Batch(self, sizes, which, anchors.reshape(self.n, len(cylinders)), back)

    def padded(self, x: Floats, v: Floats, pad: Floats, up: bool) -> Floats:
        """x ± pad·Σ|v_k|, with a multiple of ε for pad. A tiny term goes into the error."""
        if self.pad.size > 2.0**-60 * self.rho.size:
            return x + pad * abs(v).sum() if up else x - pad * abs(v).sum()
        most = (pad.size + pad.error) * (v.size + v.error) * self.n
        return rounded(x.mid, x.size, x.error + most, 0)


@dataclass(frozen=True)
class Batch:
    model: Model
    sizes: list[Size]
    which: Array  # the place of each cylinder's size in `sizes`
    anchor: Floats  # n rows
    back: Floats | None  # the n × n entries of Oᵀ. None stands for 1

    def __len__(self) -> int:
        return len(self.which)

    @cached_property
    def ratio(self) -> Floats:
        """That of each cylinder, or one that stands for all."""
        if len(self.sizes) == 1:
            return self.sizes[0].ratio
        return Floats.join([size.ratio for size in self.sizes]).take(self.which)

    def levels(self) -> Array:
        return np.array([size.level for size in self.sizes], dtype=np.int64).take(self.which)

    def mass(self, chosen: Array) -> arb:
        """That of the cylinders where `chosen` is true. They are counted, so no float enters."""
        if len(self.sizes) == 1:
            return self.sizes[0].mass * int(np.count_nonzero(chosen))
        counts = np.bincount(self.which[chosen]).tolist()
        return sum((self.sizes[k].mass * count for k, count in enumerate(counts) if count), arb(0))

    def take(self, columns: Array) -> Batch:
        tick()
        back = None if self.back is None else self.back.take(columns)
        if len(self.sizes) == 1 or len(columns) == 0:
            sizes, which = self.sizes[:1], np.zeros(len(columns), dtype=np.intp)
        else:
            sizes, which = self.sizes, self.which.take(columns)
            if not (used := np.bincount(which, minlength=len(sizes)) > 0).all():
                sizes, which = list(compress(sizes, used)), (used.cumsum() - 1).take(which)
        return Batch(self.model, sizes, which, self.anchor.take(columns), back)

    @staticmethod
    def join(parts: Sequence[Batch]) -> Batch:
        model = parts[0].model
        require(sum(map(len, parts)) < model.room, "the cylinders need too much memory")
        sizes, places = distinct([size for part in parts for size in part.sizes])
        starts = np.cumsum([0, *(len(part.sizes) for part in parts)])
        which = [places[k:].take(part.which) for k, part in zip(starts, parts, strict=False)]
        backs = [part.back for part in parts if part.back is not None]
        anchor = Floats.join([part.anchor for part in parts])
        back = Floats.join(backs) if model.turns else None
        return Batch(model, sizes, np.concatenate(which), anchor, back)

    def turned_back(self, v: Floats) -> Floats:
        """Oᵀv, for a column of v to each cylinder."""
        return v if self.back is None else (self.back * v).sum(axis=1)

    def support(self, v: Floats, high: bool) -> Floats:
        """high_Y(v) or low_Y(v) of Lemma "enclosure"."""
        extreme = self.model.vertices.extreme(self.turned_back(v), high)
        return self.model.padded(extreme, v, self.model.pad, high)

    def children(self) -> Batch:
        """Child i of cylinder k, both counted from 0, is in column i·len(self) + k."""
        tick()
        model, count = self.model, len(self.model.space.pieces)
        total = count * len(self)
        require(total < model.room, "the cylinders need too much memory")
        sizes, places = distinct([child for size in self.sizes for child in size.children])
        if len(sizes) == 1:
            which = np.zeros(total, dtype=np.intp)
        else:
            which = places.reshape(-1, count).T.take(self.which, axis=1).reshape(total)
        if self.back is None:
            turned, back = model.anchors[:, :, None], None
        else:
            turned = model.anchors @ self.back  # (O·a)_k = Σ a_j·(Oᵀ)_jk
            back = Floats.join([piece @ self.back for piece in model.backs]).measured()
        shift = turned.holding(turned.mid.swapaxes(0, 1).copy()) * self.ratio
        anchor = (self.anchor[:, None] + shift).reshape(model.n, total)
        return Batch(model, sizes, which, anchor, back)

    def moved(self, turn: Floats, shift: Floats) -> Batch:
        """The images under the isometry x ↦ turn·x + shift. They are only for measuring."""
        if self.back is None:
            product = turn[:, :, None]
        else:
            product = turn @ self.back.holding(self.back.mid.swapaxes(0, 1))
        back = product.holding(product.mid.swapaxes(0, 1))
        return replace(self, anchor=turn @ self.anchor + shift, back=back)
