"""The well-known sets, by name."""

from dataclasses import dataclass

from . import _core


@dataclass(frozen=True)
class NamedSet:
    """A well-known set. Its name is accepted wherever a system is."""

    name: str
    title: str
    dimension: float
    """Rounded. A result has proved bounds on it."""
    normalisation: str
    """Its size and place, in words."""
    aliases: tuple[str, ...]
    """Other names that are accepted for it."""


def named_sets() -> list[NamedSet]:
    """The sets that `packcert list` shows."""
    return [
        NamedSet(name, title, dimension, normalisation, tuple(aliases))
        for name, title, dimension, normalisation, aliases in _core.named_sets()
    ]
