"""Lemma "typical balls": the listed views are the ones that almost every point sees."""

from __future__ import annotations

from packcheck.lemmas.ground.step import step
from packcheck.limits import require
from packcheck.reading import Json, View


def check_typical(views: Json, window: Json, count: int) -> None:
    """The lemma's hypotheses, for `count` maps, given the links and 0 < from ≤ to·r_min."""
    copies, typical = views["copies"], views["typical"]
    require(window["to"].value < views["reach"].value, "the window does not end below the reach")
    require(copies[0]["from"] == copies[0]["to"] == (), "the words of copy 1 are not empty")
    forward: dict[View, set[View]] = {view: set() for view in typical}
    backward: dict[View, set[View]] = {view: set() for view in typical}
    require(len(forward) == len(typical), "a view is listed twice")
    seen: View = (0,)
    for letter in views["entry"]:
        seen = step(copies, seen, letter)
    require(seen in forward, "the view of the entry is not listed")
    for place, view in enumerate(typical, 1):
        for letter in range(count):
            after = step(copies, view, letter)
            require(after in forward, f"the step of view {place} by map {letter + 1} is not listed")
            forward[view].add(after)
            backward[after].add(view)
    connected = reaches_all(forward, seen) and reaches_all(backward, seen)
    require(connected, "steps do not lead from each view to each other one")


def reaches_all(arrows: dict[View, set[View]], start: View) -> bool:
    reached, stack = {start}, [start]
    while stack:
        new = arrows[stack.pop()] - reached
        reached |= new
        stack += new
    return len(reached) == len(arrows)
