"""Runs the second checker on the catalogue, the records, the frozen samples and the tests' mutants.

python scripts/second_opinion.py mutants PACKCERT DIRECTORY   also runs the frozen samples
python scripts/second_opinion.py catalogue                    also runs the gallery
python scripts/second_opinion.py records [FILE...]
"""

import argparse
import json
import os
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
FROZEN = [ROOT / "tests" / "frozen" / f"format-{number}" for number in (1, 2, 3, 4)]
SECONDS = 600
# Into how many the pieces of a family are cut, until packcert accepts its statement.
FINER = (4, 32, 256)
RULES = {
    *("refine", "hardware", "centres", "radii", "close", "symmetry", "contact", "crude"),
    *("translation", "fixed_point", "ball", "exact", "range", "consistent", "refuted", "proved"),
    *("packing", "centred", "gap", "views", "like", "demand", "face", "logarithms"),
    *("hausdorff", "set", "diameter", "copy", "side", "alone", "pairs", "anchors", "orbits"),
    "like in cases",
    *(f"{step} in chords" for step in ("split", "meet", "close", "margin", "symmetry", "swap")),
    *(f"chords for {quantity}" for quantity in ("packing", "centred", "hausdorff")),
    *("family", "two parameters", "cut", "open end", "irrational end", "formula", "lower bound 0"),
    *("relation", "max or min", "profile", "profile of a ball", "chords for packing with a gap"),
    *("near in chords", "attained", "strict", "base", "widths", "diameters"),
    *("spherical", "sphere", "boxes", "slabs", "boxes for hausdorff", "boxes for spherical"),
    *("boxes in a family", "chords for spherical", *(f"{step} in boxes" for step in "brdcs.")),
}


def first_lines(paths: list[Path], options: list[str]) -> dict[Path, str]:
    """The second checker's first line for each file."""
    command = [sys.executable, str(ROOT / "checker" / "check.py"), *options]
    done = subprocess.run([*command, *paths], capture_output=True, text=True, check=False)
    lines = [line for line in done.stdout.splitlines() if not line.startswith(" ")]
    if done.stderr or len(lines) != len(paths):
        sys.exit(f"the second checker broke down after {lines[-1:]}:\n{done.stderr}")
    return dict(zip(paths, lines, strict=True))


def outcomes(paths: list[Path]) -> dict[Path, str]:
    """The same for many files, which several processes share."""
    run = partial(first_lines, options=["--time-limit", str(SECONDS), "--processes", "1"])
    shares = [paths[start::32] for start in range(min(32, len(paths)))]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return {path: line for found in pool.map(run, shares) for path, line in found.items()}


def rules_in_hausdorff(proof: Any) -> set[str]:
    steps = [step.split() for step in proof["cases"]]
    rules = {"like in cases" if step[0] == "like" else step[0] for step in steps}
    rules |= {"anchors" for step in steps if step[0] == "pairs" and int(step[1]) > 0}
    return rules | ({"orbits"} if proof["views"]["symmetries"] else set())


def rules_in_chords(proof: Any, quantity: str) -> set[str]:
    chords = proof["chords"]
    rules = {f"{step.split()[0]} in chords" for step in chords["steps"]}
    rules |= {f"chords for {quantity}"} | ({"attained", "strict"} & set(chords))
    rules |= {f"chords for {quantity} with a gap"} if "gap" in proof else set()
    for figure in chords["figures"]:
        rules |= {"base", "widths"} & set(figure)
        rules |= {"diameters"} if figure.get("widths", {}).get("diameters") else set()
    return rules


def rules_in_boxes(boxes: Any, certificate: Any) -> set[str]:
    rules = {f"{step} in boxes" for step in set(boxes["tree"]) if not step.isdigit()}
    rules |= {"boxes", f"boxes for {certificate['quantity']}"}
    rules |= {"boxes in a family"} if "family" in certificate else set()
    return rules | ({"slabs"} if boxes["lines"] else set())


def rules_in_family(family: Any) -> set[str]:
    parts = family["parts"]
    ranges = [span for part in parts for span in part["ranges"]]
    used = {
        "two parameters": len(family["parameters"]) == 2,
        "cut": any(len(part["cuts"]) > 1 for part in parts),
        "open end": any(span[0] == "(" or span[-1] == ")" for span in ranges),
        "irrational end": any("sqrt" in span for span in ranges),
        "formula": any("formula" in part for part in parts),
        "lower bound 0": any(part["lower"] == "0" for part in parts),
    }
    return {rule for rule, is_used in used.items() if is_used}


def proofs_in(certificate: Any) -> list[Any]:
    if family := certificate.get("family"):
        return [proof for part in family["parts"] for proof in part["proofs"]]
    return (
        list(certificate["range"]["proofs"]) if "range" in certificate else [certificate["proof"]]
    )


def rules_in(certificate: Any) -> set[str]:
    rules = {certificate["quantity"]} | ({"range", "family"} & set(certificate))
    rules |= rules_in_family(certificate["family"]) if "family" in rules else set()
    if claim := certificate.get("claim"):
        rules |= {claim["verdict"]} | ({"relation"} & set(claim))
        rules |= {"max or min"} if "," in claim["expression"] else set()
        if certificate["format"] >= 2 and claim["verdict"] == "proved":
            rules |= {"logarithms"} if "log(" in claim["expression"] else set()
    for proof in proofs_in(certificate):
        rules |= {step.split()[0] for step in proof["cover"]}
        rules |= {kind for contact in proof["contacts"] for kind in contact["witness"]}
        rules |= {"ball", "exact", "gap", "views", "set", "sphere"} & set(proof)
        rules |= rules_in_hausdorff(proof) if "cases" in proof else set()
        rules |= rules_in_chords(proof, certificate["quantity"]) if "chords" in proof else set()
        rules |= rules_in_boxes(proof["boxes"], certificate) if "boxes" in proof else set()
        rules |= {"profile of a ball"} if "profile" in proof.get("ball", {}) else set()
    return rules


def statement(certificate: Any) -> object:
    """All that a certificate asserts, without its proof."""
    system, ranged = certificate["system"], certificate.get("range") or {}
    parameters = dict(system.get("parameters", {}))
    family = certificate.get("family") or {"parameters": [], "parts": []}
    varying = [ranged.get("parameter"), *family["parameters"]]
    for name in varying:
        parameters.pop(name, None)
    bounds = [certificate.get(key) for key in ("quantity", "lower", "upper", "claim")]
    keys = ("ranges", "lower", "upper", "formula")
    parts = [[part.get(key) for key in keys] for part in family["parts"]]
    return system["maps"], parameters, bounds, varying, ranged.get("cuts"), parts


def expect(outcome: str, found: dict[Path, str]) -> None:
    wrong = [line for line in found.values() if not line.startswith(outcome)]
    if wrong or not found:
        sys.exit("\n".join([f"{len(wrong)} of {len(found)} files are not {outcome}:", *wrong]))


def frozen_samples() -> list[Any]:
    paths = (path for directory in FROZEN for path in directory.glob("*.json"))
    return [json.loads(path.read_bytes()) for path in paths]


def check_frozen() -> None:
    """Every sample is valid, and between them they use every rule."""
    for directory in FROZEN:
        found = outcomes(sorted(directory.glob("*.json")))
        expect("valid", found)
        print(f"{directory.name}: {len(found)} valid")
    unused = RULES.difference(*map(rules_in, frozen_samples()))
    if unused:
        sys.exit(f"no frozen sample uses the rules {sorted(unused)}")


def check_catalogue() -> None:
    for directory in ("certificates", "gallery/certificates"):
        found = outcomes(sorted((ROOT / directory).rglob("*.json")))
        expect("valid", found)
        print(f"{directory}: {len(found)} valid", flush=True)


def check_records(named: list[Path]) -> None:
    """One at a time, each with all cores and no time limit."""
    paths = named or sorted((ROOT / "records").rglob("*.json"))
    if not paths:
        sys.exit("there are no records")
    for path in paths:
        found = first_lines([path], ["--memory-limit", "8192"])
        expect("valid", found)
        print(found[path], flush=True)
    print(f"records: {len(paths)} valid")


def check_edges(packcert: str) -> None:
    """Both checkers accept what the specification only just allows."""
    near, padded = (json.loads((FROZEN[0] / "crude.json").read_bytes()) for _ in range(2))
    near["claim"] = {"expression": near["upper"] + "+1e-300", "verdict": "consistent"}
    vertices = padded["proof"]["enclosure"]["vertices"]
    vertices[0] = vertices[0].replace("(", "(" + "0" * 30)
    with TemporaryDirectory() as directory:
        paths = [Path(directory, name) for name in ("near.json", "padded.json")]
        for path, certificate in zip(paths, (near, padded), strict=True):
            path.write_text(json.dumps(certificate), encoding="utf-8")
        subprocess.run([packcert, "verify", *paths], stdout=subprocess.DEVNULL, check=True)
        expect("valid", outcomes(paths))


def finer(part: Any, count: int) -> Any:
    """The same part, with each piece cut into `count` along each parameter, all with its proof."""
    steps, old = iter(part["cuts"]), iter(part["proofs"])
    cuts: list[str] = []
    proofs: list[Any] = []

    def grid(box: list[list[str]], proof: Any, axis: int = 0) -> None:
        if axis == len(box):
            cuts.append("proof")
            proofs.append(proof)
            return
        start, end = box[axis]
        for k in range(1, count + 1):
            if k < count:
                cuts.append(f"cut {axis + 1} (({start})*{count - k}+({end})*{k})/{count}")
            grid(box, proof, axis + 1)

    def walk(box: list[list[str]]) -> None:
        step = next(steps)
        if step == "proof":
            grid(box, next(old))
            return
        cuts.append(step)
        _, number, value = step.split()
        axis = int(number) - 1
        for side in ([box[axis][0], value], [value, box[axis][1]]):
            walk([*box[:axis], side, *box[axis + 1 :]])

    walk([span[1:-1].split(",") for span in part["ranges"]])
    return part | {"cuts": cuts, "proofs": proofs}


def confirm(packcert: str, directory: Path) -> None:
    """packcert must accept each file. The second checker halves a piece of a family whose intervals
    are too wide, and packcert does not, so it may need the pieces cut."""
    command = [packcert, "verify", "--json"]
    done = subprocess.run([*command, directory], capture_output=True, text=True, check=False)
    for path in (Path(x["path"]) for x in json.loads(done.stdout) if not x["valid"]):
        mutant = json.loads(path.read_bytes())
        family = mutant.get("family")
        for count in FINER if family else ():
            parts = [finer(part, count) for part in family["parts"]]
            text = json.dumps(mutant | {"family": family | {"parts": parts}})
            again = subprocess.run(
                [*command, "-"], input=text, capture_output=True, text=True, check=False
            )
            if again.returncode == 0:
                break
        else:
            sys.exit(f"the second checker accepts {path}, and packcert does not:\n{done.stderr}")


def check_mutants(packcert: str, mutants: Path) -> None:
    false = outcomes(sorted(mutants.glob("false/*.json")))
    expect("rejected", false)
    print(f"mutants that must be rejected: {len(false)} rejected")
    true_ones = outcomes(sorted(mutants.glob("true/*.json")))
    expect("valid", true_ones)
    print(f"mutants that must be accepted: {len(true_ones)} valid")
    other = outcomes(sorted(mutants.glob("other/*.json")))
    # What is accepted must state what a frozen sample states, or be accepted by packcert too,
    # whose tests confirm those mutants by a search of their own. Only packcert heeds `work`.
    true = [statement(sample) for sample in frozen_samples()]
    new = mutants / "new-statements"
    new.mkdir(exist_ok=True)
    for path in (path for path, line in other.items() if line.startswith("valid")):
        mutant = json.loads(path.read_bytes())
        if statement(mutant) not in true:
            (new / path.name).write_text(json.dumps(mutant | {"work": 10**9}), encoding="utf-8")
    confirm(packcert, new)
    counts = Counter(line.split()[0] for line in other.values())
    print(f"other mutants: {dict(counts)}; the valid ones are true")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("catalogue")
    commands.add_parser("records").add_argument("files", type=Path, nargs="*")
    mutants = commands.add_parser("mutants")
    mutants.add_argument("packcert")
    mutants.add_argument("mutants", type=Path)
    arguments = parser.parse_args()
    if arguments.command == "catalogue":
        check_catalogue()
    elif arguments.command == "records":
        check_records(arguments.files)
    else:
        check_frozen()
        check_edges(arguments.packcert)
        check_mutants(arguments.packcert, arguments.mutants)


if __name__ == "__main__":
    main()
