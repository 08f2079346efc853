"""The ranges of `over`, as the command's `--for` takes them."""

from collections.abc import Mapping
from typing import TypeAlias

from . import exact
from .errors import InputError
from .exact import Exact
from .system import parameter_name

Range: TypeAlias = str | tuple[Exact, Exact]
Over: TypeAlias = tuple[str, Exact, Exact] | Mapping[str, Range]


def _closed(ends: list[object]) -> str:
    return f"[{exact.formula(ends[0], 'over')}, {exact.formula(ends[1], 'over')}]"


def _text(given: object) -> str:
    if isinstance(given, str):
        return given
    if len(ends := exact.items(given, "over")) != 2:
        raise InputError('over: expected two ends, or a text such as "(1/3, 0.49]"')
    return _closed(ends)


def read(over: Over) -> list[tuple[str, str]]:
    if isinstance(over, Mapping):
        return [(parameter_name(name), _text(given)) for name, given in over.items()]
    if len(parts := exact.items(over, "over")) != 3:
        raise InputError('over: expected a name and two ends, as in ("r", "1/100", "1/3")')
    return [(parameter_name(parts[0]), _closed(parts[1:]))]
