"""What a valid certificate proves, in words. It uses the file's own text for every number."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from packcheck.reading import MAP, Json, fraction

MEASURES = {
    "packing": ("P", "packing measure"),
    "centred": ("C", "centred Hausdorff measure"),
    "spherical": ("S", "spherical measure"),
    "hausdorff": ("H", "Hausdorff measure"),
}
RELATIONS = {
    None: "equals",
    "<": "is below",
    "<=": "is at most",
    ">=": "is at least",
    ">": "is above",
}


def statement(file: Json) -> list[str]:
    """A summary and then the details, for the JSON of a file that has been checked."""
    symbol, measure = MEASURES[file["quantity"]]
    ranged, family, claim = file.get("range"), file.get("family"), file.get("claim")
    summary = f"{file['lower']} <= {symbol} <= {file['upper']}"
    if ranged:
        cuts = [fraction(cut) for cut in ranged["cuts"]]
        summary += f" for {ranged['parameter']} from {cuts[0]} to {cuts[-1]}"
    if family:
        summary += f" for {family_text(family)}"
    if claim:
        summary += f", claim {claim['verdict']}"
    lines = [summary, f"measure: the {measure} {symbol} is from {file['lower']} to {file['upper']}"]
    for part in family["parts"] if family else []:
        value = f", and {symbol} = {part['formula']}" if part.get("formula") else ""
        bounds = f"{part['lower']} <= {symbol} <= {part['upper']}"
        lines.append(f"for {box_text(family or {}, part['ranges'])}: {bounds}{value}")
    lines += system_lines(file["system"], ranged, family["parameters"] if family else [])
    if claim:
        where = (
            " at one of the cuts or more" if ranged else " at one point or more" if family else ""
        )
        meaning = {
            "proved": "proved",
            "refuted": f"false{where}",
            "consistent": "neither proved nor refuted",
        }
        says = f"{RELATIONS[claim.get('relation')]} {claim['expression']}"
        lines.append(f"claim: that it {says} is {meaning[claim['verdict']]}")
    return lines


def box_text(family: Json, ranges: list[str]) -> str:
    pairs = zip(family["parameters"], ranges, strict=True)
    return " and ".join(f"{name} in {span}" for name, span in pairs)


def family_text(family: Json) -> str:
    """The points of all parts. What the search was asked for is no part of the statement."""
    boxes: list[list[str]] = []
    for part in family["parts"]:
        if boxes and len(part["ranges"]) == 1:
            (start, end), (resumed, stop) = boxes[-1][0].split(","), part["ranges"][0].split(",")
            if end[:-1] == resumed[1:] and (end[-1] == "]" or resumed[0] == "["):
                boxes[-1] = [f"{start},{stop}"]
                continue
        boxes.append(part["ranges"])
    return ", and for ".join(box_text(family, box) for box in boxes)


def system_lines(system: Json, ranged: Json | None, varying: list[str]) -> Iterator[str]:
    """All that was checked, so neither the name nor the expression of a parameter that varies."""
    for name, source in system.get("parameters", {}).items():
        if ranged and name == ranged["parameter"]:
            yield f"parameter {name}: every value from {ranged['cuts'][0]} to {ranged['cuts'][-1]}"
        elif name in varying:
            yield f"parameter {name}: every value in the ranges above"
        else:
            yield f"parameter {name}: {source}"
    keys = [key.rstrip("?*") for key in MAP]
    for place, entry in enumerate(system["maps"], 1):
        parts = (f"{key} {text(entry[key])}" for key in keys if entry.get(key))
        yield f"map {place}: {', '.join(parts)}"


def text(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(text, value))}]"
    return "true" if value is True else str(value)
