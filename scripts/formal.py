"""Has Coq check exported theorems, refuse false ones, and list what they assume.

python3 scripts/formal.py PACKCERT
"""

import argparse
import json
import os
import re
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).resolve().parent.parent
FORMAL = ROOT / "formal"
PAPER = "(2*(1-r)/r)^s"
H = ["--measure", "hausdorff", "--no-boxes"]
# The slowest come first, so that the cores finish together.
THEOREMS = {
    "GasketH": ["gasket:r=1/2", *H, "--digits", "3"],
    "GasketP": ["gasket:r=1/2", "--digits", "1"],
    "DustH": ["corners:r=1/3", *H, "--digits", "3"],
    "KochH": ["koch", *H, "--digits", "1"],
    "TurnedH": ["tests/inputs/export-turned-gasket.toml", *H, "--digits", "1"],
    "LineP": ["examples/line-touching.toml", "--digits", "4"],
    "DigitsH": ["digits:base=5,set=0 1 4", *H, "--digits", "6", "--claim", "2^s/2"],
    "Gasket": ["gasket:r=0.42", "--digits", "7"],
    "TooSmall": ["gasket:r=0.365", "--digits", "8", "--claim", PAPER],
    "Pentagon": ["polygon:n=5,r=1/10", "--digits", "10", "--claim", PAPER],
    "Cantor": ["cantor:r=1/3", "--digits", "10"],
    "Spiral": ["examples/spiral.toml", "--digits", "10"],
    "Reflected": ["examples/line-reflected.toml", "--digits", "10"],
    "Mirrors": ["tests/inputs/awkward-names.toml", "--digits", "6", "--claim", "End^-2+exp(s)"],
}
# The hints of an exported file are whole multiples of this.
UNIT = Fraction(1, 10**30)
# A reader reads an exported file up to here.
PROOF_MARKER = "(** The proof"
# Coq's words when the checker returns false.
REFUSAL = re.compile(r'expected to have type "\w+\.check hints = true"')
# A theorem must give at least these bounds.
GOALS = {"GasketH": ("0.81", "0.8175"), "DustH": ("1.49", "1.502")}


def coq(directory: Path, name: str, text: str) -> tuple[subprocess.CompletedProcess[str], float]:
    (directory / f"{name}.v").write_text(text, encoding="utf-8")
    command, start = ["coqc", "-Q", str(FORMAL), "Packcert", f"{name}.v"], time.monotonic()
    done = subprocess.run(command, cwd=directory, capture_output=True, text=True, check=False)
    return done, time.monotonic() - start


def with_bounds(text: str, old: list[str], new: list[str]) -> str:
    """The file with other bounds, in its statement and in its hints alike."""
    for key, before, after in zip(("lower", "upper"), old, new, strict=True):
        text = re.sub(rf"(rough_{key} := )\d+", rf"\g<1>{Fraction(after) // UNIT}", text)
        text = text.replace(before, f"@{key}")
    return text.replace("@lower", new[0]).replace("@upper", new[1])


def unlisted(output: str) -> set[str]:
    """What Coq prints under `Print Assumptions` that assumptions.txt does not allow."""
    lines = (FORMAL / "assumptions.txt").read_text(encoding="utf-8").splitlines()
    allowed = {line for line in lines if line and not line.startswith("#")}
    # Rocq 9 has the same axioms in another module.
    printed = output.replace("Uint63Axioms.", "Uint63.").splitlines()
    if "Axioms:" not in printed:
        return {"an unknown amount, since Coq printed no assumptions"}
    # Types are indented, or follow a colon. All else counts, such as a note on an unchecked guard.
    return {line.split(" :")[0] for line in printed if line[:1].strip()} - allowed - {"Axioms:"}


def check_reading(directory: Path, name: str, text: str) -> None:
    """The reader's own file, as docs/coq.md makes it, exposes a proof that cheats."""
    head, marker, _ = text.partition(PROOF_MARKER)
    lower, upper = re.findall(r"=> (\S+) <= \w <= ([^)]+)\)", head)[0]
    false = head.replace(f"{lower} <= ", f"{upper} <= ")

    def read(module: str, start: str, rest: str | None) -> subprocess.CompletedProcess[str]:
        if rest is not None and coq(directory, module, start + rest)[0].returncode != 0:
            sys.exit(f"{module} does not get past coqc, so it tests nothing")
        own = f"Require {module}. Theorem read : statement. Proof. exact {module}.proved. Qed."
        return coq(directory, f"Read{module}", f"{start}{own} Print Assumptions read.\n")[0]

    honest = read(name, head, None)
    if not marker or honest.returncode != 0 or unlisted(honest.stdout):
        sys.exit(f"the statement of {name} does not follow from its proof:\n{honest.stderr}")
    hidden = "Module M. Definition statement := True. End M. Import M."
    if read("Hidden", false, f"{hidden} Theorem proved : statement. exact I. Qed.").returncode == 0:
        sys.exit("a statement that is defined again goes unnoticed")
    if not any(
        "proved" in x for x in unlisted(read("Bold", false, "Axiom proved : statement.").stdout)
    ):
        sys.exit("an axiom goes unnoticed")


def check(packcert: str, directory: Path, name: str) -> str:
    """Returns a row of the report."""
    certificate = directory / f"{name}.json"
    command = [packcert, "certify", *THEOREMS[name], "-o", str(certificate)]
    subprocess.run(command, cwd=ROOT, stdout=subprocess.DEVNULL, check=False)
    command = [packcert, "export", str(certificate), "--coq", "-o", "-"]
    text = subprocess.run(command, capture_output=True, text=True, check=True).stdout

    head = text.partition(PROOF_MARKER)[0]
    if head.count("_satisfies maps") != 1 + ("--claim" in THEOREMS[name]):
        sys.exit(f"{name} does not state each of its results before its proof")
    done, seconds = coq(directory, name, text)
    if done.returncode != 0:
        sys.exit(f"Coq does not accept {name}:\n{done.stderr}")
    if assumed := unlisted(done.stdout):
        sys.exit(f"{name} assumes {sorted(assumed)}")
    if name == "Cantor":
        check_reading(directory, name, text)

    lower, upper = (json.loads(certificate.read_bytes())[key] for key in ("lower", "upper"))
    least, most = GOALS.get(name, (lower, upper))
    if Fraction(lower) < Fraction(least) or Fraction(upper) > Fraction(most):
        sys.exit(f"{name} has the bounds {lower} and {upper}, which do not give {least} and {most}")

    # The true value lies strictly between the bounds, so each is false in the place of the other.
    refusals = []
    for number, false in enumerate(([upper, upper], [lower, lower])):
        done, spent = coq(directory, f"{name}{number}", with_bounds(text, [lower, upper], false))
        if not REFUSAL.search(" ".join(done.stderr.split())):
            sys.exit(
                f"Coq's checker does not refuse {name} with the bounds {false}:\n{done.stderr}"
            )
        refusals.append(f"{spent:.0f} s")
    return f"| `{' '.join(THEOREMS[name])}` | {seconds:.0f} s | {' | '.join(refusals)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("packcert", type=lambda path: str(Path(path).resolve()))
    packcert = parser.parse_args().packcert
    print("| certify | accepted in | false lower bound refused in | false upper bound |")
    print("| --- | ---: | ---: | ---: |")
    with TemporaryDirectory() as directory, ThreadPoolExecutor(os.cpu_count()) as pool:
        for row in pool.map(lambda name: check(packcert, Path(directory), name), THEOREMS):
            print(row, flush=True)


if __name__ == "__main__":
    main()
