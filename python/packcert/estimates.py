"""The published float algorithm."""

import json
import warnings
from dataclasses import dataclass

from . import _core, exact
from .display import Progress
from .errors import InputError
from .exact import Exact
from .running import MOST_COUNT, Measure, Options, measure_of, run
from .system import SystemLike, complete_source
from .tables import Tabular


@dataclass(frozen=True, repr=False)
class Estimate(Tabular):
    """Values that bound nothing. They are floats, so that they cannot pass for bounds."""

    values: dict[int, float | None]
    """By level. None if the level has no admissible pair."""
    reason: str | None
    """What came before the last level, if something did."""
    _rendered: list[str]

    def _tables(self) -> list[str]:
        return self._rendered


def estimate(
    system: SystemLike,
    levels: int,
    *,
    measure: Measure | None = None,
    gap: Exact | None = None,
    paper_gap: bool = False,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Estimate:
    """Runs the algorithm of Llorente and Morán, from level 1 to `levels`."""
    if gap is not None and paper_gap:
        raise InputError("give `gap` or `paper_gap`, and not both")
    source, window = complete_source(system), exact.optional(gap, "gap")
    last = exact.whole(levels, "levels", MOST_COUNT)

    def work(job: _core.Job) -> Estimate:
        written, tables, warning, reason = source.estimate(job, last, window, bool(paper_gap))
        rows = json.loads(written)["levels"]
        values = {row["level"]: row["value"] and float(row["value"]) for row in rows}
        if warning:
            warnings.warn(warning, stacklevel=1)
        return Estimate(values, reason, tables)

    options = Options(measure_of(source, measure), None, time_limit, memory_limit, threads)
    return run(options, progress, work)
