"""Lemma "order": inequalities between formulas in s, with maxima and minima."""

from __future__ import annotations

from collections.abc import Callable

from flint import ctx

from packcheck.lemmas.claims.logarithms import without_logarithms
from packcheck.lemmas.claims.powers import as_fraction, equal_formulas
from packcheck.reals import EXTREMES, Real, fold, make, power, rational, rebuild
from packcheck.ties import Span

HALVINGS = 12


def moved_outward(x: Real, span: Span) -> Real:
    """x, which is defined, with its maxima and minima outside of all functions that rise."""
    bases: dict[Real, tuple[Real, int]] = {}  # of each product that is a whole power
    known: dict[Real, Real] = {}

    def through(y: Real, function: Callable[[Real], Real], positive: bool = False) -> Real:
        """A function that rises, or that does so on the positive numbers."""
        if y.op not in EXTREMES or (positive and not all(map(span.positive, y.args))):
            return function(y)
        return make(y.op, *(through(operand, function, positive) for operand in y.args))

    def joined(part: Real, a: Real, b: Real) -> Real:
        if a.op in EXTREMES and (part.op in ("+", "-") or span.positive(b)):
            return through(a, lambda y: joined(part, y, b))
        if b.op in EXTREMES and (part.op == "+" or (part.op == "*" and span.positive(a))):
            return through(b, lambda y: joined(part, a, y))
        return rebuild(part, [a, b])

    def rule(part: Real, new: list[Real]) -> Real:
        if part.op in EXTREMES:
            return make(part.op, *new)
        if part.op == "*":
            (a, j), (b, k) = (bases.get(factor, (factor, 1)) for factor in part.args)
            if a is b:
                bases[part] = a, j + k
                if known[a].op in EXTREMES:
                    return through(known[a], lambda y: power(y, rational(j + k)), positive=True)
        if part.op == "s" or not any(y.op in EXTREMES for y in new):
            return part
        if part.op in ("+", "-", "*", "/"):
            return joined(part, *new)
        if part.op in ("exp", "root") or (part.op == "power" and span.positive(new[1])):
            return through(new[0], lambda y: rebuild(part, [y, *new[1:]]), part.op != "exp")
        return rebuild(part, new)

    return fold(x, rule, known)


class Order:
    """What is shown throughout a span.

    `tighter` has, for some formulas, the same number in a form that intervals enclose better.
    `bits` is the greatest precision for a single system.
    """

    def __init__(self, span: Span, s: Real, tighter: dict[Real, Real], bits: int) -> None:
        self.span, self.s, self.tighter, self.bits = span, s, tighter, bits
        self.known: dict[tuple[Real, Real, bool], bool] = {}

    def equal(self, a: Real, b: Real) -> bool:
        return self.same(a, b) or (self.at_most(a, b) and self.at_most(b, a))

    def same(self, a: Real, b: Real) -> bool:
        span, s = self.span, self.s
        if equal_formulas(a, b, s, span):
            return True
        x, y = without_logarithms(a, s, span), without_logarithms(b, s, span)
        return (x, y) != (a, b) and equal_formulas(x, y, s, span)

    def at_most(self, a: Real, b: Real, strict: bool = False) -> bool:
        self.span.define([a, b])
        return self.compare(moved_outward(a, self.span), moved_outward(b, self.span), strict)

    def compare(self, a: Real, b: Real, strict: bool) -> bool:
        if (a, b, strict) not in self.known:
            left = (self.compare(x, b, strict) for x in a.args if a.op in EXTREMES)
            right = (self.compare(a, y, strict) for y in b.args if b.op in EXTREMES)
            if a.op == "max" or b.op == "min":
                shown = all(left if a.op == "max" else right)
            elif a.op == "min" or b.op == "max":
                shown = any(left) or any(right)
            else:
                shown = self.compare_formulas(a, b, strict)
            self.known[a, b, strict] = shown
        return self.known[a, b, strict]

    def compare_formulas(self, a: Real, b: Real, strict: bool) -> bool:
        span, x, y = self.span, self.tighter.get(a, a), self.tighter.get(b, b)
        tie = span.positive if strict else span.at_least_zero
        if span.below(x, y):
            return True
        if span.sample.below(y, x):
            return False
        if not strict and self.same(a, b):
            return True
        if not (a.has_s or b.has_s) and tie(b - a):
            return True
        match as_fraction(a / b, self.s) if span.positive(b) else None:
            case [(c, top)], [(d, bottom)] if span.zero(c - d) and tie(bottom - top):
                return True
        if x.varies or y.varies:
            return span.on_halves(lambda part: part.below(x, y), HALVINGS)
        with ctx.workprec(max(self.bits, ctx.prec)):
            return Span().below(x, y)
