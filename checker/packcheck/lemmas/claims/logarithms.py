"""Lemma "powers", on logarithms: rewriting a power such as 4^(log 2 / log 3) as a power b^s."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

from flint import fmpq

from packcheck.lemmas.claims.powers import exponent, lattices
from packcheck.limits import MAX_EXPONENT, spend
from packcheck.reals import ARITHMETIC, Real, affine, combine, fold, make, power, rational
from packcheck.ties import Span


class Term(NamedTuple):
    """q·s^e·Π log a / Π log d, with the a `above` and the d `below`."""

    q: Real
    e: int = 0
    above: tuple[Real, ...] = ()
    below: tuple[Real, ...] = ()

    def times(self, y: Term) -> Term:
        return Term(self.q * y.q, self.e + y.e, self.above + y.above, self.below + y.below)

    def inverse(self) -> Term:
        return Term(rational(1) / self.q, -self.e, self.below, self.above)


def size(terms: list[Term]) -> int:
    return sum(1 + abs(term.e) + len(term.above) + len(term.below) for term in terms)


def terms_of(x: Real, s: Real) -> list[Term] | None:
    """x multiplied out, if it has the shape that the lemma needs and is not too long."""
    one = rational(1)

    def rule(part: Real, sums: list[Any]) -> list[Term] | None:
        if part.value is not None:
            return [Term(part)] if part.value != 0 else []
        if part is s or part.op == "log":
            return [Term(one, e=1) if part is s else Term(one, above=part.args)]
        if part.op not in ARITHMETIC or None in sums:
            return None
        left, right = sums
        length = size(left) + size(right) if part.op in "+-" else size(left) * size(right)
        if length > MAX_EXPONENT or (part.op == "/" and len(right) != 1):
            return None
        spend(100 * length)
        if part.op in "+-":
            return [*left, *(y._replace(q=combine(part.op, rational(0), y.q)) for y in right)]
        return [a.times(b if part.op == "*" else b.inverse()) for a in left for b in right]

    result: list[Term] | None = fold(x, rule)
    return result


def rational_exponent(span: Span, target: Real, base: Real) -> fmpq | None:
    """A fraction m/n other than zero with target^n = base^m. Both numbers must be positive."""
    for n in range(1, 13):
        if m := exponent(span, power(target, rational(n)), base):
            return fmpq(m, n)
    return None


def value_of(term: Term, s: Real, span: Span) -> Real | None:
    """exp(term), by the table of the lemma."""
    match term:
        case Term(q, 0, (a,), ()):
            return power(a, q)
        case Term(q, 1, (a,), ()):
            return power(a, q * s)
        case Term(q, 0, (first, second), (d,)) if found := next(lattices(span, s), None):
            j, z = found
            if (t := rational_exponent(span, d, s.args[0])) is not None:
                for a, c in ((first, second), (second, first)):
                    if (p := rational_exponent(span, c, z)) is not None:
                        return power(a, q * rational(p / (t * j)) * s)
    return None


def without_logarithms(claim: Real, s: Real, span: Span) -> Real:
    """A formula that equals the claim throughout the span. The operands of s are the ratios."""
    span.define([claim])

    def rule(part: Real, new: list[Real]) -> Real:
        if part.op in ARITHMETIC:
            return combine(part.op, *new)
        if part.op == "exp":
            terms = terms_of(part.args[0], s)
        elif part.op == "power" and affine(part.args[1], s) is None:
            terms = terms_of(part.args[1] * make("log", part.args[0]), s)
        else:
            return part
        values = [value_of(term, s, span) for term in terms or []]
        known = [value for value in values if value is not None]
        if len(known) < len(values) or not any(value.has_s for value in known):
            return part
        return math.prod(known, start=rational(1))

    return fold(claim, rule)
