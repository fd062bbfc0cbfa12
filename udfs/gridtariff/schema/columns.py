"""Reading a whole column as its declared type, and checking it against its declaration."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import infer_dtype

from gridtariff.numerics.arrays import Array
from gridtariff.numerics.repeats import number_distinct
from gridtariff.schema.cells import ERROR_TEXTS, CellFaultError, read_cell
from gridtariff.schema.declarations import FRACTION, Column, Date, Flag, Number, Text, TimeOfDay

Faults = dict[int, str]  # a message for each bad row
MOST_FAULTS = 1000  # listed for one column, which may have millions of rows
_LONG = 5000  # cells, above which it pays to find the distinct ones first


def read_column(column: Column, cells: Array, decimal_mark: str = ".") -> tuple[Array, Faults]:
    """Typed values, blank where a cell is blank or bad. Typed input passes straight through."""
    if (ready := _already_typed(column, cells)) is not None:
        return ready, {}
    # pandas would take TRUE for the same cell as 1, so only text and figures are gathered.
    if len(cells) > _LONG and set(map(type, cells)) <= {str, float, type(None)}:
        codes, distinct = pd.factorize(cells, use_na_sentinel=False)
        values, faults = _read_each(column, distinct, decimal_mark)
        rows = np.flatnonzero(np.isin(codes, list(faults)))[:MOST_FAULTS].tolist()
        return values[codes], {row: faults[codes[row]] for row in rows}
    return _read_each(column, cells, decimal_mark)


def _read_each(column: Column, cells: Array, decimal_mark: str) -> tuple[Array, Faults]:
    values: list[object] = []
    faults: Faults = {}
    seen: dict[str | None, object] = {}
    for row, cell in enumerate(cells):
        try:
            if type(cell) is not str and cell is not None:
                values.append(read_cell(column, cell, decimal_mark))
                continue
            if cell not in seen:
                seen[cell] = read_cell(column, cell, decimal_mark)
            values.append(seen[cell])
        except CellFaultError as fault:
            faults[row] = str(fault)
            values.append(None)
    return typed_array(column, values), faults


def _already_typed(column: Column, cells: Array) -> Array | None:
    """The cells as the column's type, if none of them needs reading."""
    kind = cells.dtype.kind
    if isinstance(column, Text) and kind == "O" and infer_dtype(cells, skipna=False) == "string":
        return cells if _is_clean_text(column, cells) else None
    if kind == "O":
        return _type_plain_objects(column, cells)
    if isinstance(column, Number) and kind in "fiu":
        return None if np.isinf(cells).any() else cells.astype(float, copy=False)
    if isinstance(column, Date) and kind == "M":
        fits = (
            column.with_time or ((cells == cells.astype("datetime64[D]")) | np.isnat(cells)).all()
        )
        return cells.astype("datetime64[s]", copy=False) if fits else None
    return cells if isinstance(column, Flag) and kind == "b" else None


def _type_plain_objects(column: Column, cells: Array) -> Array | None:
    """As Excel sends a column: all of one type, but with None for an empty cell."""
    types = set(map(type, listed := cells.tolist()))
    if not (filled := types - {type(None)}):
        return typed_array(column, listed[:1]).repeat(len(listed))
    if isinstance(column, Number) and filled == {float}:
        return _already_typed(column, cells.astype(float))
    if isinstance(column, Flag) and filled == {bool}:
        return typed_array(column, listed)
    if isinstance(column, Text) and filled == {str}:
        return _already_typed(column, typed_array(column, listed))
    return None


def _is_clean_text(column: Text, cells: Array) -> bool:
    texts = set((number_distinct(cells)[1] if len(cells) > _LONG else cells).tolist())
    if column.choices:
        return texts <= {*column.choices, ""}
    if column.digits or not texts.isdisjoint(ERROR_TEXTS):
        return False
    listed = list(texts)
    joined = "\n".join(listed) + "\n"
    return ".0\n" not in joined and "E+" not in joined and list(map(str.strip, listed)) == listed


def typed_array(column: Column, values: list[Any]) -> Array:
    """Values that `read_cell` gave, as the array that the column's type is held in."""
    if isinstance(column, Number | TimeOfDay):
        return np.array(values, dtype=float)
    if isinstance(column, Date):
        return np.array(values, dtype="datetime64[s]")
    if isinstance(column, Flag) and None not in values:
        return np.array(values, dtype=bool)
    if isinstance(column, Text):
        values = ["" if value is None else value for value in values]
    return np.fromiter(values, dtype=object, count=len(values))


def blanks(column: Column, values: Array) -> Array:
    """Which typed values are blank."""
    if values.dtype.kind in "fM":
        return np.asarray(np.isnan(values))
    if values.dtype.kind == "b":
        return np.zeros(len(values), dtype=bool)
    return np.asarray(values == ("" if isinstance(column, Text) else None), dtype=bool)


def with_default(column: Column, values: Array) -> Array:
    """Typed values with the column's default in place of blanks."""
    if isinstance(column, Flag) and column.default is None:
        return values.astype(object)
    if column.required or column.default is None:
        return values
    blank = blanks(column, values)
    if blank.any():
        values = values.copy()
        values[blank] = column.default
    return values.astype(bool) if isinstance(column, Flag) else values


@lru_cache(maxsize=4096)
def default_cell(column: Column) -> Array:
    """What a column holds where nothing is typed, as an array of one that must not be changed."""
    return with_default(column, typed_array(column, [None]))


def out_of_bounds(column: Column, values: Array) -> Iterator[tuple[int, str]]:
    """The rows whose numbers break the column's bounds, each with its message."""
    if not isinstance(column, Number):
        return
    rules = (
        (column.minimum, np.less, "at least"),
        (column.above, np.less_equal, "above"),
        (column.maximum, np.greater, "at most"),
        (column.below, np.greater_equal, "below"),
    )
    for bound, breaks, words in rules:
        if bound is None:
            continue
        for row in breaks(values, bound).nonzero()[0].tolist():
            value, remedy = values[row], "Correct the figure."
            if column.unit == FRACTION and value > 0 and not breaks(value / 100, bound):
                remedy = (
                    f"If you mean {value:.12g} per cent, type {value:.12g}% or {value / 100:g}."
                )
            elif column.unit == "pu" and value > 0 and not breaks(value / 100, bound):
                remedy = f"If that is per cent, type {value / 100:g} per unit."
            yield row, f"{value:.12g} must be {words} {bound:.12g}. {remedy}"
    if column.whole:
        for row in (values % 1 > 0).nonzero()[0].tolist():
            yield row, f"{values[row]:.12g} must be a whole number. Correct the figure."
