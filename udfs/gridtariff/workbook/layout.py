"""Where things are in a workbook, and how a result table becomes a block of cells.

The writer, the worksheet functions and the Calculate button all follow this, so a workbook looks
the same whichever of them filled it. Rows and columns count from 1, as in Excel.
"""

import math
import re
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from typing import Any, Final

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from gridtariff.numerics.frames import list_columns
from gridtariff.numerics.units import HOURS_PER_DAY
from gridtariff.schema.cells import plain
from gridtariff.schema.collection import Results
from gridtariff.schema.dates import EXCEL_EPOCH
from gridtariff.schema.declarations import Column, Table, TimeOfDay
from gridtariff.schema.grid import cell_name
from gridtariff.study.headlines import headlines

Cell = str | float | bool  # "" is blank: Excel shows None as 0 in a spill
Block = list[list[Cell]]

INDEX_SHEET: Final = "Index"
CHARTS_SHEET: Final = "Charts"
STUDY_NAME: Final = "gt_study"  # the cell on the index that reads the inputs and shows the status
STUDY_CELL: Final = "B4"
HEADLINES: Final = "headlines"  # what GT_TABLE is asked for, to fill the front page
HEADLINES_NAME: Final = "gt_headlines"  # the first of their cells
HEADLINE_ROWS: Final = 11  # always, so that what is below them never blocks their spill
CHECKS_NAME: Final = "gt_checks"  # the status cell of a formula workbook, which has no gt_study
RESULT_PREFIX: Final = "gt_result_"

# Every table's sheet: title, meaning, status or hint, three rows of headings, then the rows.
STATUS_CELL: Final = "B3"  # on a result sheet: a copy of the status, or =gt_study when live
ANCHOR_ROW: Final = 4
ANCHOR_CELL: Final = cell_name(ANCHOR_ROW, 1)
HEADING_ROWS: Final = 3  # label with unit; paragraph; column name
NAMES_ROW: Final = ANCHOR_ROW + HEADING_ROWS - 1
FIRST_ROW: Final = NAMES_ROW + 1

CALCULATED: Final = "Calculated"  # a status that starts otherwise is shown as an error
NOT_CALCULATED: Final = "Not calculated"
NOT_GIVEN: Final = "Not used"

_NOT_IN_A_SHEET_NAME = re.compile(r"[\[\]:*?/\\\x00-\x1f]")
_LONGEST_SHEET_NAME = 31
_INFINITE = "#NUM!"


def result_name(table: str) -> str:
    """The defined name of the cell where a result table's block starts."""
    return RESULT_PREFIX + table


def sheet_name(table: Table) -> str:
    """The table's label if Excel allows it on a tab, or else its name in words."""
    if tab_name(table.label) == table.label:
        return table.label
    return tab_name(table.name.replace("_", " ").capitalize())


def tab_name(text: str) -> str:
    """The text without what Excel forbids in a sheet's name."""
    return _NOT_IN_A_SHEET_NAME.sub(" ", text)[:_LONGEST_SHEET_NAME].strip("' ") or "Sheet"


def shown_columns(table: Table, rows: pd.DataFrame) -> list[Column]:
    """The declaration of each column of these rows. An undeclared one goes by its name."""
    return [
        table.column(str(name)) or Column(str(name), str(name), "")
        for name in rows.columns.tolist()
    ]


def result_block(table: Table, rows: pd.DataFrame | None) -> Block:
    """A result table as cells, headings first. None is a table that the study does not give."""
    if rows is None:
        return notice_block(NOT_GIVEN, "This study has no inputs that call for this table.")
    columns = shown_columns(table, rows)
    if not columns:
        return notice_block(NOT_GIVEN, "This table is empty.")
    body = np.empty(rows.shape, dtype=object)
    for at, (_, values) in enumerate(list_columns(rows)):
        body[:, at] = _as_cells(columns[at], values)
    return [
        [column.heading for column in columns],
        [column.citation for column in columns],
        [column.name for column in columns],
        *body.tolist(),
    ]


def table_cells(columns: Sequence[Column], rows: pd.DataFrame) -> list[list[Cell]]:
    """The cells of each column of a table."""
    pairs = zip(columns, list_columns(rows), strict=True)
    return [column_cells(column, values) for column, (_, values) in pairs]


def headline_block(results: Results | None) -> Block:
    """The front page's figures: label, detail, value and unit. Spare rows are blank."""
    if results is None:
        advice = "Mend what the status says. Check inputs lists every error."
        rows: Block = [[NOT_CALCULATED, advice, "", ""]]
    else:
        figures = headlines(results, most=HEADLINE_ROWS)
        rows = [[one.label, one.detail, as_cell(one.value), one.unit] for one in figures]
    return rows + [["", "", "", ""] for _ in range(HEADLINE_ROWS - len(rows))]


def notice_block(headline: str, detail: str) -> Block:
    """What stands in place of a table. The detail is below the headings, where it has room."""
    return [[headline], [""], [""], [detail]]


def column_cells(column: Column, values: NDArray[Any]) -> list[Cell]:
    """A column's typed values as cells. Dates and times become Excel's numbers of days."""
    cells: list[Cell] = _as_cells(column, values).tolist()
    return cells


def _as_cells(column: Column, values: NDArray[Any]) -> NDArray[Any]:
    if values.dtype.kind == "M":
        values = (values - np.datetime64(EXCEL_EPOCH)) / np.timedelta64(1, "D")
    elif isinstance(column, TimeOfDay) and values.dtype.kind == "f":
        values = values / HOURS_PER_DAY
    if values.dtype.kind not in "fiu":
        if set(map(type, listed := values.tolist())) <= {str, bool}:
            return values
        return np.fromiter(map(as_cell, listed), dtype=object, count=len(listed))
    cells: NDArray[Any] = values + 0.0  # which also turns -0.0 into 0.0
    if not np.isfinite(values).all():
        cells = cells.astype(object)
        cells[np.isnan(values)], cells[np.isinf(values)] = "", _INFINITE
    return cells


def as_cell(value: object) -> Cell:
    """One value of any type as a cell."""
    if (value := plain(value)) is None:
        return ""
    if isinstance(value, bool):
        return value
    if isinstance(value, int | float):
        return value + 0.0 if math.isfinite(value) else _INFINITE
    if isinstance(value, date | time | timedelta):
        return _since_day_zero(value) / timedelta(days=1)
    return str(value)


def _since_day_zero(value: date | time | timedelta) -> timedelta:
    if isinstance(value, timedelta):
        return value
    if isinstance(value, time):
        value = datetime.combine(EXCEL_EPOCH, value)
    elif not isinstance(value, datetime):
        value = datetime.combine(value, time())
    return value.replace(tzinfo=None) - EXCEL_EPOCH
