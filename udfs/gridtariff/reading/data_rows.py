"""Telling a table's rows of data from the totals and notes among them."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from operator import itemgetter

import numpy as np

from gridtariff.numerics.arrays import Array
from gridtariff.schema.cells import CellFaultError, read_cell
from gridtariff.schema.columns import read_column
from gridtariff.schema.declarations import Number, Table
from gridtariff.schema.grid import is_blank

_TOTAL = re.compile(r"(grand |sub-? ?)?totals?:?|sum:?", re.IGNORECASE)
_MENTIONS_TOTAL = re.compile(r"\b(sub)?totals?\b", re.IGNORECASE)
_NOTE = re.compile(r"(sources?|notes?|n\.?b\.?) ?\d?:|\*", re.IGNORECASE)
_WORKING = re.compile(
    r"((grand |sub-? ?)?totals?|sum|average|mean|median|max(imum)?|min(imum)?|count|checks?)\b",
    re.IGNORECASE,
)
_SENTENCE_WORDS = 4
_ROUNDING = 1e-3  # a CSV holds figures as they were shown, so its total may be a little out
Row = Sequence[object]


def is_data(table: Table, declared: Mapping[str, int], row: Row) -> bool:
    """False for a note beside the table, and for a total: a caption with only numbers beside it."""
    words = 0
    found = False
    for name, at in declared.items():
        if at < len(row) and not is_blank(row[at]):
            found = True
            words += not isinstance(table.column(name), Number)
            if words > 1:
                return True
    return found and not _says_total(row)


def resembles_data(table: Table, declared: Mapping[str, int], row: Row) -> bool:
    """Whether a row outside a table would pass for one of its own, and not a note or a working.

    It must fill two columns, and half of those that are required, with values of the right kind.
    """
    readable = set()
    for column in table.columns:
        with suppress(CellFaultError):
            cell = cell_at(row, declared[column.name]) if column.name in declared else None
            if read_cell(column, cell) is not None:
                readable.add(column.name)
    required = {column.name for column in table.columns if column.required}
    if len(readable) < 2 or 2 * len(readable & required) < len(required):
        return False
    if table.key and readable.isdisjoint(table.key) and _are_all_figures(table, readable):
        return False  # figures with no name, such as sums
    caption = str(next(cell for cell in row if not is_blank(cell))).strip()
    is_captioned = _NOTE.match(caption) or _WORKING.match(caption)
    return not is_captioned or (len(required) > 2 and required <= readable)


def _are_all_figures(table: Table, names: set[str]) -> bool:
    return all(isinstance(table.column(name), Number) for name in names)


def _says_total(row: Row) -> bool:
    caption = next(cell for cell in row if not is_blank(cell))
    return bool(_TOTAL.fullmatch(str(caption).strip()))


def footnotes_start(data: Sequence[tuple[int, Row]]) -> int:
    """Where notes begin below the table: lone cells of text that say so, or stand apart."""
    start = len(data)
    for at in range(len(data) - 1, 0, -1):
        number, row = data[at]
        text, *others = (cell for cell in row if not is_blank(cell))
        if others or not isinstance(text, str):
            break
        stands_apart = number > data[at - 1][0] + 1 and len(text.split()) >= _SENTENCE_WORDS
        if stands_apart or _NOTE.match(text.strip()):
            start = at
    return start


def ends_in_a_total(
    table: Table, declared: Mapping[str, int], rows: Sequence[Row], decimal_mark: str
) -> bool:
    """Whether the last row looks like a total, and proves it by adding up."""
    if len(rows) < 2:
        return False
    last = {n: at for n, at in declared.items() if not is_blank(cell_at(rows[-1], at))}
    words = [rows[-1][at] for n, at in last.items() if not isinstance(table.column(n), Number)]
    is_captioned = _says_total(rows[-1]) or (
        len(words) == 1 and _MENTIONS_TOTAL.search(str(words[0]))
    )
    is_unnamed = not words and any(not isinstance(table.column(n), Number) for n in table.key)
    sums, proofs = [], []
    for name, at in last.items() if is_captioned or is_unnamed else ():
        if isinstance(column := table.column(name), Number):
            values, _ = read_column(column, column_at(rows, at), decimal_mark)
            sums.append(np.isclose(np.nansum(values[:-1]), values[-1], rtol=_ROUNDING))
            proofs.append(sums[-1] and np.count_nonzero(values > 0) > 2)
    if is_captioned:
        return any(proofs) or (len(words) == 1 and any(sums) and all(sums))
    return any(proofs) and all(sums)


def cell_at(row: Row, at: int) -> object:
    """A cell of a row that may stop short of it."""
    return row[at] if at < len(row) else None


def column_at(rows: Sequence[Row], at: int) -> Array:
    """The cells at one offset in each row."""
    try:
        return np.fromiter(map(itemgetter(at), rows), dtype=object, count=len(rows))
    except IndexError:  # which is rare enough for the quicker way to be worth trying
        cells = (row[at] if at < len(row) else None for row in rows)
        return np.fromiter(cells, dtype=object, count=len(rows))
