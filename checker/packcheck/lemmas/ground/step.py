"""Lemma "step": the links of each copy, which lead from the view of a word to its child's."""

from __future__ import annotations

from packcheck.copies import copy_map, reduced
from packcheck.cylinders import Cylinder, Space, nested
from packcheck.lemmas.ground.distances import apart, by_splitting
from packcheck.lemmas.ground.enclosure import Hull
from packcheck.lemmas.ground.isometries import Isometries
from packcheck.limits import Rejected, require, tick
from packcheck.reading import Json, Match, View, Word


def check_links(
    space: Space, hull: Hull, views: Json, cylinders: list[Cylinder], isometries: Isometries
) -> None:
    """Show that each part of each copy is linked, or out of the reach of the piece."""
    copies, reach = views["copies"], space.span.ball(views["reach"])

    def is_named(u: Word, v: Word, match: Match) -> bool:
        target = copies[match.target]
        if match.symmetry is None and reduced(u, v) == reduced(target["from"], target["to"]):
            return True
        named = isometries.named(isometries.copies, match)
        return isometries.equal(copy_map(space.system, u, v), named)

    def walk(copy: Json, root: Cylinder, i: int) -> None:
        piece, links = space.pieces[i], copy["links"][i]
        require(not nested(word for word, _ in links), "the word of a link begins with another")
        out_of_reach = apart(hull, (reach * piece.ratio) * (reach * piece.ratio))
        stack = [(root, 0, links)]  # g(E_w), the length of w, and the links that begin with w
        while stack:
            y, depth, below = stack.pop()
            if not below:
                shown = by_splitting(space, out_of_reach, piece, y, views["level"])
                require(shown, "a part with no link is not shown to be out of reach")
            elif len(below[0][0]) == depth:  # the only one, since the words are not nested
                word, match = below[0]
                shown = is_named((*copy["from"], i), copy["to"] + word, match)
                require(shown, "a link is not shown to be the map that it names")
            else:
                for j, child in enumerate(space.children(y, len(stack))):
                    stack.append((child, depth + 1, [x for x in below if x[0][depth] == j]))

    for place, (copy, root) in enumerate(zip(copies, cylinders, strict=True), 1):
        for i in range(len(space.pieces)):
            try:
                walk(copy, root, i)
            except Rejected as error:
                raise Rejected(f"copy {place}, map {i + 1}: {error}") from None


def step(copies: list[Json], view: View, letter: int) -> View:
    """The view that wi sees, if w sees `view` and i is the letter."""
    tick()
    seen: set[int] = set()
    for copy in view:
        for _, match in copies[copy]["links"][letter]:
            require(match.target not in seen, "a step of a view holds a copy twice")
            seen.add(match.target)
    return tuple(sorted(seen))
