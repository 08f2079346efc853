"""Making, checking and drawing theorems."""

import os
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from . import _core, exact, files, ranges
from .display import Progress
from .errors import Inconclusive, InputError
from .exact import Exact
from .pictures import Picture
from .results import NO_WORK_LIMIT, Result
from .running import Measure, Options, count, measure_of, run
from .system import SystemLike, complete_source, source_of


def certify(
    system: SystemLike,
    *,
    digits: int | None = None,
    measure: Measure | None = None,
    claim: Exact | None = None,
    over: ranges.Over | None = None,
    output: files.FilePath | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Result:
    """Proves bounds with (upper - lower) / lower <= 10^-digits.

    The default is 10 digits or, if the pieces touch or nearly, what a fixed amount of work gives.
    At a limit (in seconds, or in MiB) the bounds are wider, and the result is not `complete`.

    The system may be a result or the path of a certificate, whose measure is then the default.
    Otherwise that is "packing". `output` is a file for the certificate. During a long run it holds
    the best bounds checked so far, so that they outlast a process that is killed.
    """
    source = complete_source(system) if over is None else source_of(system)
    claimed, asked = exact.optional(claim, "claim"), None if over is None else ranges.read(over)
    path = None if output is None else files.name(output)
    options = Options(measure_of(source, measure), digits, time_limit, memory_limit, threads, path)
    if path is not None:
        _require_other_file(system, path, _is_own_measure(source, options.measure))

    def work(job: _core.Job) -> Result:
        result = Result(
            source.certify(job, claimed)
            if asked is None
            else source.over(job, claimed, asked, True)
        )
        if path is not None:
            _save(result, path)
        return result

    return run(options, progress, work)


def certify_all(
    system: SystemLike,
    *,
    digits: int | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> list[Result]:
    """Proves bounds on H, S, C and P, in that order. The limits are for each.

    A measure that reaches a limit before it has any bounds is left out, with a warning.
    """
    measures: tuple[Measure, ...] = ("H", "S", "C", "P")
    results = []
    for measure in measures:
        try:
            result = certify(
                system,
                digits=digits,
                measure=measure,
                time_limit=time_limit,
                memory_limit=memory_limit,
                threads=threads,
                progress=progress,
            )
        except Inconclusive as error:
            warnings.warn(f"{measure}: {error}", stacklevel=2)
        else:
            results.append(result)
    return results


def _is_own_measure(source: _core.Source, measure: str) -> bool:
    """Whether the source is a certificate about this measure, whose first letter tells it."""
    own = source.measure()
    return own is not None and own[0] == str(measure).strip().lower()[:1]


def _require_other_file(system: SystemLike, output: str, is_same_subject: bool) -> None:
    """Only a certificate about the same measure may be sharpened in place."""
    if isinstance(system, str | os.PathLike) and not is_same_subject:
        with suppress(OSError):
            if Path(system).samefile(output):
                raise InputError(f"{output}: the output would overwrite the input")


def _save(result: Result, path: str) -> None:
    """The path was writable at the start. If it no longer is, the result must not be lost."""
    try:
        result.save(path)
    except InputError as error:
        warnings.warn(f"{error}; save the result elsewhere", stacklevel=2)


def prove(
    system: SystemLike,
    *,
    claim: Exact | None = None,
    over: ranges.Over | None = None,
    digits: int | None = None,
    measure: Measure | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Result:
    """Proves the exact value of a measure, or else gives bounds and is not `complete`.

    With `over=("r", 0, "1/3")` it is for every real r in that range, and finds the formulas unless
    there is a claim. `over={"a": ("1/20", "2/5"), "b": "(1/5, 2/5]"}` is a box, with an open end.
    """
    claimed = exact.optional(claim, "claim")
    source = complete_source(system) if over is None else source_of(system)
    options = Options(measure_of(source, measure), digits, time_limit, memory_limit, threads)
    if over is None:
        return run(options, progress, lambda job: Result(source.prove(job, claimed)))
    asked = ranges.read(over)
    return run(options, progress, lambda job: Result(source.over(job, claimed, asked, False)))


def verify(
    path: files.FilePath,
    *,
    claim: Exact | None = None,
    work_limit: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Result:
    """Checks a certificate file with no search. Raises `Rejected` if it is not valid."""
    return _verify(
        _core.Theorem.verify_file, files.name(path), claim, work_limit, threads, progress
    )


def verify_json(
    certificate: str,
    *,
    claim: Exact | None = None,
    work_limit: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Result:
    """The same as `verify`, for the text of a certificate."""
    text = exact.text(certificate, "certificate")
    return _verify(_core.Theorem.verify_json, text, claim, work_limit, threads, progress)


def _verify(
    check: Callable[[_core.Job, str, int | None], _core.Theorem],
    given: str,
    claim: Exact | None,
    work_limit: int | None,
    threads: int | None,
    progress: Progress,
) -> Result:
    claimed, limit = exact.optional(claim, "claim"), count(work_limit, "work_limit", NO_WORK_LIMIT)

    def work(job: _core.Job) -> Result:
        theorem = check(job, given, limit)
        return Result(theorem if claimed is None else theorem.judge(claimed))

    return run(Options(threads=threads), progress, work, winds_up=False)


def plot(
    subject: Result | SystemLike,
    *,
    attractor: bool = False,
    profile: bool = False,
    level: int | None = None,
    bare: bool = False,
    unit_diameter: bool = False,
    digits: int | None = None,
    measure: Measure | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Picture:
    """Draws the set with its best ball, or for the Hausdorff measure its best set.

    `profile` draws the inverse density against the radius at that ball's centre, and `level` the
    balls that `estimate` selects. `attractor` draws the set alone, with a colour for each piece.
    That takes no search, and the pieces may overlap.

    `bare` leaves out the title, the legend and the caption. `unit_diameter` adds to the caption
    the bounds for the set scaled to diameter 1.
    """
    if profile and level is not None:
        raise InputError("give `profile` or `level`, and not both")
    if attractor and (profile or level is not None):
        raise InputError("`attractor` draws the set alone, with no `profile` and no `level`")
    if isinstance(subject, Result) and (digits, measure) != (None, None):
        raise InputError("a result has its own digits and measure")
    drawn = subject._theorem if isinstance(subject, Result) else complete_source(subject)
    chosen = measure_of(drawn, measure) if isinstance(drawn, _core.Source) else "packing"
    options = Options(chosen, digits, time_limit, None, threads)
    kind = bool(profile), bool(attractor), count(level, "level")

    def work(job: _core.Job) -> Picture:
        picture = drawn.plot(job, kind)
        picture = picture.unit_diameter() if unit_diameter else picture
        return Picture(picture.bare() if bare else picture)

    return run(options, progress, work)
