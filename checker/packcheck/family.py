"""The check of a family: its parts, their pieces and formulas, and the claim."""

from __future__ import annotations

from flint import ctx

from packcheck.expressions import parse
from packcheck.lemmas.claims.relations import Claim, Known, at_point, disproves, proves
from packcheck.lemmas.ranges.pieces import Box, Piece, pieces_of, points_of, read_range
from packcheck.limits import SPARE_BITS, Rejected, require
from packcheck.proof import check_proof
from packcheck.reading import Json, read_proof
from packcheck.reals import Real
from packcheck.system import System
from packcheck.ties import Span

HALVINGS = 10  # of one piece
POINT_BITS = 256  # at least, for a claim at one point


def read_claim(system: System, source: str, extremes: bool, relation: str | None = None) -> Claim:
    def lookup(name: str) -> Real:
        return system.s if name == "s" else system.parameter(name)

    operations: list[Real] = []
    return Claim(parse(source, lookup, operations, extremes), operations, relation)


def check_on(system: System, proof: Json, piece: Piece, file: Json, halvings: int) -> None:
    """Check the proof on the piece, or failing that on each half."""
    try:
        check_proof(system, proof, piece, file)
        return
    except Rejected:
        if halvings == 0 or not piece.halves:
            raise
    for half in piece.halves:
        check_on(system, proof, Piece(half.box), file, halvings - 1)


def refuted_in(box: Box, known: Known, claim: Claim) -> bool:
    """The claim must be defined in the middle. A corner where it is not refutes nothing."""
    for place, point in enumerate(points_of(box)):
        try:
            if disproves(*at_point(known, claim, point), ctx.prec):
                return True
        except Rejected:
            if place == 0:
                raise
    return False


def check_family(system: System, file: Json, claim: Claim | None) -> None:
    family, refuted = file["family"], False
    verdict = file["claim"]["verdict"] if claim else None
    for source in family["asked"] or []:
        read_range(source, checked=False)
    require(len(family["parts"]) > 0, "the family has no parts")
    before: Box | None = None
    for number, part in enumerate(family["parts"], 1):
        where, own = f"part {number}", file | {key: part[key] for key in ("lower", "upper")}
        try:
            held = file["lower"].value <= part["lower"].value
            held = held and part["upper"].value <= file["upper"].value
            require(held, "its bounds are not within those of the file")
            proofs = [read_proof(source, own) for source in part["proofs"]]
            ctx.prec = max([POINT_BITS, *(proof["precision"] for proof in proofs)]) + SPARE_BITS
            box = tuple(map(read_range, part["ranges"]))
            require(
                len(box) == len(family["parameters"]), "it has not one range for each parameter"
            )
            if before and len(box) == 1:
                follows = Span().at_least_zero(box[0].low - before[0].high)
                require(follows, "it is not shown to start after the part before it")
            before, boxes = box, pieces_of(box, part["cuts"])
            require(len(boxes) == len(proofs), "the proofs do not match the cuts")
            formula = None if part["formula"] is None else read_claim(system, part["formula"], True)
            for place, (box, proof) in enumerate(zip(boxes, proofs, strict=True), 1):
                where, ctx.prec = f"part {number}, piece {place}", proof["precision"] + SPARE_BITS
                piece = Piece(box)
                check_on(system, proof, piece, own, HALVINGS)
                known = Known.of(system, proof, own)
                shown = formula is None or proves(known, formula, piece, ctx.prec)
                require(shown, "the formula is not shown to equal an exact value")
                if claim and verdict == "proved":
                    require(proves(known, claim, piece, 16384), "the claim is not shown to be true")
                elif claim and not refuted:
                    ctx.prec = max(POINT_BITS, proof["precision"])
                    ctx.prec += SPARE_BITS if verdict == "refuted" else 0
                    refuted = refuted_in(box, known, claim)
        except Rejected as error:
            raise Rejected(f"{where}: {error}") from None
    require(refuted == (verdict == "refuted"), f"the claim is not shown to be {verdict}")
