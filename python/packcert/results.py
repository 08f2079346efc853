"""Theorems, and verdicts on claims."""

import json
import re
import sys
import warnings
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal

from . import _core, display, files
from .exact import Exact, formula, fraction
from .pictures import Picture
from .ranges import Over, read
from .running import Options, run
from .system import System

NO_WORK_LIMIT = 2**64 - 1


@dataclass(frozen=True)
class Claim:
    """The verdict on a conjectured value. "consistent" is evidence, and no proof."""

    expression: str
    verdict: Literal["proved", "refuted", "consistent"]
    side: Literal["too small", "too large"] | None
    """Where a refuted claim lies."""
    difference: Fraction | None
    """A refuted claim is off by at least this."""
    digits: int | None
    """A consistent claim is within a relative 10^-digits of the measure, unless this is 0."""
    range: tuple[str, Fraction | str, Fraction | str] | None
    """The range that the verdict is about, if it is not about one system."""
    at: Fraction | tuple[Fraction, ...] | None
    """The value at which a refuted claim fails, or with two parameters the pair."""

    def __bool__(self) -> bool:
        raise TypeError("a claim is proved, refuted or consistent: test its .verdict")

    def __repr__(self) -> str:
        given = (f"{key}={value!r}" for key, value in vars(self).items() if value is not None)
        return f"Claim({', '.join(given)})"


@dataclass(frozen=True)
class Part:
    """A box of values of the parameters, on which the measure has these bounds."""

    ranges: dict[str, str]
    """The range of each parameter, such as "(0, 1/3]"."""
    lower: Fraction
    upper: Fraction
    exact: str | None
    """The measure as a formula in the parameters and s, if the part has one."""


def _end(text: str) -> Fraction | str:
    """An end that is not rational stays a formula."""
    return fraction(text) if re.fullmatch(r"-?[0-9]+(/[0-9]+)?", text) else text


def _part(facts: Any, name: str) -> Part:
    starts, ends, left_out = (
        facts[key] if isinstance(facts[key], dict) else {name: facts[key]}
        for key in ("from", "to", "open")
    )

    def text(key: str) -> str:
        first, last = "(" if "from" in left_out[key] else "[", ")" if "to" in left_out[key] else "]"
        return f"{first}{starts[key]}, {ends[key]}{last}"

    formula = facts["exact"]["text"] if "exact" in facts else None
    bounds = fraction(facts["lower"]), fraction(facts["upper"])
    return Part({key: text(key) for key in starts}, *bounds, formula)


class Result:
    """Bounds that the checker has accepted. `certify`, `prove` and `verify` make one."""

    def __init__(self, theorem: _core.Theorem) -> None:
        if not isinstance(theorem, _core.Theorem):
            raise TypeError("a Result comes only from certify, prove or verify")
        self._theorem = theorem
        self._reason = theorem.shortfall()
        self._notes = tuple(theorem.notes())

    @cached_property
    def _facts(self) -> Any:
        return json.loads(self._theorem.json())

    @property
    def lower(self) -> Fraction:
        """At most the measure."""
        return fraction(self._theorem.bounds()[0])

    @property
    def upper(self) -> Fraction:
        """At least the measure."""
        return fraction(self._theorem.bounds()[1])

    @property
    def measure(self) -> str:
        """One of "packing", "centred", "spherical" and "hausdorff"."""
        return str(self._facts["quantity"])

    @property
    def dimension(self) -> tuple[Fraction, Fraction]:
        """Bounds on the dimension s."""
        bounds = self._facts["dimension"]
        return fraction(bounds["lower"]), fraction(bounds["upper"])

    @cached_property
    def _scaled(self) -> list[Fraction]:
        return [fraction(bound) for bound in self._theorem.unit_diameter()]

    @property
    def unit_diameter(self) -> tuple[Fraction, Fraction]:
        """Proved bounds on the measure over |E|^s: that of the set scaled to diameter 1."""
        return self._scaled[0], self._scaled[1]

    @property
    def diameter(self) -> tuple[Fraction, Fraction]:
        """Proved bounds on the diameter |E|. For a range, this and `unit_diameter` raise."""
        return self._scaled[2], self._scaled[3]

    @property
    def exact(self) -> str | None:
        """The measure as a formula in s, if one is proved: for one system, or for all the parts."""
        return str(self._facts["exact"]["text"]) if "exact" in self._facts else None

    @property
    def range(self) -> tuple[str, Fraction | str, Fraction | str] | None:
        """The parameter and the ends of the longest stretch that is proved. See `parts`."""
        if span := self._facts.get("range"):
            return span["parameter"], _end(span["from"]), _end(span["to"])
        return None

    @property
    def parts(self) -> tuple[Part, ...]:
        """What is proved for ranges of the parameters. A theorem about one system has none."""
        name = self._facts.get("range", {}).get("parameter", "")
        return tuple(_part(facts, name) for facts in self._facts.get("parts", ()))

    def covers(self, over: Over) -> bool:
        """Whether the theorem is for every value in these ranges, given as to `prove`."""
        return self._theorem.covers(read(over))

    @property
    def system(self) -> System | None:
        """The system that was checked, unless the theorem is about a range."""
        return None if self.parts else System._of(self._theorem.source())

    @property
    def claim(self) -> Claim | None:
        """The verdict on the claim that was given, or that the certificate holds."""
        return self._claim() if "claim" in self._facts else None

    @property
    def complete(self) -> bool:
        """Whether the run reached all that it was asked for. The bounds are proved either way."""
        return self._reason is None

    @property
    def reason(self) -> str | None:
        """Why it is not complete."""
        return self._reason

    @property
    def notes(self) -> tuple[str, ...]:
        return self._notes

    @property
    def certificate(self) -> str:
        """The text of the certificate file."""
        return self._theorem.certificate()

    @property
    def latex(self) -> str:
        """The theorem, for math mode."""
        return self._theorem.latex()

    def latex_theorem(self, file: files.FilePath | None = None) -> str:
        """A whole theorem for amsart, which ends with the SHA-256 of the certificate.

        That is of `file`, which must hold this certificate, or else of what `save` writes.
        """
        return self._theorem.latex_theorem(None if file is None else files.name(file))

    def judge(self, claim: Exact) -> Claim:
        """Tests a formula in the parameters and s, or a printed value such as "2.398046..."."""
        return Result(self._theorem.judge(formula(claim, "claim")))._claim()

    def save(self, path: files.FilePath) -> None:
        """Writes the certificate, whole or not at all.

        A sharper certificate that the file held is kept beside it, and a warning says where.
        """
        if note := self._theorem.save(files.name(path)):
            warnings.warn(note, stacklevel=2)

    def _subject(self) -> _core.Source:
        """What it is about, where a result is given in the place of a system."""
        return self._theorem.subject()

    def _claim(self) -> Claim:
        claim = self._facts["claim"]
        difference = fraction(claim["difference"]) if "difference" in claim else None
        values = tuple(map(fraction, claim["at"].split(", "))) if "at" in claim else ()
        at = values[0] if len(values) == 1 else values or None
        return Claim(
            claim["expression"],
            claim["verdict"],
            claim.get("side"),
            difference,
            claim.get("digits"),
            self.range,
            at,
        )

    def _remarks(self) -> list[str]:
        notes = [f"note       {note}" for note in self._notes]
        return notes + ([f"incomplete {self._reason}"] if self._reason else [])

    def __repr__(self) -> str:
        # A theorem that was verified again knows nothing of the run that made it.
        lines = self._theorem.text().splitlines()
        return "\n".join(lines + [line for line in self._remarks() if line not in lines])

    def _latex_(self) -> str:
        """For Sage's `latex` and `show`."""
        return self.latex

    def _repr_latex_(self) -> str:
        return f"$${self.latex}$$"

    def _repr_svg_(self) -> str | None:
        if self.parts:
            return None
        return Picture(self._theorem.plot(Options().job(), (False, False, None))).svg

    def _ipython_display_(self) -> None:
        # A notebook would choose one of the two formats, and both are wanted.
        display.show({"text/latex": self._repr_latex_(), "text/plain": repr(self)})
        if remarks := self._remarks():
            print("\n".join(remarks), file=sys.stderr)
        if svg := self._repr_svg_():
            display.show(
                {"image/svg+xml": svg, "text/plain": "<the set, with its best ball or set>"}
            )

    def __reduce__(self) -> tuple[Any, ...]:
        claim = self._facts.get("claim", {}).get("expression")
        return verified_again, (self.certificate, claim, self._reason, self._notes)


def verified_again(
    certificate: str, claim: str | None, reason: str | None, notes: tuple[str, ...]
) -> Result:
    """Checks a certificate from another process, so that no bound or verdict is taken on trust.

    There is no work limit, since a long search may make a certificate that needs more than usual.
    """

    def check(job: _core.Job) -> _core.Theorem:
        theorem = _core.Theorem.verify_json(job, certificate, NO_WORK_LIMIT)
        return theorem if claim is None else theorem.judge(claim)

    result = Result(run(Options(), False, check, winds_up=False))
    result._reason, result._notes = reason, notes
    return result
