"""Makes the certificates in certificates/ from their list, and docs/results.md from them.

python3 scripts/catalogue.py PACKCERT           makes both
python3 scripts/catalogue.py PACKCERT --check   verifies the certificates, and fails on a stale page
"""

import argparse
import json
import shlex
import subprocess
import sys
from dataclasses import dataclass, field
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from pathlib import Path
from string import Template
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
DIRECTORY = ROOT / "certificates"
PAGE = ROOT / "docs" / "results.md"
MOST_BYTES = 8_000_000
SHOWN_DIGITS = 18
SYMBOLS = {"packing": "P", "centred": "C", "hausdorff": "H", "spherical": "S"}

INTRODUCTION = """\
# Certified results

`make catalogue` generates this page from the certificates, and makes those from
[one list](../certificates/catalogue.txt). `packcert verify certificates` checks them all.

Each row is what one certificate proves, and no more. A row for one ratio says nothing about the
ratios near it. *Consistent* is evidence and not a proof. Bounds are cut outward to {digits} digits
here; the files hold them in full. P is the packing measure, C the centred Hausdorff measure, S the
spherical measure, and H the Hausdorff measure. The claims named by a letter are:

"""


@dataclass
class Section:
    title: str
    remarks: list[str] = field(default_factory=list)
    commands: dict[str, list[str]] = field(default_factory=dict)
    # Rows with all three measures: a set, the stem of its files, and the published figures.
    summaries: list[list[str]] = field(default_factory=list)


def read_list() -> tuple[dict[str, str], list[Section]]:
    formulas: dict[str, str] = {}
    sections: list[Section] = []
    for line in (DIRECTORY / "catalogue.txt").read_text(encoding="utf-8").splitlines():
        words = shlex.split(line) if line[:1].isalpha() else []
        if line.startswith("## "):
            sections.append(Section(line[3:]))
        elif line.startswith(">"):
            sections[-1].remarks.append(line[2:])
        elif line.startswith("| "):
            sections[-1].summaries.append([cell.strip() for cell in line.split("|")[1:]])
        elif not words:
            continue
        elif words[1] == "=":
            formulas[words[0]] = words[2]
        else:
            arguments = [Template(word).substitute(formulas) for word in words[1:]]
            sections[-1].commands[f"{words[0]}.json"] = arguments
    return formulas, sections


def make(packcert: str, sections: list[Section], only_missing: bool) -> None:
    for section in sections:
        for name, arguments in section.commands.items():
            if only_missing and (DIRECTORY / name).exists():
                continue
            command = [packcert, *arguments, "--json", "-o", str(DIRECTORY / name)]
            (DIRECTORY / name).unlink(missing_ok=True)
            done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
            # A refuted claim exits 1, and is a result like any other. So is a family with gaps.
            has_gaps = (
                done.returncode == 3 and '"parts"' in done.stdout and "--claim" not in command
            )
            if not has_gaps and (
                done.returncode not in (0, 1) or not json.loads(done.stdout)["complete"]
            ):
                sys.exit(f"{name}: {done.stderr}")


def verify(packcert: str) -> dict[str, Any]:
    command = [packcert, "verify", "--json", *map(str, sorted(DIRECTORY.glob("*.json")))]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(done.stderr)
    return {Path(result["path"]).name: result for result in json.loads(done.stdout)}


def set_of(result: Any) -> str:
    system = result["system"]
    if "name" not in system:
        ratios = ", ".join(x["ratio"] for x in system["maps"])
        return f"maps of the ratios {ratios}"
    if ":" in system["name"] or " " not in system["name"]:
        return f"`{system['name']}`"
    parameters = [f"{name} = {value}" for name, value in system["parameters"].items()]
    return ", ".join([system["name"], *parameters])


def verdict_of(claim: Any) -> str:
    if claim["verdict"] == "refuted":
        return f"**refuted**: {claim['side']} by at least {claim['difference']}"
    if claim["verdict"] == "consistent":
        return f"consistent to {claim['digits']} digits"
    return "**proved**"


def bounds_of(result: Any) -> str:
    lower = Context(SHOWN_DIGITS, ROUND_FLOOR).create_decimal(result["lower"])
    upper = Context(SHOWN_DIGITS, ROUND_CEILING).create_decimal(result["upper"])
    return f"{lower} to {upper}"


def ranges_of(result: Any) -> str:
    """The values that the parts cover, with those joined that meet."""

    def side(name: str, start: str, end: str, left_out: list[str]) -> str:
        first, last = ("<" if key in left_out else "≤" for key in ("from", "to"))
        return f"{start} {first} {name} {last} {end}"

    if "range" not in result:
        boxes = [
            " and ".join(side(k, x["from"][k], x["to"][k], x["open"][k]) for k in x["from"])
            for x in result["parts"]
        ]
        return "; ".join(boxes)
    stretches: list[Any] = []
    for part in result["parts"]:
        if stretches and stretches[-1]["to"] == part["from"] and "from" not in part["open"]:
            start = [key for key in stretches[-1]["open"] if key == "from"]
            stretches[-1].update(to=part["to"], open=start + part["open"])
        else:
            stretches.append(dict(part))
    name = result["range"]["parameter"]
    return "; ".join(side(name, x["from"], x["to"], x["open"]) for x in stretches)


def summary_row(summary: list[str], results: dict[str, Any]) -> str:
    label, stem, published = summary
    cells = []
    for quantity in ("packing", "centred", "hausdorff"):
        name = f"{stem}-{quantity}.json"
        if results[name]["quantity"] != quantity:
            sys.exit(f"{name} is about another measure")
        cells.append(f"[{bounds_of(results[name])}](../certificates/{name})")
    return f"| {label} | {set_of(results[name])} | {' | '.join(cells)} | {published} |\n"


def row(name: str, result: Any, formulas: dict[str, str]) -> str:
    bounds = f"{SYMBOLS[result['quantity']]} from {bounds_of(result)}"
    if "exact" in result:
        bounds += f"; exactly `{result['exact']['text']}`"
    elif len(parts := result.get("parts", [])) > 1:
        bounds += f"; in {len(parts)} parts"
    claim = verdict = ""
    if "claim" in result:
        letters = {formula: letter for letter, formula in formulas.items()}
        expression = result["claim"]["expression"]
        claim, verdict = letters.get(expression, f"`{expression}`"), verdict_of(result["claim"])
    if "parts" in result:
        verdict += f" for {ranges_of(result)}"
    link = f"[{name}](../certificates/{name})"
    return f"| {set_of(result)} | {bounds} | {claim} | {verdict} | {link} |\n"


def page(formulas: dict[str, str], sections: list[Section], results: dict[str, Any]) -> str:
    text = INTRODUCTION.format(digits=SHOWN_DIGITS)
    text += "".join(f"- {letter}: `{formula}`\n" for letter, formula in formulas.items())
    for section in sections:
        text += f"\n## {section.title}\n\n"
        text += "".join(f"{remark}\n" for remark in section.remarks) + "\n" * bool(section.remarks)
        if section.summaries:
            text += "| set | system | P | C | H | published |\n" + "| --- " * 6 + "|\n"
            text += "".join(summary_row(summary, results) for summary in section.summaries)
        else:
            text += "| set | measure | claim | verdict | file |\n" + "| --- " * 5 + "|\n"
            text += "".join(row(name, results[name], formulas) for name in section.commands)
    return text


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("packcert", type=lambda path: str(Path(path).resolve()))
    parser.add_argument("--check", action="store_true")
    parser.add_argument("--missing", action="store_true", help="keep the files that exist")
    arguments = parser.parse_args()
    formulas, sections = read_list()
    if not arguments.check:
        make(arguments.packcert, sections, arguments.missing)
    results = verify(arguments.packcert)
    listed = {name for section in sections for name in section.commands}
    if listed != set(results):
        sys.exit(f"the list and the directory differ in {sorted(listed ^ set(results))}")
    size = sum(path.stat().st_size for path in DIRECTORY.iterdir())
    if size > MOST_BYTES:
        sys.exit(f"the catalogue has {size} bytes, more than {MOST_BYTES}")
    text = page(formulas, sections, results)
    if not arguments.check:
        PAGE.write_text(text, encoding="utf-8")
    elif PAGE.read_text(encoding="utf-8") != text:
        sys.exit("docs/results.md is stale; run `make catalogue`")
    print(f"{len(results)} certificates of {size} bytes are valid, and docs/results.md is current")


if __name__ == "__main__":
    main()
