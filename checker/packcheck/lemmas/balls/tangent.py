"""Lemma "tangent": a line that bounds (2d)^s over the radii of a cell."""

from __future__ import annotations

from flint import arb


def tangent(s: arb, least: arb, width: arb, below: bool) -> tuple[arb, arb]:
    """A and B, with A + B·t above (2d)^s, or `below` it, for d² = D + t and 0 ≤ t ≤ W."""
    half = s / 2
    base = (4 * least) ** half
    if below:
        gamma = 1 / (1 + (1 - half).max(arb(0)) * width / least)
    else:
        gamma = ((1 + width / least) ** (half - 1)).max(arb(1))
    return base, base * half * gamma / least
