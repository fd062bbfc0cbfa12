"""The table of parameters: recognising each name and reading its value."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from gridtariff.numerics.arrays import Array
from gridtariff.numerics.frames import frame, list_columns
from gridtariff.schema import dates
from gridtariff.schema.cells import CellFaultError, is_remark, read_cell, shown
from gridtariff.schema.columns import blanks, default_cell
from gridtariff.schema.declarations import PARAMETERS, Column, Table, Text, TimeOfDay
from gridtariff.schema.grid import is_blank
from gridtariff.schema.names import folded, slip_for, spellings
from gridtariff.schema.problems import Problem, did_you_mean
from gridtariff.schema.validation import Validated, checked_column, unknown_references


def tidy_parameters(
    given: pd.DataFrame, declared: Sequence[Column], decimal_mark: str
) -> pd.DataFrame:
    """The table with each recognised parameter under its proper name, and typed if it can be."""
    if not {"name", "value"} <= set(given):
        return given
    known, columns = spellings(declared), {column.name: column for column in declared}
    names = [known.get(folded(str(name)), name) for name in given["name"].tolist()]
    values = given["value"].to_numpy(dtype=object, copy=True)
    for row, name in enumerate(names):
        if name in columns:
            with suppress(CellFaultError):
                value = read_cell(columns[name], values[row], decimal_mark)
                is_time = isinstance(columns[name], TimeOfDay) and isinstance(value, float)
                values[row] = dates.clock_text(value) if is_time else value  # type: ignore[arg-type]
    tidied = {"name": np.fromiter(names, dtype=object), "value": values}
    return frame(dict(list_columns(given)) | tidied)


def read_parameters(
    wanted: Sequence[Column],
    known_names: Sequence[str],
    tables: Mapping[str, Table],
    found: Validated,
    decimal_mark: str,
) -> dict[str, Any]:
    """Each wanted parameter's value or default. Problems are added to `found`."""
    given = found.tables[PARAMETERS.name]
    rows = {name: row for row, name in enumerate(given["name"])}
    for name, row in rows.items():
        if name and name not in known_names:
            found.problems += _unknown(name, given["value"][row], row, wanted, known_names)
    unreadable = {
        p.row for p in found.problems if p.table == PARAMETERS.name and p.column == "value"
    }
    parameters = {}
    for column in wanted:
        at = rows.get(column.name)
        if at is None and not column.required and not getattr(column, "refers_to", ""):
            parameters[column.name] = _scalar(column, default_cell(column))
            continue
        cell = np.array([None]) if at is None else given["value"][at : at + 1]
        values, faults = checked_column(column, cell, decimal_mark)
        if isinstance(column, Text) and column.refers_to in tables:
            faults |= unknown_references(values, column, tables, found)
        if faults and at is None:
            faults[0] = f"is missing. Add it to Parameters. {column.meaning}"
        if at is not None and at in unreadable:
            found.faulty.add((PARAMETERS.name, column.name))
        elif faults:
            found.faulty.add((PARAMETERS.name, column.name))
            found.problems.append(Problem(faults[0], parameter=column.name))
        parameters[column.name] = _scalar(column, values)
    return parameters


def _unknown(
    name: str, value: object, row: int, wanted: Sequence[Column], known_names: Sequence[str]
) -> Iterator[Problem]:
    """An error if the row may be a misnamed parameter, a warning for a remark, none for a title."""
    meant = slip_for(name, wanted)
    if is_blank(value) and not meant:
        return
    choices = {folded(c) for column in wanted if isinstance(column, Text) for c in column.choices}
    is_harmless = not meant and is_remark(value) and folded(str(value)) not in choices
    remedy = "Delete the row, or move it to another sheet."
    remedy = did_you_mean(meant or name, known_names, remedy)
    message = f"{shown(name)} is not a parameter. {remedy}"
    yield Problem(message, PARAMETERS.name, row, "name", warning=is_harmless)


def _scalar(column: Column, values: Array) -> object:
    return None if blanks(column, values)[0] else values.tolist()[0]
