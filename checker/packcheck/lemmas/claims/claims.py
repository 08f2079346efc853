"""Lemma "claims": whether a claim is shown to be false."""

from __future__ import annotations

from flint import arb, ctx

from packcheck.lemmas.chords.figure import attained_figures
from packcheck.limits import SPARE_BITS
from packcheck.parts import Parts
from packcheck.reading import Json
from packcheck.reals import Real
from packcheck.system import System
from packcheck.ties import Span


def exact_value(system: System, proof: Json, quantity: str) -> Real | None:
    """The formula V, if the proof is exact. With chords, only one figure may be attained."""
    if proof["chords"]:
        return attained_figures(Parts(system, proof), proof, quantity)[0].formula
    return system.attained(proof["exact"])[1] if proof["exact"] else None


def refutes(system: System, claim: Real, file: Json, proof: Json, span: Span) -> bool:
    value = span.ball(claim)
    lower, upper = span.ball(file["lower"]), span.ball(file["upper"])
    exact = exact_value(system, proof, file["quantity"])
    margin = arb(0)
    if file["claim"]["verdict"] == "consistent":
        # This verdict asserts nothing, and stands wherever the writer's coarser attempt can fail.
        bits = ctx.prec - SPARE_BITS if exact else proof["precision"]
        margin = upper * arb(2) ** (32 - bits) + (0 if exact else (upper - lower) / 2**30)
    if value + margin < lower or value - margin > upper:
        return True
    return bool(exact and abs(value - span.ball(exact)) > margin)
