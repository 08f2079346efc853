"""The text of the gallery's page and spreadsheet, and of the README's table.

`sets` is what `packcert list` gives, and `rows` has the row of `packcert table` for each name.
"""

import csv
import io
import math
import posixpath
import sys
from typing import Any

from gallery_files import MEASURES

HEADLINES = ("sierpinski", "koch", "dust", "pentagasket", "carpet")
START, END = "<!-- `make gallery` writes this table. -->\n", "<!-- End of the table. -->\n"
# The classical areas of the sets that fill the plane. packcert does not prove them.
AREAS = {
    "gosper": ("√3/2", math.sqrt(3) / 2),
    "snowflake": ("2√3/5", 2 * math.sqrt(3) / 5),
    "heighway": ("1/2", 1 / 2),
    "twindragon": ("1", 1),
    "terdragon": ("√3/6", math.sqrt(3) / 6),
    "levy": ("1/4", 1 / 4),
    "fudgeflake": ("√3/2", math.sqrt(3) / 2),
}
INTRODUCTION = """\
# Gallery

The best proved bounds that this repository holds for each set that `packcert list` names: on the
Hausdorff measure H, the spherical measure S, the centred measure C and the packing measure P. None
has a normalising constant: a set of diameter d counts as d^s.

- `0.81[49, 66]` means from 0.8149 to 0.8166. Each entry links to a certificate, and
  [gallery.csv](gallery.csv) has every digit.
- A bound with † is proved for another measure, and follows from H ≤ S ≤ C ≤ P.
- A *quoted* value is no part of the check. A set of dimension 2 in the plane has all four measures
  equal to 4/π times its area, and these areas are classical.
- A measure grows as the size of the set to the power s, so each entry gives the size, and also the
  bounds for the set scaled to diameter 1.

The files are in [certificates/](../certificates), [records/](../records) and
[gallery/certificates/](certificates). The last are from searches of a few seconds, so a longer run
will sharpen them:

    packcert table gallery/certificates/hexaflake-*.json --unit-diameter
    packcert certify gallery/certificates/hexaflake-packing.json --digits 5 -o hexaflake.json

`make gallery` writes this page from `packcert table`. The pictures come from
`packcert plot NAME --attractor --bare`.
"""
COLUMNS = [
    *("name", "set", "normalisation", "dimension_lower", "dimension_upper"),
    *("measure", "lower", "upper", "unit_diameter_lower", "unit_diameter_upper"),
    *("certificate", "note"),
]


def classical(name: str, rows: Any) -> float:
    value = 4 / math.pi * AREAS[name][1]
    if name in rows:
        bounds = rows[name]["packing"]
        if not float(bounds["lower"]) <= value <= float(bounds["upper"]):
            sys.exit(f"the area that is quoted for {name} contradicts its certificate")
    return value


def files(cell: Any, measure: str) -> list[str]:
    """The files of a cell, as seen from gallery/. Those for its own measure come first."""
    sources = [cell[key] for key in ("lower_from", "upper_from") if cell[key]]
    sources.sort(key=lambda source: source["quantity"] != measure)
    return list(dict.fromkeys(posixpath.relpath(x["certificate"], "gallery") for x in sources))


def entry(name: str, measure: str, rows: Any, *, is_linked: bool) -> str:
    if name in AREAS:
        return f"{classical(name, rows):.6f}, quoted"
    if name not in rows or not (cell := rows[name][measure])["text"]:
        return "out of reach"
    text = f"`{cell['text']}`"
    return f"[{text}]({files(cell, measure)[0]})" if is_linked else text


def overview(sets: list[Any], rows: Any, *, in_gallery: bool) -> str:
    text = f"| set | s, about | {' | '.join(MEASURES)} |\n" + "| --- " * 6 + "|\n"
    for facts in sets:
        anchor = facts["title"].lower().replace(",", "").replace(" ", "-")
        place = "" if in_gallery else "gallery/README.md"
        cells = [f"[{facts['title']}]({place}#{anchor})", f"{float(facts['dimension']):.4f}"]
        cells += [entry(facts["name"], x, rows, is_linked=in_gallery) for x in MEASURES.values()]
        text += f"| {' | '.join(cells)} |\n"
    return text


def section(facts: Any, rows: Any) -> str:
    name, title = facts["name"], facts["title"]
    text = f"\n## {title}\n\n![{title}, with a colour for each piece](pictures/{name}.png)\n\n"
    text += f"`{name}`: {facts['normalisation']}. Its dimension is about "
    text += f"{float(facts['dimension']):.6f}.\n"
    if name in AREAS:
        text += f"\nQuoted, and not proved here: its area is {AREAS[name][0]}, so "
        text += f"H = S = C = P ≈ {classical(name, rows):.6f}.\n"
    if name not in rows:
        return text + "\npackcert proves no bounds for this set.\n"
    text += "\n| measure | proved | at diameter 1 | by |\n| --- | --- | --- | --- |\n"
    for letter, measure in MEASURES.items():
        cell = rows[name][measure]
        if cell["text"] and (name not in AREAS or cell["lower"]):
            exact = f", exactly `{cell['exact']}`" if cell.get("exact", "").count("s") else ""
            links = ", ".join(f"[{posixpath.basename(x)}]({x})" for x in files(cell, measure))
            scaled = cell["unit_diameter"]["text"]
            text += f"| {letter} | `{cell['text']}`{exact} | `{scaled}` | {links} |\n"
    return text


def page(sets: list[Any], rows: Any) -> str:
    sections = "".join(section(facts, rows) for facts in sets)
    return f"{INTRODUCTION}\n{overview(sets, rows, in_gallery=True)}{sections}"


def spreadsheet(sets: list[Any], rows: Any) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, COLUMNS, lineterminator="\n")
    writer.writeheader()
    for facts in sets:
        name = facts["name"]
        for measure in MEASURES.values():
            line = {key: facts[key] for key in ("name", "normalisation")}
            line |= {"set": facts["title"], "measure": measure}
            notes = []
            if name in AREAS:
                notes.append(f"quoted: 4/π times the area, about {classical(name, rows):.6f}")
            if name in rows and (cell := rows[name][measure])["text"]:
                line["certificate"] = " ".join(files(cell, measure))
                for end in ("lower", "upper"):
                    line[end], line[f"unit_diameter_{end}"] = cell[end], cell["unit_diameter"][end]
                    line[f"dimension_{end}"] = rows[name]["dimension"][end]
                    if cell[end] and (other := cell[f"{end}_from"]["quantity"]) != measure:
                        notes.append(f"the {end} bound is that of the {other} measure")
            writer.writerow(line | {"note": "; ".join(notes)})
    return text.getvalue()


def with_headlines(readme: str, sets: list[Any], rows: Any) -> str:
    if START not in readme or END not in readme:
        sys.exit("README.md lacks the comments around its table")
    chosen = [facts for name in HEADLINES for facts in sets if facts["name"] == name]
    table = overview(chosen, rows, in_gallery=False)
    return f"{readme.split(START)[0]}{START}\n{table}\n{END}{readme.split(END)[1]}"
