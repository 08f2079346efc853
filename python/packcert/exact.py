"""Exact numbers, from Python to the text of a formula and back."""

import numbers
import operator
import sys
from collections.abc import Callable, Iterable, Mapping, Set
from decimal import Decimal
from fractions import Fraction
from typing import Any, Protocol, TypeAlias

from .errors import InexactError, InputError


class Ratio(Protocol):
    """An int, a Fraction, or the like. The two may be methods, as in Sage."""

    @property
    def numerator(self) -> Any: ...
    @property
    def denominator(self) -> Any: ...


class Symbolic(Protocol):
    """An expression of SymPy."""

    @property
    def free_symbols(self) -> Any: ...


Exact: TypeAlias = str | Decimal | Ratio | Symbolic

# The library takes no larger number, and writing one out could take minutes.
MOST_BITS = 100_000
# The values of the longest sweep. It also ends an iterator that has no end.
MOST_ITEMS = 100_001
FUNCTIONS = (
    "exp",
    "log",
    "sin",
    "cos",
    "tan",
    "cot",
    "sec",
    "csc",
    "atan",
    "asin",
    "acos",
    "Abs",
    "conjugate",
)


def formula(value: object, place: str) -> str:
    """The text of a formula with exactly this value. Errors name the place."""
    if isinstance(value, str):
        return text(value, place)
    if isinstance(value, bool):
        raise InputError(f"{place}: expected a number, not {value}")
    if isinstance(value, Decimal):
        if not value.is_finite():
            raise InputError(f"{place}: {value} is not a finite number")
        return str(value).lower()
    if ratio := _ratio(value):
        return _fraction(*ratio, place)
    if _is_exact_in_sage(value):
        raise InputError(
            f"{place}: this number of Sage is exact, but has no formula that packcert can read; "
            'give its radical_expression(), or a string such as "sqrt(2)/4"'
        )
    if isinstance(value, numbers.Real):
        raise _inexact(value, place)
    # Sage's symbolic expressions turn themselves into SymPy's.
    converted = value._sympy_() if hasattr(value, "_sympy_") else value
    if (sympy := sys.modules.get("sympy")) and isinstance(converted, sympy.Expr):
        return _symbolic(sympy, converted, place)
    raise InputError(
        f"{place}: expected an int, a Fraction, a Decimal, a string or a SymPy expression, "
        f"not {type(value).__name__}"
    )


def optional(value: object, place: str) -> str | None:
    return None if value is None else formula(value, place)


def items(values: object, place: str) -> list[object]:
    """The members of a list, or of anything else that has an order and is not text."""
    if isinstance(values, str | bytes | Set | Mapping):
        raise InputError(f"{place}: expected a list, not {type(values).__name__}")
    try:
        # SymPy's matrices can be iterated, but are no instance of Iterable.
        members: Iterable[object] = iter(values)  # type: ignore[call-overload]
    except TypeError:
        raise InputError(f"{place}: expected a list, not {type(values).__name__}") from None
    found = [member for _, member in zip(range(MOST_ITEMS + 1), members, strict=False)]
    if len(found) > MOST_ITEMS:
        raise InputError(f"{place}: the list is past the limit of {MOST_ITEMS} items")
    return found


def text(value: object, place: str) -> str:
    """A string that Rust can take."""
    if not isinstance(value, str):
        raise InputError(f"{place}: expected a string, not {type(value).__name__}")
    try:
        value.encode()
    except UnicodeEncodeError:
        raise InputError(f"{place}: the text is not valid Unicode") from None
    return value


def whole(value: Any, place: str, most: int) -> int:
    """A whole number from 1 to `most`."""
    if (
        isinstance(value, bool)
        or not hasattr(value, "__index__")
        or not 1 <= operator.index(value) <= most
    ):
        raise InputError(f"{place}: expected a whole number from 1 to the limit of {most}")
    return operator.index(value)


def _with_any_ratio(operation: Callable[[Fraction, Any], Any]) -> Any:
    def method(self: Fraction, other: Any) -> Any:
        ratio = _ratio(other)
        return operation(self, Fraction(*ratio) if ratio else other)

    return method


class Rational(Fraction):
    """A Fraction that compares rightly with Sage's numbers. A plain one equals none of them."""

    __slots__ = ()
    __eq__ = _with_any_ratio(Fraction.__eq__)
    __lt__ = _with_any_ratio(Fraction.__lt__)
    __le__ = _with_any_ratio(Fraction.__le__)
    __gt__ = _with_any_ratio(Fraction.__gt__)
    __ge__ = _with_any_ratio(Fraction.__ge__)
    __hash__ = Fraction.__hash__

    def __repr__(self) -> str:
        return repr(Fraction(self))

    def _sage_(self) -> Any:
        return sys.modules["sage.rings.rational"].Rational((self.numerator, self.denominator))


def fraction(written: str) -> Fraction:
    """The value of a decimal or of `p/q`. Python's limit on digits does not hold for a Decimal."""
    top, _, bottom = written.partition("/")
    value = Fraction(Decimal(top))
    return Rational(value / Fraction(Decimal(bottom)) if bottom else value)


def _is_exact_in_sage(value: Any) -> bool:
    """Whether it is a real number of an exact ring, such as the algebraic reals."""
    parent = getattr(value, "parent", None)
    return isinstance(value, numbers.Real) and callable(parent) and bool(parent().is_exact())


def _ratio(value: Any) -> tuple[int, int] | None:
    try:
        if not hasattr(value, "numerator") and _is_exact_in_sage(value):
            value = value._rational_()
        parts = value.numerator, value.denominator
        top, bottom = (operator.index(part() if callable(part) else part) for part in parts)
    except (AttributeError, TypeError, ValueError):
        return None
    return top, bottom


def _fraction(top: int, bottom: int, place: str) -> str:
    if bottom == 0:
        raise InputError(f"{place}: the denominator is 0")
    if max(top.bit_length(), bottom.bit_length()) > MOST_BITS:
        raise InputError(f"{place}: the number is past the limit of {MOST_BITS} bits")
    top, bottom = Fraction(top, bottom).as_integer_ratio()
    return f"{Decimal(top)}" if bottom == 1 else f"{Decimal(top)}/{Decimal(bottom)}"


def _inexact(value: Any, place: str) -> InexactError:
    shown = repr(float(value))
    return InexactError(
        f'{place}: the float {shown} is not exact; write "{shown}" in quotes, or use a Fraction'
    )


def _symbolic(sympy: Any, expression: Any, place: str) -> str:
    """SymPy's own text, once each part is known to mean the same to packcert."""
    constants = {sympy.E: "exp(1)", sympy.GoldenRatio: "((1+sqrt(5))/2)", sympy.I: "i"}
    known = (sympy.Add, sympy.Mul, sympy.Pow, *(getattr(sympy, name) for name in FUNCTIONS))
    for part in sympy.preorder_traversal(expression):
        if part.is_Float:
            raise _inexact(part, place)
        if part.is_Symbol:
            is_known = part.name.isidentifier() and part.name.lower() != "pi"
        elif part.is_Pow:
            # SymPy takes the complex root of a negative number.
            is_known = part.exp.is_integer or not part.base.is_negative
        else:
            is_constant = part == sympy.pi or part in constants
            is_known = part.is_Rational or is_constant or isinstance(part, known)
        if not is_known:
            raise InputError(f"{place}: packcert has no counterpart of SymPy's {part}")
    names = {constant: sympy.Symbol(name) for constant, name in constants.items()}
    try:
        written: str = sympy.sstr(expression.xreplace(names))
    except ValueError as error:
        raise InputError(f"{place}: {error}") from None
    return written.replace("**", "^").replace("conjugate(", "conj(")
