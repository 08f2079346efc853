"""The grammar of expressions."""

from __future__ import annotations

import re
from collections.abc import Callable

from flint import fmpq, fmpz

from packcheck.limits import MAX_BITS, quote, require
from packcheck.reals import EXTREMES, Real, combine, cos, make, power, rational, sin

NAME = r"[A-Za-z_][A-Za-z0-9_]*"
NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
FUNCTIONS: dict[str, Callable[[Real], Real]] = {
    "sqrt": lambda x: power(x, rational(fmpq(1, 2))),
    "sin": sin,
    "cos": cos,
    "tan": lambda x: sin(x) / cos(x),
    "exp": lambda x: make("exp", x),
    "log": lambda x: make("log", x),
}


def number(digits: str) -> Real:
    mantissa, _, exponent = digits.lower().partition("e")
    whole, _, places = mantissa.partition(".")
    shift = fmpz(exponent.lstrip("+") or "0") - len(places)
    require(len(digits) + abs(shift) < MAX_BITS, "a decimal is too long")
    return rational(fmpz(whole + places) * fmpq(10) ** int(shift))


def parse(
    source: str,
    lookup: Callable[[str], Real],
    operations: list[Real] | None = None,
    extremes: bool = False,
) -> Real:
    """Read an expression. Each inner function is a line of the grammar.

    `operations` gains each result on the way, as simplifying may drop one that is not defined.
    `max` and `min` are read only with `extremes`.
    """
    tokens = ["", *reversed(re.findall(f"{NUMBER}|{NAME}|.", source, re.DOTALL))]
    malformed = f"{quote(source)} is not an expression"

    def take(*choices: str) -> str:
        return tokens.pop() if tokens[-1] in choices else ""

    def keep(x: Real) -> Real:
        if operations is not None:
            operations.append(x)
        return x

    def sum_() -> Real:
        x = product()
        while op := take("+", "-"):
            x = keep(combine(op, x, product()))
        return x

    def product() -> Real:
        x = signed()
        while op := take("*", "/"):
            x = keep(combine(op, x, signed()))
        return x

    def signed() -> Real:
        if op := take("+", "-"):
            return keep(combine(op, rational(0), signed()))
        x = keep(atom())
        return keep(power(x, signed())) if take("^") else x

    def atom() -> Real:
        token = tokens.pop()
        if re.fullmatch(NUMBER, token):
            return number(token)
        if extremes and token in EXTREMES and take("("):
            x = sum_()
            require(tokens[-1] == ",", malformed)
            while take(","):
                x = make(token, x, sum_())
            require(take(")") != "", malformed)
            return x
        if re.fullmatch(NAME, token) and token not in FUNCTIONS:
            return make("pi") if token == "pi" else lookup(token)
        require(token == "(" or (token in FUNCTIONS and take("(") != ""), malformed)
        x = sum_()
        require(take(")") != "", malformed)
        return x if token == "(" else FUNCTIONS[token](x)

    result = sum_()
    require(tokens == [""], malformed)
    return result
