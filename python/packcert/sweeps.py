"""A system at many values of one or two parameters, here or on other machines."""

import json
import warnings
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor, Future
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from queue import Empty, SimpleQueue
from typing import Any, TypeAlias

from . import _core, display, exact, files
from .display import Progress, ProgressLine
from .errors import Error, InputError
from .exact import Exact
from .pictures import Picture
from .results import Result, verified_again
from .running import MOST_COUNT, TICK_SECONDS, Measure, Options, interrupted, measure_of, run
from .system import System, SystemLike, parameter_name, source_of
from .tables import Tabular

# What a worker sends back: the text of the certificate, if there is one, and why there is none or
# why its bounds are wider than was asked. Plain text always unpickles, and at no cost. A `Result`
# would be verified while it is unpickled, inside the executor, which a failure there can break.
_Answer: TypeAlias = tuple[str | None, str | None]


@dataclass(frozen=True)
class Point:
    value: str
    """The value of the parameter, as a formula."""
    result: Result | None
    note: str | None
    """Why there is no result, or less than was asked for."""
    second: str | None = None
    """The value of the second parameter, if one is varied."""


@dataclass(frozen=True)
class _Plan:
    system: System
    parameter: str
    values: list[str]
    claim: str | None
    options: Options
    second: tuple[str, list[str]] | None
    unit_diameter: bool

    def singles(self) -> list["_Plan"]:
        """A plan for each point, in the order of the points."""
        firsts = [replace(self, values=[value]) for value in self.values]
        if self.second is None:
            return firsts
        name, others = self.second
        return [replace(plan, second=(name, [other])) for plan in firsts for other in others]

    def begin(self) -> _core.Sweep:
        source, first = self.system._source, (self.parameter, self.values)
        return _core.Sweep(
            self.options.job(), source, first, self.second, self.claim, self.unit_diameter
        )


class Sweep(Tabular):
    """The points of a sweep, in order. `sweep` makes one."""

    def __init__(self, plan: _Plan, rows: _core.Sweep) -> None:
        self._plan, self._rows = plan, rows
        facts = json.loads(rows.json())
        self.parameter: str = facts["parameter"]
        self.second: str | None = facts["parameters"][1] if plan.second else None
        """The name of the second parameter, if one is varied."""
        self.points = tuple(
            Point(
                point["value"],
                Result(theorem) if theorem else None,
                point["note"],
                point["values"].get(self.second),
            )
            for point, theorem in zip(facts["points"], rows.theorems(), strict=True)
        )
        self.changes: list[tuple[Any, Any]] = [self._ends(change) for change in facts["changes"]]
        """The neighbouring values between which the verdict changes. In a grid each is a pair."""

    def _ends(self, change: Any) -> tuple[Any, Any]:
        a, b = change["between"]
        if self.second is None:
            return a, b
        (other,) = change["at"].values()
        if change["parameter"] == self.parameter:
            return (a, other), (b, other)
        return (other, a), (other, b)

    @property
    def complete(self) -> bool:
        return all(point.note is None for point in self.points)

    @property
    def svg(self) -> str:
        """The chart, or for two parameters the grid."""
        return self.chart().svg

    def chart(self, *, bare: bool = False) -> Picture:
        """The same, to save as SVG, PDF or PNG. A bare one has no title, legend or caption."""
        picture = self._rows.chart()
        return Picture(picture.bare() if bare else picture)

    def save(self, directory: files.FilePath) -> None:
        """Writes the certificates, the tables and the chart, under the command's names.

        Like the command, it refuses to overwrite a certificate for another system or measure.
        A sharper certificate for a point is kept beside the new one, and a warning says where.
        """
        for note in self._rows.save(files.name(directory)):
            warnings.warn(note, stacklevel=2)

    def __iter__(self) -> Iterator[Point]:
        return iter(self.points)

    def __len__(self) -> int:
        return len(self.points)

    def __getitem__(self, index: int) -> Point:
        return self.points[index]

    def _tables(self) -> list[str]:
        return self._rows.tables()

    def _ipython_display_(self) -> None:
        display.show({"text/markdown": self._repr_markdown_(), "text/plain": repr(self)})
        display.show({"image/svg+xml": self.svg, "text/plain": "<the chart of the sweep>"})

    def __reduce__(self) -> tuple[Any, ...]:
        return _collected, (self._plan, self.points)


def steps(start: Exact, stop: Exact, count: int) -> list[Fraction]:
    """The count + 1 exact, equally spaced values from one rational to another."""
    ends = exact.formula(start, "start"), exact.formula(stop, "stop")
    values = _core.Sweep.steps(*ends, exact.whole(count, "count", MOST_COUNT))
    return [exact.fraction(value) for value in values]


def sweep(
    system: SystemLike,
    parameter: str,
    values: Iterable[Exact],
    *,
    second: tuple[str, Iterable[Exact]] | None = None,
    digits: int | None = None,
    measure: Measure | None = None,
    claim: Exact | None = None,
    unit_diameter: bool = False,
    executor: Executor | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Sweep:
    """Certifies the system at each value. A point that fails keeps its row, with a note.

    With `second=("n", [3, 4])` there is a point for each pair of values, and n changes fastest.
    With `unit_diameter` the tables and the chart give the measures of the sets at diameter 1.

    The time limit is for each point. With an executor, so are the memory limit and the threads,
    of which the default is then one. What another process sends back is verified again here.
    """
    if executor is not None and not isinstance(executor, Executor):
        raise InputError("executor: expected an Executor; for Dask, give client.get_executor()")
    source = source_of(system)
    plan = _Plan(
        System._of(source),
        parameter_name(parameter),
        _formulas(values, "values"),
        exact.optional(claim, "claim"),
        Options(measure_of(source, measure), digits, time_limit, memory_limit, threads),
        None if second is None else _second(second),
        bool(unit_diameter),
    )
    if executor is None:
        return _run_here(plan, progress)
    return _run_on(executor, plan, progress)


def _formulas(values: object, place: str) -> list[str]:
    return [exact.formula(value, place) for value in exact.items(values, place)]


def _second(given: object) -> tuple[str, list[str]]:
    if len(parts := exact.items(given, "second")) != 2:
        raise InputError('second: expected a name and its values, as in ("n", [3, 4])')
    return parameter_name(parts[0]), _formulas(parts[1], "second")


def _run_here(plan: _Plan, progress: Progress) -> Sweep:
    def work(job: _core.Job) -> Sweep:
        rows = plan.begin()
        rows.run(job)
        return Sweep(plan, rows)

    return run(plan.options, progress, work)


def _one_point(plan: _Plan) -> _Answer:
    """The task that an executor gets."""
    try:
        point = _run_here(plan, False).points[0]
    except Error as error:
        return None, str(error)
    return (point.result.certificate, point.result.reason) if point.result else (None, point.note)


def _run_on(executor: Executor, plan: _Plan, progress: Progress) -> Sweep:
    rows, line = plan.begin(), ProgressLine(progress)
    each = replace(
        plan,
        claim=None,
        unit_diameter=False,
        options=replace(plan.options, threads=plan.options.threads or 1),
    )
    singles = each.singles()
    waiting: dict[Future[_Answer], int] = {}
    finished: SimpleQueue[Future[_Answer]] = SimpleQueue()

    def take_the_rest(cause: str) -> None:
        for future, index in waiting.items():
            if future.done():
                _take(rows, index, future)
            else:
                rows.record_failure(index, f"not finished, because {cause}")

    try:
        for index, single in enumerate(singles):
            try:
                future = executor.submit(_one_point, single)
            except Exception as error:
                # An executor that breaks or is closed must not cost the points that it has done.
                rows.record_failure(index, f"not started: {error}")
                continue
            waiting[future] = index
            future.add_done_callback(finished.put)
        while waiting:
            line.update(f"{len(singles) - len(waiting)} of {len(singles)} points")
            try:
                future = finished.get(timeout=TICK_SECONDS)
            except Empty:
                if _has_closed_client(executor):
                    take_the_rest("the Dask client was closed")
                    break
                continue
            _take(rows, waiting[future], future)
            del waiting[future]
    except KeyboardInterrupt:
        take_the_rest("the sweep was interrupted")
        raise interrupted(Sweep(plan, rows)) from None
    finally:
        for future in waiting:
            with suppress(Exception):
                future.cancel()
        line.clear()
    return Sweep(plan, rows)


def _has_closed_client(executor: Executor) -> bool:
    """Dask may leave the futures of a closed client pending for ever, and has no public test."""
    return getattr(getattr(executor, "_client", None), "status", None) == "closed"


def _take(rows: _core.Sweep, index: int, future: Future[_Answer]) -> None:
    """Verifies an answer, and records it. Whatever is wrong with it costs only its own point."""
    if future.cancelled():
        rows.record_failure(index, "the task was cancelled")
    elif error := future.exception():
        rows.record_failure(index, f"the task failed: {type(error).__name__}: {error}")
    else:
        try:
            certificate, note = future.result()
            result = None if certificate is None else verified_again(certificate, None, note, ())
            _record(rows, index, result, note)
        except (Error, TypeError, ValueError) as refusal:
            rows.record_failure(index, f"the answer is refused: {refusal}")


def _record(rows: _core.Sweep, index: int, result: Result | None, note: str | None) -> None:
    if result:
        rows.record(index, result._theorem, result.reason)
    else:
        rows.record_failure(index, note or "no result")


def _collected(plan: _Plan, points: Iterable[Point]) -> Sweep:
    rows = plan.begin()
    for index, point in enumerate(points):
        _record(rows, index, point.result, point.note)
    return Sweep(plan, rows)
