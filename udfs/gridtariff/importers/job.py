"""What an importer is given, and where it puts what it finds."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from gridtariff.importers.finding import Sheet
from gridtariff.importers.log import Log
from gridtariff.importers.questions import Answers, Question
from gridtariff.numerics.frames import frame
from gridtariff.schema.collection import Study
from gridtariff.schema.grid import is_blank
from gridtariff.schema.model import Context, Progress
from gridtariff.schema.problems import InputError, Problem
from gridtariff.study import declarations
from gridtariff.study.example_rows import find_example_rows

Row = Mapping[str, object]


@dataclass
class Job:
    """One import. The importer reads the files and the study, and fills the log and the tables."""

    sheets: Sequence[Sheet]  # of every workbook and CSV
    texts: Sequence[Path]  # the files that are neither, for a kind that reads them
    earlier: Study  # a study given among the files; empty if there was none
    year: int | None  # the year in which the chosen charging year starts
    log: Log
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    parameters: dict[str, object] = field(default_factory=dict)
    answers: Answers = field(default_factory=Answers)  # to the kind's questions
    progress: Progress = Context.progress
    extended: set[str] = field(default_factory=set)  # tables that keep the earlier study's rows

    def add(self, table: str, rows: Iterable[Row], columns: Sequence[str] = ()) -> None:
        """Give the study a table. `columns` orders it, and heads it even if it has no rows."""
        listed = list(rows)
        names = dict.fromkeys([*columns, *(name for row in listed for name in row)])
        self.tables[table] = frame({n: _values([row.get(n) for row in listed]) for n in names})

    def earlier_rows(self, table: str) -> list[Row]:
        """The rows of one of the earlier study's tables, with None for a blank.

        A template's example rows are left out, so that no invented figure joins imported ones.
        """
        rows = self.earlier.get(table, pd.DataFrame()).to_dict("records")
        declared = declarations(self.earlier).get(table)
        invented = set(find_example_rows(self.earlier, declared) if rows and declared else ())
        return [
            {
                str(name): None if is_blank(cell) or pd.isna(cell) else cell
                for name, cell in row.items()
            }
            for position, row in enumerate(rows)
            if position not in invented
        ]

    def keep(self, table: str, key: str, columns: Iterable[str], *, fill: bool = False) -> None:
        """Take these columns from the earlier study, for each row whose key it has.

        With `fill`, take only the cells that this import leaves blank.
        """
        before = {row.get(key): row for row in self.earlier_rows(table)}
        new, kept = self.tables[table], []
        if key == "site_id" and "name" in new:  # a row number, which next year is another site's
            for site, name in zip(new[key], new["name"], strict=True):
                if site in before and (was := before[site].get("name")) not in (None, name):
                    del before[site]
                    self.log.changed(table, site, f'Was "{was}", so nothing is carried over.')
        for column in columns:
            if all(row.get(column) is None for row in before.values()):
                continue
            cells = new[column].tolist() if column in new else [None] * len(new)
            for at, name in enumerate(new[key]):
                if name in before and (not fill or is_blank(cells[at]) or pd.isna(cells[at])):
                    cells[at] = before[name].get(column)
            new[column] = frame({column: _values(cells)})[column]
            kept.append(column)
        if kept:
            reason = (
                f"Where the {key} is the same, {', '.join(kept)} come from {self.earlier.name}."
            )
            self.log.changed(table, "", reason)

    def assume(self, table: str, rows: Iterable[Row], why: str) -> None:
        """Give the study a table that no file states, unless the earlier study has its own."""
        if not len(self.earlier.get(table, ())):
            self.add(table, rows)
            self.log.guessed(table, "", why)

    def earlier_parameter(self, name: str) -> object:
        """The earlier study's value for a parameter, or None."""
        values = (
            row.get("value") for row in self.earlier_rows("parameters") if row.get("name") == name
        )
        return next(values, None)

    def lacks(self, message: str) -> InputError:
        """An error about the files taken together."""
        names = dict.fromkeys([*(s.file for s in self.sheets), *(p.name for p in self.texts)])
        return InputError(Problem(message, sheet=", ".join(names)))


def _values(cells: Sequence[object]) -> object:
    """A column held as a loaded study holds it: a blank is NaN among numbers, "" among text."""
    given = [cell for cell in cells if cell is not None]
    if given and all(isinstance(c, int | float) and not isinstance(c, bool) for c in given):
        return np.array(cells, dtype=float)
    if cells and all(isinstance(cell, bool) for cell in cells):
        return cells
    blank = "" if all(isinstance(cell, str) for cell in given) else None
    return np.fromiter((blank if c is None else c for c in cells), dtype=object, count=len(cells))


@dataclass(frozen=True)
class Kind:
    """One outside format."""

    name: str  # as typed on the command line
    title: str  # for a button
    files: str  # which files to choose, as a sentence
    read: Callable[[Job], None]
    _: KW_ONLY
    suffixes: tuple[str, ...] = (".xlsx", ".xlsm", ".xls", ".csv")  # for a file dialogue
    is_text: Callable[[Path], bool] = lambda _path: False  # a file for `Job.texts`
    takes_year: bool = False
    takes_folders: bool = False  # of its files, since there may be hundreds
    questions: tuple[Question, ...] = ()  # that it asks where its files do not say
    skips_unreadable_sheets: bool = False  # with a to-do, as most of its sheets are not needed
