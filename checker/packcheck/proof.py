"""The check of one proof, in the order of the specification."""

from __future__ import annotations

from packcheck.batches import Model
from packcheck.copies import copy_cylinder
from packcheck.cylinders import Space
from packcheck.goal import Goal
from packcheck.lemmas.balls.attained import attained
from packcheck.lemmas.balls.ball import check_ball
from packcheck.lemmas.balls.cover import Cover, cover_ends
from packcheck.lemmas.balls.profile import Profiles
from packcheck.lemmas.boxes.boxes import Boxes
from packcheck.lemmas.boxes.one_sphere import check_sphere
from packcheck.lemmas.chords.chords import Chords, chord_ends
from packcheck.lemmas.ground.enclosure import Hull
from packcheck.lemmas.ground.gap import check_gap
from packcheck.lemmas.ground.isometries import Isometries
from packcheck.lemmas.ground.step import check_links
from packcheck.lemmas.ground.symmetry import check_symmetries
from packcheck.lemmas.ground.typical_balls import check_typical
from packcheck.lemmas.sets.every_set import Cases, case_ends
from packcheck.lemmas.sets.one_set import check_set
from packcheck.limits import require
from packcheck.reading import Json
from packcheck.system import System
from packcheck.ties import Span


def check_proof(system: System, proof: Json, span: Span, file: Json) -> None:
    """Show that the file's quantity is within its bounds, for all values in the span.

    `read_proof` has made sure that the proof is of a kind that suits the quantity.
    """
    hausdorff = file["quantity"] == "hausdorff"
    chords, family = proof["chords"] is not None, system.family
    # In a family, the lower bound 0 on C, S or H needs no proof.
    halved = family and file["lower"].value == 0 and file["quantity"] != "packing"
    halved = halved and not (chords or proof["cases"] or proof["boxes"] or proof["cover"])
    trees = chord_ends if chords else case_ends if hausdorff else cover_ends
    ends = [] if halved or proof["boxes"] else trees(proof)
    space = Space(system, proof["levels"], span)
    hull = Hull(space, proof["enclosure"], padded=not (family and chords))

    window, listed = proof["window"], proof["views"]
    start, to = window["from"], window["to"]
    if family and chords and listed is None:  # `Chords` shows the gap
        require(0 < start.value <= proof["gap"]["bound"].value, "0 < from <= gap is not shown")
    else:
        wide = start.value > 0 and all(span.at_least_zero(to * r - start) for r in system.ratios)
        require(wide, "0 < from <= to*r_min is not shown")
    if listed is None:
        if not (family and chords):
            check_gap(space, hull, proof["gap"], window)
        copies, views, isometries = [space.whole], [[space.whole]], None
    else:
        check_typical(listed, window, len(system.maps))
        isometries = Isometries(system, span, listed)
        copies = [copy_cylinder(space, copy["from"], copy["to"]) for copy in listed["copies"]]
        check_links(space, hull, listed, copies, isometries)
        views = [[copies[k] for k in view] for view in listed["typical"]]

    lower, upper = span.ball(file["lower"]), span.ball(file["upper"])
    if proof["chords"]:
        check_symmetries(space, proof["symmetries"])
        Chords(space, proof, copies, file["quantity"]).check(hull, ends, lower, upper)
        return
    model = Model(space, hull)
    centred = file["quantity"] == "centred"
    if hausdorff:
        assert isometries is not None
        if proof["sphere"]:
            check_sphere(space, hull.rho, views, proof["sphere"], upper)
        else:
            check_set(model, views, proof["set"], upper)
        if proof["boxes"]:
            Boxes(space, hull.rho, proof, copies, isometries, lower, file["spherical"]).check()
        elif not halved:
            Cases(model, proof, copies, isometries, lower).check(ends)
        return
    profiles = Profiles(model)
    if proof["exact"]:
        value, formula = attained(space, hull, proof["exact"], to)
        require(value <= upper, "the upper bound is not shown")
        require(lower <= value, "the lower bound is not shown")
        goal = Goal(centred, value, formula)
    else:
        goal = Goal(centred, lower if centred else upper, None)
        positive = halved or goal.bound > 0
        require(positive, f"the {'lower' if centred else 'upper'} bound is not positive")
        check_ball(profiles, views, proof["ball"], to, centred, upper if centred else lower)

    check_symmetries(space, proof["symmetries"])
    if not halved:
        Cover(space, hull, proof, ends, goal, views, isometries, model, profiles).walk().check_all()
