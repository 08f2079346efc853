"""Rejection, and the limits on time and memory."""

from __future__ import annotations

import math
import time

SPARE_BITS = 64  # added to a proof's `precision`
MAX_FILE_BYTES = 2**26
MAX_BYTES = 2**31  # about the most that the exact numbers may take, or by default the cylinders
MAX_BITS = 2**19  # of a rational, of the size of any number, and of the precision of a tie
MAX_EXPONENT = 2**12  # of a power or a root that is handled exactly
MAX_LETTERS = 2**12  # of a part in a tree of bundles


class Rejected(Exception):
    """The certificate is malformed, or something that it needs is not shown."""


class NeedsBalls(Exception):
    """Floats do not show a step, but more bits may."""


class OutOfTime(Exception):
    """The time limit came first."""


class Budget:
    """What the check of the present file may use."""

    deadline = math.inf
    room = MAX_BYTES  # the bytes that are left for exact numbers
    memory = MAX_BYTES  # roughly, for the cylinders of each process
    processes = 1


def require(shown: bool, reason: str) -> None:
    if not shown:
        raise Rejected(reason)


def tick() -> None:
    if time.monotonic() > Budget.deadline:
        raise OutOfTime


def spend(size: int) -> None:
    tick()
    Budget.room -= size
    require(Budget.room >= 0, "the exact numbers need too much memory")


def quote(text: object) -> str:
    return ascii(text)[:60]
