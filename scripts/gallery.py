"""Writes the gallery and the README's table from the best certificates that the repository holds.

python3 scripts/gallery.py PACKCERT            runs `packcert table` for each set whose best files
                                               have changed, and writes the pages. It removes each
                                               file of gallery/certificates that another one beats
python3 scripts/gallery.py PACKCERT --check    verifies gallery/certificates, and fails if there is
                                               anything to write or to remove

gallery/table.json keeps what `packcert table` said, because some records take long to verify.
"""

import argparse
import json
import sys
from fractions import Fraction
from pathlib import Path
from typing import Any

import gallery_pages
from gallery_files import GALLERY, MEASURES, OWN, ROOT, Statement, best, held, output

TABLE = GALLERY / "table.json"
MOST_BYTES = 8 << 20
WORK_LIMIT = 10**12
ADVICE = "run `make gallery`"


def stated(statements: list[Statement]) -> dict[str, list[str]]:
    return {x.path: [x.measure, x.lower, x.upper] for x in statements}


def tabulated(packcert: str, statements: list[Statement]) -> Any:
    paths = [x.path for x in statements]
    (row,) = output(packcert, "table", *paths, "--unit-diameter", "--work-limit", WORK_LIMIT)
    return {"files": stated(statements)} | {x: row[x] for x in ("dimension", *MEASURES.values())}


def require_true_to_files(name: str, row: Any) -> None:
    """Each bound must be the one that its file states."""
    for measure in MEASURES.values():
        for index, end in enumerate(("lower", "upper"), 1):
            if source := row[measure][f"{end}_from"]:
                bound = row["files"][source["certificate"]][index]
                if Fraction(bound) != Fraction(row[measure][end]):
                    sys.exit(f"{TABLE} misquotes a certificate of {name}; remove it, and {ADVICE}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("packcert", type=lambda path: str(Path(path).resolve()))
    parser.add_argument("--check", action="store_true")
    arguments = parser.parse_args()
    packcert = arguments.packcert
    sets = output(packcert, "list")
    candidates = held(packcert, [facts["name"] for facts in sets])
    chosen = {name: best(statements) for name, statements in candidates.items()}

    old = json.loads(TABLE.read_text(encoding="utf-8")) if TABLE.exists() else {}
    rows = {}
    for name, statements in chosen.items():
        if name in old and old[name]["files"] == stated(statements):
            rows[name] = old[name]
            require_true_to_files(name, rows[name])
        elif statements and arguments.check:
            sys.exit(f"the gallery does not show the best certificates of {name}; {ADVICE}")
        elif statements:
            print(f"verifying the certificates of {name}", flush=True)
            rows[name] = tabulated(packcert, statements)

    used = {ROOT / path for row in rows.values() for path in row["files"]}
    named = {ROOT / x.path for statements in candidates.values() for x in statements}
    for path in sorted(set((ROOT / OWN).iterdir()) - used):
        if arguments.check or path not in named:
            sys.exit(f"{path} gives no bound of the gallery; remove it")
        print(f"removing {path.name}, which another certificate beats")
        path.unlink()

    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    for path, text in {
        TABLE: json.dumps(rows, indent=1, ensure_ascii=False) + "\n",
        GALLERY / "README.md": gallery_pages.page(sets, rows),
        GALLERY / "gallery.csv": gallery_pages.spreadsheet(sets, rows),
        ROOT / "README.md": gallery_pages.with_headlines(readme, sets, rows),
    }.items():
        if not arguments.check:
            path.write_text(text, encoding="utf-8")
        elif path.read_text(encoding="utf-8") != text:
            sys.exit(f"{path} disagrees with the certificates; {ADVICE}")

    if {path.stem for path in (GALLERY / "pictures").iterdir()} != set(chosen):
        sys.exit("the pictures are not those of the named sets; run `make gallery-search`")
    size = sum(path.stat().st_size for path in GALLERY.rglob("*") if path.is_file())
    if size > MOST_BYTES:
        sys.exit(f"the gallery has {size} bytes, more than {MOST_BYTES}")
    if arguments.check:
        print(f"{len(output(packcert, 'verify', OWN))} certificates of the gallery are valid")
    print(f"the gallery of {size} bytes is current")


if __name__ == "__main__":
    main()
