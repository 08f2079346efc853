"""Lemma "separation": how near to zero a nonzero algebraic number can be."""

from __future__ import annotations

import math

from flint import fmpz

from packcheck.limits import MAX_BITS
from packcheck.reals import Real, fold


def separation(x: Real) -> int | None:
    """A number b such that the algebraic x is 0 or |x| ≥ 2^-b."""

    def rule(part: Real, sizes: list[tuple[int, int]]) -> tuple[int, int]:
        match part.op, sizes:
            case "rational", []:
                return int(part.value.p).bit_length(), int(part.value.q - 1).bit_length()
            case "cospi", []:
                return 1, 1
            case "z", []:
                return 1 + len(part.data).bit_length(), len(part.data).bit_length()
            case "root", [(u, low)]:
                return max(u, low), low
        (u1, l1), (u2, l2) = sizes
        if part.op in "+-":
            u, low = max(u1 + l2, u2 + l1) + 1, l1 + l2
        else:
            u, low = (u1 + u2, l1 + l2) if part.op == "*" else (u1 + l2, l1 + u2)
        return min(u, MAX_BITS), min(low, MAX_BITS)

    sizes: dict[Real, tuple[int, int]] = {}
    u, low = fold(x, rule, sizes)
    n = math.lcm(*(int(part.data.q) for part in sizes if part.op == "cospi"))
    if n >= MAX_BITS or any(max(size) >= MAX_BITS for size in sizes.values()):
        return None
    degree = (int(fmpz(2 * n).euler_phi()) + 1) // 2
    degree *= math.prod(part.data for part in sizes if part.op == "root")
    degree *= math.prod(max(part.data) for part in sizes if part.op == "z")
    return (degree - 1) * u + low
