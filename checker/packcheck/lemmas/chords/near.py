"""Lemma "near": closing a bundle whose chords are about as long as that of a figure."""

from __future__ import annotations

from functools import reduce
from itertools import combinations

from flint import arb

from packcheck.lemmas.chords.bundle import Bundle
from packcheck.lemmas.chords.figure import Figure
from packcheck.lemmas.chords.margin import check_frontier, contact_parts, contact_ties
from packcheck.lemmas.chords.widths import check_widths
from packcheck.limits import require
from packcheck.maps import inner, minus, squared_distance
from packcheck.parts import Shapes, around
from packcheck.reading import Json, Part
from packcheck.reals import Real, rational, total
from packcheck.ties import Span


class Near:
    """The rule for one figure. Making this object checks all that is the same for each bundle."""

    def __init__(self, span: Span, shapes: Shapes, figure: Figure, gap: Json | None) -> None:
        self.span, self.figure, self.gap, self.parts = span, figure, gap, figure.parts
        small = span.at_least_zero(rational(1) - total(self.parts.system.ratios))
        require(small, "the dimension is not shown to be at most 1")
        self.masses = [figure.mass, *map(self.parts.mass, contact_parts(figure))]
        self.length = [end.sqrt() if end > 0 else arb(0) for end in span.ends(figure.square)]
        self.widest = arb(0)  # the greatest T that has been shown to leave room
        self.centres: set[Part] = set()  # the X that have been shown to have contacts
        if figure.widths:
            check_widths(span, shapes, figure)

    def close(self, bundle: Bundle) -> None:
        figure, x = self.figure, bundle.x.part
        check_frontier(figure, [z.part for z in bundle.frontier()])
        least, most = map(arb, bundle.shapes.distances(bundle.x, bundle.y))
        if figure.quantity == "packing":
            slack = (most.sqrt() - self.length[0]).upper()  # T
        else:
            slack = (self.length[1] - least.max(arb(0)).sqrt()).upper()
        # The room for a T is room for each less one, as that T is as good a bound.
        if not slack <= self.widest:
            require(slack.is_finite() and self.has_room(slack), "there is not shown to be room")
            self.widest = slack
        if x not in self.centres:
            require(self.has_contacts(x), "a centre is not shown to have a contact")
            self.centres.add(x)

    def has_room(self, slack: arb) -> bool:
        span, figure, parts = self.span, self.figure, self.parts
        if figure.quantity == "packing":
            if self.gap is None:
                return False
            bound = self.gap["bound"]
            return all(slack <= span.ends(bound * r)[0] for r in self.parting_ratios())
        if figure.widths:
            return bool(slack <= span.ball(figure.widths["depth"]))

        def small_enough(part: Span) -> bool:
            pairs = combinations(parts.vertices, 2)
            across = max((part.ends(squared_distance(p, q))[1] for p, q in pairs), default=arb(0))
            base = slack / (across.sqrt() * (2 if figure.quantity == "hausdorff" else 1))
            ends, piece = part.ends(parts.system.s), min(part.ends(m)[0] for m in parts.masses)
            options = [*(base**s * piece for s in ends), *(part.ends(m)[0] for m in self.masses)]
            least, left = reduce(arb.min, options), part.ends(figure.square)[0].sqrt() - slack
            return bool(left > 0 and ends[1] * slack * part.ends(figure.mass)[1] <= least * left)

        return span.on_halves(small_enough, 4)

    def parting_ratios(self) -> list[Real]:
        """r_p for each contact and each part. No part holds a contact, so their words differ."""
        ratios = []
        for contact in self.figure.contacts:
            for part in self.figure.inside:
                letters = zip(part.word, around(contact, len(part.word)).word, strict=True)
                place = next(k for k, (a, b) in enumerate(letters) if a != b)
                ratios.append(self.parts.ratio(Part(0, part.word[:place])))
        return ratios

    def has_contacts(self, x: Part) -> bool:
        figure, parts, holds = self.figure, self.parts, self.span.at_least_zero_on_halves
        if figure.quantity == "hausdorff":
            return True
        ys = [parts.point(contact) for contact in figure.contacts]
        if figure.quantity == "packing":
            if all(holds(total(figure.room(q, y) for y in ys)) for q in parts.corners(x)):
                return True
            return len(ys) == 2 and all(map(holds, contact_ties(figure, x)))
        b, two = parts.point(figure.base), rational(2)
        return all(
            holds(total(two * inner(minus(q, b), minus(b, y)) - figure.room(b, y) for y in ys))
            for q in parts.corners(x)
        )
