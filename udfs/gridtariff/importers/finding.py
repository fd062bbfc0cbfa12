"""Finding a table by its headings, wherever it is and whatever its sheet is called."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import cast

from gridtariff.importers.log import Place
from gridtariff.schema.cells import CellFaultError, read_cell
from gridtariff.schema.declarations import Column, Date, Number, Text
from gridtariff.schema.grid import Grid, is_blank
from gridtariff.schema.names import folded

_TEXT, _NUMBER, _DATE = Text("", "", ""), Number("", "", ""), Date("", "", "", with_time=True)
_PENCE, _POUNDS = Number("", "", "", unit="pence"), Number("", "", "", unit="£")
_LONGEST_HEADING = 250  # anything longer is commentary

# A pattern for each field, which must match the whole of a folded heading (see `names.folded`):
# "OHL Length (km)" is matched as "ohllengthkm", and "£/kW" as "gbpperkw".
Headings = Mapping[str, str]


@dataclass(frozen=True, eq=False)
class Sheet:
    """A sheet of a workbook, or a CSV, whose name is then blank."""

    file: str
    name: str
    grid: Grid

    def place(self, position: int | None = None) -> Place:
        """Where the row at a position of the grid is, or else the sheet."""
        return Place(self.file, self.name, 0 if position is None else position + self.grid.top)

    @cached_property
    def words(self) -> list[dict[int, str]]:
        """For each row, its text cells by offset, folded."""
        return [
            {
                at: folded(cell)
                for at, cell in enumerate(row)
                if isinstance(cell, str) and 0 < len(cell) <= _LONGEST_HEADING
            }
            for row in self.grid.rows
        ]

    @cached_property
    def vocabulary(self) -> set[str]:
        """All of `words`, which rules most sheets out without a search of each row."""
        return {word for row in self.words for word in row.values()}


@dataclass(frozen=True)
class Record:
    """One row of a sheet, read by field. A field with no column is blank."""

    sheet: Sheet
    position: int
    columns: Mapping[str, int]

    @property
    def place(self) -> Place:
        return self.sheet.place(self.position)

    def cell(self, field: str) -> object:
        """The cell as it is."""
        row, at = self.sheet.grid.rows[self.position], self.columns.get(field)
        return row[at] if at is not None and at < len(row) else None

    def error(self, field: str, message: str) -> Exception:
        """An error that names a field's cell."""
        at = self.columns.get(field)
        return self.place.error(message, 0 if at is None else at + self.sheet.grid.left)

    def read(self, field: str, declared: Column) -> object:
        """The cell as a declared type, or None if it is blank. A bad cell is a located error."""
        try:
            return read_cell(declared, self.cell(field), self.sheet.grid.decimal_mark)
        except CellFaultError as fault:
            raise self.error(field, str(fault)) from None

    def text(self, field: str) -> str:
        """Text on one line, or ""."""
        return " ".join(str(self.read(field, _TEXT) or "").split())

    def number(self, field: str, blank: float | None = None) -> float:
        """A number. A blank cell is an error unless `blank` says what it stands for.

        It may have a pound sign, unless the field is named as a rate in pence.
        """
        as_typed = _POUNDS if "£" in str(self.cell(field)) else _NUMBER
        value = self.read(field, _PENCE if "_p_per_" in field else as_typed)
        if value is None and blank is None:
            raise self.error(field, "is blank, but a number is needed. Type it in a copy.")
        return cast(float, blank if value is None else value)

    def date(self, field: str) -> datetime | None:
        """A date, or None."""
        return cast("datetime | None", self.read(field, _DATE))


@dataclass(frozen=True)
class Block:
    """A table on a sheet: the position of its headings, its fields' offsets, and where it ends."""

    sheet: Sheet
    position: int
    columns: Mapping[str, int]
    end: int

    @property
    def place(self) -> Place:
        return self.sheet.place(self.position)

    def records(self) -> Iterator[Record]:
        """Each row below the headings that has something in one of the fields."""
        for position in range(self.position + 1, self.end):
            record = Record(self.sheet, position, self.columns)
            if not all(is_blank(record.cell(field)) for field in self.columns):
                yield record

    def above(self, rows: int = 5) -> list[str]:
        """The text above the headings, nearest first, where a title would be."""
        over = self.sheet.grid.rows[max(self.position - rows, 0) : self.position]
        return [cell for row in reversed(over) for cell in row if isinstance(cell, str) and cell]


def find_blocks(
    sheets: Iterable[Sheet], required: Headings, optional: Headings | None = None
) -> list[Block]:
    """Every table that has all the required headings in one row, in any order.

    A table runs to the next such row or to the end of its sheet.
    """
    needed, others = _compiled(required), _compiled(optional or {})
    blocks = []
    for sheet in sheets:
        if not _has_all(sheet.vocabulary, needed):
            continue
        starts = [n for n, words in enumerate(sheet.words) if _has_all(words.values(), needed)]
        for start, end in zip(starts, [*starts[1:], len(sheet.words)], strict=False):
            blocks.append(Block(sheet, start, _offsets(sheet.words[start], needed | others), end))
    return blocks


def only_block(blocks: Sequence[Block], what: str) -> Block | None:
    """The one table of a kind, if there is one. Two are an error, as either might be meant."""
    if len(blocks) > 1:
        first = blocks[0].place
        raise blocks[1].place.error(
            f"is a second {what}; the first is in {first.file} {first.sheet}".rstrip()
            + ". Import one at a time."
        )
    return blocks[0] if blocks else None


def _compiled(headings: Headings) -> dict[str, re.Pattern[str]]:
    return {field: re.compile(pattern) for field, pattern in headings.items()}


def _has_all(words: Iterable[str], patterns: Mapping[str, re.Pattern[str]]) -> bool:
    return all(any(map(pattern.fullmatch, words)) for pattern in patterns.values())


def _offsets(words: Mapping[int, str], patterns: Mapping[str, re.Pattern[str]]) -> dict[str, int]:
    """The first column that matches each field."""
    found = {}
    for field, pattern in patterns.items():
        if matches := [at for at, word in words.items() if pattern.fullmatch(word)]:
            found[field] = matches[0]
    return found
