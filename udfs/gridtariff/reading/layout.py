"""Finding a table in a block of cells: its headings, and the cells under each."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import cast

import numpy as np
import pandas as pd

from gridtariff.numerics.arrays import Array
from gridtariff.numerics.frames import frame
from gridtariff.reading import left_out
from gridtariff.reading.by_column import data_among
from gridtariff.reading.data_rows import (
    Row,
    cell_at,
    column_at,
    ends_in_a_total,
    footnotes_start,
    is_data,
)
from gridtariff.reading.long_csv import LongRows, first_rows, noticed_in, read_body
from gridtariff.schema import dates
from gridtariff.schema.columns import MOST_FAULTS, read_column
from gridtariff.schema.declarations import Column, Number, Table, TimeOfDay
from gridtariff.schema.grid import UNSAVED_FORMULA, Grid, Origin, cell_name, is_blank
from gridtariff.schema.model import Progress
from gridtariff.schema.names import folded, spellings
from gridtariff.schema.numbers import marks_shown
from gridtariff.schema.problems import Problem, some_of

_HEADINGS_WITHIN = 50  # rows that are not blank
_DISPLAY_ONLY = "gt_"  # starts the heading of a column that our workbooks show but never read


def read_table(
    table: Table, grid: Grid, progress: Progress | None = None
) -> tuple[pd.DataFrame, Origin]:
    """A table and where each cell of it came from.

    A column with an unreadable cell is kept as it was typed, for validation to report. The
    analyst's own columns are kept too, under their own headings.
    """
    # Where every row must have two cells that are not figures, data is plain to see by column.
    naming = [c for c in table.columns if c.required and not isinstance(c, Number)]
    is_long = isinstance(grid.rows, LongRows) and len(naming) > 1
    at_hand = first_rows(grid) if is_long else grid.rows
    filled = [(n, row) for n, row in enumerate(at_hand, grid.top) if not all(map(is_blank, row))]
    start = _heading_position(table, [row for _, row in filled[:_HEADINGS_WITHIN]])
    if start is None:
        faults = (_no_headings(table, grid),) if filled else ()
        return pd.DataFrame(), Origin(grid.sheet, problems=grid.problems + faults)
    heading_row, headings = filled[start]
    positions, problems = _positions(table, grid, heading_row, headings)
    declared = {name: at for name, at in positions.items() if table.column(name)}
    data = [(n, row) for n, row in filled[start + 1 :] if is_data(table, declared, row)]
    del data[footnotes_start(data) :]
    if grid.delimited:
        grid = replace(grid, decimal_mark=_decimal_mark(table, declared, data, grid))
    problems += left_out.check_rows_above(table, declared, grid, filled[:start])
    if is_long:
        return _read_by_column(table, grid, heading_row, positions, problems, progress)
    if ends_in_a_total(table, declared, [row for _, row in data], grid.decimal_mark):
        data.pop()
    if grid.delimited:
        problems += _overflows(table, grid, len(headings), data)
    problems += _misleading_formats(table, declared, data, grid)
    rows = [row for _, row in data]
    columns = {
        name: _values(table, name, column_at(rows, at), grid) for name, at in positions.items()
    }
    unheaded = {at: column_at(rows, at) for at in left_out.unheaded_offsets(headings, rows)}
    problems += left_out.check_unheaded_columns(table, declared, grid, heading_row, unheaded)
    rows_left_out = _rows_left_out(positions, filled[start + 1 :], data)
    columns_left_out = [at + grid.left for at in unheaded]
    if around := grid.surroundings:
        problems += left_out.check_rows_below(table, declared, grid, around)
        problems += left_out.check_columns_beside(table, columns, grid, around)
        rows_left_out += around.below
        columns_left_out += around.beside
    origin = Origin(
        grid.sheet,
        heading_row,
        [n for n, _ in data],
        {name: at + grid.left for name, at in positions.items()},
        grid.decimal_mark,
        (*noticed_in(grid), *problems),
        rows_left_out=rows_left_out,
        columns_left_out=columns_left_out,
    )
    return frame(columns), origin


def _read_by_column(
    table: Table,
    grid: Grid,
    heading_row: int,
    positions: Mapping[str, int],
    problems: list[Problem],
    progress: Progress | None,
) -> tuple[pd.DataFrame, Origin]:
    """The rows of a long CSV, by the same rules as `read_table` applies row by row."""
    declared = {name: at for name, at in positions.items() if table.column(name)}
    figures = {at for name, at in declared.items() if isinstance(table.column(name), Number)}
    headings = first_rows(grid)[heading_row - grid.top]
    width = len(headings)
    whole = read_body(grid, heading_row, width, figures, progress)
    is_filled = np.logical_or.reduce([whole.columns[at].is_filled() for at in positions.values()])
    kept = data_among(table, declared, whole, is_filled)
    rows_left_out, body = whole.numbers[is_filled & ~kept].tolist(), whole.take(kept)
    del whole
    too_wide = np.flatnonzero(body.columns[width].is_filled())[:MOST_FAULTS].tolist()
    problems += [_overflow(table, grid, width, row, body.numbers[row]) for row in too_wide]
    unheaded = {
        at: cells.distinct
        for at, cells in body.columns.items()
        if at < width and at not in positions.values() and len(cells.distinct) > 1
        if is_blank(headings[at])
    }
    problems += left_out.check_unheaded_columns(table, declared, grid, heading_row, unheaded)
    columns = {}
    for name, at in positions.items():
        cells, column = body.columns[at], table.column(name)
        values, fault = cells.read(column, grid.decimal_mark) if column else (None, None)
        if values is None or fault or isinstance(column, TimeOfDay):
            values = cells.as_given()
        columns[name] = pd.Series(values, dtype=values.dtype, copy=False)
    origin = Origin(
        grid.sheet,
        heading_row,
        cast("Sequence[int]", body.numbers),
        {name: at + grid.left for name, at in positions.items()},
        grid.decimal_mark,
        (*noticed_in(grid), *problems),
        rows_left_out=rows_left_out,
        columns_left_out=[at + grid.left for at in unheaded],
    )
    return pd.DataFrame(columns, copy=False), origin


def find_headings(table: Table, grid: Grid) -> list[str]:
    """The texts in the row that would be taken for this table's headings, if any would."""
    rows = [row for row in first_rows(grid) if not all(map(is_blank, row))][:_HEADINGS_WITHIN]
    start = _heading_position(table, rows)
    texts = [] if start is None else [str(cell) for cell in rows[start] if not is_blank(cell)]
    return [text for text in texts if not text.startswith(_DISPLAY_ONLY)]


def _rows_left_out(
    positions: Mapping[str, int], filled: Sequence[tuple[int, Row]], data: Sequence[tuple[int, Row]]
) -> list[int]:
    """The totals and notes, but not our own subheadings, which are in columns for display."""
    if len(data) == len(filled):
        return []
    taken = {number for number, _ in data}
    return [
        number
        for number, row in filled
        if number not in taken and not all(is_blank(cell_at(row, at)) for at in positions.values())
    ]


def _heading_position(table: Table, rows: Sequence[Row]) -> int | None:
    """The row that names most columns. Names beat labels, as templates show one above the other."""
    known = spellings(table.columns)
    scores, width = [], max(map(len, rows), default=0)
    for row in rows:
        texts = [cell.strip() for cell in row if isinstance(cell, str)]
        found = {known[key] for text in texts if (key := folded(text)) in known}
        scores.append((len(found), len(found.intersection(texts))))
        if scores[-1] == (width, width):  # which no row can better
            break
    best = max(scores, default=(0, 0))
    return scores.index(best) if best[0] else None


def _no_headings(table: Table, grid: Grid) -> Problem:
    names = some_of(column.name for column in table.columns)
    message = f"has no row of headings. Put {names} in a row above the data."
    return Problem(message, table.name, sheet=grid.sheet)


def _positions(
    table: Table, grid: Grid, heading_row: int, headings: Row
) -> tuple[dict[str, int], list[Problem]]:
    """Each column's offset, by its declared name or else by the analyst's heading."""
    known = spellings(table.columns)
    texts = {at: " ".join(str(h).split()) for at, h in enumerate(headings) if not is_blank(h)}
    by_name = {
        known.get(key) for t in texts.values() if folded(known.get(key := folded(t), "")) == key
    }
    positions: dict[str, int] = {}
    problems = []
    for at, text in texts.items():
        name = known.get(folded(text), text)
        if name in by_name and folded(name) != folded(text):
            name = text  # only a label, and the column is there by name
        if name.startswith(_DISPLAY_ONLY):
            continue
        cell = cell_name(heading_row, at + grid.left)
        if headings[at] == UNSAVED_FORMULA:
            message = "the heading is a formula with no saved value. Recalculate and save in Excel."
            problems.append(Problem(message, table.name, sheet=grid.sheet, cell=cell))
        elif name not in positions:
            positions[name] = at
        elif table.column(name):
            first = cell_name(heading_row, positions[name] + grid.left)
            message = f'"{text}" repeats the heading in {first}. Rename or delete one column.'
            problems.append(Problem(message, table.name, None, name, sheet=grid.sheet, cell=cell))
        else:
            positions[f"{name} ({at + grid.left})"] = at
    return positions, problems


def _decimal_mark(
    table: Table, declared: Mapping[str, int], data: Sequence[tuple[int, Row]], grid: Grid
) -> str:
    """A file's mark, unless only a reference such as 18.2 or a list such as 1,2 suggests it."""
    if grid.decimal_mark and not grid.unusual_mark:
        return grid.decimal_mark
    offsets = [at for name, at in declared.items() if type(table.column(name)) in (Number, Column)]
    shown = marks_shown({str(row[at]) for _, row in data for at in offsets if at < len(row)})
    return shown.pop() if len(shown) == 1 else ""


def _misleading_formats(
    table: Table, declared: Mapping[str, int], data: Sequence[tuple[int, Row]], grid: Grid
) -> Iterator[Problem]:
    """Cells that would be read otherwise than they look."""
    if not (grid.formats.percentages or grid.formats.merged):
        return
    numbers = [number for number, _ in data]
    rows = dict(data)

    def problem(message: str, name: str, number: int) -> Problem:
        cell = cell_name(number, declared[name] + grid.left)
        position = bisect_left(numbers, number)
        return Problem(message, table.name, position, name, sheet=grid.sheet, cell=cell)

    for column in (column for column in table.columns if column.name in declared):
        at = declared[column.name]
        percentages = grid.formats.percentages.get(at + grid.left, ())
        for number in percentages if column.unit.startswith("%") else ():
            if number in rows and isinstance(value := rows[number][at], float) and value:
                message = (
                    f"shows {value * 100:.12g}% but holds {value:.12g}, in a column that is "
                    "already in per cent. Format it as a number and type the one that you mean."
                )
                yield problem(message, column.name, number)
        for left, top, bottom in grid.formats.merged:
            covered = bisect_left(numbers, bottom + 1) - bisect_left(numbers, top)
            if (
                left == at + grid.left
                and covered > 1
                and cell_at(rows.get(top, ()), at) is not None
            ):
                message = "is merged with the rows below. Unmerge it, and fill in each row."
                yield problem(message, column.name, top)


def _overflows(
    table: Table, grid: Grid, width: int, data: Sequence[tuple[int, Row]]
) -> Iterator[Problem]:
    for position, (number, row) in enumerate(data):
        if len(row) > width and not all(map(is_blank, row[width:])):
            yield _overflow(table, grid, width, position, number)


def _overflow(table: Table, grid: Grid, width: int, position: int, number: int) -> Problem:
    return Problem(
        "the row has more values than there are headings, so they may have shifted. Put quotes "
        "round any value that contains the separator.",
        table.name,
        position,
        sheet=grid.sheet,
        cell=cell_name(number, width + grid.left),
    )


def _values(table: Table, name: str, raw: Array, grid: Grid) -> Array:
    if (column := table.column(name)) is None:
        return raw
    values, faults = read_column(column, raw, grid.decimal_mark)
    if faults:
        return raw
    if isinstance(column, TimeOfDay):
        # As a bare number, 0.5 would be read again as Excel's noon.
        return np.array(["" if np.isnan(v) else dates.clock_text(v) for v in values], dtype=object)
    return values
