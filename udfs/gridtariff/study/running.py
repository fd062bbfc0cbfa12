"""Running one model, or recalling its outcome, and gathering the results of several."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache as once
from functools import partial

import numpy as np
from threadpoolctl import ThreadpoolController

from gridtariff.numerics.fingerprint import fingerprint
from gridtariff.numerics.frames import frame
from gridtariff.schema.collection import WARNINGS, ModelRun, Results
from gridtariff.schema.model import Context, Inputs, Model, Outcome
from gridtariff.schema.problems import Problem
from gridtariff.study.threads import map_on_threads


@once
def _blas() -> ThreadpoolController:
    """It sees only the libraries already loaded, so is made after the models have been imported."""
    return ThreadpoolController().select(user_api="blas")


def run_model(
    model: Model,
    inputs: Inputs,
    earlier: Mapping[str, ModelRun],
    shared: Context,
) -> ModelRun:
    """Calculate a model, unless the cache holds its outcome for the same inputs."""
    if (cache := shared.cache) is None:
        return ModelRun(model, inputs, _calculate(model, inputs, earlier, shared), "")
    sources = [earlier[name].key for name in inputs.upstream]
    passes = shared.passes if model.feedback else ()  # later models have it among sources
    key = fingerprint((model.name, inputs.digest, sources, passes))
    if (outcome := cache.get(key)) is None:
        outcome = cache[key] = _calculate(model, inputs, earlier, shared)
    return ModelRun(model, inputs, outcome, key)


def _calculate(
    model: Model, inputs: Inputs, earlier: Mapping[str, ModelRun], shared: Context
) -> Outcome:
    upstream = {name: earlier[name].outcome for name in inputs.upstream}
    blas = _blas()
    # Whoever limits BLAS's threads, as a worker process does, limits ours too.
    threads = min((library.num_threads for library in blas.lib_controllers), default=1)
    context = replace(shared, upstream=upstream, map_tasks=partial(map_on_threads, threads))
    # A power flow is thousands of small products, which BLAS's threads slow several times over.
    with blas.limit(limits=1):
        return model.calculate(inputs, context)


def gathered(runs: Mapping[str, ModelRun], warnings: Sequence[Problem]) -> Results:
    """Every model's tables in their declared order, then the warnings."""
    tables, declared = {}, {}
    for one in runs.values():
        for table in one.model.results:
            if table.name in one.outcome.tables:
                tables[table.name], declared[table.name] = one.outcome.tables[table.name], table
    listed = {
        "place": np.array([problem.place for problem in warnings], dtype=object),
        "message": np.array([problem.message for problem in warnings], dtype=object),
    }
    tables[WARNINGS.name], declared[WARNINGS.name] = frame(listed), WARNINGS
    return Results(tables, declared, tuple(warnings), runs)
