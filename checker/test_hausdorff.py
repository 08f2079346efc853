"""Each rule for the Hausdorff measure, just met and just missed: python checker/test_hausdorff.py

The proofs are for the Cantor set, whose measure is 1, with diameters from 0.29 to 0.9.
About the mean of the fixed points its pieces are [-1/2, -1/6] and [1/6, 1/2].
"""

from __future__ import annotations

import math
import unittest
from typing import Any

from outcomes import outcome_of
from packcheck.lemmas.sets.pairs import ALPHABET, read_pairs
from packcheck.limits import Rejected

S = math.log(2) / math.log(3)
MIRROR = {"mirrors": [{"from": "(1)", "to": "(2)"}], "maps": ["2*1", "1*1"], "copies": ["1"]}
WHOLE = "pairs 0 1 1"  # shows the bound d₀^s
HAIR = "0" * 30 + "1"  # too fine for floats


def packed(*numbers: int) -> str:
    text = ""
    for n in numbers:
        while n >= 32:
            text, n = text + chr(ALPHABET[32 + n % 32]), n // 32
        text += chr(ALPHABET[n])
    return text


def outcome(cases: list[str], lower: float = 0.4, mirror: bool = False, **changes: Any) -> str:
    """The reason for the rejection, or "valid". A change is to the set, the proof or the file."""
    views = {
        "reach": "0.95",
        "level": 10,
        "copies": [{"from": "", "to": "", "links": [["1=1"], ["2=1"]]}],
        "typical": [[1]],
        "entry": "",
        "symmetries": [MIRROR] * mirror,
    }
    given = {"tree": "1", "diameter": "1.0001", "level": 3, "view": None}
    proof = {
        "precision": 128,
        "levels": [1, 1],
        "enclosure": {"vertices": ["(1)", "(2)"], "simplices": []},
        "views": views,
        "window": {"from": "0.29", "to": "0.9"},
        "set": given,
        "cases": [*cases, changes.pop("last", "alone")],
        "symmetries": [],
        "contacts": [],
        "cover": [],
    }
    maps = [{"ratio": "1/3", "fixed_point": [x]} for x in "01"]
    file = {"format": 3, "quantity": "hausdorff", "system": {"maps": maps}, "proof": proof}
    file |= {"lower": f"{lower:.12f}", "upper": "1.01", "work": 1}
    parts: list[Any] = [given, proof, file]
    for key, value in changes.items():
        next(part for part in parts if key in part)[key] = value
    return outcome_of(file)


class Hausdorff(unittest.TestCase):
    def test_form(self) -> None:
        self.assertEqual(outcome([WHOLE]), "valid")
        self.assertIn("format 3", outcome([WHOLE], format=2))
        self.assertIn("H and S only", outcome([WHOLE], quantity="centred"))
        self.assertIn("or a cover", outcome([WHOLE], cover=["close"]))
        self.assertIn("one of set and sphere", outcome([WHOLE], set=None))
        self.assertIn("ends before", outcome([]))
        self.assertIn("goes on", outcome([WHOLE, WHOLE]))
        for step in ("pairs 0 1 1 ", "pairs 0 1", "pairs 0 1 2", "side 1", "like", "copy -1"):
            self.assertIn("not a step", outcome([step]))
        self.assertIn("2^32", outcome(["pairs 4294967296 1 1"]))
        self.assertIn("ends before", outcome(["pairs 0 1 *1"]))
        self.assertIn("goes on", outcome(["pairs 0 1 11"]))
        self.assertIn("goes on", outcome(["pairs 0 1 *11"], mirror=True))

    def test_set(self) -> None:
        self.assertEqual(outcome([WHOLE], diameter="1." + HAIR, view=1), "valid")
        self.assertEqual(outcome([WHOLE], tree="*1*11", diameter="1." + HAIR), "valid")
        for tree in ("1", "*11", "**10*01"):
            self.assertIn(
                "within", outcome([WHOLE], tree=tree, diameter="0." + "9" * 30, upper="9")
            )
            self.assertIn("within", outcome([WHOLE], tree=tree, diameter="0.99", upper="9"))
        self.assertEqual(outcome([WHOLE], tree="**01*10", diameter="0.556", upper="1.39"), "valid")
        self.assertIn("upper", outcome([WHOLE], tree="**01*10", diameter="0.556", upper="1.38"))
        self.assertIn("within", outcome([WHOLE], tree="*10", diameter="0.33"))
        self.assertIn("mass", outcome([WHOLE], tree="*00"))
        self.assertIn("diameter", outcome([WHOLE], diameter="-1.0001"))
        self.assertIn("no such view", outcome([WHOLE], view=2))

    def test_cases(self) -> None:
        self.assertEqual(outcome([WHOLE], 0.29**S - 1e-9), "valid")
        self.assertIn("lower bound", outcome([WHOLE], 0.29**S + 1e-9))
        self.assertIn("not positive", outcome([WHOLE], 0))
        for cut in ("0.29", "0.9"):
            self.assertIn("between", outcome([f"diameter {cut}", WHOLE, WHOLE]))
        self.assertIn("tree of E alone", outcome(["alone"]))
        self.assertIn("copy 1", outcome(["copy 1", WHOLE, WHOLE]))
        self.assertIn("earlier", outcome(["like 1"]))
        for step in ("like 0", "like 1"):
            self.assertIn("earlier", outcome([WHOLE], last=step))

    def test_pairs(self) -> None:
        def pairs(*numbers: int, cut: str = "0.33", unit: str = "0.01", tree: str = "*11") -> str:
            step = f"pairs 0 {unit} {tree} {packed(*numbers)}"
            return outcome([f"diameter {cut}", WHOLE, step], 0.49)

        self.assertEqual(pairs(1, 4, 0, 49), "valid")
        self.assertEqual(pairs(1, 4, 0, 20, 1, 1, 0, 29), "valid")
        self.assertEqual(pairs(1, 4, 0, 49, cut="0." + "3" * 30), "valid")
        self.assertIn("far enough", pairs(1, 4, 0, 49, cut="0." + "3" * 30 + "4"))
        self.assertIn("far enough", pairs(1, 2, 0, 20))
        self.assertIn("lower bound", pairs(1, 4, 0, 5))
        self.assertIn("load", pairs(1, 4, 0, 51))
        self.assertIn("load", pairs(1, 4, 0, 26, 1, 1, 0, 25))
        self.assertIn("load", pairs(1, 8, 0, 30, 1, 0, 0, 21, tree="**111"))
        self.assertEqual(pairs(1, 4, 0, 5 * 10**39 - 1, unit="1e-40"), "valid")
        self.assertIn("load", pairs(1, 4, 0, 5 * 10**39 + 1, unit="1e-40"))
        self.assertIn("unit", pairs(1, 4, 0, 49, unit="-0.01"))
        self.assertIn("no leaf 1", pairs(1, 4, 0, 0, tree="*10"))
        self.assertIn("where a pair does", pairs(1, 4, 49))
        self.assertIn("8 digits", pairs(2**40, 4, 0, 49))
        self.assertIn("no such symmetry", pairs(1, 4, 1, 49))
        for p, q in ((3, 4), (1, 6), (1, 1)):
            self.assertIn("not a cylinder", pairs(p, q, 0, 49))

    def test_orbits(self) -> None:
        def pairs(j: int, n: int, cut: str = "0.33") -> str:
            step = f"pairs 0 0.01 *1 {packed(1, 2, j, n)}"
            return outcome([f"diameter {cut}", WHOLE, step], 0.49, mirror=True)

        self.assertEqual(pairs(1, 49), "valid")
        self.assertIn("load", pairs(1, 51))
        self.assertIn("lower bound", pairs(1, 5))
        self.assertIn("far enough", pairs(0, 49))
        self.assertIn("far enough", pairs(1, 49, "0.34"))

    def test_anchors(self) -> None:
        def pairs(most: int, cut: str, tree: str = "*11") -> str:
            return outcome(
                [f"diameter {cut}", WHOLE, f"pairs {most} 0.01 {tree} {packed(1, 4, 0, 49)}"]
            )

        self.assertEqual(pairs(1, "0.666"), "valid")
        self.assertIn("far enough", pairs(1, "0.667"))
        self.assertEqual(pairs(2, "0.444"), "valid")
        self.assertIn("far enough", pairs(2, "0.445"))
        self.assertIn("more than K", pairs(1, "0.3", "*1*11"))
        first, step = {"ratio": "1/3", "shift": ["0"]}, ["pairs 1 1 1"]
        unequal = {"maps": [first, {"ratio": "0.3333", "fixed_point": ["1"]}]}
        self.assertIn("equal", outcome(step, system=unequal))
        turning = {"maps": [first, {"ratio": "1/3", "shift": ["1"], "reflect": True}]}
        hull = {"vertices": ["(1)", "2(1)"], "simplices": [[2], [1, 2]]}
        self.assertIn(
            "turns", outcome(step, system=turning, enclosure=hull, diameter="2", upper="2")
        )

    def test_sides(self) -> None:
        self.assertEqual(outcome(["side 0.33 2", "pairs 0 1 *10", WHOLE]), "valid")
        self.assertIn("gone", outcome(["side 0.34 2", "pairs 0 1 *10", WHOLE]))
        self.assertIn("gone", outcome(["side 0.33 2", "pairs 0 1 *01", WHOLE]))
        self.assertIn("n entries", outcome(["side 0 1 1", WHOLE, WHOLE]))
        # The second half-space is x ≥ T/2 − d₁, with the d₁ of the case that uses it.
        for t, shown in (("0.67", "valid"), ("0.66", "gone")):
            steps = [f"side {t} 2", WHOLE, "diameter 0.5", WHOLE, "pairs 0 1 *01"]
            self.assertIn(shown, outcome(steps, mirror=True))
        # Only the mirror image of the half-space excludes the first piece.
        self.assertEqual(outcome(["side 0.16 1", "pairs 0 1 *0", WHOLE], mirror=True), "valid")
        self.assertIn("gone", outcome(["side 0.17 1", "pairs 0 1 *0", WHOLE], mirror=True))
        steps = ["side 0 1", WHOLE, "side 0.16 1", "pairs 0 1 *00", WHOLE]
        self.assertIn("gone", outcome(steps, mirror=True))


class Amounts(unittest.TestCase):
    def test_an_amount_has_at_most_100000_digits(self) -> None:
        self.assertEqual(read_pairs("AA" + "g" * 99_999 + "B", False, 1, 0).n[0], 32**99_999)
        with self.assertRaisesRegex(Rejected, "100,000 digits"):
            read_pairs("AA" + "g" * 100_000 + "B", False, 1, 0)


if __name__ == "__main__":
    unittest.main()
