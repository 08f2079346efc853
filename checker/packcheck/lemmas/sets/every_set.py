"""Lemma "every set": the lower bound on the Hausdorff measure, by trees of cases."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from flint import arb

from packcheck.batches import Model
from packcheck.cylinders import Cylinder
from packcheck.forests import Forest
from packcheck.lemmas.ground.isometries import Isometries
from packcheck.lemmas.ground.like import require_into
from packcheck.lemmas.sets.anchors import lessening
from packcheck.lemmas.sets.orbits import Orbits
from packcheck.lemmas.sets.pairs import check_ends, check_gone, check_loads, read_pairs
from packcheck.lemmas.sets.side import HalfSpace, sides
from packcheck.limits import Rejected, require
from packcheck.reading import Json, View, numbered
from packcheck.reals import Real
from packcheck.trees import Walk, subtree_ends


@dataclass(frozen=True)
class Case:
    view: int  # that of its tree, counted from 1. It is 0 for E alone
    copies: View
    least: Real  # d₀
    most: Real  # d₁
    symmetric: bool
    met: tuple[int, ...] = (0,)
    halves: tuple[HalfSpace, ...] = ()


def case_ends(proof: Json) -> list[int]:
    """Check that the steps form one tree for E alone, and one for each view."""
    children = [2 if name in ("diameter", "copy", "side") else 0 for name, _ in proof["cases"]]
    return subtree_ends(children, 1 + len(proof["views"]["typical"]), "the list of cases")


class Cases:
    def __init__(
        self, model: Model, proof: Json, copies: list[Cylinder], isometries: Isometries, lower: arb
    ) -> None:
        require(lower > 0, "the lower bound is not positive")
        self.model, self.proof, self.copies, self.lower = model, proof, copies, lower
        self.isometries, self.orbits = isometries, Orbits(model.space, isometries)
        self.typical: list[View] = proof["views"]["typical"]

    def check(self, ends: list[int]) -> None:
        start, to = self.proof["window"]["from"], self.proof["window"]["to"]
        roots = [Case(k, view, start, to, k == 0) for k, view in enumerate([(0,), *self.typical])]
        Walk(roots, ends, self.rule).check_all()

    def rule(self, case: Case, place: int) -> list[tuple[Case, int]]:
        name, fields = self.proof["cases"][place]
        try:
            children = self.step(case, name, fields)
        except Rejected as error:
            raise Rejected(f"step {place + 1} of the cases ({name}): {error}") from None
        new = 1000 * (1 + len(self.orbits.maps) * case.symmetric)
        return [(c, new + 8 * (len(c.copies) + len(c.met) + len(c.halves))) for c in children]

    def step(self, case: Case, name: str, fields: list[Any]) -> list[Case]:
        """Apply one rule to a case, and return its children."""
        space = self.model.space
        if name == "diameter":
            (cut,) = fields
            require(case.least.value < cut.value < case.most.value, "it is not between d0 and d1")
            return [replace(case, least=cut), replace(case, most=cut)]
        if name == "copy":
            copy = fields[0] - 1
            require(copy != 0 and copy in case.copies, "it is copy 1, or not a copy of the case")
            others = tuple(k for k in case.copies if k != copy)
            return [replace(case, copies=others), replace(case, met=(*case.met, copy))]
        if name == "side":
            require(len(fields) == 1 + space.system.n, "the vector has not n entries")
            first, second = sides(space.column(fields[1:]), space.span.ball(fields[0]))
            images = self.orbits.preimages(first) if case.symmetric else []
            return [
                replace(case, halves=(*case.halves, first, *images)),
                replace(case, halves=(*case.halves, second), symmetric=False),
            ]
        if name == "alone":
            require(case.view > 0, "the case is in the tree of E alone")
            require(set(case.copies) <= {0}, "the case has a copy other than copy 1")
        elif name == "like":
            require(1 <= fields[0] < case.view, "the view is not an earlier one")
            copies: list[int | None] = list(case.copies)
            for number in fields[1:]:
                symmetry = numbered(self.orbits.all, number, "symmetry")
                copies = [self.isometries.copy_image(symmetry, copy) for copy in copies]
            require_into(copies, self.typical[fields[0] - 1])
        else:
            self.close_by_pairs(case, *fields)
        return []

    def close_by_pairs(self, case: Case, most: int, unit: Real, tree: str, text: str) -> None:
        space, orbits = self.model.space, self.orbits
        require(unit.value > 0, "the unit is not positive")
        current = orbits.all if case.symmetric else ()
        forest = Forest(
            self.model, [self.copies[k] for k in case.copies], tree, current, orbits.branching
        )
        pairs = read_pairs(text, case.symmetric, len(forest), len(orbits.all))
        listed = [self.proof["views"]["copies"][k] for k in case.copies]
        less = lessening(forest, listed, most) if most > 0 else arb(0)
        d0, d1 = space.span.ball(case.least), space.span.ball(case.most)
        mass = check_loads(forest, pairs, space.span.ball(unit))
        alive = forest.alive[forest.rows[0]]
        empty = any(k in case.met and not has for k, has in zip(case.copies, alive, strict=True))
        require(empty or self.lower * mass <= d0**space.s, "the lower bound is not shown")
        check_gone(forest, [self.copies[k] for k in case.met], case.halves, d1)
        check_ends(forest, pairs, orbits.maps, d1, less)
