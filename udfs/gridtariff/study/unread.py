"""What a study's files hold that is not read, and which of it looks like an input."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

from gridtariff.reading.layout import find_headings
from gridtariff.reading.source import Glimpse, Source
from gridtariff.schema.collection import Study
from gridtariff.schema.declarations import PARAMETERS, Table
from gridtariff.schema.grid import Grid, cell_name
from gridtariff.schema.names import folded, slip_for, spellings
from gridtariff.schema.problems import InputError, Problem, some_of
from gridtariff.study.models import MODELS, declarations, result_tables
from gridtariff.study.preparing import COMPANIONS, parameters_of

# What Windows, Excel or an analyst adds to the name of a second file or sheet, once folded.
_SEQUEL = re.compile(r"(copy|part|new|extra|more|contd?|continued|v)?\d*")
_OUR_OTHER_SHEETS = frozenset({"index", "charts", "definitions", "inputchecks"})
# A formula workbook is known by its sheet of copies. Its workings are numbered.
_COPIES = "As exported"
_OF_FORMULAS = re.compile(
    rf"\d+ .+|{_COPIES}|Checks|List of figures|Rows listed|Warnings at export"
)
_MOST_NAMED = 40
_LEAST_DECLARED = 0.5  # the share of a block's headings that must be a table's, to pass for it
_FEWEST_OPTIONAL_HEADINGS = 3  # for a table that requires fewer than two


@dataclass(frozen=True, kw_only=True)
class UnreadBlocks:
    """The sheets, Excel tables and files that hold no input and no result."""

    names: tuple[str, ...]
    warnings: tuple[Problem, ...]  # for those that look like inputs


def survey_blocks(
    source: Source, declared: Mapping[str, Table], filled: Collection[str]
) -> UnreadBlocks:
    """Look at each block that is not read. `filled` names the tables that were found with rows."""
    if not source.glimpses:  # as for the ranges that Excel sends
        return UnreadBlocks(names=(), warnings=())
    ours = {*spellings(result_tables().values()), *_OUR_OTHER_SHEETS}
    ours |= {folded(table.name.replace("_", " ")[:31]) for table in result_tables().values()}
    unread = [one for one in source.unread([*declared.values()]) if folded(one.name) not in ours]
    if any(one.sheet == _COPIES for one in unread):
        unread = [one for one in unread if not _OF_FORMULAS.fullmatch(one.name)]
    inputs = [table for table in declared.values() if table not in COMPANIONS]
    warnings: dict[str, Problem] = {}
    for one in unread:
        if one.sheet not in warnings and (meant := _table_meant(one, inputs, filled)):
            message = _advice(one, meant, is_given=meant in filled)
            warnings[one.sheet] = Problem(message, sheet=one.sheet, warning=True)
    sheets = {one.sheet for one in unread if not one.is_excel_table}
    names = {
        one.sheet if one.sheet in sheets else f"{one.name} on {one.sheet}": None for one in unread
    }
    return UnreadBlocks(names=tuple(names), warnings=tuple(warnings.values()))


def _table_meant(block: Glimpse, inputs: Sequence[Table], filled: Collection[str]) -> str | None:
    """The input table that a block's name or headings suggest."""
    name = folded(block.name)
    for spelling, table in sorted(spellings(inputs).items(), reverse=True):
        is_sequel = name.startswith(spelling) and _SEQUEL.fullmatch(name.removeprefix(spelling))
        # A workbook of the same name as a CSV is what the CSV was saved from.
        if is_sequel and not (block.first_rows is None and name == spelling and table in filled):
            return table
    if block.first_rows is None:
        return None
    with suppress(InputError):  # what cannot be read is no table of ours
        if meant := _table_with_headings(block.first_rows(), inputs):
            return meant
    return slip_for(block.name, [table for table in inputs if table.name not in filled])


def _table_with_headings(grid: Grid, inputs: Sequence[Table]) -> str | None:
    """The input table whose headings these are, unless they are more like a result's."""
    fits = {table.name: _headings_shared(table, grid, whole=True) for table in inputs}
    name = max(fits, key=fits.__getitem__)
    if not fits[name] or (name == PARAMETERS.name and not _names_a_parameter(grid)):
        return None
    as_result = max(_headings_shared(t, grid, whole=False) for t in result_tables().values())
    return name if fits[name] >= as_result else None


def _headings_shared(table: Table, grid: Grid, *, whole: bool) -> int:
    """How many of a table's columns head the block; with `whole`, 0 unless it could be read."""
    headings, known = find_headings(table, grid), spellings(table.columns)
    shared = {known[key] for key in map(folded, headings) if key in known}
    required = {column.name for column in table.columns if column.required}
    fewest = min(len(table.columns), 2 if len(required) > 1 else _FEWEST_OPTIONAL_HEADINGS)
    is_whole = required <= shared and len(shared) >= max(fewest, _LEAST_DECLARED * len(headings))
    return len(shared) if is_whole or not whole else 0


def _names_a_parameter(grid: Grid) -> bool:
    """Many a list of the analyst's own is headed "name" and "value"."""
    known = spellings(parameters_of(MODELS).values())
    return any(isinstance(cell, str) and folded(cell) in known for row in grid.rows for cell in row)


def _advice(block: Glimpse, table: str, *, is_given: bool) -> str:
    subject = f"the Excel table {block.name} " if block.is_excel_table else ""
    if block.first_rows is None:
        return f'is not read, as a folder\'s tables are CSVs. If it is "{table}", save it as one.'
    if is_given:
        return (
            f'{subject}is not read, though it looks like more of the table "{table}". If it is, '
            "add its rows to that table; if not, keep it outside the study."
        )
    return f'{subject}is not read. If it is the table "{table}", give it that name.'


def list_reading_problems(study: Study) -> list[Problem]:
    """What was wrong with how the files are laid out. A copy of the study no longer shows it."""
    of_files = [one for one in study.problems if one.sheet or not one.warning]  # not of overrides
    return [*of_files, *(one for name in study for one in study.origin(name).problems)]


def list_unread(study: Study) -> list[Problem]:
    """Everything in a study's files that plays no part, whether or not it looks like an input."""
    declared = declarations(study)
    filled = [name for name in study if len(study[name])]
    others = f"Other sheets, Excel tables or files: {some_of(study.unread, _MOST_NAMED)}."
    parts = (_unread_parts(study, declared[name]) for name in filled if name in declared)
    return [part for table in parts for part in table] + ([Problem(others)] if study.unread else [])


def _unread_parts(study: Study, table: Table) -> Iterator[Problem]:
    origin = study.origin(table.name)
    own = [f'"{heading}"' for heading in study[table.name] if not table.column(str(heading))]
    letters = [cell_name(1, number).removesuffix("1") for number in origin.columns_left_out]
    for words, items in (
        ("your own columns", own),
        ("columns with no heading, or outside the table", letters),
        ("rows taken for totals or notes, or outside the table", origin.rows_left_out),
    ):
        if items:
            yield Problem(
                f"{words}: {some_of(items, _MOST_NAMED)}.", table.name, sheet=origin.sheet
            )
