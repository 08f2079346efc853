"""Changes the trusted code in one place at a time, and lists what the unit tests let pass.

It makes the changes that cargo-mutants lists, and three more kinds: it flips a rounding, swaps an
interval operation for its opposite, or drops a requirement. They go into a copy of the source,
behind a switch, so that two builds serve for all. It needs `cargo install cargo-mutants`.

python3 scripts/weaken.py [--tests PREFIX,...] [--longest SECONDS] [FILE[:LINE]...]
"""

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

OPPOSITES = [
    ("down(", "up("),
    ("Round::Down", "Round::Up"),
    ("End::Near", "End::Far"),
    ("next_down()", "next_up()"),
    ("Decimal::below(", "Decimal::above("),
    *[(f".{a}()", f".{b}()") for a, b in [("floor", "ceil"), ("lower", "upper"), ("inf", "sup")]],
    *[(f".{a}(&", f".{b}(&") for a, b in [("add", "sub"), ("max", "min")]],
]
CHANGES = dict(OPPOSITES) | {b: a for a, b in OPPOSITES} | {"require!(": "require!(true || "}
CHANGES |= {"raised(": "(", "UNIT * ": "0.0 * "}
PLACES = re.compile("|".join((r"\b" if c[0] != "." else "") + re.escape(c) for c in CHANGES))
# A function as rustfmt lays it out. Its body is the third group.
FUNCTION = re.compile(r"^( *)(?:pub\S* )?fn (.*?[{;])\n(?:(?<=;\n)|(.*?)^\1\}\n)", re.M | re.S)
# Two bodies cannot return one opaque type, and copies of what feeds the threads compile too slowly.
LEFT_OUT = re.compile(r"\) -> impl|impl Fn.*Sync")
NUMBERS = ("big", "decimal", "float_interval", "hardware", "moran", "rounding")
COPY = Path("target/weakened")
SWITCH = """
fn weakened() -> usize {
    static NUMBER: std::sync::OnceLock<usize> = std::sync::OnceLock::new();
    *NUMBER.get_or_init(|| std::env::var("WEAKENED").map_or(usize::MAX, |n| n.parse().unwrap()))
}
"""


@dataclass(frozen=True)
class Change:
    start: int
    end: int
    new: str


@dataclass(frozen=True)
class Mutant:
    path: Path
    place: str
    body: int  # where the body of its function starts
    text: str  # that body, changed
    takes_closure: bool


def changes(path: Path, text: str) -> Iterator[Change]:
    for place in PLACES.finditer(text):
        if "//" not in text[text.rfind("\n", 0, place.start()) : place.start()]:
            yield Change(place.start(), place.end(), CHANGES[place[0]])
    lines = [0] + [end.end() for end in re.finditer("\n", text)]
    command = ["cargo", "mutants", "--list", "--json", "--file", str(path)]
    for listed in json.loads(subprocess.check_output(command) or "[]"):
        ends = (listed["span"][key] for key in ("start", "end"))
        start, end = (lines[at["line"] - 1] + at["column"] - 1 for at in ends)
        yield Change(start, end, listed["replacement"])


def mutants(target: str) -> Iterator[Mutant]:
    name, _, wanted = target.partition(":")
    text = Path(name).read_text(encoding="utf-8")
    functions = [found for found in FUNCTION.finditer(text) if not LEFT_OUT.search(found[2])]
    for change in sorted(changes(Path(name), text), key=lambda change: change.start):
        line = text.count("\n", 0, change.start) + 1
        old = " ".join(text[change.start : change.end].split())[:20]
        column = change.start - text.rfind("\n", 0, change.start)
        place = f"{name}:{line}:{column} {old} → {change.new}"
        for function in functions:
            start, end = function.span(3)
            if start <= change.start < end and wanted in ("", str(line)):
                body = text[start : change.start] + change.new + text[change.end : end]
                yield Mutant(Path(name), place, start, body, "impl Fn" in function[2])


def write(live: dict[int, Mutant]) -> None:
    """Puts each mutant in front of its function's body, between two marks."""
    for path in Path("src").rglob("*.rs"):
        text = path.read_text(encoding="utf-8")
        own = [(mutant.body, number) for number, mutant in live.items() if mutant.path == path]
        for at, number in sorted(own, reverse=True):
            branch = f"if crate::weakened() == {number} {{ return {{\n{live[number].text}}}; }}"
            text = f"{text[:at]}// mutant {number}\n{branch}\n// mutant none\n{text[at:]}"
        text = text.replace("#[inline(always)]", "") + (SWITCH if path.name == "lib.rs" else "")
        (COPY / path).write_text(text, encoding="utf-8")


def build(live: dict[int, Mutant]) -> str:
    """Drops the mutants that do not compile, and returns the program of the tests."""
    shutil.rmtree(COPY, ignore_errors=True)
    shutil.copytree(".", COPY, ignore=shutil.ignore_patterns("target", ".*"))
    command = ["cargo", "test", "--lib", "--no-run", "--message-format=json", "--target-dir=.."]
    while True:
        write(live)
        done = subprocess.run(command, cwd=COPY, capture_output=True, text=True, check=False)
        reports = [json.loads(line) for line in done.stdout.splitlines()]
        if done.returncode == 0:
            # It has the name of the true tests' program, so cargo must not find it there again.
            built = next(report["executable"] for report in reports if report.get("executable"))
            return str(shutil.move(built, COPY / "program"))
        messages = [report["message"] for report in reports if "message" in report]
        errors, count = [message for message in messages if message["level"] == "error"], len(live)
        for span in (span for error in errors for span in error["spans"] if span["is_primary"]):
            while span["expansion"]:
                span = span["expansion"]["span"]
            before = (COPY / span["file_name"]).read_bytes()[: span["byte_start"]]
            for mark in re.findall(rb"// mutant (\w+)", before)[-1:]:
                live.pop(int(mark) if mark.isdigit() else -1, None)
        if len(live) == count:
            sys.exit("".join(error["rendered"] for error in errors) + done.stderr)


def run(program: str, test: str, seconds: float, switch: dict[str, str]) -> str:
    command, quiet = [program, "--exact", test], subprocess.DEVNULL
    try:
        code = subprocess.call(
            command, env=os.environ | switch, stdout=quiet, stderr=quiet, timeout=seconds
        )
    except subprocess.TimeoutExpired:
        return "timeout"
    return "caught" if code else "missed"


def outcomes(live: dict[int, Mutant], tests: list[str], longest: float) -> list[str]:
    program = build(live)
    quick = [program, "--list", "--skip", "mutation::", *tests]
    times = {}
    for test in re.findall(r"(\S+): test", subprocess.check_output(quick, text=True)):
        start = time.monotonic()
        result = run(program, test, longest, {})
        if result == "caught":
            sys.exit(f"{test} does not pass without a change")
        if result == "missed":
            times[test] = time.monotonic() - start
    if not times:
        sys.exit("no test is chosen")
    print(
        f"{len(live)} changes, {len(times)} tests of {sum(times.values()):.1f} s in all", flush=True
    )
    catches: Counter[tuple[Path, str]] = Counter()

    def outcome(number: int) -> str:
        path = live[number].path
        for test in sorted(times, key=lambda test: times[test] / (0.2 + catches[path, test])):
            result = run(program, test, 2 + 4 * times[test], {"WEAKENED": str(number)})
            if result != "missed":
                catches[path, test] += 1
                break
        print(result, live[number].place, flush=True)
        return result

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(outcome, live))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tests", default="arithmetic::,check::", help="parts of their names")
    parser.add_argument("--longest", type=float, default=600, help="slower tests are left out")
    parser.add_argument("files", nargs="*")
    given = parser.parse_args()
    default = [path for path in Path("src/check").rglob("*.rs") if "tests" not in path.parts]
    default += [Path(f"src/arithmetic/{name}.rs") for name in NUMBERS]
    every = [one for target in given.files or sorted(map(str, default)) for one in mutants(target)]
    counts: Counter[str] = Counter()
    # In one build, the copies of a closure would multiply with those of the function that takes it.
    for kind in sorted({mutant.takes_closure for mutant in every}):
        live = {k: x for k, x in enumerate(every) if x.takes_closure == kind}
        counts.update(outcomes(live, given.tests.split(","), given.longest))
    print(dict(counts))


if __name__ == "__main__":
    main()
