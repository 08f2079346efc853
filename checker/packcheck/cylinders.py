"""Cylinders in balls, about the mean of the fixed points or near it: part 1 of the check."""

from __future__ import annotations

import itertools
import math
from collections import Counter
from collections.abc import Iterable
from functools import reduce
from typing import NamedTuple

from flint import arb, arb_mat, ctx, fmpq, fmpz

from packcheck.limits import Budget, require, tick
from packcheck.maps import Vector
from packcheck.reading import Address, Word
from packcheck.system import System
from packcheck.ties import Span


class Cylinder(NamedTuple):
    level: int
    ratio: arb
    mass: arb
    turn: arb_mat | None  # None stands for 1
    anchor: arb_mat  # a column
    tally: fmpq  # a product with a prime for each ratio. Equal tallies mean equal ratios and masses

    def turned(self, v: arb_mat) -> arb_mat:
        return v if self.turn is None else self.turn * v

    def turned_back(self, v: arb_mat) -> arb_mat:
        return v if self.turn is None else self.turn.transpose() * v


def dot(u: arb_mat, v: arb_mat) -> arb:
    result: arb = (u.transpose() * v)[0, 0]
    return result


def length(v: arb_mat) -> arb:
    """The Euclidean or the Frobenius norm."""
    return sum((x * x for x in v.entries()), arb(0)).nonnegative_part().sqrt().nonnegative_part()


def mass_of(cylinders: Iterable[Cylinder]) -> arb:
    return sum((y.mass for y in cylinders), arb(0))


def single(point: arb_mat) -> Cylinder:
    return Cylinder(2**64, arb(0), arb(0), None, point, fmpq(0))


def nested(words: Iterable[Word]) -> bool:
    """Whether one of the words begins with or equals another."""
    return any(b[: len(a)] == a for a, b in itertools.pairwise(sorted(words)))


def require_disjoint(words: list[Word]) -> None:
    require(len(words) > 0, "inside is empty")
    require(not nested(words), "a word of inside begins with another")


class Space:
    """The maps and the dimension, for all values in one span."""

    def __init__(self, system: System, levels: list[int], span: Span) -> None:
        self.system, self.span = system, span
        ball, count = span.ball, len(system.maps)
        self.span.define(system.operations)
        self.s, zero = ball(system.s), arb_mat(system.n, 1)
        self.origin = sum((self.column(p) for p in system.fixed), zero) / count
        self.fixed_origin = system.family and any(system.turns)  # one point for all values
        if self.fixed_origin:
            self.origin = self.origin.mid()
        self.whole = Cylinder(0, arb(1), arb(1), None, zero, fmpq(1))
        self.pieces: list[Cylinder] = []
        primes = (k for k in itertools.count(2) if fmpz(k).is_prime())
        tallies = {ratio: fmpq(next(primes)) for ratio in dict.fromkeys(system.ratios)}
        for i, f in enumerate(system.maps):
            r, p = ball(f.ratio), self.column(system.fixed[i]) - self.origin
            mass = arb(1) / count if len(tallies) == 1 else span.mass(f.ratio, system.s)
            turn = arb_mat([[ball(x) for x in row] for row in f.turn]) if system.turns[i] else None
            anchor = p * (1 - r) if turn is None else p - turn * p * r
            self.pieces.append(Cylinder(levels[i], r, mass, turn, anchor, tallies[f.ratio]))
        self.r_min = reduce(arb.min, (piece.ratio for piece in self.pieces))
        # Two limits, which can only reject: the smallest cylinder to split, and the most to hold.
        self.tiny = arb(2) ** -ctx.prec * self.r_min.lower() ** 8
        entries = 2 + system.n + system.n**2 * any(system.turns)
        self.room = Budget.memory // (200 + entries * (64 + ctx.prec // 8))

    def column(self, x: Vector) -> arb_mat:
        return arb_mat([[self.span.ball(entry)] for entry in x])

    def point(self, address: Address) -> arb_mat:
        return self.column(self.system.point(address)) - self.origin

    def child(self, y: Cylinder, piece: Cylinder) -> Cylinder:
        turn = y.turn if piece.turn is None else y.turned(piece.turn)
        anchor = y.anchor + y.turned(piece.anchor) * y.ratio
        ratio, mass = y.ratio * piece.ratio, y.mass * piece.mass
        return Cylinder(y.level + piece.level, ratio, mass, turn, anchor, y.tally * piece.tally)

    def children(self, y: Cylinder, held: int) -> list[Cylinder]:
        tick()
        require(held < self.room, "the cylinders need too much memory")
        require(not y.ratio < self.tiny, "a cylinder is too small for the precision")
        return [self.child(y, piece) for piece in self.pieces]

    def cylinder(self, word: Word) -> Cylinder:
        """Its tally is built by powers. Letter by letter, a long word would take too long."""
        tick()
        one, counts = self.whole.tally, Counter(word)
        pieces = {i: self.pieces[i]._replace(tally=one) for i in counts}
        tally = math.prod((self.pieces[i].tally ** k for i, k in counts.items()), start=one)
        return reduce(self.child, (pieces[i] for i in word), self.whole)._replace(tally=tally)
