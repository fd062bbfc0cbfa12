"""Next year's study, made from this year's."""

import re
from collections.abc import Iterable, Mapping

import pandas as pd

from gridtariff import billing
from gridtariff import study as studies
from gridtariff.cdcm.schema.discounts import FROM_BASE_YEAR
from gridtariff.importers.log import Log, counted
from gridtariff.importers.years import year_label, years_in
from gridtariff.numerics.units import days_in
from gridtariff.schema.collection import Results, Study
from gridtariff.schema.declarations import PARAMETERS, Column, Date, Text
from gridtariff.schema.model import Progress
from gridtariff.study.checklist import CHECKLIST, list_figures
from gridtariff.study.import_tables import IMPORT_LOG, PUBLISHED_LOCATIONS
from gridtariff.study.preparing import prepare
from gridtariff.study.unread import list_reading_problems

KIND = "next-year"  # in the import log

_YEAR = "charging_year"
_DAYS = ("days_in_year", "residual_days")
_LAST_YEARS, _ANOTHER_MODELS = "previous_", "reference_"  # how such tables and columns are named
_CALENDAR = ("super_red_windows", "super_red_exclusions")  # their dates come round again
_FIRST_YEAR = re.compile(r"\b20\d\d\b")
_LEADING_YEAR = re.compile(r"\d{4}/\d\d(?=$|,)")


def next_year(study: Study, *, progress: Progress | None = None) -> Study:
    """The study for the following charging year, with this year's tariffs as last year's.

    The year and its days are advanced. Every other figure is carried over and put on a checklist.
    The import log says what was changed or left behind.
    """
    return roll_forward(study, studies.run(study, progress=progress))


def roll_forward(study: Study, results: Results) -> Study:
    """As `next_year`, for a study that has been calculated."""
    log = Log(KIND)
    tariffs: dict[str, pd.DataFrame] = {}
    for run in results.runs.values():
        tariffs |= run.model.carry_forward(run.outcome.tables)
    for name, rows in tariffs.items():
        log.note(name, f"{name} now holds the {counted(len(rows), 'tariff')} just calculated.")
    tables = _lasting_tables(study, results, log, remade=tariffs) | tariffs
    advanced = _advance_year(results, log)
    following = Study(tables).with_parameters(**advanced)
    checklist = _make_checklist(following, advanced)
    log.note(CHECKLIST.name, f"Checklist has {counted(len(checklist), 'figure')} to update.")
    log.note("", "Inputs are carried over as values. Sheets of your own are not carried over.")
    _keep_work_to_do(study, following, log)
    for problem in list_reading_problems(study):
        log.to_do(problem.table, f"In {study.name}, {problem} Then start next year again.")
    tables = {name: rows.reset_index(drop=True) for name, rows in following.items()}
    tables |= {CHECKLIST.name: checklist, IMPORT_LOG.name: log.table()}
    return Study(tables, name=study.name, files=study.files)


def summarise_changes(following: Study) -> list[str]:
    """What to tell the analyst of a study that `next_year` has just made."""
    log = following[IMPORT_LOG.name]
    is_to_do = log["action"] == "to do"
    return [*log["reason"][~is_to_do], *(f"To do: {reason}" for reason in log["reason"][is_to_do])]


def _lasting_tables(
    study: Study, results: Results, log: Log, *, remade: Iterable[str]
) -> dict[str, pd.DataFrame]:
    """The tables that have rows, but for those that belong to the year that is ending."""
    declared = studies.declarations(study)
    for_tariffs = studies.input_tables(m for m in studies.MODELS if m not in billing.MODELS)
    spent = {*studies.input_tables(billing.MODELS), PUBLISHED_LOCATIONS.name} - set(for_tariffs)
    typed = {name: t for run in results.runs.values() for name, t in run.inputs.tables.items()}
    tables = {}
    for name, rows in study.items():
        if not len(rows) or name in (CHECKLIST.name, IMPORT_LOG.name, *remade):
            continue
        if name in spent or name.startswith((_LAST_YEARS, _ANOTHER_MODELS)):
            log.dropped(name, "", f"{name} belongs to an earlier year, and is left behind.")
            continue
        columns = declared[name].columns if name in declared else ()
        for column in (column for column in columns if column.name in rows):
            called = f"{column.label} in {declared[name].label}"
            if column.name.startswith(_LAST_YEARS):
                if rows[column.name].notna().any():
                    log.dropped(name, "", f"{called} is cleared, as it is now a year older.")
                rows = rows.drop(columns=column.name)
            elif name in _CALENDAR and name in typed and isinstance(column, Date):
                dates = pd.DatetimeIndex(typed[name][column.name]) + pd.DateOffset(years=1)
                rows = rows.assign(**{column.name: dates})
                if dates.notna().any():
                    log.changed(name, "", f"{called} is moved on by a year.")
        tables[name] = rows
    return tables


def _advance_year(results: Results, log: Log) -> dict[str, object]:
    """The parameters that name the year or count its days, with next year's values."""
    declared = studies.parameters_of(run.model for run in results.runs.values())
    values = {n: v for run in results.runs.values() for n, v in run.inputs.parameters.items()}
    days = [name for name in _DAYS if name in declared]
    titles = {n: values[n] for n, p in declared.items() if _names_the_year(p, values[n])}
    if not titles:
        advanced: dict[str, object] = {name: 365.0 for name in days if values[name] == 366}
        if days:
            log.to_do(
                PARAMETERS.name,
                f"The study names no year such as 2026/27, so {days[0]} is taken as 365. Name the "
                "year in Parameters, and make the days 366 if it has a 29 February.",
            )
        return advanced
    year = _year_in(titles.get(_YEAR) or next(iter(titles.values()))) + 1
    log.note(PARAMETERS.name, f"The year is now {year_label(year)}, with {days_in(year)} days.")
    advanced = {name: _retitle(name, title, year) for name, title in titles.items()}
    return advanced | dict.fromkeys(days, float(days_in(year)))


def _names_the_year(parameter: Column, value: object) -> bool:
    if not (isinstance(parameter, Text) and parameter.in_title and isinstance(value, str)):
        return False
    return bool(years_in(value) or (parameter.name == _YEAR and _FIRST_YEAR.search(value)))


def _year_in(title: str) -> int:
    return (years_in(title) or [int(found) for found in _FIRST_YEAR.findall(title)])[0]


def _retitle(name: str, title: str, year: int) -> str:
    """A title such as "Final tariffs 2026/27" would be untrue with only its year changed."""
    if name == _YEAR:
        return year_label(year)
    if leading := _LEADING_YEAR.match(title):
        return year_label(year) + title[leading.end() :]
    return f"{year_label(year)}, from {title}"


def _make_checklist(following: Study, advanced: Iterable[str]) -> pd.DataFrame:
    prepared, _ = prepare(following, studies.models_for(following), studies.MODELS, ())
    last_years = [name for name in following if name.startswith(_LAST_YEARS)]
    return list_figures(prepared, leave_out=[*advanced, *last_years, *FROM_BASE_YEAR])


def _keep_work_to_do(study: Study, following: Mapping[str, pd.DataFrame], log: Log) -> None:
    """What an import left to do is still to do, unless its table was left behind or replaced."""
    for row in study.get(IMPORT_LOG.name, pd.DataFrame()).to_dict("records"):
        table = row.get("table") or ""
        is_gone = table.startswith(_LAST_YEARS) or (table in study and table not in following)
        if row.get("action") == "to do" and row.get("importer") != KIND and not is_gone:
            log.to_do(table, row["reason"])
