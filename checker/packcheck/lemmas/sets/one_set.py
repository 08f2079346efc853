"""Lemma "one set": the upper bound on the Hausdorff measure that one union of cylinders gives."""

from __future__ import annotations

import numpy as np
from flint import arb

from packcheck.batches import Model
from packcheck.cylinders import Cylinder
from packcheck.floats import CHUNK, Array
from packcheck.forests import Forest
from packcheck.lemmas.ground.distances import by_splitting, room_within, within
from packcheck.limits import require
from packcheck.reading import Json, numbered

TOO_WIDE = "two leaves of the set are not shown to be within its diameter"


def check_set(model: Model, views: list[list[Cylinder]], given: Json, upper: arb) -> None:
    space = model.space
    copies = [space.whole] if given["view"] is None else numbered(views, given["view"], "view")
    forest = Forest(model, copies, given["tree"])
    diameter, mass = space.span.ball(given["diameter"]), forest.live_mass()
    require(diameter > 0, "the set's diameter is not positive")
    require(mass > 0, "the set's mass is not shown to be positive")
    require(diameter**space.s / mass <= upper, "the upper bound is not shown")
    check_diameter(forest, diameter * diameter, min(given["level"], 2**62))


def portions(length: int, count: int) -> list[Array]:
    """The places below `length`, in parts that stay small when each has `count` children."""
    most = 2 * CHUNK // count + 1
    return [np.arange(k, min(k + most, length)) for k in range(0, length, most)]


def check_diameter(forest: Forest, square: arb, level: int) -> None:
    """Walk the pairs of cylinders of the forest, many at a time."""
    count, batch = len(forest.model.space.pieces), forest.batch
    test, levels = within(forest.model.hull, square), batch.levels()
    # The children of cylinder k are in the row rank[k].
    rank, others = forest.split.cumsum() - 1, (forest.parent >= 0).nonzero()[0]
    children = np.zeros((int(forest.split.sum()), count), dtype=np.intp)
    children[rank[forest.parent[others]], forest.letter[others]] = others
    stack: list[tuple[Array, Array]] = []

    def push(a: Array, b: Array) -> None:
        kept = ~(forest.gone[a] | forest.gone[b])
        a, b = a[kept], b[kept]
        stack.extend((a[part], b[part]) for part in portions(len(a), count))

    def push_among(rows: Array) -> None:
        """Each pair from each row, a cylinder with itself included."""
        i, j = np.triu_indices(rows.shape[1])
        push(rows[:, i].ravel(), rows[:, j].ravel())

    push_among(forest.rows[0][None])
    while stack:
        a, b = stack.pop()
        room = room_within(batch.take(a), batch.take(b), square)
        passed = room.positive()
        for k in (~passed & ~room.negative()).nonzero()[0]:
            passed[k] = test(forest.cylinder(int(a[k])), forest.cylinder(int(b[k])))
        a, b = a[~passed], b[~passed]
        split_a, split_b = forest.split[a], forest.split[b]
        leaves, same = ~split_a & ~split_b, split_a & (a == b)
        # a is never later in the string than b, so it is the one to split if the levels are equal.
        first = split_a & ~same & (~split_b | (levels[a] <= levels[b]))
        second = ~(leaves | same | first)
        if leaves.any():
            check_leaves(forest, a[leaves], b[leaves], square, level)
        if same.any():
            push_among(children[rank[a[same]]])
        push(
            np.concatenate([children[rank[a[first]]].ravel(), a[second].repeat(count)]),
            np.concatenate([b[first].repeat(count), children[rank[b[second]]].ravel()]),
        )


def check_leaves(forest: Forest, a: Array, b: Array, square: arb, level: int) -> None:
    """Show by splitting that the leaves a[k] and b[k] are within the square, for each k."""
    space, count = forest.model.space, len(forest.model.space.pieces)
    unsure = np.zeros(len(a), dtype=bool)  # the k for which floats are too coarse
    stack = [(forest.batch.take(a), forest.batch.take(b), np.arange(len(a)))]
    while stack:
        x, y, source = stack.pop()
        room = room_within(x, y, square)
        unsure[source[~room.positive() & ~room.negative()]] = True
        failed, level_x, level_y = room.negative() & ~unsure[source], x.levels(), y.levels()
        require(not (failed & (level_x >= level) & (level_y >= level)).any(), TOO_WIDE)
        for first in (True, False):
            chosen = (failed & ((level_x <= level_y) == first)).nonzero()[0]
            for part in portions(len(chosen), count):
                once, each = chosen[part], np.tile(chosen[part], count)
                if first:
                    stack.append((x.take(once).children(), y.take(each), source[each]))
                else:
                    stack.append((x.take(each), y.take(once).children(), source[each]))
    test = within(forest.model.hull, square)
    for i, j in zip(a[unsure].tolist(), b[unsure].tolist(), strict=True):
        require(by_splitting(space, test, forest.cylinder(i), forest.cylinder(j), level), TOO_WIDE)
