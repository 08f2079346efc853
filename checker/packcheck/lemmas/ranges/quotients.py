"""Lemma "identity", by multiplying out: a formula as a quotient of two exact polynomials.

The variables are the α of Lemma "field", the parameters, and a *symbol* for each other part that
is not built by the four operations. Wherever the formula is defined, the denominator is not zero
and the quotient has its value. That stays so when a common factor is cancelled.
"""

from __future__ import annotations

from functools import cache
from typing import Any

from flint import fmpq_mpoly_ctx

from packcheck.lemmas.ground.field import Field
from packcheck.limits import MAX_BITS, spend
from packcheck.reals import ARITHMETIC, Real, fold

Polynomial = Any  # an fmpq_mpoly
Quotient = tuple[Polynomial, Polynomial]

MAX_DEGREE = 1000
MAX_TERMS = 2**22  # of a product, before they are collected
MAX_SYMBOLS = 64

ATOMS: dict[Real, frozenset[Real]] = {}


def atoms(x: Real) -> frozenset[Real]:
    """The parts from which x is built by rationals and the four operations."""

    def rule(part: Real, found: list[frozenset[Real]]) -> frozenset[Real]:
        if part.op in ARITHMETIC:
            return found[0] if found[1] <= found[0] else found[0] | found[1]
        return frozenset([part] if part.value is None else [])

    return fold(x, rule, ATOMS)


class Ring:
    """For the formulas that are built from the given atoms. `symbols` holds the parameters too."""

    def __init__(self, given: frozenset[Real]) -> None:
        ordered = sorted(given, key=lambda part: part.serial)
        self.field = Field(part for part in ordered if part.algebraic)
        self.symbols = [x for x in ordered if not x.algebraic or self.field.form(x) is None]
        self.context: Any = fmpq_mpoly_ctx.get(("x", 1 + len(self.symbols)), "lex")
        self.alpha, *variables = self.context.gens()
        self.one = self.context.constant(1)
        self.modulus = self.in_alpha(self.field.modulus)
        self.known: dict[Real, Quotient | None] = {
            x: (variable, self.one) for x, variable in zip(self.symbols, variables, strict=True)
        }

    def in_alpha(self, form: Any) -> Polynomial:
        return sum((c * self.alpha**k for k, c in enumerate(form.coeffs())), 0 * self.one)

    def quotient(self, x: Real) -> Quotient | None:
        """None if it is too long."""
        return fold(x, self.rule, self.known)

    def rule(self, part: Real, operands: list[Any]) -> Quotient | None:
        if part.algebraic and (form := self.field.form(part)) is not None:
            return self.in_alpha(form), self.one
        if part.op not in ARITHMETIC or any(x is None for x in operands):
            return None
        (n1, d1), (n2, d2) = operands
        if (len(n1) + len(d1)) * (len(n2) + len(d2)) > MAX_TERMS:
            return None
        if part.op in "+-":
            top, bottom = ARITHMETIC[part.op](n1 * d2, n2 * d1), d1 * d2
        else:
            top, bottom = (n1 * n2, d1 * d2) if part.op == "*" else (n1 * d2, d1 * n2)
        top, bottom = top % self.modulus, bottom % self.modulus
        if bottom.is_zero() or max(top.total_degree(), bottom.total_degree()) > MAX_DEGREE:
            return None
        factor = bottom if bottom.is_constant() else top.gcd(bottom)
        top, bottom = top / factor, bottom / factor
        bits = sum(64 + c.height_bits() for c in (*top.coeffs(), *bottom.coeffs()))
        spend(200 + bits // 4)
        return (top, bottom) if bits < 16 * MAX_BITS else None


@cache
def ring(given: frozenset[Real]) -> Ring | None:
    return Ring(given) if len(given) <= MAX_SYMBOLS else None


def forget_rings() -> None:
    """Their formulas are those of one file."""
    ring.cache_clear()
    ATOMS.clear()
