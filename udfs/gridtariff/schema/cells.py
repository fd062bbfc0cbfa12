"""Reading one cell as its column's declared type."""

import math
import re
from datetime import date, datetime, time, timedelta

import numpy as np
import pandas as pd

from gridtariff.schema import dates, numbers
from gridtariff.schema.declarations import FRACTION, Column, Date, Flag, Number, Text, TimeOfDay
from gridtariff.schema.grid import UNSAVED_FORMULA, CellError, is_blank
from gridtariff.schema.names import folded
from gridtariff.schema.problems import did_you_mean, some_of

ERROR_TEXTS = frozenset(
    "#N/A #VALUE! #REF! #DIV/0! #NAME? #NUM! #NULL! #SPILL! #CALC! #UNSAVED!".split()  # noqa: SIM905
)
_FLAGS = dict.fromkeys(("true", "yes", "y", "t", "1", "1.0"), True)
_FLAGS |= dict.fromkeys(("false", "no", "n", "f", "0", "0.0"), False)
# As a spreadsheet in a continental locale saves them in a CSV.
_FLAGS |= dict.fromkeys(("wahr", "vrai", "waar", "verdadero", "vero", "1,0"), True)
_FLAGS |= dict.fromkeys(("falsch", "faux", "onwaar", "falso", "0,0"), False)
_SHORTENED = re.compile(r"\d([.,]\d+)?E\+\d\d")  # how Excel saves an MPAN in a CSV
_EXACT_DIGITS = 1e15  # Excel keeps 15 significant figures


class CellFaultError(ValueError):
    """Why a cell cannot be read, and the remedy."""


def read_cell(column: Column, cell: object, decimal_mark: str = ".") -> object:
    """The cell's value as the column's type, or None if it is blank."""
    cell = _usable(cell)
    if cell is None:
        return None
    match column:
        case Number():
            return _number(column, cell, decimal_mark)
        case Text():
            return _choice(column, _text(column, cell))
        case Flag():
            return _flag(cell)
        case Date():
            return _date(column, cell)
        case TimeOfDay():
            return _time_of_day(cell)
    return cell


def plain(value: object) -> object:
    """A numpy scalar as Python's own type, and any mark of a missing value as None."""
    if isinstance(value, np.datetime64):
        value = value.astype("datetime64[s]")
    if isinstance(value, np.generic):
        value = value.item()
    return None if value is pd.NA or value is pd.NaT or value != value else value


def _usable(cell: object) -> object:
    if is_blank(cell := plain(cell)):
        return None
    if isinstance(cell, str):
        cell = cell.strip()
        if cell not in ERROR_TEXTS:
            return cell
        cell = CellError(cell)
    if cell == UNSAVED_FORMULA:
        raise CellFaultError(
            "is a formula with no saved value. Open the workbook in Excel, recalculate and save it."
        )
    if isinstance(cell, CellError):
        raise CellFaultError(f"holds the Excel error {cell}. Mend its formula or type a value.")
    return cell


def shown(cell: object) -> str:
    """A cell's content, quoted for a message."""
    text = f"{cell:.12g}" if isinstance(cell, float) else str(cell)
    text = text if len(text) <= 60 else text[:57] + "..."
    return f'"{" ".join(text.split())}"' if isinstance(cell, str) else text


def _number(column: Number, cell: object, decimal_mark: str) -> float:
    if isinstance(cell, str):
        value = _typed_number(column, cell, decimal_mark)
    elif isinstance(cell, int | float) and not isinstance(cell, bool):
        value = float(cell)
    elif isinstance(cell, date | time | timedelta):
        raise CellFaultError(
            f"{cell} is a date or time. Format the cell as a number and retype it."
        )
    else:
        value = math.nan
    if not math.isfinite(value):
        raise CellFaultError(f"{shown(cell)} is not a number. Type the figure alone.")
    return value


def _typed_number(column: Number, text: str, decimal_mark: str) -> float:
    found = numbers.readings(text)
    if not found:
        return math.nan
    if decimal_mark and decimal_mark not in found:
        raise CellFaultError(
            f'{shown(text)} is not a number where the decimal mark is "{decimal_mark}". '
            "Retype it with that mark."
        )
    if not decimal_mark and len(set(found.values())) > 1:
        raise CellFaultError(
            f"{shown(text)} could mean {found['.']} or {found[',']}, as the file does not show "
            "its decimal mark. Remove any thousands separator, or add a trailing 0 to a decimal."
        )
    if "£" in text and not column.unit.startswith("£"):  # as pence, it would be 100 times out
        wanted = "alone" if column.unit in (FRACTION, "", "ratio") else f"in {column.unit}"
        raise CellFaultError(f"{shown(text)} is in pounds. Type the figure {wanted}.")
    value = found[decimal_mark] if decimal_mark else next(iter(found.values()))
    if "%" not in text or column.unit.startswith("%"):
        return float(value)
    if column.unit not in (FRACTION, "", "ratio"):
        raise CellFaultError(f"{shown(text)} is a percentage. Type the figure in {column.unit}.")
    return float(value / 100)


def _text(column: Text, cell: object) -> str:
    if isinstance(cell, bool):
        return str(cell).lower()
    if isinstance(cell, int | float):
        if not abs(cell) < _EXACT_DIGITS:
            raise CellFaultError(
                f"{shown(cell)} has more digits than Excel keeps. Format the cell as text and "
                "retype it."
            )
        cell = f"{cell:.15g}"
    elif isinstance(cell, datetime) and cell.time() == time():
        cell = cell.date()
    text = str(cell)
    if _SHORTENED.fullmatch(text):
        raise CellFaultError(
            f"{shown(text)} has lost digits, as Excel shortens long numbers in a CSV. Restore it "
            "from the original, in a cell formatted as text."
        )
    if text.removesuffix(".0").isdigit():  # an identifier that a program saved as a number
        text = text.removesuffix(".0")
    return text.zfill(column.digits) if column.digits and text.isdigit() else text


def _choice(column: Text, text: str) -> str:
    if not column.choices or text in column.choices:
        return text
    for choice in column.choices:
        if folded(text) in (folded(choice), folded(column.label_of(choice))):
            return choice
    labels = [column.label_of(choice) for choice in column.choices]
    remedy = did_you_mean(text, labels, "Choose one of them.")
    raise CellFaultError(f"{shown(text)} is not one of {some_of(labels, 15)}. {remedy}")


def is_remark(cell: object) -> bool:
    """Whether a cell holds words or a date, and not a figure, a time or a flag."""
    if not isinstance(cell, str):
        return isinstance(cell, date)
    text = cell.strip().lower()
    return not (numbers.readings(text) or text in _FLAGS or dates.hours(text) is not None)


def _flag(cell: object) -> bool:
    if (flag := _FLAGS.get(str(cell).lower())) is None:
        raise CellFaultError(f"{shown(cell)} is neither true nor false. Type TRUE or FALSE.")
    return flag


def _date(column: Date, cell: object) -> datetime:
    value = dates.moment(cell)
    if value is None:
        example = "31/01/2027 17:30, with no time zone" if column.with_time else "31/01/2027"
        raise CellFaultError(f"{shown(cell)} is not a UK date. Type it like {example}.")
    if not column.with_time and value.time() != time():
        raise CellFaultError(f"{value} has a time of day. Give the date alone.")
    return value


def _time_of_day(cell: object) -> float:
    if (value := dates.hours(cell)) is None:
        raise CellFaultError(f"{shown(cell)} is not a time of day. Type it like 16:30.")
    return value
