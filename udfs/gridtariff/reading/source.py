"""Where a study's tables are found: a workbook, a folder, or ranges sent from Excel."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from gridtariff.schema.declarations import Table
from gridtariff.schema.grid import Grid
from gridtariff.schema.names import folded
from gridtariff.schema.problems import InputError, Problem

Blocks = Mapping[str, Callable[[], Grid]]  # by name, read only if wanted
GLIMPSED_ROWS = 100


@dataclass(frozen=True, kw_only=True)
class Glimpse:
    """A cheap look at the top of a sheet, a file or an Excel table, to tell what it holds."""

    sheet: str  # as a problem names it: a file has its suffix
    name: str  # as in `Source.sheets` or `Source.tables`
    is_excel_table: bool = False
    first_rows: Callable[[], Grid] | None  # None for a file of a kind that is never read


@dataclass(frozen=True)
class Source:
    """Named blocks of cells. An Excel table is preferred to a sheet or CSV of the same name."""

    name: str = ""
    tables: Blocks = field(default_factory=dict)
    sheets: Blocks = field(default_factory=dict)
    glimpses: Sequence[Glimpse] = ()

    @cached_property
    def _table_names(self) -> dict[str, list[str]]:
        return _by_spelling(self.tables)

    @cached_property
    def _sheet_names(self) -> dict[str, list[str]]:
        return _by_spelling(self.sheets)

    def find(self, table: Table) -> Grid | None:
        """The cells that go by this table's name or label, in any case or spacing."""
        excel_table, sheet = _named(table, self._table_names), _named(table, self._sheet_names)
        if not excel_table:
            return self.sheets[_only(table, sheet)]() if sheet else None
        grid = self.tables[_only(table, excel_table)]()
        if not sheet or not grid.sheet or grid.sheet in sheet:
            return grid
        # Copying a sheet leaves the table's name behind with the original.
        message = (
            f'is not read, because the Excel table {excel_table[0]} is on "{grid.sheet}". If this '
            "sheet is the one to use, rename that table; if not, rename this sheet."
        )
        passed_over = Problem(message, sheet=sheet[0], warning=True)
        return replace(grid, problems=(*grid.problems, passed_over))

    def unread(self, declared: Sequence[Table]) -> list[Glimpse]:
        """The Excel tables, sheets and files in which `find` looks for none of these tables."""
        tables = {name for table in declared for name in _named(table, self._table_names)}
        sheets = {name for table in declared for name in _named(table, self._sheet_names)}
        excel_tables = [one for one in self.glimpses if one.is_excel_table]
        hosts = {one.sheet for one in excel_tables if one.name in tables}

        def is_read(one: Glimpse) -> bool:
            if one.is_excel_table:
                return one.name in tables or one.sheet in sheets - hosts
            return one.first_rows is not None and one.name in sheets | hosts

        return [one for one in self.glimpses if not is_read(one)]


def _by_spelling(blocks: Blocks) -> dict[str, list[str]]:
    names: dict[str, list[str]] = {}
    for name in blocks:
        names.setdefault(folded(name), []).append(name)
    return names


def _named(table: Table, names: Mapping[str, list[str]]) -> list[str]:
    """The blocks that go by a table's name, or failing that by its label."""
    return names.get(folded(table.name)) or names.get(folded(table.label), [])


def _only(table: Table, names: list[str]) -> str:
    if len(names) > 1:
        both = " and ".join(f'"{name}"' for name in names)
        raise InputError(Problem(f"could be either of {both}. Rename one.", table.name))
    return names[0]
