"""Which models a study needs, in what order, and the tables that they declare."""

from collections.abc import Iterable, Mapping

import pandas as pd

from gridtariff import billing, cdcm, edcm, lric, tnuos, transport
from gridtariff.schema.collection import WARNINGS
from gridtariff.schema.declarations import Table
from gridtariff.schema.model import Model
from gridtariff.schema.remembering import remember_index
from gridtariff.study.checklist import checklist_model
from gridtariff.study.preparing import COMPANIONS, input_tables

# In running order. A new model is added here and nowhere else.
_CHARGING_MODELS: tuple[Model, ...] = (
    *transport.MODELS,
    *tnuos.MODELS,
    *lric.MODELS,
    cdcm.DISCOUNTS,
    cdcm.TARIFFS,
    *edcm.MODELS,
    *billing.MODELS,
    cdcm.TYPED_TARIFFS,
    cdcm.UNMETERED,
    cdcm.COMPANY,
)
MODELS: tuple[Model, ...] = (*_CHARGING_MODELS, checklist_model(_CHARGING_MODELS))


def models_for(tables: Mapping[str, pd.DataFrame]) -> tuple[Model, ...]:
    """The models that these tables call for, in running order."""
    wanted = {m.name for m in MODELS for name in m.triggers if name in tables and len(tables[name])}
    for model in reversed(MODELS):
        if model.name in wanted:
            wanted.update(model.needs)
    return tuple(m for m in MODELS if m.name in wanted and wanted.isdisjoint(m.unless))


def declarations(tables: Mapping[str, pd.DataFrame]) -> dict[str, Table]:
    """What each name means in a study with these tables, whether or not a model will read it."""
    return input_tables((*models_for(tables), *MODELS)) | {t.name: t for t in COMPANIONS}


def result_tables() -> Mapping[str, Table]:
    """Every result table that any model can give."""
    return _index_results(MODELS)


@remember_index
def _index_results(models: Iterable[Model]) -> dict[str, Table]:
    tables = [table for model in models for table in model.results]
    return {table.name: table for table in (*tables, WARNINGS)}
