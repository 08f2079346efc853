"""Lemma "chords": the sets of all chords keep the value of the best figure."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from flint import arb

from packcheck.cylinders import Cylinder, Space
from packcheck.intervals import Interval
from packcheck.lemmas.chords.best import Best
from packcheck.lemmas.chords.bundle import Bundle, meet, sift, split
from packcheck.lemmas.chords.corners import check_corners
from packcheck.lemmas.chords.figure import (
    Figure,
    attained_figures,
    check_figure,
    check_figure_of_family,
)
from packcheck.lemmas.chords.margin import close_by_margin
from packcheck.lemmas.chords.near import Near
from packcheck.lemmas.chords.strict import check_strict
from packcheck.lemmas.ground.enclosure import Hull
from packcheck.lemmas.ground.gap import check_gap_of_parts
from packcheck.limits import Rejected, require
from packcheck.parts import Parts, Shapes, overlap
from packcheck.reading import Json, View, numbered
from packcheck.trees import Walk, subtree_ends

FINE = 2.0**-34  # below this ratio, times r_min, a tree goes on in balls


def chord_ends(proof: Json) -> list[int]:
    """Check that the steps form one tree for each copy of each view."""
    if proof["chords"]["strict"]:  # It has no steps.
        return []
    counts = {"split": len(proof["levels"]), "meet": 2}
    children = [counts.get(name, 0) for name, _ in proof["chords"]["steps"]]
    trees = sum(map(len, proof["views"]["typical"])) if proof["views"] else 1
    return subtree_ends(children, trees, "the list of steps")


class Chords:
    def __init__(self, space: Space, proof: Json, copies: list[Cylinder], quantity: str) -> None:
        self.space, self.proof, self.copies, self.quantity = space, proof, copies, quantity
        self.span, self.parts = space.span, Parts(space.system, proof)
        require(all(0 in view for view in self.parts.views), "a typical view lacks copy 1")
        self.best = Best(self.span, attained_figures(self.parts, proof, quantity))
        self.figures: dict[tuple[int, View], Figure] = {}  # whose values are shown to keep V
        self.near: dict[tuple[int, View], Near] = {}
        start, to = (self.span.ball(proof["window"][key]) for key in ("from", "to"))
        self.start, self.to = start * start, to * to
        self.fine = FINE / float(space.r_min.upper().max(arb(FINE)))

    @cached_property
    def balls(self) -> Shapes:
        return Shapes(self.space, self.parts, self.copies, arb.union)

    def check(self, hull: Hull, ends: list[int], lower: arb, upper: arb) -> None:
        """In a family, this also shows the gap."""
        family, strict = self.space.system.family, self.proof["chords"]["strict"]
        self.best.check_bounds(lower, None if strict else upper)
        check_corners(self.parts, self.span, self.proof["enclosure"])
        for figure in [] if family or strict else self.best.figures:
            check_figure(self.space, hull, self.copies, figure, self.proof)
        floats = None
        try:
            floats = Shapes(self.space, self.parts, self.copies, Interval.between)
            self.check_in(floats, ends, upper)
        except Rejected:  # floats may be too coarse, or the numbers too large for them
            if family and floats and any(f.ratio.rad() > FINE for f in self.space.pieces):
                raise  # On a piece this long, balls are wider than floats.
            self.check_in(self.balls, ends, upper)

    def check_in(self, shapes: Shapes, ends: list[int], upper: arb) -> None:
        proof, family = self.proof, self.space.system.family
        if family and proof["gap"]:
            check_gap_of_parts(shapes, proof["gap"], proof["window"])
        if proof["chords"]["strict"]:
            check_strict(self.span, shapes, self.best.figures[0], proof, upper)
            return
        for figure in self.best.figures if family else []:
            check_figure_of_family(shapes, figure, proof)
        roots = []
        for view in self.parts.views:
            copies = [shapes.shape(k, ()) for k in view]
            roots += [Bundle(shapes, view, copies[0], y, [], [], copies) for y in copies]
        Walk(roots, ends, self.rule).check_all()

    def rule(self, bundle: Bundle, place: int) -> list[tuple[Bundle, int]]:
        name, field = self.proof["chords"]["steps"][place]
        try:
            small = min(bundle.x.ratio.upper(), bundle.y.ratio.upper()) < self.fine
            if small and bundle.shapes is not self.balls:
                bundle = bundle.moved(self.balls)
            children = self.step(bundle, name, field)
        except Rejected as error:
            raise Rejected(f"step {place + 1} of the chords ({name}): {error}") from None
        size = bundle.shapes.size + 8 * len(bundle.x.part.word + bundle.y.part.word)
        return [(c, size * (2 + len(c.waiting)) + 8 * len(c.settled + c.met)) for c in children]

    def step(self, bundle: Bundle, name: str, field: Any) -> list[Bundle]:
        """Apply one rule to a bundle, and return its children."""
        if name in ("symmetry", "swap"):
            self.close_by_symmetry(bundle, name == "swap", field)
            return []
        if name == "close" and self.closes(bundle):  # the invariant holds before sifting too
            return []
        bundle = sift(bundle, self.quantity)
        if name == "split":
            return split(bundle)
        if name == "meet":
            require(self.quantity == "hausdorff", "it is for the Hausdorff measure only")
            require(field.copy in bundle.view, "the part's copy is not in the view")
            return meet(bundle, field)
        if name == "close":
            require(self.closes(bundle), "no reason is shown")
            return []
        if (key := (field, bundle.view)) not in self.figures:
            figure = Figure(self.parts, self.proof, self.quantity, *key)
            self.best.check_value(figure)
            self.figures[key] = figure
        if name == "near":
            if key not in self.near:
                self.near[key] = Near(
                    self.span, bundle.shapes, self.figures[key], self.proof["gap"]
                )
            self.near[key].close(bundle)
            return []
        frontier = [z.part for z in bundle.frontier()]
        close_by_margin(self.span, self.figures[key], bundle.x.part, bundle.y.part, frontier)
        return []

    def close_by_symmetry(self, bundle: Bundle, swap: bool, number: int) -> None:
        require(self.proof["gap"] is not None, "it needs a gap")
        require(not swap or self.quantity == "hausdorff", "it is for the Hausdorff measure only")
        pi = range(len(self.space.pieces))
        if number > 0 or not swap:
            pi = numbered(self.proof["symmetries"], number, "symmetry")
        pairs = list(zip(bundle.x.part.word, bundle.y.part.word, strict=False))
        images = [(pi[y], pi[x]) if swap else (pi[x], pi[y]) for x, y in pairs]
        require(images < pairs, "the image is not earlier")

    def closes(self, bundle: Bundle) -> bool:
        shapes, frontier, gap = bundle.shapes, bundle.frontier(), self.proof["gap"] is not None
        least, most = map(arb, shapes.distances(bundle.x, bundle.y))
        if most < self.start or (not gap and least > self.to):
            return True
        mass = sum((z.mass for z in frontier), shapes.zero)
        if self.quantity == "packing":
            firsts = bundle.x.part.word[:1], bundle.y.part.word[:1]
            if gap and firsts[0] == firsts[1] != ():
                return True
            whole = sum((shapes.copies[k].mass for k in bundle.view), shapes.zero)
            size, held = (
                (4 * (most if gap else most.min(self.to))).sqrt(),
                arb((whole - mass).lower()),
            )
            return held > 0 and self.best.kept(size, held)
        size = least.max(self.start).sqrt() * (2 if self.quantity == "centred" else 1)
        if self.best.kept(size, arb(mass.upper())):
            return True
        letters = {z.part.word[:1] for z in frontier}
        if gap and len(letters) <= 1 and () not in letters:
            return True
        met = [bundle.x, bundle.y, *bundle.met] if self.quantity == "hausdorff" else []
        return any(not any(overlap(w.part, z.part) for z in frontier) for w in met)
