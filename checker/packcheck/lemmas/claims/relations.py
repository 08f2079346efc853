"""Lemma "claims", by the rules of order: inequalities, and claims about families."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

from packcheck.lemmas.chords.figure import attained_figures
from packcheck.lemmas.claims.order import Order
from packcheck.parts import Parts
from packcheck.reading import Json
from packcheck.reals import Real, fold, make, rebuild
from packcheck.system import System
from packcheck.ties import Span

OPPOSITE = {"<": ">=", "<=": ">", ">=": "<", ">": "<="}


class Claim(NamedTuple):
    value: Real
    operations: list[Real]  # each must be shown to be defined
    relation: str | None = None


class Known(NamedTuple):
    """What a proof that has been checked says of the measure."""

    s: Real
    lower: Real
    upper: Real
    value: Real | None  # V
    strict: bool  # whether the measure is above V, and not equal to it
    tighter: dict[Real, Real]  # as in `Order`

    @staticmethod
    def of(system: System, proof: Json, file: Json) -> Known:
        value, strict, tighter = None, False, {}
        if proof["chords"]:
            figures = attained_figures(Parts(system, proof), proof, file["quantity"])
            best = "max" if file["quantity"] == "packing" else "min"
            value = reduce(lambda x, y: make(best, x, y), (figure.formula for figure in figures))
            strict = bool(proof["chords"]["strict"])
            tighter = {figure.formula: figure.value for figure in figures}
        elif proof["exact"]:
            value = system.attained(proof["exact"])[1]
        return Known(system.s, file["lower"], file["upper"], value, strict, tighter)


def proves(known: Known, claim: Claim, span: Span, bits: int) -> bool:
    """Whether the claim is shown throughout the span."""
    span.define(claim.operations)
    order, c = Order(span, known.s, known.tighter, bits), claim.value
    exact = [] if known.value is None or known.strict else [known.value]
    if claim.relation is None:
        return any(order.equal(c, value) for value in exact)
    strict = claim.relation in ("<", ">")
    if claim.relation in ("<", "<="):
        return any(order.at_most(x, c, strict) for x in (*exact, known.upper))
    if known.strict and known.value is not None and order.at_most(c, known.value):
        return True
    return any(order.at_most(c, x, strict) for x in (*exact, known.lower))


def at_point(known: Known, claim: Claim, point: Sequence[Real]) -> tuple[Known, Claim]:
    """Both, with these values for the parameters. Rejects a claim that is not defined there."""
    done: dict[Real, Real] = {}

    def rule(part: Real, new: list[Real]) -> Real:
        return point[part.data] if part.op == "parameter" else rebuild(part, new)

    def there(x: Real) -> Real:
        return fold(x, rule, done)

    value = None if known.value is None else there(known.value)
    claim = Claim(there(claim.value), [there(x) for x in claim.operations], claim.relation)
    Span().define(claim.operations)
    return known._replace(s=there(known.s), value=value, tighter={}), claim


def disproves(known: Known, claim: Claim, bits: int) -> bool:
    """Whether the claim is shown to be false, for a single system."""
    relations = [OPPOSITE[claim.relation]] if claim.relation else ["<", ">"]
    span = Span()
    return any(proves(known, claim._replace(relation=other), span, bits) for other in relations)
