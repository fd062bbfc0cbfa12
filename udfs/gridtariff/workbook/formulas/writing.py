"""Writing a study's tariff models as formulas: inputs, then workings, then tariffs."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from gridtariff.figures import Run
from gridtariff.figures.listings import Listing
from gridtariff.figures.run import runs_in
from gridtariff.numerics.frames import frame
from gridtariff.schema.collection import WARNINGS, Results, Study
from gridtariff.schema.problems import InputError
from gridtariff.workbook import contents, index, live_formulas
from gridtariff.workbook.book import Book, Section, new_book
from gridtariff.workbook.definitions import add_definitions
from gridtariff.workbook.formulas import checks, faults, front, watching
from gridtariff.workbook.formulas.exported import Exported
from gridtariff.workbook.formulas.outline import draw_up
from gridtariff.workbook.formulas.results import ResultSheet, ResultWriter, add_formula_result
from gridtariff.workbook.formulas.selections import Selections
from gridtariff.workbook.formulas.typed import list_typed
from gridtariff.workbook.formulas.workings import Workings
from gridtariff.workbook.output import Output
from gridtariff.workbook.results import add_table_sheet
from gridtariff.workbook.study_sheets import StudySheets

_ABOUT = "The whole calculation as plain Excel formulas: inputs, then workings, then tariffs."
_NO_TARIFFS = (
    "This study has no tariff model to write as formulas, and a power flow cannot be. Add the "
    "tables of the EDCM, the CDCM or the TNUoS tariffs, or write an ordinary workbook."
)
_EARLIER_WARNINGS = replace(
    WARNINGS,
    label="Warnings at export",
    meaning="What deserved a second look in the inputs as exported. It does not follow edits.",
)


def require_rules(results: Results) -> list[Run]:
    """The runs that can be written as formulas. Raises InputError if there is none."""
    if not (runs := runs_in(results)):
        raise InputError(_NO_TARIFFS)
    return runs


def write_formulas(output: Output, study: Study, results: Results, remark: str = "") -> None:
    """Write the formula workbook of a study. `remark` goes under its title."""
    runs = require_rules(results)
    sheets = StudySheets(study, results, spare=False, fold=False)
    with new_book(output, f"{sheets.title} in formulas") as book:
        book.native.calc_on_load = True  # so that what a reviewer sees is Excel's own arithmetic
        first = index.add_index_sheet(book, f"{_ABOUT} {remark}".strip())
        checks_sheet = checks.add_checks_sheet(book)
        inputs = sheets.add_inputs(book)
        typed = list_typed(sheets, inputs)
        roles = faults.find_roles(results, typed)
        workings = Workings(book, draw_up(runs, [g.is_found for g in roles.guards], typed), typed)
        workings.write()
        listings = _order_listings(results, runs)
        tables = [add_formula_result(workings, one, results[n]) for n, one in listings.items()]
        following = book.sheets[2:]
        _add_notes(book, sheets, workings, tables)
        exported = Exported(book)
        watch = watching.InputWatch(sheets, inputs, roles, exported)
        _write_results(workings, tables, exported)
        watch.mark_cells()
        groups = _list_checks(watch, workings, tables, exported)
        status = checks.fill_checks(checks_sheet, groups, watch.count_edits())
        exported.write()
        for sheet in following:
            checks.show_status(sheet, status)
        left_out = [t.label for n, t in results.declarations.items() if n not in listings]
        left_out.remove(WARNINGS.label)
        front.fill_front(first, status, made_from=_name_source(results), left_out=left_out)


def _order_listings(results: Results, runs: Sequence[Run]) -> Mapping[str, Listing]:
    """The result tables that show figures, with the workings before the charges."""
    listings = {name: one for run in runs for name, one in run.listings.items() if name in results}
    tables = contents.result_tables([run.model for run in runs])
    ordered = sorted(tables, key=lambda table: not table.workings)
    return {table.name: listings[table.name] for table in ordered if table.name in listings}


def _add_notes(
    book: Book, sheets: StudySheets, workings: Workings, tables: Sequence[ResultSheet]
) -> None:
    front.add_list_of_figures(workings)
    defined = [(table.table, table.columns) for table in sheets.tables.values()]
    add_definitions(book, [*defined, *((t.written.table, t.written.defined) for t in tables)])
    if problems := sheets.problems:
        rows = {"place": [p.place for p in problems], "message": [p.message for p in problems]}
        add_table_sheet(book, _EARLIER_WARNINGS, frame(rows), Section.RECORDS)
    sheets.add_records(book)


def _write_results(workings: Workings, tables: Sequence[ResultSheet], exported: Exported) -> None:
    selections = Selections(workings.book, workings.places)
    for table in tables:
        selection, label = table.listing.selection, table.written.table.label
        listed = selections.add(label, selection) if selection and table.area.rows else {}
        ResultWriter(result=table, workings=workings, exported=exported, listed=listed).write()


def _list_checks(
    watch: watching.InputWatch,
    workings: Workings,
    tables: Sequence[ResultSheet],
    exported: Exported,
) -> dict[str, list[checks.Check]]:
    """The causes come before their effects, since the status names the first that fails."""
    return {
        "Edits that need a fresh export": list(watch.check_locked()),
        "Types and bounds of the inputs": list(map(faults.check_entries, watch.roles.editable)),
        "Inputs that must agree, and the reconciliation": [
            watching.check_guard(guard, workings.places) for guard in watch.roles.guards
        ],
        "Results": [check for table in tables for check in watching.check_result(table, exported)],
    }


def _name_source(results: Results) -> str:
    subject = live_formulas.name_subject(results) or "A study"
    return f"{subject} (inputs {live_formulas.inputs_mark(results)})"
