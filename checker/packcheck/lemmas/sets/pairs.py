"""Lemma "pairs": a set misses the gone leaves, and one end of each pair that is too far apart."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from flint import arb, ctx

from packcheck.cylinders import Cylinder
from packcheck.floats import CHUNK, Array, Floats
from packcheck.forests import Forest
from packcheck.lemmas.ground.distances import further, further_in_floats
from packcheck.lemmas.sets.side import HalfSpace
from packcheck.limits import MAX_BITS, Budget, require, tick

ALPHABET = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
PLACES = bytes.maketrans(ALPHABET, bytes(range(64)))
DIGITS = bytes.maketrans(ALPHABET, b"0123456789abcdefghijklmnopqrstuv" * 2)  # for `int`
SHORT = 12  # digits that fit in 63 bits
LONGEST = 100_000  # digits of an amount


class Pairs(NamedTuple):
    a: Array
    b: Array
    symmetry: Array  # J, or 0
    n: Array  # Its entries are Python's integers if one is long


def read_pairs(text: str, symmetric: bool, cylinders: int, symmetries: int) -> Pairs:
    """The text holds only characters of the alphabet."""
    data, width = text.encode("ascii"), 4 if symmetric else 3
    places = np.frombuffer(data.translate(PLACES), dtype=np.uint8)
    stops = (places < 32).nonzero()[0] + 1
    whole = len(stops) % width == 0 and (len(data) == 0 or data[-1] in ALPHABET[:32])
    require(whole, "the pairs do not end where a pair does")
    digits = np.diff(stops, prepend=0)
    require(bool((digits.reshape(-1, width)[:, :-1] <= 8).all()), "p, q or J has over 8 digits")
    require(int(digits.max(initial=0)) <= LONGEST, "an amount has over 100,000 digits")
    numbers = np.zeros(len(stops), dtype=np.int64)
    for k in range(min(SHORT, int(digits.max(initial=0)))):
        have = (digits > k).nonzero()[0]
        numbers[have] += (places[stops[have] - digits[have] + k] & 31).astype(np.int64) << 5 * k
    columns = numbers.reshape(-1, width).T
    p, q, count = columns[0], columns[1], columns[-1]
    if long := (digits > SHORT).nonzero()[0].tolist():
        count = count.astype(object)
        for k in long:
            count[k // width] = int(
                data[stops[k] - digits[k] : stops[k]].translate(DIGITS)[::-1], 32
            )
    # Each step is below 2^40, so a sum leaves the forest long before it can overflow.
    a, b = p.cumsum(), np.where(q % 2 == 0, q // 2, -((q + 1) // 2)).cumsum()
    inside = (a >= 0) & (a < cylinders) & (b >= 0) & (b < cylinders)
    require(bool(inside.all()), "the end of a pair is not a cylinder of the forest")
    symmetry = columns[2] if symmetric else np.zeros_like(p)
    require(bool((symmetry <= symmetries).all()), "a pair names no such symmetry")
    return Pairs(a, b, symmetry, count)


def check_gone(forest: Forest, met: list[Cylinder], halves: Sequence[HalfSpace], d1: arb) -> None:
    model, left = forest.model, forest.gone.nonzero()[0]
    for half in reversed(halves):
        if len(left):
            left = left[~half.excludes_in_floats(forest.batch.take(left), d1)]
    for x in met:
        if len(left):
            left = left[~further_in_floats(model.batch([x]), forest.batch.take(left), d1)]
    far = further(model.hull, d1)
    for place in left.tolist():
        z = forest.cylinder(place)
        shown = any(half.excludes(model.hull, z, d1) for half in halves)
        shown = shown or any(far(x, z) for x in met)
        require(shown, f"cylinder {place} is not shown to be gone")


def check_ends(
    forest: Forest, pairs: Pairs, symmetries: list[Cylinder], d1: arb, less: arb
) -> None:
    """Show that the ends of each pair are more than d₁ apart, with each ratio lessened."""
    space, far = forest.model.space, further(forest.model.hull, d1)
    for j in np.bincount(pairs.symmetry).nonzero()[0].tolist():
        s, chosen = symmetries[j - 1] if j else space.whole, (pairs.symmetry == j).nonzero()[0]
        for start in range(0, len(chosen), 2 * CHUNK):
            part = chosen[start : start + 2 * CHUNK]
            xs, ys = forest.batch.take(pairs.a[part]), forest.batch.take(pairs.b[part])
            if s.turn is not None:
                ys = ys.moved(Floats.matrix(s.turn), Floats.matrix(s.anchor))
            for k in part[~further_in_floats(xs, ys, d1, less)].tolist():
                x = forest.cylinder(int(pairs.a[k]))
                y = space.child(s, forest.cylinder(int(pairs.b[k])))
                shown = far(x._replace(ratio=x.ratio - less), y._replace(ratio=y.ratio - less))
                require(shown, f"the ends of pair {k + 1} are not shown to be far enough apart")


def check_loads(forest: Forest, pairs: Pairs, unit: arb) -> arb:
    """Show that no load is above its live mass, and return M.

    All sums are of whole numbers, in units of UNIT / 2^shift. The one rounding is that of each
    leaf's mass, downwards.
    """
    alive = forest.alive[pairs.a] & forest.alive[pairs.b]
    require(bool(alive.all()), "the end of a pair has no leaf 1")
    mass, total = forest.live_mass(), sum(pairs.n.tolist())
    require(mass / unit < arb(2) ** MAX_BITS, "the unit is too small")
    # No load and no live mass is 2^bits units or more.
    bits = max(2 * total, floor((mass / unit).upper()) + 1).bit_length()

    def shown(shift: int, number: Any) -> bool:
        tick()
        require(len(forest) * (bits + shift) < 2 * Budget.memory, "the loads need too much memory")
        masses, loads = np.zeros(len(forest.kinds), number), np.zeros(len(forest), number)
        for k, kind, _ in forest.live_kinds():
            masses[k] = floor(kind.size.mass * (kind.weight << shift) / unit)
        for ends in (pairs.a, pairs.b):
            np.add.at(loads, ends, pairs.n.astype(number))
        spare = np.where(forest.live, masses.take(forest.kind), 0) - (loads << shift)
        return bool((forest.summed(spare) >= 0).all())

    fits = (bits < 62 and shown(62 - bits, np.int64)) or shown(ctx.prec, object)
    require(fits, "a load is not shown to be at most the live mass")
    return mass - total * unit


def floor(x: arb) -> int:
    """A whole number that is at most x, for a finite x ≥ 0. For an exact x, the greatest one."""
    mantissa, exponent = map(int, x.lower().man_exp())
    return max(0, mantissa << exponent if exponent >= 0 else mantissa >> -exponent)
