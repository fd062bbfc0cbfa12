"""What may be published from a study, without giving away any customer's name or data.

Nothing is let through unless a rule here allows it, and the rules read only the declarations.
"""

import re
from collections import ChainMap
from collections.abc import Iterable, Iterator, Mapping, MutableMapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from gridtariff.numerics.frames import list_columns
from gridtariff.numerics.ordering import rank_with_ties
from gridtariff.review.charges import POUNDS
from gridtariff.review.values import Values
from gridtariff.schema import Array, Column, InputError, Number, Table, Text, frame
from gridtariff.schema.collection import WARNINGS, Results, Study
from gridtariff.schema.headlines import Headline
from gridtariff.schema.wording import count
from gridtariff.schema.wording import keys as row_keys
from gridtariff.study import calculate
from gridtariff.study.headlines import headlines

WITHHELD = "withheld"
_NUDGE = 0.01
_DOMINANT = 0.5  # of a total: from this share up, the total is a fair guess at the one value
_TELLING_FIGURES = 3  # a number with fewer, such as 1 or 0.5, could be anybody's
_SHORTEST_NAME = 3

_Nudge = tuple[Results, Results]  # with one number changed a little, and by twice as much


@dataclass(frozen=True, kw_only=True)
class Publication:
    """The tables and parameters that may be published, and the labels of those that may not."""

    parameters: Mapping[str, object]
    inputs: list[tuple[Table, pd.DataFrame]]
    results: list[tuple[Table, pd.DataFrame]]
    headlines: list[Headline]
    left_out: list[str]


def publishable_part(results: Results, cache: MutableMapping[str, Any]) -> Publication:
    """Company-wide inputs, rates under replaced names, and totals that betray no one."""
    values = Values.behind(results)
    secrets = _Secrets(values, results.declarations.values())
    tables = {name: t for name, t in values.declared_tables.items() if count(values.tables[name])}
    inputs = [
        (table, secrets.censored(table, frame(values.tables[name])))
        for name, table in tables.items()
        if name not in secrets.tables
    ]
    shown = [
        *_rates(results, secrets),
        *_totals(results, secrets, list(_nudged(values, secrets, cache))),
    ]
    kept = {table.name for table, _ in (*inputs, *shown)} | {WARNINGS.name}
    every_table = (*tables.values(), *results.declarations.values())
    return Publication(
        parameters={
            name: secrets.censored_value(values.declared_parameters[name], value)
            for name, value in values.parameters.items()
        },
        inputs=inputs,
        results=shown,
        headlines=list(_headlines(results, {table.name: rows for table, rows in shown}, secrets)),
        left_out=[table.label for table in every_table if table.name not in kept],
    )


def _headlines(
    results: Results, published: Mapping[str, pd.DataFrame], secrets: "_Secrets"
) -> Iterator[Headline]:
    """The headlines that a reader could pick out of a table from which nothing is withheld."""
    for headline in headlines(results):
        if headline.confidential or (rows := published.get(headline.table)) is None:
            continue
        is_there = headline.value in np.append(_figures(rows), len(rows))
        if is_there and not rows.isin([WITHHELD]).to_numpy().any():
            detail = secrets.censored_value(Text("detail", "Detail", ""), headline.detail)
            yield replace(headline, detail="" if detail == WITHHELD else headline.detail)


class _Secrets:
    """The input tables that are withheld, and the names and numbers in them."""

    def __init__(self, values: Values, results: Iterable[Table]) -> None:
        self.declared = values.declared_tables
        self.tables = {name for name, table in self.declared.items() if table.confidential}
        # If results by node are confidential, so are the nodes: some are named after customers.
        keys = (table.column(name) for table in results if table.confidential for name in table.key)
        self.tables |= {getattr(key, "refers_to", "") for key in keys} & self.declared.keys()
        while more := {n for n, t in self.declared.items() if self.naming(t)} - self.tables:
            self.tables |= more
        self.columns = [
            (name, column, values.tables[name][column.name])
            for name in sorted(self.tables)
            for column in self.declared[name].columns
        ]
        self.names = {
            words
            for _, column, cells in self.columns
            if _is_free_text(column) and self._stays_private(column)
            for cell in set(cells.tolist())
            for part in (cell, *cell.split(";"))
            if len(words := _words(part)) >= _SHORTEST_NAME
        }
        self.names -= {
            _words(part)
            for name in self.declared.keys() - self.tables
            for key in row_keys(self.declared[name], values.tables[name])
            for part in key.split(" / ")
        }
        self.numbers = {
            digits
            for _, column, cells in self.columns
            if isinstance(column, Number)
            for cell in np.unique(cells[cells != column.default]).tolist()
            if len((digits := _digits(cell)).replace(".", "").rstrip("0")) >= _TELLING_FIGURES
        }

    def _stays_private(self, column: Column) -> bool:
        target = getattr(column, "refers_to", "")
        return not target or target in self.tables

    def naming(self, table: Table) -> list[Column]:
        """The columns of a table that name the rows of a withheld one."""
        hidden = [self.declared[name] for name in self.tables]
        keys = {
            t.key[0]
            for t in hidden
            if len(t.key) == 1 and self._stays_private(t.column(t.key[0]) or t.columns[0])
        }
        return [
            column
            for column in table.columns
            if isinstance(column, Text)
            and _is_free_text(column)
            and (column.refers_to in self.tables or (column.name in keys and not column.refers_to))
        ]

    def censored_value(self, column: Column, value: object) -> object:
        """A value, unless it is text that mentions a withheld name."""
        if not isinstance(value, str) or not value or (isinstance(column, Text) and column.choices):
            return value
        words = _words(value).split()
        runs = {" ".join(words[a:b]) for b in range(len(words) + 1) for a in range(b)}
        refers = getattr(column, "refers_to", "") in self.tables
        return WITHHELD if refers or not runs.isdisjoint(self.names) else value

    def censored(self, table: Table, rows: pd.DataFrame) -> pd.DataFrame:
        """A table without any text that mentions a withheld name. A summary's words are ours."""
        columns = dict(list_columns(rows))
        for name in ["value"] if table.entries else list(columns):
            own = table.name not in self.declared and name in table.key  # such as a method or zone
            if columns[name].dtype == object and (column := table.column(name)) and not own:
                cells = (self.censored_value(column, cell) for cell in columns[name])
                columns[name] = np.fromiter(cells, dtype=object)
                if WITHHELD in columns[name] and name not in (*table.key, "value"):
                    del columns[name]  # a zone named after a station still has its number
        return frame(columns)


def _is_free_text(column: Column) -> bool:
    return isinstance(column, Text) and not column.choices


def _words(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", text.casefold()))


def _digits(number: float) -> str:
    """A number's figures whatever its sign, and whether it is in kW, MW or GW."""
    if not number or not np.isfinite(number):
        return ""
    figures, _, power = f"{abs(number):.9e}".partition("e")
    return f"{float(figures) * 10 ** (int(power) % 3):.7f}".rstrip("0")


def _rates(results: Results, secrets: _Secrets) -> Iterator[tuple[Table, pd.DataFrame]]:
    """Tables of rates. A study whose rates are all confidential gives its first, such as nodes'."""
    priced = [t for t in results.declarations.values() if _rate_names(t, results[t.name])]
    for table in [table for table in priced if not table.confidential] or priced[:1]:
        rows = results[table.name]
        if table.confidential or secrets.naming(table):
            yield _anonymous(table, rows, secrets)
        elif table.typical:  # averages of volumes that are published too
            yield table, secrets.censored(table, rows)
        else:
            texts = [str(n) for n in rows if isinstance(table.column(str(n)), Text)]
            yield table, secrets.censored(table, rows[texts + _rate_names(table, rows)])


def _rate_names(table: Table, rows: pd.DataFrame) -> list[str]:
    columns = (table.column(str(name)) for name in rows if table.is_charge(str(name)))
    return [column.name for column in columns if column and column.unit not in POUNDS]


def _anonymous(table: Table, rows: pd.DataFrame, secrets: _Secrets) -> tuple[Table, pd.DataFrame]:
    """Only the keys and rates, in order of the rates, so that not even a row's place is a clue."""
    keys = [column for column in table.columns if column.name in table.key]
    hidden = [c for c in keys if c in secrets.naming(table)] or [
        c for c in keys if _is_free_text(c)
    ]
    rates = _rate_names(table, rows)
    others = [column.name for column in keys if column not in hidden]
    ranks = {name: rank_with_ties(rows[name]) for name in rates}
    rows = rows.loc[rows.assign(**ranks).sort_values([*others, *rates], kind="stable").index]
    columns: dict[str, Any] = {}
    for column in keys:
        columns[column.name] = rows[column.name].to_numpy()
        if column in hidden:
            noun = column.label.split()[0]
            columns[column.name] = [f"{noun} #{n + 1}" for n in pd.factorize(rows[column.name])[0]]
    meaning = f"{table.meaning} Names are replaced, and the rows are in order of their rates."
    shown = frame(columns | {name: rows[name].to_numpy() for name in rates})
    return replace(table, meaning=meaning, charts=()), shown


def _nudged(values: Values, secrets: _Secrets, cache: MutableMapping[str, Any]) -> Iterator[_Nudge]:
    """For each withheld number that dominates its column, the results if it were a little off."""
    for table, column, cells in secrets.columns:
        if (
            not isinstance(column, Number)
            or column.whole
            or not secrets.declared[table].confidential
        ):
            continue
        sizes = np.abs(np.nan_to_num(np.where(cells == column.default, 0, cells)))
        for row in np.flatnonzero((sizes > 0) & (sizes >= _DOMINANT * sizes.sum())).tolist():
            for step in (-_NUDGE, _NUDGE):  # one of them may break a bound
                with suppress(InputError):
                    once, twice = (
                        _scaled(values, table, column.name, row, 1 + n * step) for n in (1, 2)
                    )
                    yield (
                        calculate(once, cache=ChainMap({}, cache)),
                        calculate(twice, cache=ChainMap({}, cache)),
                    )
                    break


def _scaled(values: Values, table: str, column: str, row: int, factor: float) -> Study:
    cells = values.tables[table][column].copy()
    cells[row] *= factor
    tables = {**values.tables, table: {**values.tables[table], column: cells}}
    return replace(values, tables=tables).study()


def _totals(
    results: Results, secrets: _Secrets, nudges: list[_Nudge]
) -> Iterator[tuple[Table, pd.DataFrame]]:
    """Company-wide results, less each figure from which one withheld number could be found."""
    for name, table in results.declarations.items():
        hidden = table.confidential or table.workings or table.charges or secrets.naming(table)
        if hidden or table is WARNINGS:
            continue
        rows, figures = secrets.censored(table, results[name]), _figures(results[name])
        exposed = np.isin(np.vectorize(_digits, [object])(figures), list(secrets.numbers))
        for nudge in nudges:
            exposed |= _betraying(figures, *(_figures(run.get(name)) for run in nudge))
        if not exposed.any():
            yield table, rows
        elif table.entries and exposed.sum() < len(rows) / 2:
            cells = np.where(exposed.any(axis=1), WITHHELD, rows["value"].to_numpy(dtype=object))
            yield table, rows.assign(value=cells)


def _betraying(figures: Array, once: Array, twice: Array) -> Array:
    """If a nudged number makes up half or more of any figure: all that move with it at all.

    The others go too, as a withheld part could be had by subtracting them from their total. A
    rounding error is told from a real part by not moving twice as far for twice the nudge.
    """
    if not figures.shape == once.shape == twice.shape:
        return np.ones(figures.shape, dtype=bool)
    shift, size = once - figures, np.abs(figures)
    moves = np.abs(shift) > 1e-12 * size + 1e-6
    steadily = np.abs(twice - once - shift) < 0.1 * np.abs(shift)
    in_step = np.abs(shift) / _NUDGE
    follows = moves & steadily & (in_step > 0.99 * _DOMINANT * size) & (in_step < 1.01 * size)
    return np.asarray(moves & follows.any())


def _figures(rows: pd.DataFrame | None) -> Array:
    cells = np.empty(0) if rows is None else rows.to_numpy(dtype=object)
    return np.asarray(np.vectorize(lambda c: c if type(c) is float else np.nan, [float])(cells))
