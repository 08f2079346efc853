"""The command line."""

from __future__ import annotations

import argparse
import math
import os
import sys
import time
from pathlib import Path

from packcheck.certificate import check
from packcheck.files import find
from packcheck.lemmas.ranges.quotients import forget_rings
from packcheck.limits import MAX_BYTES, Budget, OutOfTime, Rejected
from packcheck.reals import REALS
from packcheck.ties import sign
from packcheck.trees import cores


def report(path: Path, time_limit: float) -> tuple[str, list[str]]:
    """The outcome for one file, and the lines that explain it."""
    REALS.clear()
    sign.cache_clear()
    forget_rings()
    Budget.deadline, Budget.room = time.monotonic() + time_limit, MAX_BYTES
    try:
        return "valid", check(path)
    except Rejected as error:
        return "rejected", [str(error)]
    except RecursionError:  # only JSON and expressions are read by recursion
        return "rejected", ["the file or an expression is nested too deeply"]
    except MemoryError:
        return "rejected", ["the check needs too much memory"]
    except OutOfTime:
        return "unfinished", []


def printable(line: str) -> str:
    """Escape all but printable ASCII, so that no text can start a line or steer the terminal."""
    return "".join(c if " " <= c <= "~" else ascii(c)[1:-1] for c in line)


def main() -> int:
    parser = argparse.ArgumentParser(
        description="Check packcert certificates with ball arithmetic.",
        epilog="Exits with 0 if all are valid, 1 if any is rejected, and 3 otherwise.",
    )
    parser.add_argument(
        "--time-limit", type=float, default=math.inf, metavar="SECONDS", help="for each file"
    )
    parser.add_argument(
        "--memory-limit",
        type=int,
        default=MAX_BYTES >> 20,
        metavar="MIB",
        help="roughly, for the cylinders of each process; %(default)s by default",
    )
    parser.add_argument(
        "--processes",
        type=int,
        default=cores(),
        metavar="N",
        help="the most that share a long check; by default, one for each core",
    )
    parser.add_argument(
        "paths", type=Path, nargs="+", metavar="PATH", help="a file, or a directory to search"
    )
    options = parser.parse_args()
    if not options.time_limit > 0:
        parser.error("the time limit must be positive")
    if options.processes < 1:
        parser.error("the number of processes must be positive")
    if options.memory_limit < 1:
        parser.error("the memory limit must be positive")
    Budget.memory = options.memory_limit << 20
    Budget.processes = min(options.processes, cores())
    outcomes = set()

    def say(path: Path, outcome: str, lines: list[str]) -> None:
        outcomes.add(outcome)
        first = ": ".join([f"{outcome} {path}", *lines[:1]])
        sys.stdout.write("\n  ".join(map(printable, [first, *lines[1:]])) + "\n")
        sys.stdout.flush()

    for path in options.paths:
        files = list(find(path)) if os.path.isdir(path) else [(path, None)]
        if not files:
            say(path, "rejected", ["the directory holds no certificate"])
        for file, fault in files:
            if fault:
                say(file, "rejected", [fault])
            else:
                say(file, *report(file, options.time_limit))
    return 1 if "rejected" in outcomes else 3 if "unfinished" in outcomes else 0
