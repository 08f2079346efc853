"""Exact numbers go in, and anything else gets a clear error."""

import itertools
import numbers
import pickle
from decimal import Decimal
from fractions import Fraction

import pytest
import sympy

import packcert
from packcert import Map, System


class SageInteger:
    def __init__(self, value):
        self.value = value

    def __index__(self):
        return self.value


class SageRational:
    def numerator(self):
        return SageInteger(1)

    def denominator(self):
        return SageInteger(4)


numbers.Rational.register(SageRational)


@numbers.Real.register
class SageAlgebraic:
    """A member of AA: a real number with no numerator, whose ring is exact."""

    def __init__(self, rational=None):
        self.rational = rational

    def parent(self):
        return self

    def is_exact(self):
        return True

    def _rational_(self):
        if self.rational is None:
            raise ValueError("Cannot coerce irrational Algebraic Real to Rational")
        return self.rational


class SageExpression:
    """Its numerator is no integer."""

    def numerator(self):
        return self

    denominator = numerator

    def _sympy_(self):
        return sympy.sin(sympy.pi / 6, evaluate=False) ** 2


def cantor(ratio):
    return System([Map(ratio, fixed_point=[t]) for t in (0, 1)])


@pytest.mark.parametrize(
    "quarter",
    [
        "0.25",
        "1/4",
        Fraction(1, 4),
        Decimal("25E-2"),
        sympy.Rational(1, 4),
        SageRational(),
        SageAlgebraic(SageRational()),
        SageExpression(),
    ],
)
def test_each_kind_of_exact_number(quarter):
    assert cantor(quarter).is_same_as("cantor:r=1/4")
    assert not cantor(quarter).is_same_as("cantor:r=0.250000000000000000000000001")


def test_results_compare_with_sage_numbers():
    low, quarter, high = packcert.steps("1/8", "3/8", 2)
    assert quarter == SageRational() and low != SageRational()
    assert low < SageRational() < high and quarter <= SageRational() <= quarter
    assert pickle.loads(pickle.dumps(quarter)) == SageRational()
    assert isinstance(quarter, Fraction) and quarter in {Fraction(1, 4)}
    assert repr(quarter) == "Fraction(1, 4)"


def test_sympy_in_maps_and_claims():
    r, s, z = sympy.symbols("r s z")
    corners = sympy.Matrix([[0, 0], [1, 0], [sympy.S.Half, sympy.sqrt(3) / 2]])
    maps = [Map(r, fixed_point=corners[k, :]) for k in range(3)]
    system = System(maps, parameters={"r": Fraction(1, 4)})
    assert system.is_same_as("gasket:r=1/4")
    assert packcert.prove(system, claim=(2 * (1 - r) / r) ** s).claim.verdict == "proved"
    assert cantor(sympy.GoldenRatio**-3).is_same_as("cantor:r=sqrt(5)-2")
    assert Map(sympy.E / 10).ratio == "exp(1)/10"
    assert Map(z=sympy.I * sympy.conjugate(z) / 4).z == "i*conj(z)/4"


@pytest.mark.parametrize("value", [0.42, sympy.Float("0.42"), 0.42 * sympy.pi])
def test_a_float_is_refused_with_advice(value, gasket):
    for call in (
        lambda: Map(value),
        lambda: Map("1/3", shift=[value]),
        lambda: System("gasket", parameters={"r": value}),
        lambda: gasket.judge(value),
        lambda: packcert.compare(gasket, value),
        lambda: packcert.sweep("gasket", "r", [value]),
        lambda: packcert.prove("gasket", claim="1", over=("r", "1/4", value)),
    ):
        with pytest.raises(packcert.InexactError, match='write "0.42"'):
            call()


BAD = {
    "exact, but has no formula": lambda: Map(SageAlgebraic()),
    "not True": lambda: Map(True),
    "not complex": lambda: Map(1j),
    "not a finite": lambda: Map(Decimal("NaN")),
    "limit of 100000 bits": lambda: Map(10**100_000),
    "valid Unicode": lambda: Map("\ud800"),
    "SymPy's pi": lambda: Map(sympy.Symbol("pi")),
    "SymPy's oo": lambda: Map(sympy.oo),
    r"SymPy's \(-1\)": lambda: Map(sympy.cbrt(-8)),
    "a list, not str": lambda: Map("1/3", shift="12"),
    "a list, not set": lambda: Map("1/3", shift={1, 2}),
    "limit of 100001 items": lambda: Map("1/3", shift=itertools.count()),
    "exactly one of `ratio`": lambda: System([Map(shift=[0])]),
    "leave out": lambda: System([Map(z="z/3", shift=[0, 0])]),
    "list of packcert.Map": lambda: System([1, 2]),
    "map 1": lambda: cantor(2),
    "maps": lambda: System([]),
    "not NoneType": lambda: packcert.certify(None),
    "digits": lambda: packcert.certify("koch", digits=-1),
    "threads": lambda: packcert.certify("koch", threads=2.0),
    "seconds": lambda: packcert.certify("koch", time_limit=float("nan")),
    "measure": lambda: packcert.certify("koch", measure="box"),
    "expected two ends": lambda: packcert.prove("gasket", over={"r": (0, "1/4", 1)}),
    "levels": lambda: packcert.estimate("gasket:r=1/4", 0),
    "no values": lambda: packcert.sweep("gasket", "r", []),
    "get_executor": lambda: packcert.sweep("gasket", "r", ["1/4"], executor=object()),
}


@pytest.mark.parametrize("message", BAD)
def test_bad_input(message):
    with pytest.raises(packcert.InputError, match=message):
        BAD[message]()


def test_whole_arguments_may_be_sage_integers():
    assert packcert.certify("cantor:r=1/4", digits=SageInteger(3)).complete
