"""The ties of the views, met and missed by a hair: python checker/test_field.py"""

from __future__ import annotations

import json
import random
import unittest
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from flint import arb_poly, ctx

from packcheck.cli import report
from packcheck.expressions import parse
from packcheck.lemmas.ground.field import Field
from packcheck.limits import MAX_BYTES, Budget
from packcheck.reals import Real, combine
from packcheck.ties import Span

FROZEN = Path(__file__).resolve().parent.parent / "tests" / "frozen" / "format-2"
TRIBONACCI = "((1+(19+3*sqrt(33))^(1/3)+(19-3*sqrt(33))^(1/3))/3)"
HAIR = "+sqrt(5)*1e-60"


def real(source: str) -> Real:
    return parse(source, lambda _: real(TRIBONACCI))


def form(source: str) -> Any:
    return Field([real(source)]).form(real(source))


def outcome(file: Any) -> str:
    with TemporaryDirectory() as directory:
        path = Path(directory, "proof.json")
        path.write_text(json.dumps(file), encoding="utf-8")
        verdict, lines = report(path, 60)
    return lines[0] if verdict == "rejected" else verdict


def sample(name: str) -> Any:
    return json.loads((FROZEN / f"{name}.json").read_bytes())


class Forms(unittest.TestCase):
    def setUp(self) -> None:
        Budget.deadline, Budget.room = float("inf"), MAX_BYTES

    def test_equal_numbers_and_their_conjugates(self) -> None:
        for left, right in [
            ("sqrt(2)*sqrt(3)", "sqrt(6)"),
            ("sqrt(3-2*sqrt(2))", "sqrt(2)-1"),
            ("4*cos(pi/5)-1", "sqrt(5)"),
            ("sqrt(1-cos(pi/7)^2)", "sin(pi/7)"),
            ("(7+5*sqrt(2))^(1/3)", "1+sqrt(2)"),
            ("4^(1/4)", "sqrt(2)"),
            ("sqrt(1/t)*t^2", "sqrt(t^2+t+1)"),
        ]:
            with self.subTest(left):
                self.assertTrue(form(f"{left}-({right})").is_zero())
                self.assertFalse(form(f"{left}+({right})").is_zero())
                self.assertFalse(form(f"{left}-({right}){HAIR}").is_zero())

    def test_what_is_undefined_or_not_in_the_field_has_no_form(self) -> None:
        zero = "(sqrt(2)*sqrt(3)-sqrt(6))"
        for source in (f"1/{zero}", f"{zero}*(1/{zero})", f"{zero}*pi", "2^(1/999)", "cos(pi/999)"):
            self.assertIsNone(form(source), source)

    def test_a_form_has_the_value_of_its_number(self) -> None:
        rng = random.Random(1)
        sources = ["sqrt(2)", "sqrt(8)", "sqrt(5)", "cos(pi/5)", "sin(pi/3)", "2^(1/3)", "7/3"]
        sources += ["sqrt(3-2*sqrt(2))", "sqrt(2+sqrt(2))", "cos(3*pi/4)"]
        for _ in range(30):
            leaves = [real(source) for source in rng.sample(sources, 3)]
            field, x = Field(leaves), leaves[0]
            for _ in range(8):
                x = combine(rng.choice("+-*/"), x, rng.choice(leaves))
            with ctx.workprec(2000):
                value = arb_poly(field.form(x).coeffs())(Span().ball(field.alpha))
                self.assertTrue(abs(value - Span().ball(x)) < 1e-200)


class Views(unittest.TestCase):
    def test_the_pinwheel_is_valid(self) -> None:
        self.assertEqual(outcome(sample("pinwheel")), "valid")

    def test_a_changed_map_is_rejected(self) -> None:
        for k in range(4):
            file = sample("pinwheel")
            file["system"]["maps"][k]["shift"][k % 2] += HAIR
            self.assertIn("not shown", outcome(file))

    def test_a_changed_link_is_rejected(self) -> None:
        rng = random.Random(2)
        for _ in range(4):
            file = sample("pinwheel")
            copies = file["proof"]["views"]["copies"]
            links = rng.choice([x for copy in copies for x in copy["links"] if len(x) > 1])
            (u, first), (v, second) = (link.split("=") for link in links[:2])
            links[:2] = [f"{u}={second}", f"{v}={first}"]  # the steps stay as they are
            self.assertIn("a link is not shown", outcome(file))

    def test_a_changed_match_is_rejected(self) -> None:
        file = sample("koch")
        file["proof"]["views"]["symmetries"][0]["maps"].reverse()
        self.assertIn("the match of map 1", outcome(file))

    def test_a_mirror_between_equal_points_is_rejected(self) -> None:
        file = sample("koch")
        mirror = {"from": "2(4)", "to": "3(1)"}
        file["proof"]["views"]["symmetries"][0]["mirrors"] = [mirror]
        self.assertIn("not shown to differ", outcome(file))


if __name__ == "__main__":
    unittest.main()
