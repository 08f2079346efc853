"""Making, checking and drawing theorems."""

from collections.abc import Callable

from . import _core, exact, files
from .display import Progress
from .errors import InputError
from .exact import Exact
from .pictures import Picture
from .results import NO_WORK_LIMIT, Result
from .running import Measure, Options, count, run
from .system import SystemLike, complete_source, parameter_name, source_of


def certify(
    system: SystemLike,
    *,
    digits: int | None = None,
    measure: Measure = "packing",
    claim: Exact | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Result:
    """Proves bounds with (upper - lower) / lower <= 10^-digits.

    The default is 10 digits or, if the pieces touch or nearly, what a fixed amount of work gives.
    At a limit (in seconds, or in MiB) the bounds are wider, and the result is not `complete`.
    """
    source, claimed = complete_source(system), exact.optional(claim, "claim")
    options = Options(measure, digits, time_limit, memory_limit, threads)
    return run(options, progress, lambda job: Result(source.certify(job, claimed)))


def prove(
    system: SystemLike,
    *,
    claim: Exact | None = None,
    over: tuple[str, Exact, Exact] | None = None,
    digits: int | None = None,
    measure: Measure = "packing",
    time_limit: float | None = None,
    memory_limit: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Result:
    """Proves the exact packing measure, or else gives bounds and is not `complete`.

    With `over=("r", "1/100", "1/3")` it proves the claim for every real r in that closed range.
    """
    claimed = exact.optional(claim, "claim")
    options = Options(measure, digits, time_limit, memory_limit, threads)
    if over is None:
        source = complete_source(system)
        return run(options, progress, lambda job: Result(source.prove(job, claimed)))
    if claimed is None:
        raise InputError("over: a range needs a claim")
    if len(parts := exact.items(over, "over")) != 3:
        raise InputError('over: expected a name and two ends, as in ("r", "1/100", "1/3")')
    span = (
        parameter_name(parts[0]),
        exact.formula(parts[1], "over"),
        exact.formula(parts[2], "over"),
    )
    source = source_of(system)
    return run(options, progress, lambda job: Result(source.prove_range(job, claimed, span)))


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
    profile: bool = False,
    level: int | None = None,
    digits: int | None = None,
    measure: Measure | None = None,
    time_limit: float | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Picture:
    """Draws the set with its best ball, or for the Hausdorff measure its best set.

    `profile` draws the inverse density against the radius at that ball's centre, and `level` the
    balls that `estimate` selects.
    """
    if profile and level is not None:
        raise InputError("give `profile` or `level`, and not both")
    if isinstance(subject, Result) and (digits, measure) != (None, None):
        raise InputError("a result has its own digits and measure")
    drawn = subject._theorem if isinstance(subject, Result) else complete_source(subject)
    options = Options("packing" if measure is None else measure, digits, time_limit, None, threads)
    last = count(level, "level")
    return run(options, progress, lambda job: Picture(drawn.plot(job, bool(profile), last)))
