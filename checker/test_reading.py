"""The grammar of steps: python checker/test_reading.py"""

from __future__ import annotations

import unittest

from packcheck.limits import Rejected
from packcheck.reading import CASE, CASE_LISTS, STEP, STEP_LISTS, step_text


class Steps(unittest.TestCase):
    def test_steps_of_a_cover(self) -> None:
        for good in ("close", "refine 3", "radii 1-2", "radii 1-2 03-4", "like 1", "like 1 2 3"):
            self.assertEqual(step_text(STEP, STEP_LISTS, good), good)
        lists = ("radii", "radii ", "radii 1-2 ", "radii 1-2 3", "radii 1-2 3-", "like 1  2")
        for bad in (*lists, "like", "like 1\n", "like 1-2", "side 1 2", "close 1", ""):
            self.assertRaisesRegex(Rejected, "not a step", step_text, STEP, STEP_LISTS, bad)

    def test_steps_of_cases(self) -> None:
        for good in ("alone", "side 1 2", "side -1.5 2e-3 0", "pairs 0 1 *01", "pairs 0 1 1 A+/"):
            self.assertEqual(step_text(CASE, CASE_LISTS, good), good)
        for bad in ("side 1", "side 1 2 ", "side 1 2.", "side 1 2e", "like 1 ", "pairs 0 1 1 "):
            self.assertRaisesRegex(Rejected, "not a step", step_text, CASE, CASE_LISTS, bad)


if __name__ == "__main__":
    unittest.main()
