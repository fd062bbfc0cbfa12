"""An input table as columns of cells, with what cannot be read left for the analyst to mend."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, time, timedelta

import numpy as np
import pandas as pd
from pandas.api.types import infer_dtype

from gridtariff.numerics.arrays import Array
from gridtariff.numerics.frames import list_columns
from gridtariff.schema.cells import CellFaultError, read_cell
from gridtariff.schema.columns import read_column
from gridtariff.schema.declarations import Column, Date, Table, Text
from gridtariff.schema.grid import Origin
from gridtariff.schema.names import slip_for
from gridtariff.workbook import headings, layout
from gridtariff.workbook.layout import FIRST_ROW, NAMES_ROW, Cell

_LONGEST_HEADER = 250  # Excel allows 255, and a repeated header gains a number
_READ_AS_MARK_UP = re.compile(r"^<(?=r>)|_(?=x[0-9A-Fa-f]{4}_)")  # a header must match its cell
_FEW_COLUMNS, _FEW_SPARE = 8, 2  # so few are no clutter, and are not folded away


@dataclass(frozen=True)
class InputTable:
    """A table as it will be written. Unused optional columns come last and are folded away."""

    table: Table
    columns: Sequence[Column]
    cells: Sequence[Sequence[Cell]]  # by column
    folded: int = 0

    @property
    def rows(self) -> int:
        return len(self.cells[0])

    def origin(self) -> Origin:
        """Where its cells will be."""
        return Origin(
            layout.sheet_name(self.table),
            NAMES_ROW,
            range(FIRST_ROW, FIRST_ROW + self.rows),
            {column.name: at for at, column in enumerate(self.columns, 1)},
        )


def arrange(
    table: Table, given: pd.DataFrame | None, decimal_mark: str = ".", *, fold: bool = True
) -> InputTable:
    """The declared columns in order, then the analyst's own, then those left to their defaults."""
    given = pd.DataFrame() if given is None else given
    values = dict(list_columns(given))
    own = [name for name in values if not table.column(name)]
    absent = [column for column in table.columns if column.name not in values]
    # A blank column under the right name would silence the error about a misspelt one.
    misspelt = {slip_for(name, absent) for name in own}
    blank: list[Cell] = [""] * len(given)
    cells = {
        c.name: typed_cells(c, values[c.name], decimal_mark) if c.name in values else blank
        for c in table.columns
        if c.name not in misspelt
    }
    declared = [column for column in table.columns if column.name in cells]
    spare = [c for c in declared if not c.required and cells[c.name] == blank]
    if not (fold and len(given) and len(declared) > _FEW_COLUMNS and len(spare) > _FEW_SPARE):
        spare = []
    used = [column for column in declared if column not in spare]
    extra = []
    for column, name in zip(own_columns(own, list(cells)), own, strict=True):
        extra.append(_dated(column, values[name]))
        cells[column.name] = typed_cells(extra[-1], values[name], decimal_mark)
    columns = [*used, *extra, *spare]
    return InputTable(table, columns, [cells[column.name] for column in columns], len(spare))


def own_columns(names: Sequence[str], taken: Sequence[str]) -> list[Column]:
    """The analyst's columns, under headers that Excel accepts: short, and unlike in any case."""
    seen = {name.casefold() for name in taken}
    columns = []
    for name in names:
        printable = "".join(letter if letter.isprintable() else " " for letter in name)
        plain = _READ_AS_MARK_UP.sub(r"\g<0> ", printable.strip())
        header = stem = headings.shortened(plain or "Column", _LONGEST_HEADER)
        count = 1
        while header.casefold() in seen:
            count += 1
            header = f"{stem} ({count})"
        seen.add(header.casefold())
        columns.append(Column(header, header, "", default=None))
    return columns


def _dated(column: Column, values: Array) -> Column:
    """One of the analyst's columns, declared as dates if that is all it holds."""
    if infer_dtype(values) not in ("datetime64", "datetime", "date"):
        return column
    timed = any(cell % 1 for cell in layout.column_cells(column, values) if isinstance(cell, float))
    return Date(column.name, column.label, "", default=None, with_time=timed)


def typed_cells(column: Column, values: Array, decimal_mark: str = ".") -> list[Cell]:
    """A column's cells, with any that cannot be read left for the analyst to mend."""
    if type(column) is Column:
        return [as_given(value) for value in values]
    typed, faults = read_column(column, values, decimal_mark)
    cells = layout.column_cells(column, typed)
    for row in faults:
        cells[row] = _still_faulty(column, values[row])
    return cells


def as_given(value: object) -> Cell:
    """A value of no declared type. A date goes as text, since its number would be misread."""
    cell = layout.as_cell(value)
    dated = cell != "" and isinstance(value, date | time | timedelta)
    return str(value).removesuffix(" 00:00:00") if dated else cell


def _still_faulty(column: Column, value: object) -> str:
    """A bad cell as text that stays bad. "1,234" was in doubt in its CSV, but is not in Excel."""
    text = f"{value:.15g}" if isinstance(value, float) else str(value)
    try:
        read_cell(column, text)
    except CellFaultError:
        return text
    return "#VALUE!" if isinstance(column, Text) else f"{text} (unreadable)"


def typed_cell(column: Column, value: object, decimal_mark: str = ".") -> Cell:
    """One value as `typed_cells` would write it."""
    return typed_cells(column, np.fromiter([value], dtype=object), decimal_mark)[0]
