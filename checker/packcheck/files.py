"""Finding the certificates in a directory, by the rule that `packcert verify` follows."""

from __future__ import annotations

import stat
from collections.abc import Iterator
from pathlib import Path

# A file is recognised by its first visible character, which must be among this many bytes.
START_BYTES = 256


def begins_as_json(path: Path) -> bool:
    """Byte-order marks and the zeros of UTF-16 are passed over."""
    with path.open("rb") as file:
        visible = (byte for byte in file.read(START_BYTES) if 0x21 <= byte <= 0x7E)
        return next(visible, None) == ord("{")


def is_skipped(name: str) -> bool:
    """Git's own directory, and a file that packcert is still writing."""
    return name == ".git" or (name.startswith(".packcert-") and name.endswith(".tmp"))


def find(directory: Path) -> Iterator[tuple[Path, str | None]]:
    """Each certificate at any depth, in order, and why it cannot be read if it cannot.

    A file counts if its name contains `.json` or its text begins with `{`. Whatever cannot be read
    is listed too, since it might be or hold a certificate.
    """
    waiting, seen = [directory], set()
    while waiting:
        path = waiting.pop()
        try:
            mode = path.stat().st_mode
            if stat.S_ISDIR(mode):
                if (real := path.resolve()) not in seen:
                    seen.add(real)
                    inside = (entry for entry in path.iterdir() if not is_skipped(entry.name))
                    waiting += sorted(inside, reverse=True)
            elif stat.S_ISREG(mode):
                if begins_as_json(path) or ".json" in path.name.lower():
                    yield path, None
            elif ".json" in path.name.lower():
                yield path, "cannot be read: it is not a regular file"
        except OSError as error:
            yield path, f"cannot be read: {error.strerror}"
