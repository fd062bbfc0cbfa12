"""The import log: every row dropped, changed or guessed, where it was, and why."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from gridtariff.numerics.frames import frame
from gridtariff.schema.grid import cell_name
from gridtariff.schema.problems import InputError, Problem
from gridtariff.study.import_tables import ACTIONS, IMPORT_LOG
from gridtariff.study.wording import in_labels


@dataclass(frozen=True)
class Place:
    """Somewhere in an imported file."""

    file: str = ""
    sheet: str = ""
    row: int = 0

    def error(self, message: str, column: int = 0) -> InputError:
        """An error at this place, in Excel's own form: [Book.xlsx]Sheet!C4."""
        message = in_labels(message)
        sheet = f"[{self.file}]{self.sheet}" if self.sheet else self.file
        if self.row and column:
            return InputError(Problem(message, sheet=sheet, cell=cell_name(self.row, column)))
        unit = "row" if self.sheet else "line"
        return InputError(Problem(message, sheet=sheet + f", {unit} {self.row}" * bool(self.row)))


NOWHERE = Place()


def counted(count: int, thing: str) -> str:
    """Such as "1 site" or "1,200 sites"."""
    return f"{count:,} {thing}{'s' * (count != 1)}"


@dataclass
class Log:
    """One import's entries. `table` is the study's table and `item` the key of its row."""

    importer: str
    entries: list[tuple[object, ...]] = field(default_factory=list)

    def dropped(self, table: str, item: str, reason: str, at: Place = NOWHERE) -> None:
        """A row of a file that is not in the study."""
        self._add("dropped", table, item, reason, at)

    def changed(self, table: str, item: str, reason: str, at: Place = NOWHERE) -> None:
        """A value in the study that differs from the file's."""
        self._add("changed", table, item, reason, at)

    def guessed(self, table: str, item: str, reason: str, at: Place = NOWHERE) -> None:
        """A value in the study that no file states."""
        self._add("guessed", table, item, reason, at)

    def note(self, table: str, reason: str, at: Place = NOWHERE) -> None:
        """A headline, which is shown when the import ends."""
        self._add("note", table, "", reason, at)

    def to_do(self, table: str, reason: str, at: Place = NOWHERE) -> None:
        """Work left for the analyst, which is shown when the import ends."""
        self._add("to do", table, "", reason, at)

    @contextmanager
    def optional(self, table: str, what: str) -> Iterator[None]:
        """Read a part that the rest can do without. An error in it becomes a to-do."""
        try:
            yield
        except InputError as error:
            self.to_do(table, f"{what} could not be imported. {error.problems[0]}")

    def _add(self, action: str, table: str, item: str, reason: str, at: Place) -> None:
        row = float(at.row) or np.nan
        self.entries.append(
            (action, table, item, in_labels(reason), at.file, at.sheet, row, self.importer)
        )

    def table(self) -> pd.DataFrame:
        """The entries, with those that most need reading first."""
        entries = sorted(self.entries, key=lambda entry: ACTIONS.index(str(entry[0])))
        names = [column.name for column in IMPORT_LOG.columns]
        return frame({name: [entry[at] for entry in entries] for at, name in enumerate(names)})
