"""Lemma "like": a cell is bounded by its image, which the cover deals with earlier."""

from __future__ import annotations

from packcheck.lemmas.balls.frontier import Cell
from packcheck.lemmas.ground.isometries import Isometries
from packcheck.limits import require
from packcheck.reading import View, numbered


def require_into(images: list[int | None], view: View) -> None:
    """A lost copy is None, which no view holds."""
    require(len(set(images)) == len(images), "copies are lost or have one image")
    require(set(images) <= set(view), "a copy has no image in the view")


def close_by_likeness(
    cell: Cell, numbers: list[int], typical: list[View], isometries: Isometries, centred: bool
) -> None:
    """`numbers` are those of the step: a view, and then symmetries."""
    target = numbered(range(len(typical)), numbers[0], "view")
    word = cell.word
    images: list[int | None] = list(typical[cell.view])
    for number in numbers[1:]:
        symmetry = numbered(range(len(isometries.maps)), number, "symmetry")
        word = isometries.word_image(symmetry, word)
        images = [isometries.copy_image(symmetry, copy) for copy in images]
    if centred:
        require_into(images, typical[target])
    else:
        require(set(typical[target]) <= set(images), "a copy of the view is not an image")
    require((target, word) < (cell.view, cell.word), "the image is not earlier")
