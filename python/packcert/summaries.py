"""The best bounds that some certificates give, for each system and each measure."""

import json
import os
from collections.abc import Iterable
from typing import Any

from . import _core, exact, files
from .proving import verify
from .results import Result
from .tables import Tabular


class Summary(Tabular):
    """A row for each system, and a column for each measure. `table` makes one."""

    def __init__(self, facts: str, tables: list[str]) -> None:
        self.rows: list[dict[str, Any]] = json.loads(facts)
        """As in the command's JSON, with the index of a certificate in the place of its path."""
        self._formats = tables

    def _tables(self) -> list[str]:
        return self._formats


def table(
    certificates: Iterable[Result | files.FilePath],
    *,
    unit_diameter: bool = False,
    work_limit: int | None = None,
) -> Summary:
    """Tabulates results and certificate files, which are verified. None may be for a range.

    A cell has the best bounds that are proved. One that comes from H <= S <= C <= P is marked.
    """
    is_one = isinstance(certificates, Result | str | os.PathLike)
    given: Iterable[Any] = [certificates] if is_one else exact.items(certificates, "certificates")
    results = [x if isinstance(x, Result) else verify(x, work_limit=work_limit) for x in given]
    return Summary(*_core.summary([result._theorem for result in results], bool(unit_diameter)))
