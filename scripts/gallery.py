"""Makes gallery/: a picture of each named set, certificates for its H, C and P, a page and a table.

python3 scripts/gallery.py PACKCERT            makes all of it
python3 scripts/gallery.py PACKCERT NAME...    makes these sets again, then the page and the table
python3 scripts/gallery.py PACKCERT --check    verifies the certificates, with no search, and fails
                                               if the page or the table disagrees with them
"""

import argparse
import csv
import io
import json
import struct
import subprocess
import sys
import zlib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

GALLERY = Path(__file__).resolve().parent.parent / "gallery"
# For each measure that has no certificate, what packcert said.
UNREACHED = GALLERY / "unreached.json"
MOST_BYTES = 8 << 20
PICTURE_WIDTH = 342
MEASURES = {"H": "hausdorff", "C": "centred", "P": "packing"}
# The digits that are asked of H, C and P. They keep the files small and their check quick.
DIGITS = {
    "cantorset": (10, 10, 10),
    "dust": (2, 4, 6),
    "sierpinski": (1, 2, 3),
    "carpet": (1, 1, 2),
    "vicsek": (1, 3, 3),
    "pentagasket": (1, 1, 2),
    "koch": (2, 3, 3),
    "minkowski": (1, 1, 2),
    "gosper-edge": (2, 3, 3),
}
FEW_DIGITS = (1, 1, 1)
# The seconds that the searches for H, C and P may take. Most end sooner, with their digits.
TIME_LIMITS = {"carpet": (3, 4, 4), "menger": (6, 3, 4)}
SHORT_LIMITS = (2.5, 2.5, 1.0)
SAME_AS_P = "H = C = P, since s is the dimension of the space"

INTRODUCTION = """\
# Gallery

Proved bounds on the Hausdorff measure H, the centred Hausdorff measure C and the packing measure P
of each set that `packcert list` names. Always H ≤ C ≤ P. None has a normalising constant: a set of
diameter d counts as d^s. Each pair of bounds links to its certificate, and
[gallery.csv](gallery.csv) has the same figures.

A measure grows as the size of the set to the power s, so each entry gives the size. The second
pair of bounds is for the set scaled to diameter 1.

A set of dimension 2 in the plane has H = C = P, which is 4/π times its area. That is a classical
theorem, and no part of the check. Such a set is dear to certify, so it has one certificate, for P.

The digits are few, to keep the files small and their check quick, so this is not the best that
packcert can do: [the records](../docs/performance.md#records) have more digits. To check a figure,
and to sharpen it:

    packcert verify gallery/certificates/koch-packing.json --system koch --unit-diameter
    packcert certify gallery/certificates/koch-packing.json --digits 6 -o koch.json

`make gallery` generates this page. The pictures come from `packcert plot NAME --attractor`.
"""
COLUMNS = [
    *("name", "set", "normalisation", "dimension_lower", "dimension_upper"),
    *("measure", "lower", "upper", "unit_diameter_lower", "unit_diameter_upper"),
    *("certificate", "note"),
]


@dataclass
class Entry:
    """A set as `packcert list` gives it, with a verified theorem or a reason for each measure."""

    facts: Any
    theorems: dict[str, Any]
    reasons: dict[str, str]

    def is_same_as_p(self, measure: str) -> bool:
        return measure not in measures_of(self.facts)


def measures_of(facts: Any) -> list[str]:
    """The measures that get a certificate of their own."""
    fills_space = float(facts["dimension"]) == facts["space"]
    return ["packing"] if fills_space else list(MEASURES.values())


def certificate(name: str, measure: str) -> str:
    return f"certificates/{name}-{measure}.json"


def run(packcert: str, *arguments: object) -> subprocess.CompletedProcess[str]:
    command = [packcert, *map(str, arguments), "--json"]
    return subprocess.run(command, cwd=GALLERY, capture_output=True, encoding="utf-8", check=False)


def output(packcert: str, *arguments: object) -> Any:
    done = run(packcert, *arguments)
    if done.returncode != 0:
        sys.exit(done.stderr or done.stdout)
    return json.loads(done.stdout)


def compress(path: Path) -> None:
    """Packs the same pixels of a PNG tighter. packcert writes for speed."""
    data, start = path.read_bytes(), 8
    chunks: dict[bytes, bytes] = {}
    while start < len(data):
        length, kind = struct.unpack_from(">I4s", data, start)
        chunks[kind] = chunks.get(kind, b"") + data[start + 8 : start + 8 + length]
        start += 12 + length
    chunks[b"IDAT"] = zlib.compress(zlib.decompress(chunks[b"IDAT"]), 9)
    packed = (
        struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))
        for kind, body in chunks.items()
    )
    path.write_bytes(data[:8] + b"".join(packed))


def make(packcert: str, facts: Any) -> dict[str, str]:
    """Makes the picture and the certificates of a set. Returns why any measure has none."""
    name = facts["name"]
    picture = f"pictures/{name}.png"
    output(packcert, "plot", name, "--attractor", "--width", PICTURE_WIDTH, "-o", picture)
    compress(GALLERY / picture)
    reasons = {}
    digits = dict(zip(MEASURES.values(), DIGITS.get(name, FEW_DIGITS), strict=True))
    times = dict(zip(MEASURES.values(), TIME_LIMITS.get(name, SHORT_LIMITS), strict=True))
    for measure in measures_of(facts):
        path, seconds = certificate(name, measure), times[measure]
        (GALLERY / path).unlink(missing_ok=True)
        limits = "--digits", digits[measure], "--time-limit", seconds
        done = run(packcert, "certify", name, "--measure", measure, *limits, "-o", path)
        if done.returncode not in (0, 2, 3):
            sys.exit(f"{path}: {done.stderr}")
        if not (GALLERY / path).exists():
            reason = done.stderr.strip().removeprefix(f"error: {name}: ")
            reasons[measure] = reason.replace("the time limit", f"the limit of {seconds} seconds")
        print(path, reasons.get(measure, "is made"), flush=True)
    return reasons


def verified(packcert: str, facts: Any, reasons: dict[str, str]) -> Entry:
    name, theorems = facts["name"], {}
    measures = [measure for measure in measures_of(facts) if measure not in reasons]
    if paths := [certificate(name, measure) for measure in measures]:
        results = output(packcert, "verify", *paths, "--system", name, "--unit-diameter")
        theorems = {result["quantity"]: result for result in results}
        if [theorems.get(measure, {}).get("path") for measure in measures] != paths:
            sys.exit(f"a certificate of {name} is about another measure than its name says")
    return Entry(facts, theorems, reasons)


def lacking(entry: Entry, measure: str) -> str:
    return "the same as P" if entry.is_same_as_p(measure) else "out of reach"


def section(entry: Entry) -> str:
    facts = entry.facts
    name, title = facts["name"], facts["title"]
    text = f"\n## {title}\n\n"
    text += f"![{title}, with a colour for each piece](pictures/{name}.png)\n\n"
    text += f"`{name}`: {facts['normalisation']}. Its dimension is about "
    text += f"{float(facts['dimension']):.6f}.\n\n"
    text += "| measure | between | at diameter 1, between |\n| --- | --- | --- |\n"
    for letter, measure in MEASURES.items():
        if theorem := entry.theorems.get(measure):
            bounds = "[{lower} and {upper}]({path})".format(**theorem)
            scaled = "{lower} and {upper}".format(**theorem["unit_diameter"])
            text += f"| {letter} | {bounds} | {scaled} |\n"
        else:
            text += f"| {letter} | {lacking(entry, measure)} | |\n"
    for reason in dict.fromkeys(entry.reasons.values()):
        letters = [x for x, measure in MEASURES.items() if entry.reasons.get(measure) == reason]
        text += f"\nFor {', '.join(letters)}, packcert says: {reason}.\n"
    return text


def overview(entries: list[Entry]) -> str:
    text = "\n| set | s, about | H | C | P |\n" + "| --- " * 5 + "|\n"
    for entry in entries:
        title = entry.facts["title"]
        anchor = title.lower().replace(",", "").replace(" ", "-")
        cells = [f"[{title}](#{anchor})", f"{float(entry.facts['dimension']):.4f}"]
        for measure in MEASURES.values():
            theorem = entry.theorems.get(measure)
            cells.append(
                "[{lower} to {upper}]({path})".format(**theorem)
                if theorem
                else lacking(entry, measure)
            )
        text += f"| {' | '.join(cells)} |\n"
    return text


def table(entries: list[Entry]) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, COLUMNS, lineterminator="\n")
    writer.writeheader()
    for entry in entries:
        for measure in MEASURES.values():
            row = {key: entry.facts[key] for key in ("name", "normalisation")}
            row |= {"set": entry.facts["title"], "measure": measure}
            certified = "packing" if entry.is_same_as_p(measure) else measure
            if theorem := entry.theorems.get(certified):
                row["note"] = "" if certified == measure else f"the bounds on P: {SAME_AS_P}"
                row["certificate"] = theorem["path"]
                for end in ("lower", "upper"):
                    row[end] = theorem[end]
                    for key in ("dimension", "unit_diameter"):
                        row[f"{key}_{end}"] = theorem[key][end]
            else:
                row["note"] = f"out of reach: {entry.reasons[certified]}"
            writer.writerow(row)
    return text.getvalue()


def require_only_listed_files(entries: list[Entry]) -> None:
    listed = {f"pictures/{entry.facts['name']}.png" for entry in entries}
    listed |= {theorem["path"] for entry in entries for theorem in entry.theorems.values()}
    found = {path.relative_to(GALLERY).as_posix() for path in GALLERY.glob("*/*")}
    if listed != found:
        sys.exit(f"the page and the directory differ in {sorted(listed ^ found)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("packcert", type=lambda path: str(Path(path).resolve()))
    parser.add_argument("names", nargs="*")
    parser.add_argument("--check", action="store_true")
    arguments = parser.parse_args()
    packcert = arguments.packcert
    for directory in () if arguments.check else ("certificates", "pictures"):
        (GALLERY / directory).mkdir(parents=True, exist_ok=True)
    sets = {facts["name"]: facts for facts in output(packcert, "list")}
    if unknown := set(arguments.names) - set(sets):
        sys.exit(f"`packcert list` has no {sorted(unknown)}")

    unreached = json.loads(UNREACHED.read_text(encoding="utf-8")) if UNREACHED.exists() else {}
    for name in [] if arguments.check else arguments.names or sets:
        unreached[name] = make(packcert, sets[name])
        unreached = {name: unreached[name] for name in sets if unreached.get(name)}
        UNREACHED.write_text(json.dumps(unreached, indent=2) + "\n", encoding="utf-8")
    with ThreadPoolExecutor(2) as pool:
        entries = list(pool.map(lambda x: verified(packcert, sets[x], unreached.get(x, {})), sets))

    require_only_listed_files(entries)
    page = INTRODUCTION + overview(entries) + "".join(map(section, entries))
    for file, text in (("README.md", page), ("gallery.csv", table(entries))):
        if not arguments.check:
            (GALLERY / file).write_text(text, encoding="utf-8")
        elif (GALLERY / file).read_text(encoding="utf-8") != text:
            sys.exit(f"gallery/{file} disagrees with the certificates; run `make gallery`")
    size = sum(path.stat().st_size for path in GALLERY.rglob("*") if path.is_file())
    if size > MOST_BYTES:
        sys.exit(f"the gallery has {size} bytes, more than {MOST_BYTES}")
    count = sum(len(entry.theorems) for entry in entries)
    print(f"{count} certificates are valid, and the gallery of {size} bytes is current")


if __name__ == "__main__":
    main()
