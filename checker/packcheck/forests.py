"""Forests of cylinders, read from their strings: part 9 of the specification."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from flint import arb

from packcheck.batches import Batch, Model, Size
from packcheck.cylinders import Cylinder
from packcheck.floats import Array
from packcheck.limits import require, tick

Symmetries = tuple[int, ...]
# For a cylinder's current symmetries: the letter, the count and the symmetries of each child.
Branching = Callable[[Symmetries], list[tuple[int, int, Symmetries]]]


class Kind(NamedTuple):
    """All that a cylinder of a forest is, but for its position. A forest has few kinds."""

    size: Size
    length: int
    letter: int  # its last; or for a copy, its place in the list
    weight: int
    current: Symmetries


class Forest:
    """Each array has an entry for each cylinder, in the order of the string."""

    def __init__(
        self,
        model: Model,
        copies: list[Cylinder],
        text: str,
        current: Symmetries = (),
        branching: Branching | None = None,  # needed only with current symmetries
    ) -> None:
        require(len(text) < model.room, "the forest needs too much memory")
        self.model, self.copies = model, copies
        self.kinds = [Kind(model.size(y), 0, k, 1, current) for k, y in enumerate(copies)]
        self.kind, self.parent = self.read(text, branching)
        marks = np.frombuffer(text.encode("ascii"), dtype=np.uint8)
        self.split, self.live, self.gone = (marks == ord(mark) for mark in "*10")
        self.letter = np.array([kind.letter for kind in self.kinds]).take(self.kind)
        length = np.array([kind.length for kind in self.kinds]).take(self.kind)
        # The cylinders of each length, from the copies on.
        self.rows = np.split(length.argsort(kind="stable"), np.bincount(length).cumsum()[:-1])
        self.alive = self.summed(self.live.astype(np.int64)) > 0  # whether it has a leaf `1`
        self.known: dict[int, Cylinder] = {}

    def __len__(self) -> int:
        return len(self.kind)

    def read(self, text: str, branching: Branching | None) -> tuple[Array, Array]:
        """The place of each cylinder's kind in `kinds`, and its parent, or −1 for a copy."""
        space, places = self.model.space, dict[Kind, int]()

        def children(kind: Kind) -> list[int]:
            """Their kinds, with the last first."""
            tick()
            require(len(self.kinds) < space.room, "the forest needs too much memory")
            plain = [(i, 1, kind.current) for i in range(len(space.pieces))]
            found = []
            for i, count, current in (
                branching(kind.current) if branching and kind.current else plain
            ):
                child = Kind(
                    kind.size.children[i], kind.length + 1, i, kind.weight * count, current
                )
                if child not in places:
                    places[child] = len(self.kinds)
                    self.kinds.append(child)
                found.append(places[child])
            return found[::-1]

        below: dict[int, list[int]] = {}
        kinds, parents = [], []
        waiting, above = list(range(len(self.copies)))[::-1], [-1] * len(self.copies)
        for place, mark in enumerate(text):
            if not waiting:
                break
            kinds.append(k := waiting.pop())
            parents.append(above.pop())
            if mark == "*":
                if k not in below:
                    below[k] = children(self.kinds[k])
                waiting += below[k]
                above += [place] * len(below[k])
                if len(waiting) > len(text):
                    break
        require(not waiting, "the forest ends before its last tree does")
        require(len(kinds) == len(text) > 0, "the forest goes on after its last tree ends")
        return np.array(kinds), np.array(parents)

    @cached_property
    def batch(self) -> Batch:
        """All the cylinders, in floats."""
        batches, column = [self.model.batch(self.copies)], np.zeros(len(self), dtype=np.intp)
        for above, row in zip(self.rows, self.rows[1:], strict=False):
            split = self.split[above].nonzero()[0]
            column[above[split]] = np.arange(len(split))
            children = batches[-1].take(split).children()
            batches.append(children.take(self.letter[row] * len(split) + column[self.parent[row]]))
        column[np.concatenate(self.rows)] = np.arange(len(self))
        return Batch.join(batches).take(column)

    def cylinder(self, place: int) -> Cylinder:
        """One cylinder, in balls."""
        tick()
        space, path = self.model.space, []
        if len(self.known) > space.room // 4:
            self.known.clear()
        while place not in self.known and self.parent[place] >= 0:
            path.append(place)
            place = int(self.parent[place])
        y = self.known[place] if place in self.known else self.copies[self.letter[place]]
        for place in reversed(path):
            y = self.known[place] = space.child(y, space.pieces[self.letter[place]])
        return y

    def summed(self, values: Array) -> Array:
        """For each cylinder, the sum of the whole numbers that it and those below it have."""
        sums = values.copy()
        for row in reversed(self.rows[1:]):
            tick()
            np.add.at(sums, self.parent[row], sums[row])
        return sums

    def live_kinds(self) -> list[tuple[int, Kind, int]]:
        """Each kind that a leaf `1` has, between its place and the count of such leaves."""
        counts = np.bincount(self.kind[self.live]).tolist()
        return [(k, self.kinds[k], count) for k, count in enumerate(counts) if count]

    def live_mass(self) -> arb:
        return sum((kind.size.mass * (kind.weight * n) for _, kind, n in self.live_kinds()), arb(0))
