"""Systems of similitudes."""

import os
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Protocol, TypeAlias, runtime_checkable

from . import _core, exact, files
from .errors import InputError
from .exact import Exact

Vector: TypeAlias = Iterable[Exact]


@dataclass(frozen=True, init=False, repr=False)
class Map:
    """x ↦ ratio · rotate(reflect(x)) + shift, with the keys of a system file, kept as formulas."""

    ratio: str | None
    shift: tuple[str, ...] | None
    fixed_point: tuple[str, ...] | None
    degrees: str | None
    radians: str | None
    axis: tuple[str, ...] | None
    reflect: bool
    mirrors: tuple[tuple[str, ...], ...]
    matrix: tuple[tuple[str, ...], ...] | None
    z: str | None

    def __init__(
        self,
        ratio: Exact | None = None,
        *,
        shift: Vector | None = None,
        fixed_point: Vector | None = None,
        degrees: Exact | None = None,
        radians: Exact | None = None,
        axis: Vector | None = None,
        reflect: bool = False,
        mirrors: Iterable[Vector] = (),
        matrix: Iterable[Vector] | None = None,
        z: Exact | None = None,
    ) -> None:
        if not isinstance(reflect, bool):
            raise InputError("reflect: expected True or False")
        vars(self).update(
            ratio=exact.optional(ratio, "ratio"),
            shift=None if shift is None else _vector(shift, "shift"),
            fixed_point=None if fixed_point is None else _vector(fixed_point, "fixed_point"),
            degrees=exact.optional(degrees, "degrees"),
            radians=exact.optional(radians, "radians"),
            axis=None if axis is None else _vector(axis, "axis"),
            reflect=reflect,
            mirrors=_rows(mirrors, "mirrors"),
            matrix=None if matrix is None else _rows(matrix, "matrix"),
            z=exact.optional(z, "z"),
        )

    def __repr__(self) -> str:
        return f"Map({', '.join(f'{key}={x!r}' for key, x in vars(self).items() if x)})"


def _vector(values: object, place: str) -> tuple[str, ...]:
    return tuple(exact.formula(value, place) for value in exact.items(values, place))


def _rows(rows: Any, place: str) -> tuple[tuple[str, ...], ...]:
    # A matrix of SymPy's iterates over its entries, and not over its rows.
    listed = rows.tolist() if hasattr(rows, "tolist") else rows
    return tuple(_vector(row, place) for row in exact.items(listed, place))


class System:
    """A list of maps, a name such as "menger", a family such as "gasket:r=0.42", or a path.

    The path is that of a system file or of a certificate.
    `parameters` defines the names that the maps use, or overrides those of a family or a file.
    A file is read once, so a pickled system needs no file.
    """

    def __init__(
        self,
        maps: Iterable[Map] | files.FilePath,
        *,
        parameters: Mapping[str, Exact] | None = None,
        name: str | None = None,
    ) -> None:
        if not isinstance(parameters, Mapping | None):
            raise InputError("parameters: expected a dict from names to values")
        values = [
            (parameter_name(key), exact.formula(value, f"parameter {key}"))
            for key, value in (parameters or {}).items()
        ]
        if isinstance(maps, str | os.PathLike):
            source = source_of(maps)
            for key, value in values:
                source = source.set(key, value)
        else:
            listed = exact.items(maps, "maps")
            found = [member for member in listed if isinstance(member, Map)]
            if len(found) < len(listed):
                raise InputError("maps: expected a list of packcert.Map")
            source = _core.Source.from_maps(found, values)
        self._source = source if name is None else source.label(exact.text(name, "name"))
        for note in self._source.check():
            warnings.warn(note, stacklevel=2)

    @classmethod
    def _of(cls, source: _core.Source) -> "System":
        system = cls.__new__(cls)
        system._source = source
        return system

    def is_same_as(self, other: "SystemLike") -> bool:
        """Whether the two are proved to consist of the same maps, in any order."""
        return self._source.is_same_as(source_of(other))

    def __repr__(self) -> str:
        return self._source.describe()

    def __getstate__(self) -> str:
        return self._source.to_json()

    def __setstate__(self, state: str) -> None:
        self._source = _core.Source.from_json(state)


@runtime_checkable
class _Theorem(Protocol):
    """A `Result`, which stands for the system that it is about."""

    def _subject(self) -> _core.Source: ...


SystemLike: TypeAlias = System | files.FilePath | _Theorem


def source_of(system: object) -> _core.Source:
    """The source, in which a family may still lack a parameter."""
    if isinstance(system, System):
        return system._source
    if isinstance(system, _Theorem):
        return system._subject()
    if isinstance(system, str | os.PathLike):
        return _core.Source.read(files.name(system))
    raise InputError(f"expected a System, a family or a path, not {type(system).__name__}")


def complete_source(system: SystemLike) -> _core.Source:
    """The source of one system, with any warnings about its reading."""
    if isinstance(system, str | os.PathLike):
        system = System(system)
    return source_of(system)


def parameter_name(name: object) -> str:
    """A string, or the name of a symbol of SymPy's."""
    return exact.text(str(name) if getattr(name, "is_Symbol", False) else name, "parameter")
