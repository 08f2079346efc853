"""Paths. The Rust library does all the writing, as it does for the command."""

import os
from typing import TypeAlias

from . import exact
from .errors import InputError

FilePath: TypeAlias = str | os.PathLike[str]


def name(path: object) -> str:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected a path, not {type(path).__name__}")
    return exact.text(os.fspath(path), "path")
