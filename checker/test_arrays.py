"""A seeded test of the arrays of floats, with Arb as the yardstick: python checker/test_arrays.py

Arb works here with so many bits that its balls count as exact. The systems have 1 to 3 dimensions,
equal and unequal ratios, turns, and enclosures with and without a pad.
"""

from __future__ import annotations

import math
import random
import unittest
from collections.abc import Iterator
from dataclasses import replace
from typing import Any
from unittest.mock import patch

import numpy as np
from flint import arb, arb_mat, ctx

from packcheck.batches import Batch, Model
from packcheck.cylinders import Cylinder, Space, dot, mass_of
from packcheck.floats import Floats
from packcheck.forests import Forest
from packcheck.goal import Goal
from packcheck.lemmas.balls.frontier import Cell, first_cell, near_and_far, recentred, refine
from packcheck.lemmas.balls.frontier_floats import Shell
from packcheck.lemmas.balls.sweep import GRID, Sweep
from packcheck.lemmas.ground.distances import further, further_in_floats, room_within, spread
from packcheck.lemmas.ground.enclosure import Hull
from packcheck.lemmas.sets.side import sides
from packcheck.limits import NeedsBalls, Rejected
from packcheck.reading import CERTIFICATE, read
from packcheck.system import System
from packcheck.ties import Span

RANDOM = random.Random()


def models(count: int) -> Iterator[Model]:
    for _ in range(count):
        n, maps = RANDOM.randint(1, 3), RANDOM.randint(2, 4)
        turning, equal = RANDOM.random() < 0.5, RANDOM.random() < 0.5

        def vector(n: int = n) -> list[str]:
            return [f"{RANDOM.randint(1, 999)}/317" for _ in range(n)]

        ratios = [RANDOM.randint(20, 45) for _ in range(1 if equal else maps)] * maps
        entries = [
            {
                "ratio": f"{r}/101",
                "fixed_point": vector(),
                "mirrors": [vector(), vector()][: k * turning],
            }
            for k, r in enumerate(ratios[:maps])
        ]
        system = System(read(CERTIFICATE["system"], {"maps": entries}), [])
        space = Space(system, [round(-10 * math.log(r / 101)) for r in ratios[:maps]], Span())
        vertices = [((), (i,)) for i in range(maps)]
        simplices = [[1]] * (maps * sum(system.turns))
        yield Model(space, Hull(space, {"vertices": vertices, "simplices": simplices}))


def some_cylinders(space: Space, count: int) -> list[Cylinder]:
    letters = range(len(space.pieces))
    words = (RANDOM.choices(letters, k=RANDOM.randint(1, 5)) for _ in range(count))
    return [space.cylinder(tuple(word)) for word in words]


def sample(shape: tuple[int, ...]) -> tuple[Floats, Any]:
    """Floats, and exact numbers that are often as far from them as the error allows."""
    scale = 2.0 ** RANDOM.choice([0, 0, 0, 30, -30, 190, 390, -520, -1060])
    error = scale * RANDOM.choice([0, 0, 2.0**-52, 2.0**-20, 1])
    signs = RANDOM.choice([(1,), (1, -1)])
    mids = [scale * RANDOM.choice(signs) * RANDOM.uniform(0.9, 1) for _ in range(math.prod(shape))]
    exact = np.array([arb(x) + arb(error) * RANDOM.choice(signs) for x in mids], dtype=object)
    return Floats(np.array(mids).reshape(shape), max(map(abs, mids)), error), exact.reshape(shape)


class Arrays(unittest.TestCase):
    def setUp(self) -> None:
        ctx.prec = 800
        RANDOM.seed(self.id().split(".")[-1])

    def encloses(self, x: Floats, exact: Any, tight: float = math.inf) -> None:
        balls = np.array(exact, dtype=object)
        self.assertLessEqual(x.error, tight)
        arrays = (x.mid, x.bound(False), x.bound(True), x.positive(), x.negative())
        columns = (np.broadcast_to(a, balls.shape).ravel().tolist() for a in arrays)
        for ball, mid, low, high, positive, negative in zip(balls.ravel(), *columns, strict=True):
            self.assertLessEqual(abs(mid), x.size)
            self.assertFalse(abs(ball - mid) > x.error or ball < low or ball > high)
            self.assertFalse((positive and not ball > 0) or (negative and not ball < 0))

    def same(self, batch: Batch, cylinders: list[Cylinder]) -> None:
        axes = range(batch.model.n)
        self.encloses(batch.anchor, [[y.anchor[k, 0] for y in cylinders] for k in axes], 1e-11)
        self.encloses(batch.ratio, [y.ratio for y in cylinders], 1e-15)
        self.assertEqual(batch.levels().tolist(), [y.level for y in cylinders])
        chosen = [RANDOM.random() < 0.5 for _ in cylinders]
        mass = mass_of(y for y, taken in zip(cylinders, chosen, strict=True) if taken)
        self.assertTrue(batch.mass(np.array(chosen)).overlaps(mass))

    def test_operations(self) -> None:
        for _ in range(150):
            (x, a), (y, b), (m, c) = sample((3, 5)), sample((3, 5)), sample((4, 3))
            self.encloses(x + y, a + b)
            self.encloses(x - y, a - b)
            self.encloses(x * y, a * b)
            self.encloses(((x - y).measured() * x + y) * y, ((a - b) * a + b) * b)
            self.encloses(abs(x).sum(), abs(a).sum(0))
            self.encloses(x.reshape(15).running_sums(), [arb(0), *a.cumsum()])
            self.encloses(Floats.join([x, y]), np.concatenate([a, b], axis=1))
            self.encloses(m @ x, c @ a)
            self.encloses(m.extreme(x, True), (c @ a).max(0))
            self.encloses(m.extreme(x, False), (c @ a).min(0))
            self.encloses(Floats.of(*(a[0] / 3)), a[0] / 3)

    def test_numbers_out_of_range(self) -> None:
        for ball in (arb.nan(), arb("1e400"), arb(1) / 0, arb(1, "1e400")):
            x = Floats.of(arb(1), ball)
            for y in (x, x * Floats.of(arb(0)), x - x, x.measured() + x, x.running_sums()):
                self.assertFalse(y.positive().any() or y.negative().any())
                self.assertTrue((y.bound(True) == math.inf).all())
        self.encloses(Floats.of(arb("1e-400")), [arb("1e-400")])

    def test_forests(self) -> None:
        for model in models(20):
            space, copies = model.space, some_cylinders(model.space, 3)
            text, cylinders, stack = "", [], copies[::-1]
            while stack:
                cylinders.append(stack.pop())
                text += RANDOM.choice("**01" if len(text) < 60 else "01")
                stack += space.children(cylinders[-1], 0)[::-1] if text[-1] == "*" else []
            forest = Forest(model, copies, text)
            self.same(forest.batch, cylinders)
            self.same(forest.batch, [forest.cylinder(k) for k in range(len(text))])
            live = mass_of(y for y, mark in zip(cylinders, text, strict=True) if mark == "1")
            self.assertTrue(forest.live_mass().overlaps(live))

    def test_distances(self) -> None:
        for model in models(30):
            space, hull = model.space, model.hull
            xs, ys = some_cylinders(space, 12), some_cylinders(space, 12)
            turn = arb_mat(
                [[int(j == (k + 1) % model.n) for j in range(model.n)] for k in range(model.n)]
            )
            isometry = space.whole._replace(turn=turn, anchor=xs[0].anchor)
            a, b = (
                model.batch(xs),
                model.batch(ys).moved(Floats.matrix(turn), Floats.matrix(xs[0].anchor)),
            )
            ys = [space.child(isometry, y) for y in ys]
            vs = [y.anchor - x.anchor for x, y in zip(xs, ys, strict=True)]
            spreads = [spread(hull, *three) for three in zip(xs, ys, vs, strict=True)]
            rooms = [
                1 - dot(v, v) - 2 * high - ((x.ratio + y.ratio) * hull.rho) ** 2
                for x, y, v, (_, high) in zip(xs, ys, vs, spreads, strict=True)
            ]
            self.encloses(room_within(a, b, arb(1)), rooms, 1e-11)
            for k, v in enumerate(vs):  # just above and well below the distance that can be shown
                edge = (dot(v, v) + spreads[k][0]) / dot(v, v).sqrt()
                for d, shown in ((edge + 1e-30, False), (edge - 1e-7, True)) if edge > 0.1 else ():
                    self.assertEqual(further(hull, d)(xs[k], ys[k]), shown)
                    self.assertEqual(further_in_floats(a, b, d)[k], shown)
                edge = dot(v, ys[k].anchor) + ys[k].ratio * hull.support(ys[k], v)[0]
                for t, shown in ((edge + 1e-30, False), (edge - 1e-9, True)):
                    self.assertEqual(sides(v, t)[0].excludes_in_floats(b, arb(1))[k], shown)

    def test_near_and_far(self) -> None:
        """Go down 25 letters beside a sphere, with the same frontier in floats and in balls."""
        for model in models(20):
            space, hull, x = model.space, model.hull, model.space.whole
            ys = some_cylinders(space, 4)
            cell = first_cell(0, ys, x, dot(ys[0].anchor, ys[0].anchor), arb(1))
            shell = Shell.of(model, ys, cell.pivot, cell.sigma, cell.least)
            for _ in range(25):
                cell = replace(cell, centres=space.child(cell.centres, RANDOM.choice(space.pieces)))
                ends = [near_and_far(hull, cell)(y) for y in ys]
                for far in (False, True):
                    found = shell.near_or_far(cell.centres, cell.pivot, far)
                    self.encloses(found, [pair[far] for pair in ends], 1e-10)
                more = ends[0][0].mid()
                shell = shell.recentred(cell.centres.anchor - cell.pivot, cell.centres.ratio)
                shell, cell = shell.grown(more), replace(recentred(cell), least=cell.least + more)
                below = [space.child(y, piece) for piece in space.pieces for y in ys]
                kept = sorted(RANDOM.sample(range(len(below)), 4))
                ys = [below[k] for k in kept]
                shell = shell.children().where(np.isin(np.arange(len(below)), kept))
                self.same(shell.batch, [y._replace(anchor=y.anchor - cell.pivot) for y in ys])

    def test_sweeps(self) -> None:
        """Floats and balls keep the same cylinders, and show the same bounds."""

        def children(model: Model, cell: Cell, runs: Any, goal: Goal) -> list[Cell] | None:
            try:
                return list(Sweep(model.space, model.hull, cell, runs, goal).children())
            except (Rejected, NeedsBalls):
                return None

        def agree(a: Cell, b: Cell) -> None:
            self.assertEqual(len(a.frontier), len(b.frontier))
            self.assertTrue(a.mass.overlaps(b.mass))

        for model in (model for model in models(30) if not model.turns):
            space, hull, centred = model.space, model.hull, RANDOM.random() < 0.5
            x, least = space.cylinder((0, 1, 0, 1, 1)), hull.rho**2 / 3
            balls = first_cell(0, [space.whole], x, least, least)
            floats = replace(
                balls, frontier=Shell.of(model, [space.whole], x.anchor, x.ratio, least)
            )
            balls, floats = (refine(space, hull, cell, 35) for cell in (balls, floats))
            agree(balls, floats)
            a, b, c = sorted(RANDOM.sample(range(GRID), 3))
            runs = RANDOM.choice([[], [(0, a), (a, b)], [(a, b), (c, GRID)]])
            low, high = 1e-3, 1e3
            for _ in range(12):  # close in on the best bound that the sweep shows
                middle = math.sqrt(low * high)
                goal = Goal(centred, arb(middle), None)
                with patch("packcheck.lemmas.balls.sweep.BINS", RANDOM.choice([1, 4, 32, 1024])):
                    one, other = (children(model, cell, runs, goal) for cell in (balls, floats))
                self.assertEqual(one is None, other is None)
                for pair in zip(one or [], other or [], strict=True):
                    agree(*pair)
                low, high = (middle, high) if (one is None) != centred else (low, middle)


if __name__ == "__main__":
    unittest.main()
