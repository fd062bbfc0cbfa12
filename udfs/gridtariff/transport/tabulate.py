"""Laying the solution out as result tables."""

import numpy as np
import pandas as pd

from gridtariff.schema import Array, Inputs, frame, summarise
from gridtariff.transport.calculation import Solution
from gridtariff.transport.hvdc import Links
from gridtariff.transport.marginal import second_limits
from gridtariff.transport.methods import BACKGROUNDS, CMP213, ECM25, SINGLE, YEAR_ROUND, methods_for
from gridtariff.transport.schema.results import FLOWS, HVDC_LINKS, MARGINAL_KM, SUMMARY


def _marginal_km(inputs: Inputs, solution: Solution) -> pd.DataFrame:
    columns = {name: inputs.column("nodes", name) for name in ("node", "site_name")}
    columns["mits"] = solution.local.mits
    for name, background in solution.backgrounds.items():
        columns[f"generation_{name}_mw"] = background.generation_mw
    for name, km in solution.km.items():
        columns[f"marginal_km_{name}"] = km.total
    for name, km in solution.km.items():
        if name not in BACKGROUNDS[ECM25]:
            columns[f"wider_km_{name}"] = km.wider
            columns[f"local_km_{name}"] = km.total - km.wider
    for method, local in solution.local_km.items():
        columns[f"charged_local_km_{method}"] = solution.local.by_node(local.km)
    return frame(columns)


def _limiting(solution: Solution, method: str) -> Array:
    names = BACKGROUNDS[method]
    return np.array(names, dtype=object)[np.where(solution.increments[names[0]].counted, 0, 1)]


def _flows(inputs: Inputs, solution: Solution) -> pd.DataFrame:
    columns = {
        name: inputs.column("circuits", name) for name in ("circuit", "from_node", "to_node")
    }
    columns |= {"local": solution.local.is_local, "cost_km": solution.costs.km}
    for name, background in solution.backgrounds.items():
        columns[f"flow_{name}_mw"] = background.flow_mw
    methods = methods_for(solution.backgrounds)
    if ECM25 in methods:
        first, second = (solution.increments[name] for name in BACKGROUNDS[ECM25])
        first_larger = second_limits(
            second.flow_mw, first.flow_mw, inputs.parameter("tie_tolerance_mw")
        )
        columns["limiting_background"] = _limiting(solution, ECM25)
        columns["tie"] = first.counted & ~first_larger
    if CMP213 in methods:
        columns["tagged_background"] = _limiting(solution, CMP213)
    return frame(columns)


def _summary(inputs: Inputs, solution: Solution) -> pd.DataFrame:
    solved, cost_km = solution.backgrounds, solution.costs.km
    mwkm = {name: np.abs(background.flow_mw) * cost_km for name, background in solved.items()}
    values = {
        "reference_node": inputs.column("nodes", "node")[solution.reference],
        "demand_mw": inputs.column("nodes", "demand_mw").sum(),
        "tec_mw": inputs.column("generators", "tec_mw").sum(),
        "local_circuits": float(solution.local.is_local.sum()),
        **{f"variable_factor_{name}": one.dispatch.variable_factor for name, one in solved.items()},
        **{f"total_mwkm_{name}": each.sum() for name, each in mwkm.items()},
    }
    if YEAR_ROUND in solved and solved[YEAR_ROUND].dispatch.is_floored:
        values["fixed_plant_scale_year_round"] = solved[YEAR_ROUND].dispatch.fixed_scale
    for method in methods_for(solved):
        if method != SINGLE:
            limited = {
                name: mwkm[name] @ solution.increments[name].counted for name in BACKGROUNDS[method]
            }
            both = sum(limited.values()) or np.nan
            values |= {f"limiting_mwkm_{name}": part for name, part in limited.items()}
            values |= {f"limiting_share_{name}": part / both for name, part in limited.items()}
    values["mismatch_mw"] = max(background.mismatch_mw for background in solved.values())
    return summarise(SUMMARY, values)


def _links(inputs: Inputs, links: Links) -> pd.DataFrame:
    names = inputs.column("circuits", "circuit")[links.circuits]
    return frame(
        {"circuit": names, "target_flow_mw": links.target_mw, "equivalent_x_pct": links.x_pct}
    )


def tabulate(inputs: Inputs, solution: Solution) -> dict[str, pd.DataFrame]:
    """The result tables."""
    tables = {
        SUMMARY.name: _summary(inputs, solution),
        MARGINAL_KM.name: _marginal_km(inputs, solution),
        FLOWS.name: _flows(inputs, solution),
    }
    if solution.links is not None and len(solution.links.circuits):
        tables[HVDC_LINKS.name] = _links(inputs, solution.links)
    return tables
