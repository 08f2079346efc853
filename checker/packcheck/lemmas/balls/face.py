"""Lemma "face": past d*, a ball gains mass from the faces of its neighbours fast enough."""

from __future__ import annotations

from functools import reduce
from itertools import combinations, pairwise
from typing import NamedTuple

from flint import arb, fmpq

from packcheck.cylinders import Space, dot, mass_of, nested
from packcheck.lemmas.balls.frontier import Cell
from packcheck.limits import require, tick
from packcheck.maps import inner, minus
from packcheck.reading import Json, Word
from packcheck.reals import Real, power, rational

MAX_SLAB = 1000  # of each of K, J and P


class Side(NamedTuple):
    """A translate by v of a cylinder about the centres, with its face."""

    length: int  # ℓ
    square: Real  # |v|²
    share: arb  # q
    height: arb  # Ω
    across: arb  # Λ

    def slab(self, space: Space, k: int, j: int, p: int) -> tuple[arb, arb]:
        """The mass and the excess of a slab."""
        tick()
        r, q, depth = space.pieces[0].ratio, self.share, self.length + k
        mass = q**j * (q + (1 - q) * q**p) / arb(len(space.pieces)) ** depth
        b = self.height * r ** (depth + j) * (1 - r + r ** (p + 1))
        return mass, 2 * b + b * b / space.span.ball(self.square) + r ** (2 * depth) * self.across


def side(space: Space, centres: Word, cylinder: Word, letters: Word) -> Side:
    """The maps must be homotheties of one ratio."""
    system, span, length = space.system, space.span, len(cylinder)
    r, count = system.ratios[0], len(system.maps)
    require(length <= len(centres), "a face's cylinder is longer than the word of the centres")
    v = minus(system.map(cylinder).shift, system.map(centres[:length]).shift)
    square = inner(v, v)
    require(span.ball(square) > 0, "a face is not shown to be away from the centres")

    rising = len(letters) > 0 and all(a < b for a, b in pairwise(letters))
    require(rising, "a face's letters are empty or do not rise")
    most = power(rational(len(letters)), rational(fmpq(1, 2))) / rational(count)
    require(span.at_least_zero(most - r), "the ratio is not shown to be at most sqrt(n)/N")
    heights = [inner(v, minus(p, system.fixed[letters[0]])) for p in system.fixed]
    for i, above in enumerate(heights):
        lowest = span.zero(above) if i in letters else span.at_least_zero(above)
        require(lowest, "a face's letters are not shown to be the lowest")

    height, across = reduce(arb.max, map(span.ball, heights)), arb(0)
    direction, points = space.column(v), [space.column(p) for p in system.fixed]
    for p, other in combinations(points, 2):
        tick()
        along = dot(direction, p - other)
        across = across.max(dot(p - other, p - other) - along * along / span.ball(square))
    shallow = height * span.ball(r) ** length <= 2 * span.ball(square)
    require(shallow, "a face's cylinder is not shown to be shallow enough")
    return Side(length, square, arb(len(letters)) / count, height, across)


def face(
    space: Space, cell: Cell, inside: list[Word], witness: Json, exactly: bool
) -> tuple[arb, Real | None]:
    """d*, and its square as a formula if that is asked for and is exact."""
    system, span, faces = space.system, space.span, witness["faces"]
    alike = not any(system.turns) and all(span.zero(r - system.ratios[0]) for r in system.ratios)
    require(alike, "the maps are not shown to be homotheties of one ratio")
    require(len(faces) > 0, "faces is empty")
    words = [*inside, *(entry["cylinder"] for entry in faces)]
    require(not nested(words), "a word of inside or of a face begins with another")
    sides = [side(space, cell.word, entry["cylinder"], entry["letters"]) for entry in faces]

    d2 = reduce(arb.max, (span.ball(y.square) for y in sides))
    first, half, r = span.ball(witness["excess"]), space.s / 2, space.pieces[0].ratio
    require(first > 0, "the excess is not positive")
    require(cell.least + cell.width - d2 <= first, "the radii reach past the excess")
    gamma = ((1 + first / d2) ** (half - 1)).max(arb(1))
    rate, excess = mass_of(map(space.cylinder, inside)) * half * gamma / d2, first
    for slab in witness["slabs"]:
        require(max(slab) <= MAX_SLAB, f"a number of a slab is above {MAX_SLAB}")
        masses, excesses = zip(*(y.slab(space, *slab) for y in sides), strict=True)
        require(rate * excess <= sum(masses, arb(0)), "a slab is not shown to be heavy enough")
        excess = reduce(arb.max, excesses)
    require(excess <= r * r * first, "the slabs are not shown to span a whole period")

    if exactly and all(span.at_least_zero(sides[0].square - y.square) for y in sides):
        return span.ball(sides[0].square).sqrt(), sides[0].square
    return d2.sqrt(), None
