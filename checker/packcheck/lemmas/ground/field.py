"""Lemma "field": exact arithmetic in a field that holds the numbers of the maps.

The tower is held as one real number α and a polynomial that vanishes at it. A normal form is a
polynomial in α of lower degree. Equal forms have equal values. The polynomial is irreducible, so
unequal forms have unequal values, but nothing is accepted on that ground.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

from flint import arb_poly, ctx, fmpq_mat, fmpq_poly, fmpz, fmpz_poly

from packcheck.limits import MAX_BITS, spend, tick
from packcheck.reals import ARITHMETIC, Real, cos, fold, make, rational
from packcheck.ties import Span

Form = Any  # an fmpq_poly, or None for a number that is undefined or not found in the field

MAX_ANGLE = 720  # the greatest n in α = 2·cos(π/n)
MAX_DEGREE = 96  # of the field
MAX_RING = 192  # the degree of the field times the k of a new root
MAX_MATRIX_BITS = 2**24


def height(form: Form) -> int:
    return int(max(form.numer().height_bits(), form.denom().bit_length()))


def column(forms: list[Form], degree: int) -> list[Any]:
    return [form[i] for form in forms for i in range(degree)]


def solve(basis: list[list[Any]], targets: list[list[Any]]) -> list[Form]:
    """Each target in terms of the basis. Raises ZeroDivisionError if it is not a basis."""
    solution = fmpq_mat(basis).transpose().solve(fmpq_mat(targets).transpose())
    return [fmpq_poly(row) for row in solution.transpose().tolist()]


def vanishing_factor(polynomial: Form, x: Real) -> Form:
    """The irreducible factor that is zero at x, given that the polynomial is.

    Some factor is zero at x, so if balls rule out all but one, it is that one.
    """
    factors = [factor for factor, _ in polynomial.numer().factor()[1]]
    for bits in (2**8, 2**10, 2**12, 2**14, 2**16):
        with ctx.workprec(bits):
            ball = Span().ball(x)  # this also shows that x is defined
            factors = [f for f in factors if not abs(arb_poly(f.coeffs())(ball)) > 0]
        if len(factors) == 1:
            return fmpq_poly(factors[0])
    return None


class Field:
    """Holds the cosines and the roots in the given numbers, as far as the limits allow."""

    def __init__(self, numbers: Iterable[Real]) -> None:
        parts: dict[Real, None] = {}  # each comes after its operands
        for x in numbers:
            fold(x, lambda *_: None, parts)
        self.start([part for part in parts if part.op == "cospi"])
        for part in parts:
            if part.op == "root":
                self.adjoin(part)

    def start(self, cosines: list[Real]) -> None:
        """Begin with α = 2·cos(π/n), which is −2 if there is no cosine."""
        n = 1
        for part in cosines:
            wider = math.lcm(n, int(part.data.q))
            if wider <= MAX_ANGLE and fmpz(2 * wider).euler_phi() <= 2 * MAX_DEGREE:
                n = wider
        self.alpha = rational(2) * cos(make("pi") / rational(n))
        self.modulus: Form = fmpq_poly(fmpz_poly.cos_minpoly(2 * n))  # that of 2·cos(2π/2n)
        twice: list[Form] = [fmpq_poly([2]), fmpq_poly([0, 1]) % self.modulus]  # 2·cos(kπ/n)
        while len(twice) <= n:
            twice.append((twice[1] * twice[-1] - twice[-2]) % self.modulus)
        self.leaves = {x: twice[int((x.data * n).p)] / 2 for x in cosines if n % x.data.q == 0}
        self.known: dict[Real, Form] = {}

    def adjoin(self, root: Real) -> None:
        """Add θ, the k-th root of a.

        Seek β = θ + c·α whose powers span all polynomials in α and θ, using only the equation of
        α and θ^k = a. Linear algebra then gives an equation for β, and α and θ in terms of β.
        These hold for the real numbers, because the two equations that were used do.
        """
        a, k, d = self.form(root.args[0]), root.data, self.modulus.degree()
        if a is not None and a.is_zero():
            self.leaves[root] = a
        if a is None or a.is_zero() or d * k > MAX_RING:
            return
        zero, one, x = fmpq_poly([]), fmpq_poly([1]), fmpq_poly([0, 1]) % self.modulus
        wanted = [column([x] + [zero] * (k - 1), d), column([zero, one] + [zero] * (k - 2), d)]
        for c in range(16):
            power = [one] + [zero] * (k - 1)  # the coefficients of 1, θ, …, θ^(k−1)
            powers = [column(power, d)]
            for _ in range(d * k):
                tick()
                raised = zip([a * power[-1], *power[:-1]], power, strict=True)
                power = [(up + c * x * same) % self.modulus for up, same in raised]
                if max(d * k, 16) ** 2 * max(map(height, power)) > MAX_MATRIX_BITS:
                    return
                powers.append(column(power, d))
            try:
                top, alpha, theta = solve(powers[:-1], [powers[-1], *wanted])
            except ZeroDivisionError:
                continue
            beta = root + rational(c) * self.alpha
            modulus = vanishing_factor(fmpq_poly([0] * (d * k) + [1]) - top, beta)
            if modulus is not None and modulus.degree() <= MAX_DEGREE:
                self.move(beta, modulus, alpha % modulus, root, theta % modulus)
            return

    def move(self, beta: Real, modulus: Form, alpha: Form, root: Real, theta: Form) -> None:
        """Take in a root, given α and the root as forms in β."""
        d, powers = self.modulus.degree(), [fmpq_poly([1])]
        while len(powers) < d:
            tick()
            powers.append(powers[-1] * alpha % modulus)
        if modulus.degree() == d:  # the root is in the field already, and α has shorter forms
            (theta,) = solve([column([p], d) for p in powers], [column([theta], d)])
        else:
            self.alpha, self.modulus = beta, modulus
            for leaf, old in self.leaves.items():
                tick()
                self.leaves[leaf] = sum((old[i] * p for i, p in enumerate(powers)), fmpq_poly([]))
        self.leaves[root], self.known = theta, {}

    def form(self, x: Real) -> Form:
        return fold(x, self.rule, self.known)

    def rule(self, part: Real, forms: list[Form]) -> Form:
        """An operand with no form leaves the result with none, even in a product with zero."""
        if part.value is not None:
            result: Form = fmpq_poly([part.value])
        elif part.op not in ARITHMETIC:
            result = self.leaves.get(part)
        elif forms[0] is None or forms[1] is None:
            result = None
        elif part.op == "/":
            inverse = forms[1].xgcd(self.modulus)[1]
            shown = forms[1] * inverse % self.modulus == 1
            result = forms[0] * inverse % self.modulus if shown else None
        else:
            result = ARITHMETIC[part.op](*forms) % self.modulus
        if result is None or height(result) * self.modulus.degree() > 2 * MAX_BITS:
            return None
        spend(200 + result.length() * (8 + height(result) // 8))
        return result

    def zero(self, x: Real, span: Span) -> bool:
        """Whether x is shown to be zero. With no form, it is left to the other ties."""
        form = self.form(x)
        return span.zero(x) if form is None else bool(form.is_zero())
