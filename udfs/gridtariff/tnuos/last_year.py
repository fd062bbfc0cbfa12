"""TNUoS tariffs beside last year's: a small model that reads only the tariff model's results."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from gridtariff.numerics.arithmetic import ratio
from gridtariff.schema import (
    FRACTION,
    Context,
    Inputs,
    Model,
    Number,
    Outcome,
    Problem,
    Table,
    Text,
    frame,
)
from gridtariff.schema.headlines import Headline, Tables, largest_movements
from gridtariff.tnuos.results.tariffs import DEMAND_TARIFFS, GENERATION_TARIFFS, RESIDUAL_TARIFFS
from gridtariff.tnuos.schema.inputs import CLASS
from gridtariff.transport.methods import METHOD

_KEY_COLUMNS = (
    METHOD,
    Text("tariff", "Tariff", "Its heading on its own sheet, such as HH tariff."),
    Text("paid_by", "Paid by", "The zone, with the class of generator if it has one; or the band."),
)
_KEY = tuple(column.name for column in _KEY_COLUMNS)
_UNIT = Text("unit", "Unit", "The tariff's unit.", default=None)
_PREVIOUS = Number("previous", "Last year", "Last year's tariff.", decimals=6)

PREVIOUS = Table(
    "previous_tnuos_tariffs",
    "Previous TNUoS tariffs",
    "Last year's generation, demand and residual tariffs, for comparison. Next year fills it in.",
    (*_KEY_COLUMNS, _PREVIOUS, _UNIT),
    key=_KEY,
)
CHANGES = Table(
    "tnuos_changes",
    "Changes on last year",
    "Each generation, demand and residual tariff beside last year's, which is blank if it is new.",
    (
        *_KEY_COLUMNS,
        _UNIT,
        _PREVIOUS,
        Number("current", "This year", "This study's tariff.", decimals=6),
        Number("change", "Change", "This year's less last year's.", decimals=6),
        Number(
            "change_share",
            "Relative change",
            "The change over the size of last year's tariff.",
            unit=FRACTION,
            decimals=1,
        ),
    ),
    key=_KEY,
)


def list_tariffs(tables: Tables) -> pd.DataFrame:
    """Every generation, demand and residual tariff, one to a row."""
    lines = []
    for table in (GENERATION_TARIFFS, DEMAND_TARIFFS, RESIDUAL_TARIFFS):
        rows = tables[table.name].to_dict("records") if table.name in tables else []
        for column in (c for c in table.columns if c.name in table.charges and c.unit != "£/year"):
            lines += [
                (row.get(METHOD.name, "cmp213"), column.label, _payer(row), column.unit, tariff)
                for row in rows
                if np.isfinite(tariff := row[column.name])
            ]
    names = (*_KEY, _UNIT.name, "current")
    return frame({name: [line[at] for line in lines] for at, name in enumerate(names)})


def _payer(row: dict[Any, Any]) -> str:
    if "band" in row:
        return str(row["band"])
    zone = f"Zone {row['zone']}"
    return f"{zone}, {CLASS.label_of(row[CLASS.name])}" if CLASS.name in row else zone


def carry_forward(tables: Tables) -> dict[str, pd.DataFrame]:
    """This year's tariffs, as next year's study holds last year's."""
    return {PREVIOUS.name: list_tariffs(tables).rename(columns={"current": _PREVIOUS.name})}


def _calculate(inputs: Inputs, context: Context) -> Outcome:
    rows, given = list_tariffs(context.upstream["tnuos"].tables), inputs[PREVIOUS.name]
    by_key = dict(zip(_keys(given), given[_PREVIOUS.name], strict=True))
    previous = np.array([by_key.get(key, np.nan) for key in _keys(rows)], dtype=float)
    change = np.round(rows["current"].to_numpy() - previous, 9) + 0.0
    rows = rows.assign(
        previous=previous, change=change, change_share=ratio(change, np.abs(previous), np.nan)
    )
    message = "matches no tariff. Word its rows as Changes on last year does."
    warnings = [Problem(message, PREVIOUS.name)] if np.isnan(previous).all() else []
    return Outcome({CHANGES.name: rows[[column.name for column in CHANGES.columns]]}, warnings)


def _keys(rows: pd.DataFrame) -> Iterator[tuple[str, ...]]:
    return zip(*(map(str.casefold, rows[name]) for name in _KEY), strict=True)


def _headlines(tables: Tables) -> Iterator[Headline]:
    """The largest movements in £/kW under the latest method, and the largest in a site's tariff."""
    changes = tables[CHANGES.name]
    method = max(changes[METHOD.name], key=METHOD.choices.index, default="")
    zonal = changes[(changes[METHOD.name] == method) & (changes["unit"] == "£/kW")]

    def describe(row: int) -> str:
        return f"{zonal['tariff'].iloc[row]}: {zonal['paid_by'].iloc[row]}"

    yield from largest_movements(zonal["change"].to_numpy(), describe, "£/kW", CHANGES, of="TNUoS")
    banded = changes[(changes["unit"] == "£/site/day") & (changes["change"].abs() > 0)]
    if len(banded):
        top = banded.iloc[int(banded["change"].abs().argmax())]
        share = f", {top['change_share']:+.1%}" if np.isfinite(top["change_share"]) else ""
        yield Headline(
            "Largest change in a residual tariff",
            float(top["change"]),
            top["unit"],
            detail=f"{top['paid_by']}{share}",
            table=CHANGES.name,
        )


MODEL = Model(
    "tnuos_changes",
    "TNUoS changes",
    triggers=(PREVIOUS.name,),
    inputs=(PREVIOUS,),
    parameters=(),
    results=(CHANGES,),
    calculate=_calculate,
    needs=("tnuos",),
    headlines=_headlines,
)
