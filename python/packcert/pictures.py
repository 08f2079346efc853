"""Pictures."""

import warnings
from pathlib import Path

from . import _core, files
from .errors import InputError
from .running import count


class Picture:
    """A drawing in floats. Only the bounds written under it are proved."""

    def __init__(self, picture: _core.Picture) -> None:
        self._picture = picture

    @property
    def svg(self) -> str:
        return self._picture.svg()

    @property
    def reason(self) -> str | None:
        """Why the search for the ball stopped early, if it did."""
        return self._picture.stopped()

    def save(self, path: files.FilePath, *, width: int | None = None) -> None:
        """Writes SVG, PDF or PNG, by the end of the name. `width` is that of a PNG, in pixels."""
        name = files.name(path)
        if Path(name).suffix.lower() not in (".svg", ".pdf", ".png"):
            raise InputError(f"{path}: this format is not written; use .svg, .pdf or .png")
        if warning := self._picture.save(name, count(width, "width")):
            warnings.warn(warning, stacklevel=2)

    def _repr_svg_(self) -> str:
        return self.svg
