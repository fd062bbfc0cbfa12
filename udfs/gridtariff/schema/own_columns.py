"""Telling an input under the analyst's own heading from a column of their own notes."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np
import pandas as pd

from gridtariff.numerics.arrays import Array
from gridtariff.numerics.frames import list_columns
from gridtariff.schema.cells import plain, shown
from gridtariff.schema.columns import read_column
from gridtariff.schema.declarations import Column, Date, Flag, Number, Table, Text
from gridtariff.schema.grid import is_blank
from gridtariff.schema.names import folded, slip_for, spellings
from gridtariff.schema.problems import Problem

_OWN_HEADING = re.compile(r"\W*(notes?|comments?|remarks?|checks?|my|own)(?![a-z])", re.IGNORECASE)
_UNIT = re.compile(r"[kmgt]?(?P<quantity>varh|var|wh|va|w)|kv|km|pu")
_EMPTY_WORDS = frozenset(
    "a an and at by for from gbp id in is no of on or p pct per the to year".split()  # noqa: SIM905
)
_STEM_LETTERS = 5  # enough for "restricted" to meet "restriction"
_SAMPLED_CELLS = 200
_LEAST_READABLE = 0.8  # of a column's cells, since a few may say "n/a"


def check_own_columns(table: Table, given: pd.DataFrame, in_full: Table) -> Iterator[Problem]:
    """Warn of each undeclared column that looks meant for a declared one that is left empty.

    `in_full` also has the columns of any model that shares the table but is not running.
    """
    headings = [str(heading) for heading in given.columns]
    for name in dict.fromkeys(h for h in headings if table.column(h) and headings.count(h) > 1):
        yield Problem(f'has two columns "{name}". Rename or delete one.', table.name)
    if all(map(in_full.column, headings)):
        return
    cells = dict(list_columns(given))
    filled = filled_columns(table, cells)
    absent = [column for column in table.columns if column.name not in cells]
    displaced = _displaced_columns(table, list(cells))
    # Validation refuses a heading that is nearly an absent column's.
    for heading in (h for h in cells if not in_full.column(h) and not slip_for(h, absent)):
        if meant := likely_column(table, heading, cells[heading], filled, displaced.get(heading)):
            message = (
                f"the column {shown(heading)} is not read, and nothing is given for {meant.label}. "
                f'If it is that input, put it under the heading "{meant.name}". If it is your own, '
                'start its heading with "Note".'
            )
            yield Problem(message, table.name, None, heading, warning=True)


def _displaced_columns(table: Table, headings: Sequence[str]) -> dict[str, Column]:
    """By own heading, the absent column whose very place it has between two declared ones."""
    order = {column.name: at for at, column in enumerate(table.columns)}
    known = [(at, order[heading]) for at, heading in enumerate(headings) if heading in order]
    displaced: dict[str, Column] = {}
    for (left, first), (right, last) in pairwise(known):
        own = headings[left + 1 : right]
        absent = [c for c in table.columns[first + 1 : last] if c.name not in headings]
        if len(own) == len(absent):
            displaced |= zip(own, absent, strict=True)
    return displaced


def filled_columns(table: Table, cells: Mapping[str, Array]) -> set[str]:
    """The declared columns that hold anything."""
    return {name for name, column in cells.items() if table.column(name) and len(_filled(column))}


def _filled(cells: Array) -> Array:
    given = cells[~pd.isna(cells)]
    return given[given != ""] if given.dtype == object else given


def likely_column(
    table: Table,
    heading: str,
    cells: Array,
    filled: Collection[str],
    displaced: Column | None = None,
) -> Column | None:
    """The empty optional column that an unread one most resembles, in heading and in content.

    A heading that is more like a filled column's is taken for a working copy of that one. A heading
    that is like none may be the `displaced` column's, whose place it has.
    """
    given = [cell for cell in map(plain, _filled(cells)[:_SAMPLED_CELLS]) if not is_blank(cell)]
    if not given or _OWN_HEADING.match(heading):
        return None
    sample = np.fromiter(given, dtype=object)
    scores = {
        column: _likeness(table, column, heading)
        for column in table.columns
        if _could_hold(column, sample)
    }
    best = max(scores.values(), default=0)
    likeliest = [column for column, score in scores.items() if score == best > 0]
    if not likeliest and displaced in scores and _may_be_renamed(displaced, heading):
        likeliest = [displaced]
    return next((c for c in likeliest if not c.required and c.name not in filled), None)


def _may_be_renamed(column: Column, heading: str) -> bool:
    """Free text proves nothing, since any remark would pass for it; another unit rules it out."""
    is_free_text = isinstance(column, Text) and not column.choices
    return not is_free_text and not _split_heading(heading)[1]


def _could_hold(column: Column, cells: Array) -> bool:
    if isinstance(column, Date) and all(isinstance(cell, int | float) for cell in cells):
        return False  # any figure could be a date's serial number
    faults = min(len(read_column(column, cells, mark)[1]) for mark in ".,")
    return faults <= (1 - _LEAST_READABLE) * len(cells)


def _likeness(table: Table, column: Column, heading: str) -> float:
    """Above 0 if the heading could mean this column, and higher the more it singles it out."""
    if spellings([column]).get(folded(heading)):
        return np.inf
    words, quantities = _split_heading(heading)
    named, measured = _split_heading(f"{column.name} {column.heading}")
    if quantities and not (isinstance(column, Number) and quantities & measured):
        return 0
    if isinstance(column, Text) and not column.choices and not words <= named:
        return 0  # any remark could be read as text, so every word must fit
    every_name = [_split_heading(f"{c.name} {c.heading}")[0] for c in table.columns]
    shared = sum(1 / sum(word in name for name in every_name) for word in words & named)
    explained = len((words - named) & _split_heading(column.meaning)[0])
    has_own_choices = isinstance(column, Text) and bool(column.choices) and not column.digits
    is_evident = bool(shared or quantities or has_own_choices)
    if not is_evident and not (isinstance(column, Number | Flag) and explained == len(words) > 0):
        return 0
    return 0.1 + shared + 0.3 * explained


@lru_cache(maxsize=2048)
def _split_heading(text: str) -> tuple[frozenset[str], frozenset[str]]:
    """A heading's word stems, and what its units measure: kVA and MVA both give "va"."""
    stems, quantities = set(), set()
    for word in re.findall(r"[a-z0-9]+", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text).lower()):
        if unit := _UNIT.fullmatch(word):
            quantities.add(unit["quantity"] or word)
        elif word not in _EMPTY_WORDS:
            stems.add(word.removesuffix("s")[:_STEM_LETTERS])
    return frozenset(stems), frozenset(quantities)
