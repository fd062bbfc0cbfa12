"""Writing a pack: one workbook of plain values that a reviewer can read and verify."""

from collections.abc import MutableMapping
from dataclasses import replace
from os import PathLike
from typing import Any, NamedTuple

from gridtariff.billing.schema import BILLS, METERING, METERING_DIGEST
from gridtariff.numerics.collector import pausing_collection
from gridtariff.reading.replacing import replacing
from gridtariff.review.pack.disclosure import WITHHELD, Publication, publishable_part
from gridtariff.review.pack.precision import as_excel_holds, results_as_excel_holds
from gridtariff.review.pack.terms import Term, Terms, take_fingerprint
from gridtariff.review.values import Values
from gridtariff.schema import InputError, Problem, Text
from gridtariff.schema.collection import WARNINGS, Results, Study
from gridtariff.schema.declarations import PARAMETERS
from gridtariff.schema.model import Progress
from gridtariff.schema.validation import validate
from gridtariff.schema.wording import count, in_words
from gridtariff.study import calculate, check
from gridtariff.study.condensing import condense, describe_condensing, overflows_a_sheet
from gridtariff.study.headlines import headlines
from gridtariff.version import __version__
from gridtariff.workbook import charts, contents, layout
from gridtariff.workbook.book import Book, Section
from gridtariff.workbook.definitions import add_definitions
from gridtariff.workbook.output import PACK, PUBLISHABLE_PACK, Output, check_output
from gridtariff.workbook.parameters import ParameterList, add_parameter_sheet
from gridtariff.workbook.pictures.choosing import draw_for_pack, draw_published_zones
from gridtariff.workbook.pictures.sheets import add_pictures
from gridtariff.workbook.reports.choices import add_choices
from gridtariff.workbook.reports.cover import (
    COVER,
    FINGERPRINT,
    KIND,
    MADE_BY,
    MAKER_PREFIX,
    PUBLISHABLE_PREFIX,
    CoverWriter,
)
from gridtariff.workbook.reports.sealing import SealedBook, add_terms
from gridtariff.workbook.results import TableSheet, add_table_sheet
from gridtariff.workbook.study_sheets import StudySheets

_FULL = "Full. It holds customers' names and commercial data, and is confidential."
_PUBLISHABLE = (
    f"{PUBLISHABLE_PREFIX}. Site-level inputs and workings are left out, and names are replaced."
)
_READINGS = (
    "So verifying this pack does not recalculate the bills. To check them, pack that folder again: "
    "the same readings give the same fingerprint and the same bills."
)
_NO_MOVEMENT = {"Change on last year": "Not shown, as the study has none of last year's tariffs."}
_CHECKING = {
    "To check it": (
        "Run gridtariff verify on this file, with this release or a later one. It checks each "
        "cell, chart and picture against a digest on the hidden sheet Seal, recalculates the "
        "results from the inputs, and names anything that differs."
    ),
    "What that proves": (
        "That the results follow from the inputs shown, and that these are the inputs with this "
        "fingerprint. Compare the fingerprint with one that reached you separately."
    ),
    "What it does not": (
        "That the inputs are true, that gridtariff reads the methodology rightly, or who made the "
        "pack. It is not a signature: anyone can make a new pack from other inputs."
    ),
}
_CHECKING_PUBLISHABLE = {
    "Withheld figures": f'A figure shown as "{WITHHELD}" would give away one customer\'s data.',
    "To check it": (
        "Run gridtariff verify on this file. It names any cell that no longer matches its digest "
        "on the hidden sheet Seal. That is not a signature, and without the site-level inputs "
        "nothing can be recalculated. The full pack, which can be, has the same fingerprint."
    ),
}


@pausing_collection()
def pack(
    study: Study,
    path: str | PathLike[str],
    *,
    publishable: bool = False,
    overwrite: bool = False,
    progress: Progress | None = None,
    cache: MutableMapping[str, Any] | None = None,
) -> str:
    """Write a study's pack, and give the fingerprint of its inputs.

    A publishable pack leaves out site-level inputs and replaces names.
    """
    kind = PUBLISHABLE_PACK if publishable else PACK
    output = check_output(path, kind, study.files, overwrite=overwrite)
    return write_pack(study, output, progress, cache).fingerprint


class Packed(NamedTuple):
    """What came of writing a pack."""

    fingerprint: str
    warnings: list[Problem]  # with any about the parts of the study that a pack leaves out


def write_pack(
    study: Study,
    output: Output,
    progress: Progress | None = None,
    cache: MutableMapping[str, Any] | None = None,
) -> Packed:
    """Calculate a study and write the kind of pack that the output is for."""
    problems = check(study)
    if errors := [problem for problem in problems if not problem.warning]:
        raise InputError(errors)
    publishable = output.kind == PUBLISHABLE_PACK
    if cache is None and publishable:  # which calculates again, to find what would be disclosed
        cache = {}
    study = as_excel_holds(study)
    results = calculate(study, progress=progress, cache=cache)
    values = _as_packed(Values.behind(results), study, results)
    terms = _draw_up_terms(values, results)
    fingerprint = take_fingerprint(terms, values.parameters, values.tables)
    results = results_as_excel_holds(results)

    book = SealedBook(contents.title([run.model for run in results.runs.values()]))
    meaning = "A pack for review. It holds values only, and needs no add-in."
    cover = book.add_sheet(COVER, meaning, Section.FRONT, book.title)
    facts = {
        KIND: _PUBLISHABLE if publishable else _FULL,
        FINGERPRINT: fingerprint,
        MADE_BY: f"{MAKER_PREFIX}{__version__}",
        "Warnings": f"{len(results.warnings) or 'None'}",
    }
    if publishable:
        public = publishable_part(results, cache or {})
        parameters, figures = public.parameters, public.headlines
        written = _add_publication(public, results, book)
        pictures, not_drawn = draw_published_zones(public.results)
        if results.warnings:
            facts["Warnings"] += ". They are in the full pack only."
        facts["Left out"] = f"{', '.join(dict.fromkeys(public.left_out))}."
    else:
        parameters, figures = values.parameters, headlines(results)
        written = _PackedStudy(study, results, spare=False).add_to(book)
        pictures, not_drawn = draw_for_pack(results, study.name)
        facts = {"Study": study.name} | facts
        if condensing := describe_condensing(study):
            facts["Readings"] = f"{condensing} {_READINGS}"
            problems.append(Problem(condensing, warning=True))
    add_pictures(book, pictures)
    facts["Pictures"] = not_drawn
    _drop_hints(book)
    add_choices(book, values.declared_parameters, parameters)

    titles = [p for p in values.declared_parameters.values() if isinstance(p, Text) and p.in_title]
    writer = CoverWriter(cover)
    writer.write_facts({p.label: in_words(parameters[p.name]) for p in titles} | facts)
    writer.write_headlines(figures, {one.table.name: one.sheet for one in written})
    if _lacks_last_year(values, results):
        writer.write_facts(_NO_MOVEMENT)
    writer.write_facts(_CHECKING_PUBLISHABLE if publishable else _CHECKING, "Checking this pack")
    writer.write_links()
    if not publishable:
        add_terms(book, terms)
    with replacing(output.path) as temporary:
        book.save(temporary, output.kind)
    return Packed(fingerprint, list(dict.fromkeys([*problems, *results.warnings])))


def _as_packed(values: Values, study: Study, results: Results) -> Values:
    """The inputs that the fingerprint covers: readings that overflow a sheet, by their digest."""
    if not overflows_a_sheet(study):
        return values
    digest = validate(condense(study, results), [METERING_DIGEST]).tables
    declared = {**values.declared_tables, METERING_DIGEST.name: METERING_DIGEST}
    del declared[METERING.name]
    tables = {**values.tables, **digest}
    return replace(
        values, tables={name: tables[name] for name in declared}, declared_tables=declared
    )


def _lacks_last_year(values: Values, results: Results) -> bool:
    """Whether the study sets tariffs, but holds none of last year's to set them beside."""
    sets_tariffs = any(run.model.sets_tariffs for run in results.runs.values())
    previous = (rows for name, rows in values.tables.items() if name.startswith("previous_"))
    return sets_tariffs and not any(map(count, previous))


def _draw_up_terms(values: Values, results: Results) -> Terms:
    """The terms of the full pack. A publishable one shares them, and so shares its fingerprint."""
    inputs = {n: table for n, table in values.declared_tables.items() if count(values.tables[n])}
    sealed_only = (WARNINGS, BILLS) if METERING_DIGEST.name in inputs else (WARNINGS,)
    given = {
        name: table
        for name, table in results.declarations.items()
        if table not in sealed_only and len(results[name].columns)
    }
    return Terms(
        version=__version__,
        names_row=layout.NAMES_ROW,
        parameter_sheet=layout.sheet_name(PARAMETERS),
        parameters={n: Term.declared_by(p) for n, p in values.declared_parameters.items()},
        input_sheets={name: layout.sheet_name(table) for name, table in inputs.items()},
        inputs={n: {c.name: Term.declared_by(c) for c in t.columns} for n, t in inputs.items()},
        result_sheets={name: layout.sheet_name(table) for name, table in given.items()},
        result_columns={name: sorted(map(str, results[name].columns)) for name in given},
    )


class _PackedStudy(StudySheets):
    """A study's sheets, with a status that says nothing of calculating again."""

    @property
    def status(self) -> str:
        warnings = len(self.problems)
        return f"{layout.CALCULATED}, {warnings or 'no'} warning{'' if warnings == 1 else 's'}"


def _drop_hints(book: Book) -> None:
    """Remove the prompts that invite an analyst to change the inputs."""
    for sheet in book.sheets:
        if sheet.section in (Section.INPUTS, Section.RECORDS):
            sheet.write(3, 2, "")


def _add_publication(public: Publication, results: Results, book: Book) -> list[TableSheet]:
    written = [add_table_sheet(book, table, rows) for table, rows in public.results]
    if any(one.table.charts for one in written):
        charts.fill_chart_sheet(charts.add_chart_sheet(book), written)
    given = Study().with_parameters(**public.parameters).get(PARAMETERS.name)
    models = [run.model for run in results.runs.values()]
    add_parameter_sheet(book, ParameterList(models, given), {})
    written += [add_table_sheet(book, table, rows, Section.INPUTS) for table, rows in public.inputs]
    add_definitions(book, [(one.table, one.defined) for one in written])
    return written
