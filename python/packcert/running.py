"""Long calls: their limits, their progress, and what an interrupt leaves."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias, TypeVar

from . import _core, exact
from .display import Progress, ProgressLine
from .errors import Inconclusive, InputError, Interrupted

Measure: TypeAlias = Literal[
    "packing", "centred", "centered", "spherical", "hausdorff", "P", "C", "S", "H"
]
T = TypeVar("T")

TICK_SECONDS = 0.1
MOST_DIGITS = 10_000
MOST_THREADS = 1024
MOST_COUNT = 2**32 - 1

_last_partial: Any = None


@dataclass(frozen=True)
class Options:
    """What a call is asked for. Unlike a job, it can be sent to another process."""

    measure: str = "packing"
    digits: int | None = None
    time_limit: float | None = None
    memory_limit: int | None = None
    threads: int | None = None
    output: str | None = None
    """The file that holds the best bounds so far during a long search."""

    def job(self) -> _core.Job:
        try:
            seconds = None if self.time_limit is None else float(self.time_limit)
        except (TypeError, ValueError, OverflowError):
            raise InputError(
                "time_limit: expected a number of seconds, such as 30 or 0.5"
            ) from None
        return _core.Job(
            exact.text(self.measure, "measure").strip(),
            count(self.digits, "digits", MOST_DIGITS),
            seconds,
            count(self.memory_limit, "memory_limit"),
            count(self.threads, "threads", MOST_THREADS) or 0,
            self.output,
        )


def measure_of(source: _core.Source, measure: Measure | None) -> str:
    """The measure that is asked for, or that of a certificate given as the system, or packing."""
    return (source.measure() or "packing") if measure is None else measure


def count(value: object, place: str, most: int = MOST_COUNT) -> int | None:
    return None if value is None else exact.whole(value, place, most)


def last_partial() -> Any:
    """What the last interrupted call had reached, or None. Any bounds in it are proved."""
    return _last_partial


def interrupted(result: object) -> Interrupted:
    """The exception to raise. The result is also kept, since a notebook catches none."""
    global _last_partial
    _last_partial = result
    return Interrupted(result)


def run(
    options: Options, progress: Progress, work: Callable[[_core.Job], T], *, winds_up: bool = True
) -> T:
    """Does the work on another thread, so that this one can show progress and take signals.

    After an interrupt, work that `winds_up` is waited for. A second interrupt leaves it.
    """
    job, line = options.job(), ProgressLine(progress)
    future: Future[T] = Future()
    done = threading.Event()

    def target() -> None:
        try:
            future.set_result(work(job))
        except BaseException as error:
            future.set_exception(error)
        done.set()

    try:
        threading.Thread(target=target, name="packcert", daemon=True).start()
        while not done.wait(TICK_SECONDS):
            line.update(job.status())
    except KeyboardInterrupt:
        if not winds_up:
            raise
        job.stop()
        interrupted(None)
        while not done.wait(TICK_SECONDS):
            line.update("stopping: checking what has been reached (a second interrupt abandons it)")
        is_empty = isinstance(future.exception(), Inconclusive)
        raise interrupted(None if is_empty else future.result()) from None
    finally:
        job.stop()
        line.clear()
    return future.result()
