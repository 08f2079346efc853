"""Lemma "powers": the equality of two formulas in s."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain
from typing import Any

from flint import arb, fmpq

from packcheck.limits import MAX_EXPONENT, spend
from packcheck.reals import ARITHMETIC, Real, affine, combine, fold, make, power, rational, total
from packcheck.ties import Span

Terms = list[tuple[Real, Real]]  # the sum of c·b^s, as pairs (c, b²)


def square(x: Real) -> Real:
    """x², with the square roots among its factors cancelled."""

    def rule(part: Real, squares: list[Real]) -> Real:
        if part.op in ("*", "/"):
            return combine(part.op, *squares)
        if part.op == "root":
            return power(part.args[0], rational(fmpq(2, part.data)))
        return part * part

    return fold(x, rule)


def as_fraction(x: Real, s: Real) -> tuple[Terms, Terms] | None:
    """The numerator and the denominator of x, if x has the shape that the lemma needs."""
    one = rational(1)

    def times(left: Terms, right: Terms) -> Terms:
        spend(100 * len(left) * len(right))
        collected: dict[Real, Real] = {}
        for c, b in ((c1 * c2, b1 * b2) for c1, b1 in left for c2, b2 in right):
            collected[b] = collected.get(b, rational(0)) + c
        return [(c, b) for b, c in collected.items()]

    def rule(part: Real, fractions: list[Any]) -> tuple[Terms, Terms] | None:
        if not part.has_s:
            return [(part, one)], [(one, one)]
        if part.op == "power" and not part.args[0].has_s and (line := affine(part.args[1], s)):
            base, (m, k) = part.args[0], line
            b = power(square(base), rational(m)) if m.q == 1 else power(base, rational(2 * m))
            return [(power(base, rational(k)), b)], [(one, one)]
        if part.op not in ARITHMETIC or None in fractions:
            return None
        (n1, d1), (n2, d2) = fractions
        if part.op in "+-":
            signed = [(combine(part.op, rational(0), c), b) for c, b in n2]
            return times(n1, d2) + times(signed, d1), times(d1, d2)
        return (times(n1, n2), times(d1, d2)) if part.op == "*" else (times(n1, d2), times(d1, n2))

    result: tuple[Terms, Terms] | None = fold(x, rule)
    return result


def guess(ball: arb) -> int:
    return round(float(ball)) if abs(ball) < MAX_EXPONENT else 0


def exponent(span: Span, target: Real, base: Real) -> int | None:
    """A whole k with target = base^k. Floats propose it, and a tie confirms it."""
    sample = span.sample
    k = guess(sample.ball(target).log() / sample.ball(base).log())
    return k if span.zero(target - power(base, rational(k))) else None


def lattices(span: Span, s: Real) -> Iterator[tuple[int, Real]]:
    """Each j for which each ratio is a whole power of λ = r_1^(1/j), rising, with z = λ^s."""
    for j in range(1, 13):
        ks = [exponent(span, power(r, rational(j)), s.args[0]) or 0 for r in s.args]
        if min(ks) > 0:
            yield j, rational(fmpq(1, len(ks))) if max(ks) == 1 else make("z", data=tuple(ks))


def equal_formulas(x: Real, y: Real, s: Real, span: Span) -> bool:
    """The operands of s are the ratios."""
    span.define([x, y])
    if (fraction := as_fraction(x - y, s)) is None:
        return False
    terms = fraction[0]
    return any(cancel(terms, s, span, found) for found in chain(lattices(span, s), [None]))


def cancel(terms: Terms, s: Real, span: Span, found: tuple[int, Real] | None) -> bool:
    """Whether the steps of the lemma leave only zero, with one of the `lattices` or with none."""
    sample = span.sample
    step = (power(s.args[0], rational(fmpq(2, found[0]))), found[1]) if found else None  # λ², z
    collected: dict[Real, Real] = {}
    for c, b in terms:
        for known in collected:
            if span.zero(b - known):
                collected[known] += c
                break
            if step and (k := exponent(span, b / known, step[0])) is not None:
                collected[known] += c * power(step[1], rational(k))
                break
        else:
            collected[b] = c
    if all(span.zero(c) for c in collected.values()):
        return True
    for q in (fmpq(guess(sample.ball(s) * j), j) for j in range(1, 13)):  # step 3
        if span.zero(total(power(r, rational(q)) for r in s.args) - rational(1)):
            return span.zero(total(c * power(b, rational(q / 2)) for b, c in collected.items()))
    return False
