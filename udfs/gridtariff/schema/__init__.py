"""Declarations, validation and located problems: all that a model builds on.

Read `declarations`, `model`, `problems` and `collection` first. A typed value is made from a cell
by `cells` and `columns`, and a whole table is checked by `validation`. `own_columns` and
`usual_sizes` warn of what is valid but probably not meant.
"""

from gridtariff.numerics.arrays import Array
from gridtariff.numerics.frames import frame
from gridtariff.schema.declarations import (
    FRACTION,
    Basis,
    Chart,
    Column,
    Date,
    Flag,
    Number,
    Ratio,
    Table,
    Text,
    TimeOfDay,
)
from gridtariff.schema.grouping import in_group
from gridtariff.schema.model import Context, Inputs, Model, Outcome, summarise, summary_table
from gridtariff.schema.problems import InputError, Problem, did_you_mean, some_of

__all__ = [
    "FRACTION",
    "Array",
    "Basis",
    "Chart",
    "Column",
    "Context",
    "Date",
    "Flag",
    "InputError",
    "Inputs",
    "Model",
    "Number",
    "Outcome",
    "Problem",
    "Ratio",
    "Table",
    "Text",
    "TimeOfDay",
    "did_you_mean",
    "frame",
    "in_group",
    "some_of",
    "summarise",
    "summary_table",
]
