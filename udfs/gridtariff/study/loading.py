"""Reading a study from a file or from blocks of cells."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path

import pandas as pd

from gridtariff.numerics.frames import frame
from gridtariff.reading.layout import read_table
from gridtariff.reading.opening import open_source
from gridtariff.reading.source import Source
from gridtariff.schema.collection import Study
from gridtariff.schema.declarations import PARAMETERS, Table
from gridtariff.schema.grid import Origin
from gridtariff.schema.memo import NO_MEMO, Memo
from gridtariff.schema.model import Progress
from gridtariff.schema.parameters import tidy_parameters
from gridtariff.schema.problems import Problem
from gridtariff.study import models
from gridtariff.study.models import declarations, models_for
from gridtariff.study.preparing import parameters_of
from gridtariff.study.unread import survey_blocks


def load(path: str | PathLike[str], *, progress: Progress | None = None) -> Study:
    """Read a workbook or a folder of CSVs. Bad cells are reported by `check` and `run`."""
    with open_source(path) as source:
        return replace(read(source, progress), files=(Path(path).absolute(),))


def read(source: Source, progress: Progress | None = None, memo: Memo = NO_MEMO) -> Study:
    """Read the tables of a study from blocks of cells."""
    found: dict[str, tuple[pd.DataFrame, Origin]] = {}

    def read_if_given(table: Table) -> None:
        if (grid := source.find(table)) is not None:
            reading = partial(read_table, table, grid, progress)
            found[table.name] = memo.recall("read", [table], reading)

    # The triggers come first, since they decide which model's `nodes` and `generators` these are.
    triggers = {name for model in models.MODELS for name in model.triggers}
    for name, table in declarations({}).items():
        if name in triggers:
            read_if_given(table)
    tables = {name: table for name, (table, _) in found.items()}
    declared = declarations(tables)
    for name, table in declared.items():
        if name not in triggers:
            read_if_given(table)
    filled = {name for name, (table, _) in found.items() if len(table)}
    unread = survey_blocks(source, declared, filled)
    study = Study(
        {name: found[name][0] for name in declared if name in found},
        {name: origin for name, (_, origin) in found.items()},
        source.name,
        unread.warnings,
        unread=unread.names,
    )
    if PARAMETERS.name in study:
        mark = study.origin(PARAMETERS.name).decimal_mark
        study[PARAMETERS.name] = _tidied(study, study[PARAMETERS.name], mark)
    return study


def overridden(study: Study, texts: Mapping[str, str]) -> Study:
    """The study with parameters typed by name or label, always with a decimal point."""
    typed = _tidied(study, frame({"name": list(texts), "value": list(texts.values())}), ".")
    idle = set(parameters_of(models.MODELS)) - set(parameters_of(models_for(study)))
    unused = [
        Problem(f"{name} was set, but nothing in this study uses it.", warning=True)
        for name in typed["name"]
        if name in idle
    ]
    study = replace(study, problems=(*study.problems, *unused))
    return study.with_parameters(**dict(zip(typed["name"], typed["value"], strict=True)))


def _tidied(study: Study, parameters: pd.DataFrame, decimal_mark: str) -> pd.DataFrame:
    """Parameters read as this study's models declare them, or else as any model does."""
    known = list(parameters_of((*models_for(study), *models.MODELS)).values())
    return tidy_parameters(parameters, known, decimal_mark)
