"""The check of a whole certificate: its proofs, its range and its claim."""

from __future__ import annotations

from itertools import pairwise
from pathlib import Path

from flint import ctx, fmpq

from packcheck.family import check_family, read_claim
from packcheck.lemmas.claims.claims import exact_value, refutes
from packcheck.lemmas.claims.logarithms import without_logarithms
from packcheck.lemmas.claims.powers import equal_formulas
from packcheck.lemmas.claims.relations import Known, at_point, disproves, proves
from packcheck.limits import SPARE_BITS, Rejected, quote, require
from packcheck.proof import check_proof
from packcheck.reading import CERTIFICATE, Json, matching, one_of, read, read_json, read_proof
from packcheck.reals import EXTREMES, REALS, rational
from packcheck.statement import MEASURES, statement
from packcheck.system import System
from packcheck.ties import Span

HALVINGS = 10  # of one piece of a range


def check(path: Path) -> list[str]:
    """Return the lines of the statement that the file proves, or raise Rejected."""
    raw = read(dict, read_json(path))
    require(raw.get("format", 1) in (1, 2, 3, 4), f"unknown format {quote(raw.get('format'))}")
    file = read(CERTIFICATE, raw)
    quantity = file["quantity"]
    require(quantity in MEASURES, f"unknown quantity {quote(quantity)}")
    # S takes the rules of H, but for the few that ask whether the file is `spherical`.
    file["spherical"] = quantity == "spherical"
    if file["spherical"]:
        require(file["format"] >= 4, "the spherical measure needs format 4")
        quantity = file["quantity"] = "hausdorff"
    one_of(file, "proof", "range", "family")
    ranged, family, newer = file["range"], file["family"], file["format"] >= 4
    require(newer or "family" not in raw, "a family needs format 4")
    varying = family["parameters"] if family else [ranged["parameter"]] if ranged else []
    require(not family or len(varying) in (1, 2), "a family has not one or two parameters")
    system = System(file["system"], varying, family is not None)
    claim, verdict, ordered = None, None, False  # the last says to use the rules of order
    if file["claim"]:
        verdict, relation = file["claim"]["verdict"], file["claim"]["relation"]
        matching("consistent|refuted|proved", "a verdict", verdict)
        require(newer or "relation" not in raw["claim"], "a relation needs format 4")
        require(relation in (None, "<", "<=", ">=", ">"), f"{quote(relation)} is not a relation")
        claim = read_claim(system, file["claim"]["expression"], newer, relation)
        ordered = relation is not None or any(x.op in EXTREMES for x in claim.operations)
    if family:
        check_family(system, file, claim)
        return statement(raw)
    operations = list(REALS.values())  # of the system and the claim
    cuts, sources = [fmpq(0), fmpq(0)], [file["proof"]]  # a lone proof ignores its span
    if ranged:
        cuts, sources = ranged["cuts"], ranged["proofs"]
        require(all(a < b for a, b in pairwise(cuts)), "the cuts do not increase")
        require(len(sources) == len(cuts) - 1 > 0, "the proofs do not match the cuts")
    proofs = [read_proof(source, file) for source in sources]
    listed = [proof["chords"] for proof in proofs if proof["chords"]]
    ordered |= any(chords["strict"] or (chords["attained"] or 1) > 1 for chords in listed)
    if ranged or (verdict == "proved" and not ordered):
        exact = all(p["exact"] or p["chords"] for p in proofs)
        require(exact, "a range or a proved claim needs exact proofs")
    require(not ranged or all(p["gap"] for p in proofs), "a range needs proofs with a gap")

    def prove(proof: Json, low: fmpq, high: fmpq, halvings: int) -> None:
        """Check the proof from low to high, or failing that on each half."""
        try:
            span = Span(low, high)
            check_proof(system, proof, span, file)
            if claim and verdict == "proved" and ordered:
                shown = proves(Known.of(system, proof, file), claim, span, 16384 + SPARE_BITS)
                require(shown, "the claim is not shown to be true")
            elif claim and verdict == "proved":
                span.define(operations)
                value, s = exact_value(system, proof, quantity), system.s
                assert value is not None
                same = equal_formulas(claim.value, value, s, span)
                if not same and file["format"] >= 2:
                    same = equal_formulas(without_logarithms(claim.value, s, span), value, s, span)
                require(same, "the claim is not shown to equal the exact value")
            return
        except Rejected as error:
            if halvings == 0:
                where = f"from {str(low)[:40]} to {str(high)[:40]}: " if ranged else ""
                raise Rejected(f"{where}{error}") from None
        prove(proof, low, (low + high) / 2, halvings - 1)
        prove(proof, (low + high) / 2, high, halvings - 1)

    for proof, (low, high) in zip(proofs, pairwise(cuts), strict=True):
        ctx.prec = proof["precision"] + SPARE_BITS
        prove(proof, low, high, HALVINGS if ranged else 0)
    if claim and verdict in ("refuted", "consistent"):
        refuted = False
        for proof, cut in zip([*proofs, proofs[-1]], cuts if ranged else cuts[:1], strict=False):
            ctx.prec = max(1024 if ranged else 16384, proof["precision"]) + SPARE_BITS
            if ordered:
                ctx.prec -= SPARE_BITS if verdict == "consistent" else 0
                # A cut between two proofs is a point of both.
                beside = [p for p, ends in zip(proofs, pairwise(cuts), strict=True) if cut in ends]
                for known in (Known.of(system, p, file) for p in beside):
                    refuted |= disproves(*at_point(known, claim, [rational(cut)]), ctx.prec)
                continue
            span = Span(cut, cut)
            span.define(operations)
            refuted |= refutes(system, claim.value, file, proof, span)
        require(refuted == (verdict == "refuted"), f"the claim is not shown to be {verdict}")
    return statement(raw)
