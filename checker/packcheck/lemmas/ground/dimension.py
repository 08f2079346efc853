"""Lemma "dimension": an interval about s."""

from __future__ import annotations

from collections.abc import Sequence

from flint import arb, ctx

from packcheck.limits import Rejected, require, tick


def dimension(ratios: Sequence[arb]) -> arb:
    """Newton's method proposes the ends, and the last test confirms them."""
    require(all(0 < r < 1 for r in ratios), "a ratio is not shown to be between 0 and 1")
    if any(r.rad() > 2**-32 for r in ratios):  # s rises with each ratio
        least, most = [r.lower() for r in ratios], [r.upper() for r in ratios]
        return dimension(least).union(dimension(most))
    logs = [r.log() for r in ratios]

    def excess(t: arb) -> arb:
        tick()
        return sum(((t * log).exp() for log in logs), arb(-1))

    t = width = arb(0)
    for _ in range(500):
        step = excess(t) / sum(((t * log).exp() * log for log in logs), arb(0))
        t, width = (t - step).mid(), step.abs_upper()
        if not abs(step) > 0:
            break
    width += arb(2) ** -ctx.prec
    for _ in range(200):
        low, high = (t - width).mid(), (t + width).mid()
        if low > 0 and excess(low) > 0 and excess(high) < 0:
            return low.union(high)
        width *= 1.25
    raise Rejected("the dimension is not enclosed")
