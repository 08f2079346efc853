"""Lemma "cover": for each view a tree of cells, each of which a rule splits or closes."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from packcheck.batches import Model
from packcheck.cylinders import Cylinder, Space
from packcheck.goal import Goal
from packcheck.lemmas.balls.contact import close_by_contact
from packcheck.lemmas.balls.crude import close_crudely
from packcheck.lemmas.balls.demand import refine_on_demand
from packcheck.lemmas.balls.frontier import Cell, Tabled, first_cell, refine
from packcheck.lemmas.balls.frontier_floats import Shell
from packcheck.lemmas.balls.profile import Profiles
from packcheck.lemmas.balls.sweep import GRID, Sweep
from packcheck.lemmas.ground.enclosure import Hull
from packcheck.lemmas.ground.isometries import Isometries
from packcheck.lemmas.ground.like import close_by_likeness
from packcheck.lemmas.ground.symmetry import close_by_symmetry
from packcheck.limits import Budget, NeedsBalls, Rejected, require
from packcheck.reading import Json, numbered
from packcheck.trees import Walk, subtree_ends


def cover_ends(proof: Json) -> list[int]:
    """Check that the steps form one tree for each view."""
    fixed = {"refine": 1, "demand": 1, "hardware": 1, "profile": 1}
    fixed["centres"] = len(proof["levels"])
    children = [
        len(ks) // 2 if name == "radii" else fixed.get(name, 0) for name, ks in proof["cover"]
    ]
    trees = len(proof["views"]["typical"]) if proof["views"] else 1
    return subtree_ends(children, trees, "the cover")


@dataclass(frozen=True)
class Cover:
    space: Space
    hull: Hull
    proof: Json
    ends: list[int]
    goal: Goal
    views: list[list[Cylinder]]
    isometries: Isometries | None  # None if the proof has a gap
    floats: Model | None  # None if all is to be done in balls
    profiles: Profiles

    def walk(self) -> Walk[Cell]:
        space, start, to = self.space, self.proof["window"]["from"], self.proof["window"]["to"]
        least, width = space.span.ball(start * start), space.span.ball(to * to - start * start)
        roots = [
            first_cell(k, view, space.whole, least, width) for k, view in enumerate(self.views)
        ]
        return Walk(roots, self.ends, self.rule)

    def rule(self, cell: Cell, place: int) -> list[tuple[Cell, int]] | None:
        name, numbers = self.proof["cover"][place]
        made, held = [], 0
        try:
            for child in self.step(cell, name, numbers):
                made.append((child, self.bytes(child, cell, name)))
                held += made[-1][1]
                require(held < Budget.memory, "the cells need too much memory")
        except Rejected as error:
            raise Rejected(f"step {place + 1} of the cover ({name}): {error}") from None
        except NeedsBalls:  # Come down to this cell again, and do it and all below it in balls.
            replace(self, floats=None).walk().check(place, self.ends[place])
            return None
        return made

    def bytes(self, child: Cell, parent: Cell, name: str) -> int:
        """Roughly what a child adds. A cylinder that it shares takes only a pointer."""
        if child.frontier is parent.frontier:
            each = 0
        elif isinstance(child.frontier, Shell):
            each = Budget.memory // child.frontier.batch.model.room // 4
        else:
            each = 8 if name == "radii" else Budget.memory // self.space.room
        tables = child.tabled.tables.bytes() if child.tabled and name == "profile" else 0
        return tables + 1000 + 8 * len(child.word) + each * len(child.frontier)

    def step(self, cell: Cell, name: str, numbers: list[int]) -> Iterator[Cell]:
        """Apply one rule to a cell, and yield its children."""
        space, hull, proof, goal = self.space, self.hull, self.proof, self.goal
        tabled, cell = cell.tabled, replace(cell, tabled=None) if cell.tabled else cell
        if name == "refine":
            yield refine(space, hull, cell, numbers[0])
        elif name == "demand":
            yield refine_on_demand(space, hull, cell, numbers[0], numbers[1])
        elif name == "hardware":
            yield replace(cell, floats=self.floats)
        elif name == "profile":
            width, depth = numbers
            require(2**8 <= width <= 2**30, "the bin is not from 2^8 to 2^30")
            require(cell.width > 0, "the cell's width is not shown to be positive")
            count, scale = -(-GRID // width), GRID / (cell.width * width)
            scale, start = (-scale, -count) if goal.centred else (scale, 0)
            tables = self.profiles.tables(cell, depth, scale, start, count)
            yield replace(cell, tabled=Tabled(tables, width, 0))
        elif name == "centres":
            discs = tabled.tables.discs.children(tabled.disc) if tabled else None
            for i, piece in enumerate(space.pieces):
                below = tabled._replace(disc=discs[i]) if tabled and discs else tabled
                centres = space.child(cell.centres, piece)
                yield replace(cell, word=(*cell.word, i), centres=centres, tabled=below)
        elif name in ("radii", "close"):
            runs = list(zip(numbers[::2], numbers[1::2], strict=True))
            yield from Sweep(space, hull, cell, runs, goal).children(tabled)
        elif name == "crude":
            close_crudely(space, hull, goal)
        elif name == "like" and self.isometries is not None:
            typical = proof["views"]["typical"]
            close_by_likeness(cell, numbers, typical, self.isometries, goal.centred)
        elif name == "symmetry" and proof["gap"]:
            close_by_symmetry(cell, numbered(proof["symmetries"], numbers[0], "symmetry"))
        elif name == "contact" and proof["gap"]:
            contact = numbered(proof["contacts"], numbers[0], "contact")
            gap = space.span.ball(proof["gap"]["bound"])
            close_by_contact(space, hull, cell, contact, gap, goal)
        else:
            raise Rejected(
                f"the rule is not for a proof with {'a gap' if proof['gap'] else 'views'}"
            )
