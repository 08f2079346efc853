"""Lemma "isometries": symmetries that keep the measure, and where they take copies and words."""

from __future__ import annotations

from packcheck.copies import copy_map
from packcheck.lemmas.ground.field import Field
from packcheck.lemmas.ground.similitudes import reflection
from packcheck.limits import Rejected, require, tick
from packcheck.maps import Map, inner, minus
from packcheck.reading import Json, Match, Word
from packcheck.reals import rational
from packcheck.system import System
from packcheck.ties import Span


class Isometries:
    """The symmetries of the views. Making this object checks them all."""

    def __init__(self, system: System, span: Span, views: Json) -> None:
        self.system, self.span, self.entries = system, span, views["symmetries"]
        self.field = Field(x for f in system.maps for x in f.numbers())
        self.copies = [copy_map(system, copy["from"], copy["to"]) for copy in views["copies"]]
        self.maps = [self.build(entry["mirrors"]) for entry in self.entries]
        for place, (isometry, entry) in enumerate(zip(self.maps, self.entries, strict=True), 1):
            try:
                self.check(isometry, entry)
            except Rejected as error:
                raise Rejected(f"symmetry {place} of the views: {error}") from None

    def build(self, mirrors: list[Json]) -> Map:
        require(len(mirrors) <= self.system.n + 1, "a symmetry has more than n + 1 mirrors")
        isometry = self.system.map(())
        for mirror in mirrors:
            p, q = self.system.point(mirror["from"]), self.system.point(mirror["to"])
            p = isometry.apply(p) if mirror["moved"] else p
            b = minus(q, p)
            differ = self.field.form(inner(b, b)) != 0 and self.span.nonzero(inner(b, b))
            require(differ, "a mirror's points are not shown to differ")
            # The shift is 2(b·m)/(b·b)·b, and 2·b·m = |q|² − |p|².
            scale = (inner(q, q) - inner(p, p)) / inner(b, b)
            isometry = Map(rational(1), reflection(b), [scale * x for x in b]).after(isometry)
        return isometry

    def check(self, isometry: Map, entry: Json) -> None:
        pieces = self.system.maps
        pi = sorted(match.target for match in entry["maps"])
        require(pi == list(range(len(pieces))), "its maps are not a permutation")
        for place, (f, match) in enumerate(zip(pieces, entry["maps"], strict=True), 1):
            shown = self.equal(isometry.after(f), self.named(pieces, match))
            require(shown, f"the match of map {place} is not shown")
        for place, (g, match) in enumerate(zip(self.copies, entry["copies"], strict=True), 1):
            if match is not None:
                image = self.named(self.copies, match).after(isometry)
                shown = self.equal(isometry.after(g), image)
                require(shown, f"the match of copy {place} is not shown")

    def named(self, targets: list[Map], match: Match) -> Map:
        target = targets[match.target]
        return target if match.symmetry is None else target.after(self.maps[match.symmetry])

    def equal(self, f: Map, g: Map) -> bool:
        return all(self.field.zero(x, self.span) for x in minus(f.numbers(), g.numbers()))

    def word_image(self, symmetry: int, word: Word) -> Word:
        """The word of the image of a cylinder."""
        tick()
        current: int | None = symmetry
        image = []
        for letter in word:
            if current is not None:
                letter, current = self.entries[current]["maps"][letter]
            image.append(letter)
        return tuple(image)

    def copy_image(self, symmetry: int, copy: int | None) -> int | None:
        """The copy whose measure is the image of this one's. None stands for a lost copy."""
        match: Match | None = None if copy is None else self.entries[symmetry]["copies"][copy]
        return None if match is None else match.target
