"""What a valid certificate proves, in words. It uses the file's own text for every number."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from packcheck.reading import MAP, Json, fraction

MEASURES = {
    "packing": ("P", "packing measure"),
    "centred": ("C", "centred Hausdorff measure"),
    "hausdorff": ("H", "Hausdorff measure"),
}


def statement(file: Json) -> list[str]:
    """A summary and then the details, for the JSON of a file that has been checked."""
    symbol, measure = MEASURES[file["quantity"]]
    ranged, claim = file.get("range"), file.get("claim")
    summary = f"{file['lower']} <= {symbol} <= {file['upper']}"
    if ranged:
        cuts = [fraction(cut) for cut in ranged["cuts"]]
        summary += f" for {ranged['parameter']} from {cuts[0]} to {cuts[-1]}"
    if claim:
        summary += f", claim {claim['verdict']}"
    lines = [summary, f"measure: the {measure} {symbol} is from {file['lower']} to {file['upper']}"]
    lines += system_lines(file["system"], ranged)
    if claim:
        meaning = {
            "proved": "proved",
            "refuted": "false at one of the cuts or more" if ranged else "false",
            "consistent": "neither proved nor refuted",
        }
        lines.append(f"claim: that it equals {claim['expression']} is {meaning[claim['verdict']]}")
    return lines


def system_lines(system: Json, ranged: Json | None) -> Iterator[str]:
    """All that was checked, so neither the name nor the expression of the range's parameter."""
    for name, source in system.get("parameters", {}).items():
        if ranged and name == ranged["parameter"]:
            yield f"parameter {name}: every value from {ranged['cuts'][0]} to {ranged['cuts'][-1]}"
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
