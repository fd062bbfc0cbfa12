"""Declarations of tables, columns and parameters.

Each is declared once. Reading, validation, headings, drop-downs, number formats and the reference
pages are all driven from here.
"""

import re
from dataclasses import KW_ONLY, dataclass, replace
from enum import Enum
from functools import cached_property
from typing import Final, Literal

from gridtariff.schema.words import spell_out

REQUIRED: Final = "<required>"
FRACTION: Final = "fraction"  # the unit of a share: held as 0.056, shown as 5.6%


class Basis(Enum):
    """How well a rule is sourced. Anything but SOURCED is marked so wherever it is shown."""

    SOURCED = ""
    DERIVED = "derived"
    READING = "project's reading"
    RECALLED = "recalled, not verified"
    INFERRED = "inferred from published charges"


@dataclass(frozen=True)
class Column:
    """A column of a table, a parameter, or a line of a summary.

    A blank cell or an absent column takes `default`; None lets it stay blank. A result column's
    name may hold one `{placeholder}`, which its label and meaning can repeat.
    """

    name: str
    label: str
    meaning: str
    _: KW_ONLY
    unit: str = ""
    source: str = ""  # the paragraph, as in "Sch 18, 9.2"
    basis: Basis = Basis.SOURCED
    default: object = REQUIRED
    group: str = ""  # the heading that a parameter is listed under
    alert: bool = False  # a result to highlight where it is true, or is text and not blank
    worded_by: "Text | None" = None  # the column whose choices fill the placeholder, for its labels

    @property
    def required(self) -> bool:
        return self.default is REQUIRED

    @property
    def heading(self) -> str:
        """The label with its unit."""
        return f"{self.label} ({self.unit})" if self.unit not in ("", FRACTION) else self.label

    @property
    def citation(self) -> str:
        """The paragraph, with a mark if the rule is not read straight from it."""
        return "; ".join(filter(None, (self.source, self.basis.value)))


@dataclass(frozen=True)
class Ratio:
    """The usual size of a figure against the sum of others in its row, or of other parameters."""

    low: float
    high: float
    to: tuple[str, ...]
    called: str = ""  # the sum in words, where its labels would be too many


@dataclass(frozen=True, kw_only=True)
class Number(Column):
    """Held as float64, with NaN for blank.

    A figure beyond a bound is refused. One that is not 0 and whose size, ignoring its sign, is
    outside `usual` or `usual_ratio` gets a warning, as it has probably been typed in another unit.
    """

    minimum: float | None = None
    maximum: float | None = None
    above: float | None = None
    below: float | None = None
    whole: bool = False
    decimals: int | None = None  # shown, never rounded to
    usual: tuple[float, float] | None = None
    usual_ratio: Ratio | None = None


@dataclass(frozen=True, kw_only=True)
class Text(Column):
    """Held as str objects, with "" for blank."""

    choices: tuple[str, ...] = ()
    choice_labels: tuple[str, ...] = ()  # one for each choice, if spelling it out will not do
    refers_to: str = ""  # the table whose one key column must hold this value
    digits: int = 0  # restores the leading zeros that a spreadsheet drops: 11 is "0011"
    in_title: bool = False  # a parameter that says whose charges these are, or for which year
    disputed: bool = False  # a parameter whose choices are rival readings of the methodology
    alternatives: bool = False  # a key whose values are rival methods, never summed together

    def label_of(self, value: str) -> str:
        """A choice in words. Any other value is the analyst's own, and stays as it is."""
        if value not in self.choices:
            return value
        if self.choice_labels:
            return self.choice_labels[self.choices.index(value)]
        return spell_out(value)


@dataclass(frozen=True, kw_only=True)
class Flag(Column):
    """Held as bool, or as True, False and None objects where it may stay blank."""


@dataclass(frozen=True, kw_only=True)
class Date(Column):
    """Held as datetime64[s] with no time zone, with NaT for blank."""

    with_time: bool = False


@dataclass(frozen=True, kw_only=True)
class TimeOfDay(Column):
    """Held as float64 hours after midnight, 0 to 24, with NaN for blank: 16:30 is 16.5."""


@dataclass(frozen=True)
class Chart:
    """A chart of some columns of a result table."""

    title: str
    category: str
    series: tuple[str, ...]
    _: KW_ONLY
    kind: Literal["column", "stacked", "bar", "line"] = "column"
    first_rows: int | None = None  # for a ranked table too long to draw whole
    usual_rows: int | None = None  # how many to allow for, until the table is calculated


@dataclass(frozen=True)
class Payers:
    """Those who pay a table of rates, and the lines of another table that sum what they pay."""

    label: str
    _: KW_ONLY
    revenue_table: str
    revenue_column: str
    items: tuple[str, ...]  # the last part of each line's key


@dataclass(frozen=True)
class Table:
    """An input or result table."""

    name: str
    label: str
    meaning: str
    columns: tuple[Column, ...]
    _: KW_ONLY
    key: tuple[str, ...] = ()
    added_over: str = ""  # a column in which rows with one key may differ, to be added together
    source: str = ""
    optional: bool = False  # an input that may be absent or empty; a result not always given
    shared: bool = False  # an input whose columns join those that another model declares for it
    workings: bool = False  # a result that is a step on the way, not what the analyst came for
    confidential: bool = False  # its rows disclose a customer's commercial data
    charges: tuple[str, ...] = ()  # the result columns that are prices or sums to pay
    payers: Payers | None = None  # gives those who pay them a headline of their own in a comparison
    typical: bool = False  # each row is an average customer, so the first leads and none is summed
    entries: tuple[Column, ...] = ()  # for a table of names and values, what each name means
    charts: tuple[Chart, ...] = ()

    @cached_property
    def _columns(self) -> "_ByName":
        return _ByName(self.columns)

    @cached_property
    def _entries(self) -> "_ByName":
        return _ByName(self.entries)

    def column(self, name: str) -> Column | None:
        """The declaration of a column, if it has one."""
        return self._columns[name]

    def is_charge(self, name: str) -> bool:
        """Whether a column is one of `charges`, which may hold placeholders as its columns do."""
        return _find(tuple(c for c in self.columns if c.name in self.charges), name) is not None

    def entry(self, name: str) -> Column | None:
        """The declaration of a line in a table of names and values, if it has one."""
        return self._entries[name]


class _ByName(dict[str, Column | None]):
    """Declarations, each sought only once, since filling in a placeholder is slow."""

    def __init__(self, declared: tuple[Column, ...]) -> None:
        self.declared = declared

    def __missing__(self, name: str) -> Column | None:
        found = self[name] = _find(self.declared, name)
        return found


def _find(declared: tuple[Column, ...], name: str) -> Column | None:
    for column in declared:
        if column.name == name:
            return column
    for column in declared:
        if "{" not in column.name:
            continue
        if match := re.fullmatch(re.sub(r"\{(\w+)\}", r"(?P<\1>.+)", column.name), name):
            word = column.worded_by.label_of if column.worded_by else str
            words = {key: word(value).replace("_", " ") for key, value in match.groupdict().items()}
            label, meaning = column.label.format(**words), column.meaning.format(**words)
            return replace(column, name=name, label=label, meaning=meaning)
    return None


PARAMETERS = Table(
    "parameters",
    "Parameters",
    "Single values: company figures, constants of the methodology and chosen readings.",
    (
        Text("name", "Parameter", "The parameter's name."),
        Column("value", "Value", "Its value. Blank takes the default.", default=None),
    ),
    key=("name",),
    optional=True,
)
