"""What the tests of several rules share."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from packcheck.cli import report


def outcome_of(certificate: Any) -> str:
    """The reason for the rejection, or else the verdict."""
    with TemporaryDirectory() as directory:
        path = Path(directory, "certificate.json")
        path.write_text(json.dumps(certificate), encoding="utf-8")
        verdict, lines = report(path, 60)
    return lines[0] if verdict == "rejected" else verdict
