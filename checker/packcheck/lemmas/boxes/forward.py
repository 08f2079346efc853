"""Rule 5 of Lemma "boxes": a cube that a symmetry moves forward may be left out."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from flint import arb, arb_mat

from packcheck.cylinders import Space, dot
from packcheck.floats import Array, Floats, U, rounded
from packcheck.lemmas.boxes.discs import DEPTH
from packcheck.lemmas.ground.isometries import Isometries
from packcheck.limits import tick
from packcheck.reading import View

MOST_PRODUCTS = 2000


def usable(isometries: Isometries, typical: list[View], fullest: list[View]) -> Iterator[int]:
    listed = set(typical)
    for symmetry in range(len(isometries.maps)):
        tick()
        images = ([isometries.copy_image(symmetry, k) for k in view] for view in fullest)
        # A lost copy becomes -1, which no view holds. Nor does a view hold a copy twice.
        if all(tuple(sorted(-1 if k is None else k for k in x)) in listed for x in images):
            yield symmetry


def heights(space: Space, isometries: Isometries, chosen: list[int]) -> list[tuple[arb_mat, arb]]:
    """The functions p·T(x) = a·x + b, each as (a, b). The first is that of the identity."""
    maps = []
    for k in chosen:
        turn = arb_mat([[space.span.ball(x) for x in row] for row in isometries.maps[k].turn])
        shift = turn * space.origin + space.column(isometries.maps[k].shift) - space.origin
        maps.append((turn.transpose(), shift))

    def key(a: arb_mat) -> tuple[float, ...]:
        return tuple(round(float(x), 6) for x in a.entries())

    p = arb_mat([[arb(3) ** -k] for k in range(space.system.n)])
    found, seen = [(p, arb(0))], {key(p)}
    for a, b in found:
        tick()
        for back, shift in maps:
            if len(found) < MOST_PRODUCTS and key(image := back * a) not in seen:
                seen.add(key(image))
                found.append((image, b + dot(a, shift)))
    return found


class Forward:
    """For cubes that come from the one about 0 with the half side `half`, by halving."""

    def __init__(
        self,
        space: Space,
        isometries: Isometries,
        typical: list[View],
        fullest: list[View],
        half: float,
    ) -> None:
        found = heights(space, isometries, list(usable(isometries, typical, fullest)))
        rows, errors = [], []
        # On a cube, the least of p·T(x) − p·x is a row times (middle, half, half side).
        cube = Floats(np.zeros(0), 2 * half, DEPTH * U * half)
        for a, b in found:
            slope = (a - found[0][0]).entries()
            row = Floats.of(*slope, b / half, -sum(map(abs, slope), arb(0)))
            rows.append(row.mid)
            errors.append(rounded(row.mid, *row.reshape(1, -1).product_bounds(cube)).error)
        self.rows, self.errors, self.half = np.array(rows), np.array(errors), half

    def moves(self, middle: Array, half: float) -> bool:
        return bool((self.rows @ [*middle[:, 0], self.half, half] > self.errors).any())
