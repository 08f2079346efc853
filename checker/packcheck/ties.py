"""Balls about exact numbers, and the comparisons that balls alone cannot decide."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cache, cached_property
from typing import Any

from flint import arb, ctx, fmpq

from packcheck.lemmas.claims.identity import is_linear, linear_at_least_zero, vanishes
from packcheck.lemmas.claims.separation import separation
from packcheck.lemmas.ground.dimension import dimension
from packcheck.limits import MAX_BITS, MAX_BYTES, Rejected, require
from packcheck.reals import ARITHMETIC, Real, fold


@cache
def sign(x: Real) -> int | None:
    """The sign of an algebraic number, or None if it is not found."""
    if x.value is not None:
        return int(x.value > 0) - int(x.value < 0)
    bound, bits = separation(x), 128
    while bits <= MAX_BITS:
        with ctx.workprec(bits):
            try:
                ball = Span().ball(x)
            except Rejected:  # more bits may show that it is defined
                ball = arb.nan()
            if ball > 0 or ball < 0:
                return 1 if ball > 0 else -1
            if bound is not None and bound < MAX_BITS and abs(ball) < arb(2) ** -bound:
                return 0
        bits *= 2
    return None


class Span:
    """The values of the range's parameter from `low` to `high`, and what is shown for them all."""

    def __init__(self, low: Any = 0, high: Any = 0) -> None:
        self.low, self.high = fmpq(low), fmpq(high)
        self.balls: dict[Real, arb] = {}

    def ball(self, x: Real) -> arb:
        """Enclose x, and show that every operation in it is defined."""
        return fold(x, self.enclose, self.balls)

    def define(self, operations: list[Real]) -> None:
        for operation in operations:
            self.ball(operation)

    def enclose(self, part: Real, balls: list[arb]) -> arb:
        require(len(self.balls) * ctx.prec < 4 * MAX_BYTES, "a formula needs too much memory")
        match part.op, balls:
            case "rational", []:
                result = arb(part.value)
            case "parameter", []:
                result = arb(self.low).union(arb(self.high))
            case "pi", []:
                result = arb.pi()
            case "cospi", []:
                result = arb.cos_pi_fmpq(part.data)
            case "z", []:  # Σ z^k = 1 is Moran's equation for the ratios 2^-k, with z = 2^-s
                result = arb(2) ** -dimension([arb(2) ** -k for k in part.data])
            case "s", ratios:
                result = dimension(ratios)
            case "max", [x, y]:
                result = x.max(y)
            case "min", [x, y]:
                result = x.min(y)
            case "cos", [x]:
                result = x.cos()
            case "exp", [x]:
                result = x.exp()
            case "log", [x]:
                result = x.log() if x > 0 else arb.nan()
            case "power", [x, y]:
                result = (y * x.log()).exp() if x > 0 else arb.nan()
            case "root", [x] if x > 0:
                result = x.root(part.data)
            case "root", [x]:
                require(self.at_least_zero(part.args[0]), "a root is not shown to be defined")
                result = arb(0) if x.is_zero() else x.abs_upper().root(part.data).union(arb(0))
            case _:
                result = ARITHMETIC[part.op](*balls)
        if not (result.is_finite() and abs(result) < arb(2) ** MAX_BITS):
            raise Rejected(f"an operation ({part.op}) is too large or not shown to be defined")
        return result

    def nonzero(self, x: Real) -> bool:
        return bool(abs(self.ball(x)) > 0) or (x.algebraic and sign(x) in (1, -1))

    def positive(self, x: Real) -> bool:
        return bool(self.ball(x) > 0) or (x.algebraic and sign(x) == 1)

    def below(self, x: Real, y: Real) -> bool:
        """Whether intervals alone show x < y."""
        return bool(self.ball(x) < self.ball(y))

    def mass(self, ratio: Real, s: Real) -> arb:
        """That of a piece with this ratio."""
        return self.ball(ratio) ** self.ball(s)

    def zero(self, x: Real) -> bool:
        if self.nonzero(x):
            return False
        if x.algebraic:
            return sign(x) == 0
        return vanishes(self, x)

    def at_least_zero(self, x: Real) -> bool:
        if self.ball(x) >= 0 or self.ball(x) < 0:
            return bool(self.ball(x) >= 0)
        if x.algebraic:
            return sign(x) in (0, 1)
        return linear_at_least_zero(self, x) if is_linear(x) else self.zero(x)

    @cached_property
    def sample(self) -> Span:
        """One of the values."""
        return Span(self.low, self.low)

    @cached_property
    def halves(self) -> Sequence[Span]:
        """Empty for a single value."""
        middle = (self.low + self.high) / 2
        return [Span(self.low, middle), Span(middle, self.high)] if self.low < self.high else []

    def on_halves(self, test: Callable[[Span], bool], depth: int = 4) -> bool:
        """Whether a test passes on the span, or else in this way on each half."""
        if test(self):
            return True
        halves = self.halves if depth > 0 else []
        return bool(halves) and all(half.on_halves(test, depth - 1) for half in halves)

    def at_least_zero_on_halves(self, x: Real) -> bool:
        return self.on_halves(lambda part: part.at_least_zero(x))

    def rough(self, x: Real) -> tuple[arb, arb]:
        """Exact numbers below and above x, found with no splitting."""
        return self.ball(x).lower(), self.ball(x).upper()

    def ends(self, x: Real) -> tuple[arb, arb]:
        """Exact numbers below and above x. Balls about the quarters of a range are tighter."""
        balls = [part.ball(x) for half in self.halves for part in half.halves] or [self.ball(x)]
        return min(ball.lower() for ball in balls), max(ball.upper() for ball in balls)

    def equal(self, xs: Iterable[Real], ys: Iterable[Real]) -> bool:
        return all(self.zero(x - y) for x, y in zip(xs, ys, strict=True))
