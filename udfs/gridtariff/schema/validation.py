"""Checking a study's tables against their declarations, finding every problem in one pass."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import islice

import numpy as np

from gridtariff.numerics.arrays import Array
from gridtariff.numerics.frames import list_columns
from gridtariff.numerics.repeats import find_repeats
from gridtariff.schema.cells import shown
from gridtariff.schema.collection import Study
from gridtariff.schema.columns import (
    MOST_FAULTS,
    Faults,
    blanks,
    default_cell,
    out_of_bounds,
    read_column,
    with_default,
)
from gridtariff.schema.declarations import Column, Table, Text
from gridtariff.schema.memo import NO_MEMO, Memo
from gridtariff.schema.model import TypedColumns
from gridtariff.schema.names import slip_for
from gridtariff.schema.problems import Problem, did_you_mean, some_of

_LONG = 100_000  # rows, beyond which an absent column is not worth its memory
_MOST_SUGGESTIONS = 20  # for one column: each costs a search of every key


@dataclass
class Validated:
    """Typed tables with their defaults, the columns that cannot be relied on, and why."""

    tables: dict[str, dict[str, Array]] = field(default_factory=dict)
    faulty: set[tuple[str, str]] = field(default_factory=set)
    problems: list[Problem] = field(default_factory=list)

    def include(self, part: "Validated") -> None:
        """Add what was found of some other tables or columns."""
        self.tables |= part.tables
        self.faulty |= part.faulty
        self.problems += part.problems

    def report(self, table: str, column: str, faults: Faults) -> None:
        """Record a column's bad rows."""
        if faults:
            self.faulty.add((table, column))
            rows = sorted(faults)[:MOST_FAULTS]
            if len(rows) == MOST_FAULTS:
                faults[rows[-1]] += " Any more faults in this column are not listed."
            self.problems += [Problem(faults[row], table, row, column) for row in rows]


def validate(study: Study, tables: Sequence[Table], memo: Memo = NO_MEMO) -> Validated:
    """Type these tables of a study and check their cells, keys and references."""
    found = Validated()
    for table in tables:
        found.include(memo.recall("validate", [table], partial(_validate_alone, study, table)))
    declared = {table.name: table for table in tables}
    for table in tables:
        for column in table.columns:
            if isinstance(column, Text) and column.refers_to in declared:
                check = partial(_check_references, table, column, declared, found)
                both = [table, declared[column.refers_to]]
                found.include(memo.recall(f"references of {column.name}", both, check))
    return found


def _validate_alone(study: Study, table: Table) -> Validated:
    found = Validated()
    _read(study, table, found)
    _check_key(study, table, found)
    return found


def _check_references(
    table: Table, column: Text, declared: Mapping[str, Table], found: Validated
) -> Validated:
    values, part = found.tables[table.name][column.name], Validated()
    part.report(table.name, column.name, unknown_references(values, column, declared, found))
    return part


def _read(study: Study, table: Table, found: Validated) -> None:
    given, origin = study.get(table.name), study.origin(table.name)
    count = 0 if given is None else len(given)
    found.problems += origin.problems
    unreadable = any(not problem.warning for problem in origin.problems) and not count
    if unreadable or not (count or table.optional):
        found.faulty |= {(table.name, column.name) for column in table.columns}
        found.problems += [] if unreadable else [_missing(table, absent=given is None)]
    cells = {} if given is None or not count else dict(list_columns(given))
    for problem, column_name in _heading_problems(table, list(cells)) if count else ():
        found.problems.append(problem)
        found.faulty.add((table.name, column_name))
    typed = found.tables[table.name] = TypedColumns()
    for column in table.columns:
        if column.name in cells:
            values, faults = checked_column(column, cells[column.name].copy(), origin.decimal_mark)
            found.report(table.name, column.name, faults)
        else:
            values = default_cell(column)
            values = np.broadcast_to(values, count) if count > _LONG else values.repeat(count)
        typed[column.name] = values
        values.flags.writeable = False


def checked_column(column: Column, cells: Array, decimal_mark: str) -> tuple[Array, Faults]:
    """A column's typed values with its default filled in, and what is wrong with any of them."""
    values, faults = read_column(column, cells, decimal_mark)
    if column.required:
        for row in blanks(column, values).nonzero()[0][:MOST_FAULTS].tolist():
            faults.setdefault(row, f"is blank, and needs a value. {column.meaning}")
    faults |= dict(islice(out_of_bounds(column, values), MOST_FAULTS))
    return with_default(column, values), faults


def _missing(table: Table, absent: bool) -> Problem:
    needed = some_of((column.heading for column in table.columns if column.required), 12)
    if absent:
        message = f"is missing. Press Add table, or add a sheet or CSV with the columns {needed}."
    else:
        message = f"has no rows. Fill it in: {table.meaning}"
    return Problem(message, table.name)


def _heading_problems(table: Table, given: Sequence[str]) -> Iterator[tuple[Problem, str]]:
    """Misspelt and missing columns, each with the declared column that it spoils."""
    absent = {column.name: column for column in table.columns if column.name not in given}
    for heading in given:
        if absent and not table.column(heading) and (meant := slip_for(heading, absent.values())):
            message = (
                f'the heading {shown(heading)} is not recognised. Did you mean "{meant}"? If the '
                "column is your own, give it a less similar name."
            )
            yield Problem(message, table.name, None, heading), absent.pop(meant).name
    for name, column in absent.items():
        if column.required:
            message = f'has no column "{name}". Add it: {column.meaning}'
            yield Problem(message, table.name), name


def _check_key(study: Study, table: Table, found: Validated) -> None:
    typed = found.tables[table.name]
    parts = [typed[name] for name in table.key]
    if table.added_over and any(typed[table.added_over]):
        parts.append(typed[table.added_over])
    rows, first_rows = find_repeats(parts)
    if not len(rows):
        return
    complete = np.ones(len(rows), dtype=bool)
    for column in table.columns:
        if column.name in table.key and (table.name, column.name) in found.faulty:
            complete &= ~blanks(column, typed[column.name][rows])
    key_labels = " and ".join(c.label for c in table.columns if c.name in table.key)
    remedy = "Rename or delete one row."
    if part := table.column(table.added_over):
        remedy = f"To add the readings, give each row its own {part.label}. If not, delete one."
    faults = {}
    for row, first in islice(zip(rows[complete], first_rows[complete], strict=True), MOST_FAULTS):
        where = study.cell(table.name, first, table.key[0]) or f"row {first + 1}"
        faults[int(row)] = f"repeats the {key_labels} in {where}. {remedy}"
    found.report(table.name, table.key[0], faults)


def unknown_references(
    values: Array, column: Text, declared: Mapping[str, Table], found: Validated
) -> Faults:
    """The rows that name something missing from the table that the column refers to."""
    target = declared[column.refers_to]
    known = set(found.tables[target.name][target.key[0]].tolist())
    known.discard("")
    if not known and (target.name, target.key[0]) in found.faulty:
        return {}
    names = values.tolist()
    unknown = set() if known.issuperset(names) else set(names) - known - {""}
    remedy = f"Add it to {target.label} or correct it."
    remedies: dict[str, str] = {}
    faults = {}
    for row, name in enumerate(names if unknown else ()):
        if name in unknown:
            if name not in remedies and len(remedies) < _MOST_SUGGESTIONS:
                remedies[name] = did_you_mean(name, sorted(known), remedy)
            faults[row] = f"{shown(name)} is not in {target.label}. {remedies.get(name, remedy)}"
    return faults
