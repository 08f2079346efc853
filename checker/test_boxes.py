"""Spoilt samples of the rules for spheres and boxes: python checker/test_boxes.py

The Sierpinski gasket has S = 0.86162… and H = 0.8165…, so a bound past those is false.
"""

from __future__ import annotations

import json
import unittest
from pathlib import Path
from typing import Any

import numpy as np
from flint import arb, arb_mat, ctx

from outcomes import outcome_of
from packcheck.cylinders import Space, length
from packcheck.lemmas.boxes.discs import Discs
from packcheck.lemmas.boxes.slabs import Slabs
from packcheck.reading import CERTIFICATE, read
from packcheck.system import System
from packcheck.ties import Span

FROZEN = Path(__file__).resolve().parent.parent / "tests" / "frozen" / "format-4"
LOWER, UPPER = "the lower bound is not shown", "the upper bound is not shown"


def sample(name: str) -> Any:
    return json.loads((FROZEN / f"{name}.json").read_bytes())


def outcome(name: str, **changes: Any) -> str:
    """A change is to the first of the file, the boxes, the sphere and the proof with that key."""
    file = sample(name)
    proof = file["proof"]
    for key, value in changes.items():
        owners = file, proof.get("boxes", {}), proof.get("sphere", {})
        next((owner for owner in owners if key in owner), proof)[key] = value
    return outcome_of(file)


class Bounds(unittest.TestCase):
    def test_the_samples_are_valid(self) -> None:
        for name in ("boxes", "slabs", "spherical-line", "band-spherical"):
            self.assertEqual(outcome_of(sample(name)), "valid")

    def test_false_lower_bounds(self) -> None:
        self.assertIn(LOWER, outcome("boxes", lower="0.8617"))
        self.assertIn(LOWER, outcome("slabs", lower="0.8166"))
        self.assertIn("not positive", outcome("boxes", lower="0"))

    def test_a_false_lower_bound_in_a_family(self) -> None:
        file = sample("band-spherical")
        file["family"]["parts"][0]["lower"] = file["family"]["parts"][0]["upper"]
        self.assertIn(LOWER, outcome_of(file))

    def test_false_upper_bounds(self) -> None:
        self.assertIn(UPPER, outcome("boxes", upper="0.8616"))
        self.assertIn(UPPER, outcome("boxes", radius="0.3"))
        self.assertIn("mass is not shown", outcome("boxes", centre=["9", "9"]))
        self.assertIn("not positive", outcome("boxes", radius="-0.311"))

    def test_a_tree_for_balls_does_not_serve_for_sets(self) -> None:
        self.assertIn("first cube", outcome("boxes", quantity="hausdorff"))
        self.assertIn("of the boxes", outcome("slabs", lines=0))


class Form(unittest.TestCase):
    def test_trees(self) -> None:
        for tree, reason in (
            ("", "ends before"),
            ("b...", "ends before"),
            ("..", "goes on after"),
            ("x", "unknown step"),
            ("c..", "unknown step"),
            ("c0..", "from 1 to 65536"),
            ("rrrrrrr.", "no next stage"),
            ("s", "no symmetry"),
            ("bssss", "no symmetry"),
            (".", LOWER),
        ):
            self.assertIn(reason, outcome("boxes", tree=tree), tree)

    def test_keys(self) -> None:
        self.assertIn("format 4", outcome("boxes", format=3))
        self.assertIn("unknown key", outcome("slabs", format=3))
        self.assertIn("first cube", outcome("boxes", half="0.9"))
        self.assertIn("no levels", outcome("boxes", levels=[]))
        self.assertIn("one of cases and boxes", outcome("boxes", cases=[]))
        self.assertIn("H and S only", outcome("boxes", quantity="centred"))
        self.assertIn("only on the line", outcome("slabs-space", quantity="spherical"))


class Rounding(unittest.TestCase):
    def setUp(self) -> None:
        ctx.prec = 200
        system = System(read(CERTIFICATE, sample("boxes-turning"))["system"], [])
        self.space = Space(system, [1] * 4, Span())
        self.discs = Discs(self.space, arb(1), [self.space.whole], 1.0)

    def test_a_disc_holds_its_cylinder(self) -> None:
        discs, y, number = self.discs, self.space.whole, 0
        for letter in (1, 2, 1, 1, 3, 2, 0, 1) * 5:
            y = self.space.child(y, self.space.pieces[letter])
            number = int(discs.children(np.array([number]))[letter])
            off = length(y.anchor - arb_mat(discs.centre[:, [number]].tolist()))
            self.assertTrue(off <= float(discs.slack[number]) < 1e-13)
            self.assertTrue(off + y.ratio <= float(discs.radius[number]))
            self.assertTrue(float(discs.light[number]) <= y.mass <= float(discs.heavy[number]))

    def test_the_slabs_bound_every_ball(self) -> None:
        discs, live = self.discs, np.array([0])
        for _ in range(5):
            live = discs.children(live)
        bound = Slabs(2, 5).bound(discs, live, np.zeros((2, 1)), 0.1, 0.3, 0.17)
        self.assertLess(bound, 1)
        for centre in discs.centre[:, live].T:
            met = np.hypot(*(discs.centre[:, live] - centre[:, None])) <= 0.15
            self.assertLessEqual(discs.heavy[live[met]].sum(), bound)


if __name__ == "__main__":
    unittest.main()
