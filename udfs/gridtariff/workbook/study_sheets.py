"""A whole study as sheets: its results, inputs and workings."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import pandas as pd

from gridtariff import study as studies
from gridtariff.numerics.frames import frame
from gridtariff.schema.collection import WARNINGS, Results, Study
from gridtariff.schema.declarations import PARAMETERS, Table
from gridtariff.schema.problems import Problem
from gridtariff.study.condensing import condense, describe_condensing
from gridtariff.workbook import charts, contents, layout, live_formulas, live_stages
from gridtariff.workbook.arranging import InputTable, arrange
from gridtariff.workbook.book import Book, Section, Sheet
from gridtariff.workbook.definitions import add_definitions
from gridtariff.workbook.inputs import add_input_sheet
from gridtariff.workbook.parameters import ParameterList, add_parameter_sheet
from gridtariff.workbook.results import TableSheet, add_result_sheet, add_table_sheet

_NOT_YET = "Press Calculate on the gridtariff ribbon."
_CONDENSED = "The readings do not fit a sheet, so this workbook has only a digest of them."


class StudySheets:
    """Lays out a study. With no results, the result sheets say why they are empty.

    `spare` keeps the study's empty tables, with sheets for the results that they will give.
    `extra` names more results to have a sheet for. `fold` hides optional columns that are blank.
    """

    def __init__(
        self,
        study: Study,
        results: Results | None,
        *,
        live: bool = False,
        spare: bool = True,
        extra: Collection[str] = (),
        fold: bool = True,
    ) -> None:
        self.condensing = describe_condensing(study)
        self.study, self.results = condense(study, results), results
        self.live = live and not self.condensing
        self.models = contents.models_offered(study) if spare else studies.models_for(study)
        self.title = contents.title(self.models)
        self.read = studies.input_tables(self.models)
        declared = studies.declarations(study) | self.read
        names = [n for n in contents.input_names(study) if n in self.study or n not in study]
        names += [name for name in self.study if name not in names]
        names = [name for name in names if spare or len(self.study.get(name, ()))]
        self.extra = set(extra)
        self.awaited = contents.awaited_results(study, bool(results)) if spare else set()
        # An unfinished study, or an importer's mapping table, has blank columns to be filled in.
        folding = self.read if fold and results is not None else ()
        self._key_lists: dict[str, str] = {}
        self.tables = {
            name: arrange(
                declared[name],
                self.study.get(name),
                self.study.origin(name).decimal_mark,
                fold=name in folding,
            )
            for name in names
            if name in declared and name != PARAMETERS.name
        }
        self.strays = [name for name in study if name not in declared and len(study[name].columns)]
        self.parameters = ParameterList(
            sorted(self.models, key=lambda model: model not in contents.models_started(study)),
            study.get(PARAMETERS.name),
            study.origin(PARAMETERS.name).decimal_mark,
        )
        self.problems = self._moved(results.warnings if results else studies.check(study), declared)

    def _moved(self, problems: Sequence[Problem], declared: Mapping[str, Table]) -> list[Problem]:
        """The problems, naming the cells of this workbook rather than those of the files read."""
        empty = pd.DataFrame()
        moved = Study(
            {name: self.study.get(name, empty).reset_index(drop=True) for name in self.tables}
            | {PARAMETERS.name: self.parameters.as_table()},
            {name: table.origin() for name, table in self.tables.items()}
            | {PARAMETERS.name: self.parameters.origin()},
        )
        return [
            moved.locate(replace(p, sheet="", cell=""), declared) if p.table in moved else p
            for p in problems
        ]

    @property
    def status(self) -> str:
        """What the status cell says."""
        if self.results is not None and self.condensing:
            return f"{live_formulas.status(self.results)}. {_CONDENSED}"
        if self.results is not None:
            return live_formulas.status(self.results, live=self.live)
        errors = [problem for problem in self.problems if not problem.warning]
        return live_formulas.failure(errors) if errors else f"{layout.NOT_CALCULATED}. {_NOT_YET}"

    @cached_property
    def formulas(self) -> live_stages.LiveFormulas | None:
        """None in a workbook of values."""
        if not self.live:
            return None
        followed = live_stages.name_live_tables(self.models)
        names = [PARAMETERS.name, *(name for name in self.tables if name in followed)]
        origin = self.parameters.origin()
        parameters = live_stages.ParameterCells(
            sheet=origin.sheet,
            value_column=origin.columns["value"],
            names=dict(zip(origin.rows, self.parameters.as_table()["name"], strict=True)),
        )
        return live_stages.plan_formulas([*map(live_formulas.whole_table, names)], parameters)

    @property
    def network_status(self) -> str:
        """What the network's own status cell says."""
        text = f"{layout.NOT_CALCULATED}. {_NOT_YET}"
        if self.results is not None:
            text = live_formulas.network_status(self.results)
        network = live_stages.find_network(self.tables)
        assert network is not None
        own = live_stages.name_network_tables(network)
        tables = [table for name, table in self.tables.items() if name in own]
        cells = [([column.name for column in one.columns], one.cells) for one in tables]
        return live_formulas.with_cells_mark(text, cells)

    def add_to(self, book: Book) -> list[TableSheet]:
        """Add every sheet but the index. Gives the result sheets."""
        status = self.status
        wanted = {*(self.results or ()), *self.awaited}
        wanted = (wanted - contents.results_on_request() if self.live else wanted) | self.extra
        expected = [t for t in contents.result_tables(self.models) if t.name in wanted]

        def add_results(tables: Sequence[Table], section: Section) -> list[TableSheet]:
            spilling = self.formulas.spilling if self.formulas else lambda _name: ""
            return [
                add_result_sheet(
                    book, t, self._rows(t), section, status=status, formula=spilling(t.name)
                )
                for t in tables
            ]

        drawn = any(table.charts for table in expected)
        chart_sheet = charts.add_chart_sheet(book) if drawn else None
        written = add_results([t for t in expected if not t.workings], Section.RESULTS)
        warnings = add_results([WARNINGS], Section.RESULTS)
        self.add_inputs(book)
        written += add_results([t for t in expected if t.workings], Section.WORKINGS)
        self.add_records(book)
        add_definitions(
            book,
            [(t.table, t.columns) for t in self.tables.values()]
            + [(one.table, one.defined) for one in written],
        )
        if chart_sheet:
            charts.fill_chart_sheet(chart_sheet, written, status, self.live)
        return written + warnings

    def add_inputs(self, book: Book) -> dict[str, Sheet]:
        """Add the parameters and the tables that models read. Gives their sheets."""
        self._key_lists = self._define_key_lists(book)
        parameters = add_parameter_sheet(book, self.parameters, self._key_lists)
        return {PARAMETERS.name: parameters, **self._add_tables(book, Section.INPUTS)}

    def add_records(self, book: Book) -> None:
        """Add the study's other tables."""
        self._add_tables(book, Section.RECORDS)
        for name in self.strays:
            stray = Table(name, name, "No model reads this table.", ())
            add_table_sheet(book, stray, self.study[name], Section.RECORDS)

    def _rows(self, table: Table) -> pd.DataFrame | layout.Block:
        if self.results is None:
            detail = self.status.removeprefix(f"{layout.NOT_CALCULATED}. ")
            return layout.notice_block(layout.NOT_CALCULATED, detail)
        if table is WARNINGS:
            places, messages = [p.place for p in self.problems], [p.message for p in self.problems]
            return frame({"place": places, "message": messages}).astype(object)
        if table.name in self.results:
            return self.results[table.name]
        return layout.result_block(table, None)

    def _section(self, arranged: InputTable) -> Section:
        name = arranged.table.name
        return Section.INPUTS if name in self.read or not arranged.rows else Section.RECORDS

    def _add_tables(self, book: Book, section: Section) -> dict[str, Sheet]:
        return {
            name: add_input_sheet(book, arranged, section, self._key_lists, live=self.live)
            for name, arranged in self.tables.items()
            if self._section(arranged) is section
        }

    def _define_key_lists(self, book: Book) -> dict[str, str]:
        """Name each column of keys, since a drop-down cannot refer to a table directly."""
        lists = {}
        for table in contents.referred_to([t.table for t in self.tables.values()], self.models):
            if any(column.name == table.key[0] for column in self.tables[table.name].columns):
                lists[table.name] = f"gt_keys_{table.name}"
                book.native.define_name(lists[table.name], f"={table.name}[{table.key[0]}]")
        return lists
