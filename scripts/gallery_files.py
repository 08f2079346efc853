"""The certificates that the repository holds for each named set, by what they state."""

import json
import subprocess
import sys
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
GALLERY = ROOT / "gallery"
OWN = "gallery/certificates"
# Of two files that state the same, the one in the earlier directory counts.
DIRECTORIES = ("certificates", "records", OWN)
MEASURES = {"H": "hausdorff", "S": "spherical", "C": "centred", "P": "packing"}


@dataclass(frozen=True)
class Statement:
    """What a file says. Only `packcert table` and `packcert verify` check it."""

    path: str
    system: Any
    measure: str
    lower: str
    upper: str
    is_exact: bool

    @property
    def width(self) -> Fraction:
        return Fraction(self.upper) - Fraction(self.lower)


def run(packcert: str, *arguments: object) -> subprocess.CompletedProcess[str]:
    command = [packcert, *map(str, arguments), "--json"]
    return subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8", check=False)


def output(packcert: str, *arguments: object) -> Any:
    done = run(packcert, *arguments)
    if done.returncode != 0:
        sys.exit(done.stderr or done.stdout)
    return json.loads(done.stdout)


def unlabelled(system: Any) -> Any:
    return system["parameters"], system["maps"]


def statement(path: str) -> Statement | None:
    """None for a range."""
    file = json.loads((ROOT / path).read_text(encoding="utf-8"))
    if not (proof := file.get("proof")):
        return None
    is_exact = "exact" in proof or ("chords" in proof and not proof["chords"].get("strict"))
    system = unlabelled(file["system"])
    return Statement(path, system, file["quantity"], file["lower"], file["upper"], is_exact)


def held(packcert: str, names: list[str]) -> dict[str, list[Statement]]:
    """The files that have the maps of each set, written as packcert writes them."""
    paths = [path for name in DIRECTORIES for path in sorted((ROOT / name).glob("*.json"))]
    statements = [x for path in paths if (x := statement(path.relative_to(ROOT).as_posix()))]
    systems = {name: unlabelled(output(packcert, "convert", name)["system"]) for name in names}
    return {name: [x for x in statements if x.system == systems[name]] for name in names}


def best(statements: list[Statement]) -> list[Statement]:
    """For each measure, the files with the best lower and upper bound, and one with its formula."""
    chosen = []
    for measure in MEASURES.values():
        if rivals := [x for x in statements if x.measure == measure]:
            chosen.append(max(rivals, key=lambda x: (Fraction(x.lower), -x.width)))
            chosen.append(min(rivals, key=lambda x: (Fraction(x.upper), x.width)))
            chosen += [x for x in rivals if x.is_exact][:1]
    return [x for x in statements if x in chosen]
