"""The system, exactly, about the file's own origin."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import reduce

from packcheck.expressions import FUNCTIONS, NAME, parse
from packcheck.lemmas.ground.similitudes import orthogonal_part
from packcheck.limits import Rejected, quote, require
from packcheck.maps import Map, Vector, identity, minus, squared_distance
from packcheck.reading import Address, Json, Word, matching, one_of, read
from packcheck.reals import REALS, Real, make, parameter, power, rational, total


class System:
    def __init__(self, system: Json, varying: Sequence[str], family: bool = False) -> None:
        self.family = family  # whether the parameters that vary are those of a family
        self.sources: Json = system["parameters"] or {}
        self.values: dict[str, Real | None] = {}
        for place, name in enumerate(varying):
            require(name in self.sources, f"the range's {quote(name)} is not a parameter")
            require(name not in self.values, f"the parameter {quote(name)} has two ranges")
            self.values[name] = parameter(place)
        for name, source in self.sources.items():
            matching(NAME, "a name", name), read(str, source)
            reserved = name == "s" or name.lower() in ("pi", "ln", *FUNCTIONS)
            require(not reserved, f"a parameter is named {quote(name)}")
        for name in self.sources:
            self.parameter(name)
        require(len(system["maps"]) >= 2, "there are fewer than two maps")
        self.n = len(one_of(system["maps"][0], "shift", "fixed_point"))
        require(self.n >= 1, "the maps have no coordinates")
        self.maps: list[Map] = []
        self.fixed: list[Vector] = []
        self.turns: list[bool] = []
        for entry in system["maps"]:
            given = self.vector(one_of(entry, "shift", "fixed_point"))
            turn = orthogonal_part(self, entry)
            f = Map(parse(entry["ratio"], self.parameter), turn or identity(self.n), given)
            self.fixed.append(f.fixed_point() if entry["shift"] else given)
            if entry["fixed_point"]:
                linear = f._replace(shift=[rational(0)] * self.n)
                f = f._replace(shift=minus(given, linear.apply(given)))
            self.maps.append(f)
            self.turns.append(turn is not None)
        self.shifted = [entry["shift"] is not None for entry in system["maps"]]
        self.ratios = [f.ratio for f in self.maps]
        self.s = make("s", *self.ratios)
        self.operations = list(REALS.values())  # each must be shown to be defined

    def parameter(self, name: str) -> Real:
        require(name in self.sources, f"unknown name {quote(name)}")
        if name not in self.values:
            self.values[name] = None
            self.values[name] = parse(self.sources[name], self.parameter)
        if (value := self.values[name]) is None:
            raise Rejected(f"the parameter {quote(name)} depends on itself")
        return value

    def vector(self, sources: list[str]) -> Vector:
        require(len(sources) == self.n, "the vectors differ in length")
        return [parse(source, self.parameter) for source in sources]

    def map(self, word: Word) -> Map:
        start = Map(rational(1), identity(self.n), [rational(0)] * self.n)
        return reduce(Map.after, (self.maps[i] for i in word), start)

    def point(self, address: Address) -> Vector:
        prefix, period = address
        x = self.fixed[period[0]] if len(period) == 1 else self.map(period).fixed_point()
        for i in reversed(prefix):
            x = self.maps[i].apply(x)
        return x

    def inverse_density(self, squared_radius: Real, inside: list[Word]) -> Real:
        """The formula (2d)^s / Σ r_w^s."""
        ratios = (math.prod((self.ratios[i] for i in w), start=rational(1)) for w in inside)
        mass = total(power(ratio, self.s) for ratio in ratios)
        return power(rational(4) * squared_radius, self.s / rational(2)) / mass

    def attained(self, exact: Json) -> tuple[Real, Real]:
        """d*² and V."""
        require(len(exact["touches"]) > 0, "touches is empty")
        centre, first = self.point(exact["centre"]), self.point(exact["touches"][0]["point"])
        radius2 = squared_distance(first, centre)
        return radius2, self.inverse_density(radius2, exact["inside"])
