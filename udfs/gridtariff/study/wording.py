"""Putting a problem, or a sentence of help, in the words that are on the sheets.

A model writes `unit_costs` or `from_node` in a message, and the analyst reads Unit costs or From
node. Where two tables label a column differently, the table that is spoken of decides.
"""

from collections import ChainMap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from gridtariff.schema.collection import Study
from gridtariff.schema.declarations import PARAMETERS, Column, Table, Text
from gridtariff.schema.model import Model
from gridtariff.schema.problems import Problem
from gridtariff.schema.remembering import remember_index
from gridtariff.schema.words import reword
from gridtariff.study import models
from gridtariff.study.preparing import COMPANIONS, parameters_of

_LABELS: dict[tuple[str, ...], dict[str, str]] = {}  # by the names of the models, in order


def labels_of(first: Sequence[Model] = ()) -> dict[str, str]:
    """The label of every declared name, as these models have it or else as any other does."""
    every = (*first, *models.MODELS)
    names = tuple(model.name for model in every)
    if names not in _LABELS:
        _LABELS[names] = _gather_labels(every)
    return _LABELS[names]


def _gather_labels(every: Sequence[Model]) -> dict[str, str]:
    inputs = [*(table for model in every for table in model.inputs), *COMPANIONS]
    tables = [*inputs, *(table for model in every for table in model.results)]
    columns = [*parameters_of(every).values(), *(c for table in tables for c in table.columns)]
    return _column_labels(columns) | {table.name: table.label for table in reversed(tables)}


def in_labels(text: str) -> str:
    """A sentence of help, with labels in place of the names that it mentions."""
    return reword(text, labels_of())


def label_table(name: str) -> str:
    """A table's label. `in_labels` would leave a name that is a plain word, such as `sites`."""
    tables = (PARAMETERS, *COMPANIONS, *(t for model in models.MODELS for t in model.inputs))
    return next((table.label for table in tables if table.name == name), name)


@remember_index
def _column_labels(columns: Iterable[Column]) -> dict[str, str]:
    """The labels of these columns and of their choices. Of two with one name, the first wins."""
    labels: dict[str, str] = {}
    for column in columns:
        labels.setdefault(column.name, column.label)
        if isinstance(column, Text):
            for choice in column.choices:
                labels.setdefault(choice, column.label_of(choice))
    return labels


def describe(study: Study, problems: Iterable[Problem]) -> list[Problem]:
    """The problems, each with its sheet and cell, and with labels in place of names."""
    if not (listed := list(problems)):
        return []
    running, declared = models.models_for(study), models.declarations(study)
    labels = labels_of(running)
    own = {
        name: ChainMap(_column_labels(declared[name].columns), labels)
        for name in {problem.table for problem in listed} & set(declared)
    }
    parameters = parameters_of((*running, *models.MODELS))
    return [
        _label(study.locate(p, declared), declared, parameters, own.get(p.table, labels))
        for p in listed
    ]


def _label(
    problem: Problem,
    declared: Mapping[str, Table],
    parameters: Mapping[str, Column],
    labels: Mapping[str, str],
) -> Problem:
    problem = replace(problem, message=reword(problem.message, labels))
    if (table := declared.get(problem.table)) is None:
        return problem
    if table is PARAMETERS and problem.key in parameters:
        return replace(problem, table_label=table.label, subject=parameters[problem.key].label)
    column = table.column(problem.column)
    row = problem.key
    if len(table.key) == 1 and isinstance(key := table.column(table.key[0]), Text):
        row = key.label_of(row)
    subject = ", ".join(filter(None, (row, column.label if column else problem.column)))
    return replace(problem, table_label=table.label, subject=subject)
