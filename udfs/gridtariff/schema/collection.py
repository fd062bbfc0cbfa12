"""A study's tables, and the results calculated from them."""

from collections.abc import Iterator, Mapping, MutableMapping
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd

from gridtariff.numerics.frames import frame
from gridtariff.schema.declarations import PARAMETERS, Table, Text
from gridtariff.schema.grid import Origin, cell_name, is_blank
from gridtariff.schema.model import Inputs, Model, Outcome
from gridtariff.schema.names import folded
from gridtariff.schema.problems import Problem

WARNINGS = Table(
    "warnings",
    "Warnings",
    "What calculated but deserves a second look.",
    (
        Text("place", "Where", "The sheet, cell, table and row concerned."),
        Text("message", "Warning", "What was found."),
    ),
)


@dataclass(eq=False)
class Study(MutableMapping[str, pd.DataFrame]):
    """Input tables by name, holding the columns that were given. Nothing is checked until it runs.

    A row keeps its link to its cell through its index label, so it may be sorted or filtered.
    """

    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    origins: Mapping[str, Origin] = field(default_factory=dict)
    name: str = ""
    problems: tuple[Problem, ...] = ()  # about the file as a whole
    files: tuple[Path, ...] = ()  # that it was read from, and that no output may replace
    unread: tuple[str, ...] = ()  # the sheets, Excel tables and files that hold none of its tables

    def __getitem__(self, name: str) -> pd.DataFrame:
        return self.tables[name]

    def __setitem__(self, name: str, table: pd.DataFrame) -> None:
        self.tables[name] = table

    def __delitem__(self, name: str) -> None:
        del self.tables[name]

    def __contains__(self, name: object) -> bool:
        return name in self.tables

    def __iter__(self) -> Iterator[str]:
        return iter(self.tables)

    def __len__(self) -> int:
        return len(self.tables)

    def __repr__(self) -> str:
        return f"<Study {self.name!r}: {', '.join(self)}>"

    def with_tables(self, **tables: pd.DataFrame) -> "Study":
        """A study with these tables added or replaced. It shares the others with this one."""
        return replace(self, tables=self.tables | tables)

    def with_parameters(self, **values: object) -> "Study":
        """A study with these parameters overridden."""
        if not values:
            return self
        given = self.get(PARAMETERS.name)
        first = len(self.origin(PARAMETERS.name).rows)
        added = frame({"name": list(values), "value": np.fromiter(values.values(), dtype=object)})
        if given is None or not len(given) or "name" not in given:
            return self.with_tables(parameters=added.set_axis(added.index + first))
        added.index = added.index + max(first, given.index.max() + 1)  # labels with no cell
        overridden = set(map(folded, values))
        kept = given[[folded(str(name)) not in overridden for name in given["name"]]]
        return self.with_tables(parameters=pd.concat([kept.astype(object), added]))

    def origin(self, table: str) -> Origin:
        """Where a table was read; empty for one made in Python."""
        return self.origins.get(table) or Origin()

    def cell(self, table: str, row: int, column: str = "") -> str:
        """The A1 name of the cell behind a row's position and a column, or "" if it has none."""
        origin, label = self.origin(table), self[table].index[row]
        if not isinstance(label, int | np.integer) or not 0 <= label < len(origin.rows):
            return ""
        first = min(origin.columns.values(), default=1)
        return cell_name(origin.rows[int(label)], origin.columns.get(column, first))

    def locate(self, problem: Problem, declared: Mapping[str, Table]) -> Problem:
        """The problem with its sheet, cell and key filled in."""
        if problem.parameter:
            problem = self._in_parameters(problem)
        if problem.sheet or problem.table not in self:
            return problem
        origin, given = self.origin(problem.table), self[problem.table]
        if problem.row is None:
            at = origin.columns.get(problem.column)
            cell = cell_name(origin.heading_row, at) if at else ""
            return replace(problem, sheet=origin.sheet, cell=cell)
        names = declared[problem.table].key if problem.table in declared else ()
        parts = [given[name].iloc[problem.row] for name in names if name in given]
        key = " / ".join(_key_text(p) for p in parts if not is_blank(p) and not pd.isna(p))
        cell = self.cell(problem.table, problem.row, problem.column)
        return replace(problem, sheet=origin.sheet if cell else "", cell=cell, key=key)

    def _in_parameters(self, problem: Problem) -> Problem:
        names = list(self[PARAMETERS.name].get("name", ())) if PARAMETERS.name in self else []
        problem = replace(problem, table=PARAMETERS.name, key=problem.parameter)
        if problem.parameter not in names:
            return problem
        return replace(problem, row=names.index(problem.parameter), column="value")


def _key_text(part: object) -> str:
    text = f"{part:.15g}" if isinstance(part, float) else str(part).removesuffix(" 00:00:00")
    return " ".join(text.split())[:60]


@dataclass(frozen=True)
class ModelRun:
    """One model's part in a calculation."""

    model: Model
    inputs: Inputs
    outcome: Outcome
    key: str  # its outcome's place in the cache; "" if none was kept


@dataclass(frozen=True, eq=False, repr=False)
class DeclaredTables(Mapping[str, pd.DataFrame]):
    """Calculated tables by name, each with its declaration."""

    tables: Mapping[str, pd.DataFrame]
    declarations: Mapping[str, Table]

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self.tables:
            raise KeyError(f"{name!r} is not among these tables: {', '.join(self)}")
        return self.tables[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.tables)

    def __len__(self) -> int:
        return len(self.tables)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {', '.join(self)}>"


@dataclass(frozen=True, eq=False, repr=False)
class Results(DeclaredTables):
    """Result tables by name, keys as columns. `warnings` is among them, as well as here."""

    warnings: tuple[Problem, ...]
    runs: Mapping[str, ModelRun]  # by model name, in the order run
