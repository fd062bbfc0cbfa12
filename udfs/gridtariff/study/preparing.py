"""Turning a study into each model's inputs: validation, then the models' own checks."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from gridtariff.schema.collection import ModelRun, Study
from gridtariff.schema.declarations import PARAMETERS, Column, Table
from gridtariff.schema.memo import NO_MEMO, Memo
from gridtariff.schema.model import Inputs, Model, UnusableError
from gridtariff.schema.own_columns import check_own_columns
from gridtariff.schema.parameters import read_parameters
from gridtariff.schema.problems import Problem
from gridtariff.schema.remembering import remember_index
from gridtariff.schema.usual_sizes import check_parameter_sizes, check_table_sizes
from gridtariff.schema.validation import Validated, validate
from gridtariff.study import import_tables, review_tables
from gridtariff.study.example_rows import check_example_rows

# Tables that a study may hold although no model reads them.
COMPANIONS: tuple[Table, ...] = (*import_tables.TABLES, *review_tables.TABLES)


@remember_index
def input_tables(models: Iterable[Model]) -> dict[str, Table]:
    """The tables that these models read, parameters first.

    Of two with one name the first wins, but takes the other's columns too if either is `shared`.
    """
    declared = {PARAMETERS.name: PARAMETERS}
    for model in models:
        for table in model.inputs:
            first = declared.setdefault(table.name, table)
            if first is not table and (first.shared or table.shared):
                more = tuple(column for column in table.columns if not first.column(column.name))
                declared[table.name] = replace(first, columns=first.columns + more, shared=True)
    return declared


@remember_index
def parameters_of(models: Iterable[Model]) -> dict[str, Column]:
    """The parameters that these models read. Of two with one name, the first wins."""
    declared: dict[str, Column] = {}
    for model in models:
        for parameter in model.parameters:
            declared.setdefault(parameter.name, parameter)
    return declared


def prepare(
    study: Study,
    wanted: Sequence[Model],
    offered: Sequence[Model],
    settled: Sequence[ModelRun],
    memo: Memo = NO_MEMO,
) -> tuple[list[tuple[Model, Inputs]], list[Problem]]:
    """The inputs of each wanted model that is not settled, and every problem with them."""
    known = {one.model.name: one.inputs for one in settled}
    models = [model for model in wanted if model.name not in known]
    every = [*(one.model for one in settled), *models]
    if fault := _no_single_purpose(study, every, offered):
        return [], [*fault, *study.problems]
    tables = input_tables(models)
    own_parameters, any_parameters = list(parameters_of(models).values()), parameters_of(offered)
    found = validate(study, list(tables.values()), memo)
    values = read_parameters(
        own_parameters,
        list(any_parameters),
        tables,
        found,
        study.origin(PARAMETERS.name).decimal_mark,
    )
    prepared: list[tuple[Model, Inputs]] = []
    for model in models:
        inputs = Inputs(
            {table.name: found.tables[table.name] for table in model.inputs},
            {parameter.name: values[parameter.name] for parameter in model.parameters},
            frozenset(found.faulty),
            {name: known[name] for name in model.needs + model.uses if name in known},
        )
        known[model.name], problems = _recall_checks(model, inputs, memo)
        prepared.append((model, known[model.name]))
        found.problems += problems
    any_model = input_tables((*models, *offered))
    for table in tables.values():
        if table.name in study:
            doubts = partial(_find_doubts, study, table, any_model[table.name], found)
            step = f"doubts but for {sorted(found.faulty)}"
            found.problems += memo.recall(step, [table], doubts)
    found.problems.extend(check_parameter_sizes(own_parameters, values, found))
    if not settled:  # or else only some of the study is here
        found.problems.extend(check_example_rows(tables, found.tables, any_parameters, memo))
    found.problems.extend((*_unread(study, input_tables(every), offered), *_left_to_do(study)))
    # Two models that read one input may make the same check of it.
    return prepared, list(dict.fromkeys([*study.problems, *found.problems]))


def _recall_checks(model: Model, inputs: Inputs, memo: Memo) -> tuple[Inputs, list[Problem]]:
    """A network's checks are the slow ones, and read nothing but its own inputs.

    Equal inputs are recalled with them, for the sake of what has been worked out from those.
    """
    if memo is NO_MEMO or not model.is_network or inputs.faulty:
        return inputs, _run_checks(model, inputs)
    step = f"checks of {model.name} {inputs.digest}"
    return memo.recall(step, (), lambda: (inputs, _run_checks(model, inputs)))


def _run_checks(model: Model, inputs: Inputs) -> list[Problem]:
    problems: list[Problem] = []
    for model_check in model.checks:
        with suppress(UnusableError):
            problems.extend(model_check(inputs))
    return problems


def _find_doubts(study: Study, table: Table, in_full: Table, found: Validated) -> list[Problem]:
    """Columns that look misnamed, and figures that look to be in the wrong unit."""
    return [*check_own_columns(table, study[table.name], in_full), *check_table_sizes(table, found)]


def _no_single_purpose(
    study: Study, models: Sequence[Model], offered: Sequence[Model]
) -> list[Problem]:
    """Why the study calls for no model, or for two that cannot share it."""
    if not models:
        leading = [model for model in offered if not model.needs]
        begun = [model for model in leading if not set(model.triggers).isdisjoint(study)]
        names = " or ".join(filter(None, map(_triggers, begun or leading)))
        message = f"There is nothing to calculate. A study needs rows in {names}."
        unreadable = [p for origin in study.origins.values() for p in origin.problems]
        return [*unreadable, Problem(message)]
    tables = input_tables(models)
    return [
        Problem(
            f"means different things to two models in this study. Move the {model.label} tables "
            "to a study of their own.",
            table.name,
        )
        for model in models
        for table in model.inputs
        if tables[table.name] is not table and not tables[table.name].shared
    ]


def _triggers(model: Model) -> str:
    """The labels of the tables that make a model run."""
    return " or ".join(table.label for table in model.inputs if table.name in model.triggers)


def _unread(
    study: Study, read_by_models: Mapping[str, Table], offered: Sequence[Model]
) -> Iterable[Problem]:
    """Tables that look as if they count but do not."""
    companions = {table.name for table in COMPANIONS}
    for name, given in study.items():
        if name in read_by_models or name in companions:
            continue
        yield from study.origin(name).problems
        readers = [m for m in offered if any(table.name == name for table in m.inputs)]
        if len(given):
            needs = f" without rows in {_triggers(readers[0])}" if readers else ""
            yield Problem(f"is not used{needs}.", name, warning=True)


def _left_to_do(study: Study) -> Iterable[Problem]:
    """An import's unfinished business, which whoever next opens the study must not miss."""
    log = study.get(import_tables.IMPORT_LOG.name)
    if log is not None and {"action", "reason"} <= set(log):
        for row, (action, reason) in enumerate(zip(log["action"], log["reason"], strict=True)):
            if action == "to do":
                message = f"{reason} Delete this row once it is dealt with."
                yield Problem(message, import_tables.IMPORT_LOG.name, row, "reason", warning=True)
