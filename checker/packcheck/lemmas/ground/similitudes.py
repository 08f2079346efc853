"""Lemma "similitudes": the orthogonal part of a map, which is orthogonal as it is built."""

from __future__ import annotations

from typing import TYPE_CHECKING

from packcheck.expressions import FUNCTIONS, parse
from packcheck.limits import require
from packcheck.maps import Matrix, Vector, identity, inner, matrix_product, minus
from packcheck.reading import Json
from packcheck.reals import cos, make, rational, sin

if TYPE_CHECKING:
    from packcheck.system import System


def reflection(a: Vector) -> Matrix:
    """x ↦ x − 2(a·x)/(a·a)·a. The caller has to show that a is not zero."""
    scale, unit = rational(2) / inner(a, a), identity(len(a))
    return [minus(unit[i], [scale * a[i] * b for b in a]) for i in range(len(a))]


def orthogonal_part(system: System, entry: Json) -> Matrix | None:
    """None for a map that does not turn."""
    n, zero, one, turn = system.n, rational(0), rational(1), identity(system.n)
    angles = [key for key in ("degrees", "radians") if entry[key] is not None]
    require(len(angles) <= 1, "a map has both degrees and radians")
    require((entry["axis"] is not None) == (n == 3 and bool(angles)), "an axis is misplaced")
    require(not (entry["mirrors"] and (angles or entry["reflect"])), "mirrors are not alone")
    if entry["reflect"]:
        require(n <= 2, "reflect needs 1 or 2 coordinates")
        turn[-1][-1] = rational(-1)
    for key in angles:
        require(n in (2, 3), "a rotation needs 2 or 3 coordinates")
        angle = parse(entry[key], system.parameter)
        angle = angle * make("pi") / rational(180) if key == "degrees" else angle
        c, s = cos(angle), sin(angle)
        if n == 2:
            turn = matrix_product([[c, zero - s], [s, c]], turn)
            continue
        axis = system.vector(entry["axis"])
        x, y, z = u = [a / FUNCTIONS["sqrt"](inner(axis, axis)) for a in axis]
        cross = [[zero, zero - z, y], [z, zero, zero - x], [zero - y, x, zero]]
        turn = [
            [c * turn[i][j] + s * cross[i][j] + (one - c) * u[i] * u[j] for j in range(3)]
            for i in range(3)
        ]
    for a in map(system.vector, entry["mirrors"] or []):
        turn = matrix_product(reflection(a), turn)
    return turn if entry["reflect"] or angles or entry["mirrors"] else None
