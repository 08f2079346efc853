"""Processes that share a walk leave out no step: python checker/test_trees.py"""

from __future__ import annotations

import os
import random
import sys
import unittest
from collections.abc import Callable
from unittest.mock import patch

from packcheck.limits import Budget, OutOfTime, Rejected
from packcheck.trees import Walk, subtree_ends

Path = tuple[int, ...]


def walk(fault: Callable[[], None], faulty: int) -> int:
    """Walk three fixed trees, with a fault at one step. Return the number of steps."""
    generator = random.Random(1)
    paths: list[Path] = []
    counts: list[int] = []
    stack: list[Path] = [(2,), (1,), (0,)]
    while stack:
        paths.append(path := stack.pop())
        counts.append(generator.randint(len(path) < 3, 3) if len(path) < 5 else 0)
        stack += [(*path, k) for k in reversed(range(counts[-1]))]

    def rule(node: Path, place: int) -> list[tuple[Path, int]]:
        assert node == paths[place]
        if place == faulty:
            fault()
        return [((*node, k), 0) for k in range(counts[place])]

    with patch("packcheck.trees.SECONDS_ALONE", -1), patch.object(Budget, "processes", 2):
        Walk[Path]([(0,), (1,), (2,)], subtree_ends(counts, 3, "the list"), rule).check_all()
    return len(counts)


@unittest.skipUnless(sys.platform == "linux", "only there is a walk shared")
class SharedWalks(unittest.TestCase):
    def test_each_step_is_checked(self) -> None:
        def reject() -> None:
            raise Rejected("the fault")

        count = walk(reject, -1)
        self.assertGreater(count, 40)
        for place in range(count):
            self.assertRaisesRegex(Rejected, "the fault", walk, reject, place)

    def test_each_step_is_checked_where_there_are_no_semaphores(self) -> None:
        def reject() -> None:
            raise Rejected("the fault")

        for lack in (OSError(38, "Function not implemented"), ImportError("no sem_open")):
            with patch("multiprocessing.context.BaseContext.Value", side_effect=lack):
                for place in range(walk(reject, -1)):
                    self.assertRaisesRegex(Rejected, "the fault", walk, reject, place)

    def test_a_process_that_dies_proves_nothing(self) -> None:
        self.assertRaisesRegex(Rejected, "died", walk, lambda: os._exit(0), 30)

    def test_time_runs_out(self) -> None:
        def stop() -> None:
            raise OutOfTime

        self.assertRaises(OutOfTime, walk, stop, 30)


if __name__ == "__main__":
    unittest.main()
