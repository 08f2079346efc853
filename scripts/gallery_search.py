"""Draws the pictures of the gallery, and searches for the bounds that no other directory holds.

python3 scripts/gallery_search.py PACKCERT [NAME...]

A new certificate replaces an old one only if it is narrower, or if the old one is rejected.
Run scripts/gallery.py afterwards.
"""

import argparse
import shutil
import struct
import sys
import tempfile
import zlib
from pathlib import Path
from typing import Any

from gallery_files import GALLERY, MEASURES, OWN, ROOT, Statement, held, output, run, statement

PICTURE_WIDTH = 342
# These limits keep the files small and their check quick.
SECONDS = 3
MOST_BYTES = 600_000
DIGITS = {"hausdorff": 2, "spherical": 3, "centred": 4, "packing": 4}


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


def draw(packcert: str, name: str) -> None:
    picture = GALLERY / "pictures" / f"{name}.png"
    output(packcert, "plot", name, "--attractor", "--bare", "--width", PICTURE_WIDTH, "-o", picture)
    compress(picture)


def is_kept(packcert: str, old: Statement) -> bool:
    """Removes a file of the gallery that the checker rejects."""
    if old.path.startswith(OWN) and run(packcert, "verify", old.path).returncode == 1:
        (ROOT / old.path).unlink()
        return False
    return True


def search(packcert: str, facts: Any, measure: str, rivals: list[Statement]) -> str:
    """Returns what came of it."""
    name, is_thin = facts["name"], float(facts["dimension"]) < 1
    if any(x.is_exact or not (is_thin or x.path.startswith(OWN)) for x in rivals):
        return "is held already"
    with tempfile.TemporaryDirectory() as directory:
        path = Path(directory, "new.json")
        command = ["prove"] if is_thin else ["certify", "--digits", DIGITS[measure]]
        limit = "--time-limit", SECONDS
        done = run(packcert, *command, name, "--measure", measure, *limit, "-o", path)
        if done.returncode not in (0, 2, 3):
            sys.exit(f"{name}: {done.stderr}")
        if not path.exists() or not (new := statement(str(path))):
            return f"is out of reach: {done.stderr.strip()}"
        if path.stat().st_size > MOST_BYTES:
            return "is too large"
        if not new.is_exact and any(x.width <= new.width for x in rivals):
            return "is no better"
        shutil.copyfile(path, ROOT / OWN / f"{name}-{measure}.json")
    return f"is from {new.lower} to {new.upper}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("packcert", type=lambda path: str(Path(path).resolve()))
    parser.add_argument("names", nargs="*")
    arguments = parser.parse_args()
    packcert = arguments.packcert
    sets = {facts["name"]: facts for facts in output(packcert, "list")}
    if unknown := set(arguments.names) - set(sets):
        sys.exit(f"`packcert list` has no {sorted(unknown)}")
    for name, statements in held(packcert, arguments.names or list(sets)).items():
        draw(packcert, name)
        # All four measures of a set that fills its space are equal, and P is the cheapest.
        fills_space = float(sets[name]["dimension"]) == sets[name]["space"]
        for measure in ["packing"] if fills_space else MEASURES.values():
            rivals = [x for x in statements if x.measure == measure and is_kept(packcert, x)]
            print(name, measure, search(packcert, sets[name], measure, rivals), flush=True)


if __name__ == "__main__":
    main()
