"""The intervals, and the rules for chords on changed samples: python checker/test_chords.py"""

from __future__ import annotations

import json
import math
import operator
import random
import unittest
from fractions import Fraction
from pathlib import Path
from typing import Any

from flint import arb

from outcomes import outcome_of
from packcheck.intervals import Interval
from packcheck.limits import Rejected

SAMPLES = Path(__file__).resolve().parent.parent / "tests" / "frozen" / "format-3"


def outcome(sample: str, **changes: Any) -> str:
    """The reason for the rejection, or "valid". A change goes to the innermost key of its name."""
    file = json.loads((SAMPLES / f"chords-{sample}.json").read_bytes())
    proof = file.get("proof") or file["range"]["proofs"][0]
    parts = [proof["chords"]["figures"][0], proof["chords"], proof, file["system"], file]
    for key, value in changes.items():
        part = next(part for part in parts if key in part)
        part[key] = value(part[key]) if callable(value) else value
    return outcome_of(file)


class Intervals(unittest.TestCase):
    def test_operations_enclose(self) -> None:
        rng = random.Random(1)

        def interval() -> tuple[Interval, list[Fraction]]:
            scale = rng.choice([1, 1, 1e-8, 1e30, 1e-160, 1e-320])
            low, high = sorted(rng.choice([0, 1, 1, 1]) * rng.uniform(-1, 1) * scale for _ in "ab")
            points = [low, high, min(max(low, 0), high)]
            return Interval(low, high), [Fraction(x) for x in points]

        def encloses(z: Interval, values: list[Fraction]) -> None:
            self.assertTrue(Fraction(z.low) <= min(values) and max(values) <= Fraction(z.high))

        for _ in range(2000):
            (x, xs), (y, ys) = interval(), interval()
            divide = [operator.truediv] * (y.low > 1e-100)
            for operation in (operator.add, operator.sub, operator.mul, *divide):
                encloses(operation(x, y), [operation(a, b) for a in xs for b in ys])
            encloses(x.min(y), [min(a, b) for a in xs for b in ys])
            encloses(x.max(y), [max(a, b) for a in xs for b in ys])
            encloses(x * x, [a * a for a in xs])
            encloses(abs(x), [abs(a) for a in xs])
            self.assertEqual(x > y, min(xs) > max(ys))

    def test_conversion_and_overflow(self) -> None:
        for ball in (arb(1) / 3, -arb.pi(), arb(2) ** -2000, arb(0), arb(1, 0.5)):
            x = Interval.between(ball, ball)
            self.assertTrue(arb(x.low) <= ball <= arb(x.high))
        for ball in (arb(2) ** 2000, arb.nan(), arb(math.inf)):
            self.assertRaises(Rejected, Interval.between, ball, ball)
        large = Interval(1e100, 1e100)
        self.assertRaises(Rejected, operator.mul, large, large)
        self.assertRaises(Rejected, operator.truediv, large, Interval(0, 1))


@unittest.skipUnless(SAMPLES.is_dir(), "the frozen samples are not beside the checker")
class Chords(unittest.TestCase):
    def test_samples(self) -> None:
        for sample in ("centred", "corners", "packing", "range", "reflected"):
            self.assertEqual(outcome(sample), "valid")

    def test_form(self) -> None:
        self.assertIn("format 3", outcome("reflected", format=2))
        self.assertIn("need views", outcome("reflected", quantity="packing"))
        self.assertIn("or a cover", outcome("reflected", cover=["close"]))
        self.assertIn("no such view", outcome("reflected", view=2))
        self.assertIn("no such figure", outcome("reflected", figures=[]))
        self.assertIn("ends before", outcome("reflected", steps=["split", "close"]))
        self.assertIn("goes on", outcome("reflected", steps=["close", "close"]))
        for step in ("close 1", "margin", "meet 1", "swap -1", "split "):
            self.assertIn("not a step", outcome("reflected", steps=[step]))
        for inside, reason in (
            ([], "1 to 256"),
            (["0:"], "no such copy"),
            (["2:"], "not in the view"),
            (["1:3"], "no such map"),
            (["1:", "1:1"], "overlap"),
        ):
            self.assertIn(reason, outcome("reflected", inside=inside))

    def test_figure(self) -> None:
        wide = {"lower": "0", "upper": "100"}
        self.assertIn("lower bound", outcome("reflected", lower="1.0000001"))
        self.assertIn("upper bound", outcome("reflected", upper="0.9999999"))
        self.assertIn("positive", outcome("reflected", to="1:(2)"))
        self.assertIn("within its length", outcome("reflected", to="1:1.1(2)", **wide))
        self.assertIn("miss the ball", outcome("packing", inside=lambda x: [x[0] + ".1"], **wide))

    def test_corners(self) -> None:
        enclosure = {"vertices": ["(2)", "1(2)"], "simplices": [[2], [2]]}
        gap = {"bound": "0.01", "level": 400}
        window = {"from": "0.005", "to": "0.03"}
        reason = outcome("reflected", enclosure=enclosure, gap=gap, window=window)
        self.assertIn("in its simplex", reason)

    def test_steps(self) -> None:
        self.assertIn("no reason", outcome("reflected", steps=["close"]))
        self.assertIn("margin are not shown", outcome("reflected", steps=["margin 1"]))
        self.assertIn("not earlier", outcome("reflected", steps=["swap 0"]))
        self.assertIn("no such symmetry", outcome("reflected", steps=["symmetry 0"]))
        self.assertIn("not in the view", outcome("reflected", steps=["meet 2:", "close", "close"]))
        self.assertIn("Hausdorff measure only", outcome("range", steps=["swap 0"]))
        self.assertIn("measure only", outcome("range", steps=["meet 1:", "close", "close"]))

    def test_numbers_beyond_floats(self) -> None:
        for scale in ("1e200", "1e-200"):
            maps = [
                {"ratio": "1/4", "reflect": True, "shift": [f"{scale}/4"]},
                {"ratio": "1/3", "shift": [f"2*{scale}/3"]},
            ]
            gap = {"bound": f"0.291{scale[1:]}", "level": 201}
            window = {"from": f"0.2907{scale[1:]}", "to": f"1.163{scale[1:]}"}
            changes = {"maps": maps, "gap": gap, "window": window, "lower": "0", "upper": "1e200"}
            self.assertEqual(outcome("reflected", **changes), "valid")


if __name__ == "__main__":
    unittest.main()
