"""Lemma "pieces": the boxes of a family, and what is shown for every point of one."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import product
from typing import NamedTuple

from flint import arb, ctx

from packcheck.bounds import Bounds, common, hull, operate
from packcheck.expressions import parse
from packcheck.lemmas.claims.identity import vanishes
from packcheck.lemmas.ranges.ends import enclose_by_start, positive_by_ends
from packcheck.lemmas.ranges.quotients import atoms, ring
from packcheck.lemmas.ranges.shares import share
from packcheck.lemmas.ranges.vanishing import dimension_between
from packcheck.limits import MAX_BYTES, Rejected, quote, require, tick
from packcheck.reading import integer, matching, numbered
from packcheck.reals import Real, fold, midpoint, power, rational
from packcheck.ties import Span, sign

HALVINGS = 6  # of each range, for a tie
KEEP_POSITIVE = ("+", "*", "/", "root", "max", "min")


class Range(NamedTuple):
    low: Real
    high: Real
    low_out: bool = False  # whether that end is left out
    high_out: bool = False

    def middle(self) -> Real:
        return (self.low + self.high) / rational(2)


Box = tuple[Range, ...]


def read_end(source: str, defined: bool = True) -> Real:
    def no_name(name: str) -> Real:
        raise Rejected(f"the end of a range holds the name {quote(name)}")

    operations: list[Real] = []
    end = parse(source, no_name, operations)
    Span().define(operations if defined else [])
    return end


def read_range(source: str, checked: bool = True) -> Range:
    low, high = matching(r"[\[(][^,]+,[^,]+[\])]", "a range", source)[1:-1].split(",")
    ends = read_end(low, checked), read_end(high, checked)
    require(not checked or Span().positive(ends[1] - ends[0]), "a range is not shown to rise")
    return Range(*ends, source[0] == "(", source[-1] == ")")


def cut(box: Box, k: int, value: Real) -> list[Box]:
    """Both halves hold the value."""
    halves = box[k]._replace(high=value, high_out=False), box[k]._replace(low=value, low_out=False)
    return [(*box[:k], half, *box[k + 1 :]) for half in halves]


def pieces_of(box: Box, cuts: list[str]) -> list[Box]:
    pieces, stack = [], [box]
    for step in cuts:
        require(len(stack) > 0, "the list of cuts goes on after its tree ends")
        box = stack.pop()
        _, *fields = matching("proof|cut [0-9]+ [^ ]+", "a step", step).split(" ")
        if not fields:
            pieces.append(box)
            continue
        k, value = numbered(range(len(box)), integer(fields[0]), "parameter"), read_end(fields[1])
        inside = Span().positive(value - box[k].low) and Span().positive(box[k].high - value)
        require(inside, "a cut is not shown to lie strictly inside its range")
        stack += reversed(cut(box, k, value))
    require(not stack, "the list of cuts ends before its tree does")
    return pieces


def points_of(box: Box) -> Iterator[tuple[Real, ...]]:
    """The middle, and then the corners that are rational and not left out."""
    yield tuple(span.middle() for span in box)
    ends = (((span.low, span.low_out), (span.high, span.high_out)) for span in box)
    yield from product(*([x for x, out in two if not out and x.value is not None] for two in ends))


class Piece(Span):
    """The points of a box. Nothing is shown, or has to be defined, at an end that is left out."""

    def __init__(self, box: Box, constants: Span | None = None) -> None:
        super().__init__()
        self.box, self.constants = box, constants or Span()
        # For each number its bounds; or else whether it is shown to be defined.
        self.found: dict[Real, Bounds | bool] = {}
        self.narrowed: dict[Real, Bounds | None] = {}
        self.signs: dict[tuple[Real, bool], bool] = {}

    def bounds(self, x: Real) -> Bounds | None:
        found = self.found[x] if x in self.found else fold(x, self.find, self.found)
        return found if isinstance(found, Bounds) else None

    def defined(self, x: Real) -> bool:
        return self.bounds(x) is not None or self.found[x] is True

    def find(self, part: Real, found: list[Bounds | bool]) -> Bounds | bool:
        require(len(self.found) * ctx.prec < MAX_BYTES, "a formula needs too much memory")
        if not part.varies:
            return hull([self.constants.ball(part)]) or False
        if part.op == "parameter":
            span = self.box[part.data]
            return hull(map(self.constants.ball, (span.low, span.high))) or False
        if any(x is False for x in found):
            return False
        operands = [x for x in found if isinstance(x, Bounds)]
        enclosed = len(operands) == len(found)
        result = operate(part, operands) if enclosed else None
        if result is None and not self.allowed(part):
            return False
        first, last = part.args[0], part.args[-1]
        if part.op == "power" and last.op == "s" and first in last.args:
            result = common(result, share(self, first, last))
        elif result is None and part.op == "s" and enclosed:
            result = dimension_between(operands)
        elif result is None and part.op == "root" and enclosed:
            result = operate(part, [Bounds(arb(0), operands[0].high)])
        elif result is None and part.op == "/" and len(self.box) == 1 and not part.has_s:
            result = enclose_by_start(self, part)
        return result or True

    def allowed(self, part: Real) -> bool:
        """Whether an operation is shown to be defined, given that its operands are."""
        if part.op == "s":
            return all(self.positive(r) and self.positive(rational(1) - r) for r in part.args)
        if part.op in ("log", "power"):
            return self.positive(part.args[0])
        if part.op == "root":
            return self.at_least_zero(part.args[0])
        return part.op != "/" or self.nonzero(part.args[1])

    def rough(self, x: Real) -> Bounds:
        if (bounds := self.bounds(x)) is None:
            raise Rejected("a number is not shown to be defined and bounded")
        return bounds

    def ball(self, x: Real) -> arb:
        return self.rough(x).ball()

    def define(self, operations: list[Real]) -> None:
        for x in operations:
            require(self.defined(x), f"an operation ({x.op}) is not shown to be defined")

    def mass(self, ratio: Real, s: Real) -> arb:
        return self.ball(power(ratio, s))

    def narrow(self, x: Real) -> Bounds | None:
        """Tighter bounds, where a parameter comes more than once in x."""
        if x not in self.narrowed:
            result = self.bounds(x)
            if x.varies and x.op != "parameter" and not x.has_s and self.defined(x):
                if len(self.box) == 1:
                    result = common(result, enclose_by_start(self, x))
                quarters = [part.bounds(x) for half in self.halves for part in half.halves]
                if quarters and all(quarters):
                    result = common(result, hull(end for q in quarters for end in q or ()))
            self.narrowed[x] = result
        return self.narrowed[x]

    def ends(self, x: Real) -> tuple[arb, arb]:
        return self.narrow(x) or self.rough(x)

    @cached_property
    def sample(self) -> Piece:
        return Piece(tuple(Range(x.middle(), x.middle()) for x in self.box), self.constants)

    @cached_property
    def halves(self) -> list[Piece]:
        """The longest range is cut. There are none unless the cut is shown to lie inside it."""
        widths = [self.constants.ball(span.high - span.low).mid() for span in self.box]
        k = widths.index(max(widths))
        low, high, value = self.box[k].low, self.box[k].high, self.box[k].middle()
        if value.value is None:
            value = midpoint(self.constants.ball(value))
        inside = all(self.constants.ball(x) > 0 for x in (value - low, high - value))
        return [Piece(box, self.constants) for box in cut(self.box, k, value)] if inside else []

    def on_halves(self, test: Callable[[Span], bool], depth: int = HALVINGS) -> bool:
        """Each range is halved up to `depth` times."""

        def passes(part: Piece, left: int) -> bool:
            tick()
            try:
                if test(part):
                    return True
            except Rejected:  # on a half, a number may be bounded
                pass
            halves = part.halves if left > 0 else []
            return bool(halves) and all(passes(half, left - 1) for half in halves)

        return passes(self, depth * len(self.box))

    def below(self, x: Real, y: Real) -> bool:
        a, b = self.bounds(x), self.bounds(y)
        return a is not None and b is not None and bool(a.high < b.low)

    def nonzero(self, x: Real) -> bool:
        return self.positive(x) or self.positive(rational(0) - x)

    def zero(self, x: Real) -> bool:
        if not self.defined(x):
            return False
        if (there := self.sample.bounds(x)) and (there.low > 0 or there.high < 0):
            return False
        found = ring(atoms(x))
        if found and (quotient := found.quotient(x)):
            if quotient[0].is_zero():
                return True
            if not any(symbol.algebraic for symbol in found.symbols):
                return False
        return sign(x) == 0 if x.algebraic else vanishes(self, x)

    def positive(self, x: Real) -> bool:
        return self.above_zero(x, strict=True)

    def at_least_zero(self, x: Real) -> bool:
        return self.above_zero(x, strict=False)

    def at_least_zero_on_halves(self, x: Real) -> bool:
        return self.at_least_zero(x)

    def above_zero(self, x: Real, strict: bool) -> bool:
        if (x, strict) not in self.signs:
            self.signs[x, strict] = self.defined(x) and self.find_sign(x, strict)
        return self.signs[x, strict]

    def find_sign(self, x: Real, strict: bool) -> bool:
        if (bounds := self.bounds(x)) and (bounds.low > 0 or (bounds.low >= 0 and not strict)):
            return True
        if self.box[0].low is self.box[0].high:  # A sample has only its intervals.
            return False
        if (there := self.sample.bounds(x)) and there.high < 0:
            return False
        if not strict and self.zero(x):
            return True
        if not x.varies:
            return self.constants.positive(x)
        if x.op in ("s", "exp", "power"):  # A power that is defined has a positive base.
            return True
        if len(self.box) == 1 and not x.has_s and positive_by_ends(self, x, strict):
            return True
        if x.op in KEEP_POSITIVE and all(map(self.positive, x.args)):
            return True
        return self.on_halves(lambda part: part.below(rational(0), x))
