"""The rules of format 4, on formulas and on changed samples: python checker/test_families.py"""

from __future__ import annotations

import json
import random
import unittest
from fractions import Fraction
from pathlib import Path
from typing import Any

from flint import arb, ctx, fmpq

from outcomes import outcome_of
from packcheck.expressions import parse
from packcheck.lemmas.claims.order import Order
from packcheck.lemmas.ranges.pieces import Piece, read_range
from packcheck.reals import Real, make, parameter
from packcheck.statement import statement

SAMPLES = Path(__file__).resolve().parent.parent / "tests" / "frozen" / "format-4"


def formula(source: str) -> Real:
    """In the parameters r and t. The dimension is that of three maps of ratio r."""
    names = {"r": parameter(0), "t": parameter(1), "s": make("s", *[parameter(0)] * 3)}
    return parse(source, names.__getitem__, extremes=True)


def piece(*ranges: str) -> Piece:
    ctx.prec = 192
    return Piece(tuple(map(read_range, ranges)))


def changed(sample: str, **changes: Any) -> Any:
    """A change goes to each key of its name, at any depth."""

    def change(value: Any) -> Any:
        if isinstance(value, dict):
            new = {key: changes[key] for key in value if key in changes}
            return {key: change(inner) for key, inner in value.items()} | new
        return [change(inner) for inner in value] if isinstance(value, list) else value

    return change(json.loads((SAMPLES / f"{sample}.json").read_bytes()))


def outcome(sample: str, **changes: Any) -> str:
    return outcome_of(changed(sample, **changes))


def claimed(sample: str, relation: str | None, expression: str, verdict: str) -> str:
    claim = {"relation": relation, "expression": expression, "verdict": verdict}
    return outcome_of(changed(sample) | {"claim": claim})


class Ties(unittest.TestCase):
    def test_ends(self) -> None:
        for span, source, at_least, above in (
            ("(0,1/3]", "1-3*r", True, False),
            ("(0,1/3)", "1-3*r", True, True),
            ("(0,1/3+1e-40]", "1-3*r", False, False),
            ("(0,1/3]", "r^2-r^3", True, True),
            ("[0,1/3]", "r^2-r^3", True, False),
            ("(0,1/3]", "r^2-1e-30*r", False, False),
            ("(0,1/3]", "1/r-3", True, False),
            ("[0,1/3]", "1/r-3", False, False),
            ("(0,1/3]", "(r-1/7)^2-1e-30", False, False),
            ("(0,1/3]", "(r-1/7)/(r-1/7)", False, False),
            ("(0,sqrt(2)/4]", "1-8*r^2", True, False),
            ("(0,1/3]", "(1+r)^2-1-2*r-r*r", True, False),
            ("(0,1/3]", "sqrt(r)+r^s", True, True),
        ):
            x = formula(source)
            found = piece(span).at_least_zero(x), piece(span).positive(x)
            self.assertEqual(found, (at_least, above), f"{source} on {span}")

    def test_identities(self) -> None:
        box = piece("[1/5,1/4]", "[1/5,1/4]")
        self.assertTrue(box.zero(formula("(r+t)*(r-t)-r^2+t^2")))
        self.assertTrue(box.zero(formula("(sqrt(3)*r+t)^2-3*r^2-t^2-4*cos(pi/6)*r*t")))
        self.assertFalse(box.zero(formula("r-t")))
        self.assertFalse(box.zero(formula("(r-t)/(r-t)-1")))

    def test_random_formulas(self) -> None:
        """What is shown on a piece holds at its points, in exact fractions."""
        rng = random.Random(1)
        points = [Fraction(1, 10**9), *(Fraction(k, 48) for k in range(1, 25))]

        def build(depth: int) -> tuple[str, list[Any]]:
            if depth == 0:
                k = rng.randrange(1, 8)
                return ("r", points) if k > 3 else (f"(1/{k})", [Fraction(1, k)] * len(points))
            (a, xs), (b, ys), op = (
                build(depth - 1),
                build(rng.randrange(depth)),
                rng.choice("+--*/"),
            )
            values = [
                None
                if x is None or y is None or (op == "/" and y == 0)
                else {"+": x + y, "-": x - y, "*": x * y, "/": x / (y or 1)}[op]
                for x, y in zip(xs, ys, strict=True)
            ]
            return f"({a}{op}{b})", values

        for _ in range(500):
            (source, values), span = build(3), piece("(0,1/2]")
            if None in values:
                continue
            x = formula(source)
            self.assertTrue(not span.at_least_zero(x) or min(values) >= 0, source)
            self.assertTrue(not span.positive(x) or min(values) > 0, source)
            self.assertTrue(not span.zero(x) or not any(values), source)
            if bounds := span.narrow(x):
                least, most = (arb(fmpq(*y.as_integer_ratio())) for y in (min(values), max(values)))
                self.assertFalse(least < bounds.low or most > bounds.high, source)

    def test_order(self) -> None:
        order = Order(piece("(0,1/3]"), formula("s"), {}, 256)
        for left, right, at_most, below in (
            ("3", "(1/r)^s", True, False),
            ("(2*(1-r)/r)^s", "(2/r)^s", True, True),
            ("(2/r)^s", "(2*(1-r)/r)^s", False, False),
            ("max(2,3/r)^s", "(3/r)^s", True, False),
            ("min(r,1/5)^3", "r^3", True, False),
            ("min(r,1/5)^-1", "1/r", False, False),
            ("1-max(r,1/5)", "1-r-1/100", False, False),
            ("max(r,1/5)*(r-1)", "r*(r-1)-1/100", False, False),
        ):
            a, b = formula(left), formula(right)
            found = order.at_most(a, b), order.at_most(a, b, strict=True)
            self.assertEqual(found, (at_most, below), f"{left} and {right}")


@unittest.skipUnless(SAMPLES.is_dir(), "the frozen samples are not beside the checker")
class Samples(unittest.TestCase):
    def test_older_formats(self) -> None:
        for path in SAMPLES.glob("*.json"):
            self.assertEqual(outcome(path.stem), "valid", path.stem)
            self.assertRegex(outcome(path.stem, format=3), "format 4|unknown key", path.stem)

    def test_ranges(self) -> None:
        self.assertIn("to be defined", outcome("zero", ranges=["[0,1/5]"]))
        self.assertIn("above 1", outcome("strict-range", ranges=["[1/3,0.35]"]))
        self.assertIn("sqrt(n)/N", outcome("irrational-end", ranges=["[0.3534,sqrt(2)/4+1e-30]"]))
        self.assertIn("at most 1", outcome("widths", ranges=["[0.24,1/4+1e-30]"], upper="2"))
        self.assertIn("to rise", outcome("zero", ranges=["(1/5,1/5]"]))
        self.assertIn("holds the name", outcome("zero", ranges=["(0,r]"]))
        self.assertIn("strictly inside", outcome("widths", cuts=["cut 1 1/4", "proof", "proof"]))
        self.assertIn("ends before", outcome("widths", cuts=["cut 1 10/41", "proof"]))
        self.assertIn("goes on", outcome("zero", cuts=["proof", "proof"]))

    def test_formulas_and_claims(self) -> None:
        for wrong in ("(2*(1-r)/r)^s+1e-90*r", "3", "(2/r)^s"):
            self.assertIn("formula is not shown", outcome("zero", formula=wrong))
        self.assertIn("to be defined", outcome("zero", formula="(2*(1-r)/r)^s+0*log(r-1/9)"))
        self.assertIn("formula", outcome("box", formula="min(2*(1-b)/a,2*(1-a)/b)^s"))
        self.assertEqual(claimed("zero", "<", "(2/r)^s", "proved"), "valid")
        self.assertEqual(claimed("zero", "<", "4", "refuted"), "valid")
        self.assertEqual(claimed("strict-range", None, "(2*(1-r)/r)^s", "refuted"), "valid")
        self.assertIn("not shown", claimed("zero", "<", "(2*(1-r)/r)^s", "proved"))
        self.assertIn("not shown", claimed("zero", "<=", "(2*(1-r)/r)^s", "refuted"))
        self.assertIn("not shown", claimed("zero", "<", "4", "consistent"))
        for relation in (None, "<="):
            self.assertIn("not shown", claimed("strict", relation, "(2*(1-r)/r)^s", "proved"))

    def test_chords(self) -> None:
        self.assertIn("keep the exact value", outcome("box", attained=1, claim=None, formula=None))
        self.assertIn("pass 1", outcome("widths", weight="1.01"))
        self.assertIn("large enough", outcome("widths", weight="0.1"))

    def test_window_of_a_family(self) -> None:
        for sample in ("zero", "strict-range"):
            self.assertIn("the window", outcome(sample, window={"from": "0.2", "to": "-100"}))

    def test_profiles(self) -> None:
        self.assertIn("neither bounded", outcome("profile-gap", upper="3.6291193"))
        self.assertIn("lower bound", outcome("profile-gap", lower="3.6294560"))
        self.assertIn("upper bound", outcome("profile-centred", upper="0.669757"))
        self.assertIn("not positive", outcome("profile-gap", bin="-7.68639e-7"))
        self.assertIn("within 4096", outcome("profile-gap", bin="1e-12"))

    def test_statement(self) -> None:
        file = changed("zero")
        part = file["family"]["parts"][0]
        for ranges, said in (
            (["(0,1/9]", "(1/9,1/5]"], "for r in (0,1/5]"),
            (["(0,1/9)", "(1/9,1/5]"], "for r in (0,1/9), and for r in (1/9,1/5]"),
        ):
            file["family"]["parts"] = [part | {"ranges": [span]} for span in ranges]
            self.assertTrue(statement(file)[0].endswith(said))


if __name__ == "__main__":
    unittest.main()
