"""Figures set against those of other tables, to catch a slip of units."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from gridtariff.edcm.checks.rows import list_nodes, site_warning, summed_kva
from gridtariff.edcm.network.nodes import NETWORK_MODEL
from gridtariff.edcm.schema.parameters import COSTS, PASS_THROUGHS
from gridtariff.edcm.schema.sites import EXPORT_COLUMNS
from gridtariff.numerics.arrays import positions, total_by
from gridtariff.numerics.units import KW_PER_MW
from gridtariff.schema import Inputs, Problem
from gridtariff.schema.masks import warning
from gridtariff.schema.model import once_per_inputs
from gridtariff.schema.usual_sizes import is_outside

_REVENUE_OVER_ASSETS = (0.01, 0.5)  # the companies' are near 0.08
_LARGE_LEVELS = ("hv_circuits", "hv_lv", "lv_circuits", "lv_services")
_LARGE_LEVEL_SHARE = (0.01, 0.7)  # of the CDCM's assets
_HV_SERVICES_SHARE = (0.0002, 0.1)
_GSP_OVER_LEVEL_LOAD = (0.5, 20)  # against the level with the most load
_MODELLED_OVER_CAPACITY = (0.05, 5)


def check_super_red_export(table: str, inputs: Inputs) -> Iterator[Problem]:
    """No more can be exported than the capacity carries in the super-red hours."""
    kva, hours = summed_kva(table, inputs, *EXPORT_COLUMNS), inputs.parameter("super_red_hours")
    kwh = inputs.column(table, "super_red_export_kwh")
    if (impossible := (kva > 0) & (kwh > kva * hours)).any():
        first = impossible.argmax()
        message = (
            f"{kwh[first]:,.0f} kWh cannot pass through {kva[first]:,.6g} kVA of export capacity "
            f"in {hours:g} super-red hours. Check the units of both."
        )
        yield from site_warning(inputs, impossible, table, "super_red_export_kwh", message)


def _check_assets(inputs: Inputs) -> Iterator[Problem]:
    """The CDCM's assets share out the costs, so one level's slip moves every EDCM charge."""
    levels, assets_gbp = (inputs.column("levels", name) for name in ("level", "cdcm_assets_gbp"))
    # With a CDCM only overrides are typed, and each is set beside the calculated figure instead.
    if "cdcm" in inputs.upstream or not (total_gbp := np.nansum(assets_gbp)):
        return
    shares = assets_gbp / total_gbp
    unusual = np.isin(levels, _LARGE_LEVELS) & is_outside(shares, *_LARGE_LEVEL_SHARE)
    unusual |= (levels == "hv_services") & is_outside(shares, *_HV_SERVICES_SHARE)
    message = "is out of proportion to the other levels' assets. Check that all are in pounds."
    yield from warning(unusual, levels, "levels", "cdcm_assets_gbp", message)
    revenue_gbp = inputs.parameter("allowed_revenue_gbp")
    if revenue_gbp < sum(map(inputs.parameter, COSTS + PASS_THROUGHS)):
        return  # which has a warning of its own
    if is_outside(revenue_gbp / total_gbp, *_REVENUE_OVER_ASSETS):
        message = (
            f"is out of proportion to the £{total_gbp:,.0f} of CDCM assets, of which it is usually "
            "5% to 15%. Check that both are in pounds."
        )
        yield Problem(message, parameter="allowed_revenue_gbp", warning=True)


def _check_gsp_load(inputs: Inputs) -> Iterator[Problem]:
    """Nearly all that passes through the GSPs passes through some lower level."""
    name, levels = "cdcm_system_max_load_kw", inputs.column("levels", "level")
    load_kw, is_gsp = np.nan_to_num(inputs.column("levels", name)), levels == "gsp"
    if "cdcm" not in inputs.upstream and (most_kw := load_kw[~is_gsp].max(initial=0)):
        unusual = is_gsp & is_outside(load_kw / most_kw, *_GSP_OVER_LEVEL_LOAD)
        message = f"does not fit the {most_kw:,.0f} kW at a lower level. Check that all are in kW."
        yield from warning(unusual, levels, "levels", name, message)


@once_per_inputs
def _total_modelled_mw(network: Inputs, table: str) -> dict[str, float]:
    """The EDCM loads, or the generators, at each node of the network."""
    if table == "loads":
        is_edcm = network.column(table, "methodology") == "EDCM"
        sizes_mw = network.column(table, "max_demand_mw") * is_edcm
    else:
        sizes_mw = network.column(table, "export_capacity_mw")
    node_mw: defaultdict[str, float] = defaultdict(float)
    for node, mw in zip(network.column(table, "node"), sizes_mw.tolist(), strict=True):
        node_mw[node] += abs(mw)
    return node_mw


def _check_capacities_against_network(inputs: Inputs) -> Iterator[Problem]:
    """Capacities are in kVA and the network in MW, so the two are easily confused."""
    if (network := inputs.upstream.get(NETWORK_MODEL)) is None:
        return
    count, (rows, nodes) = inputs.rows("sites"), list_nodes(inputs, "sites")
    at, node_counts = positions(nodes, nodes), np.bincount(rows)[rows]
    for table, columns in (("loads", ("max_import_capacity_kva",)), ("generators", EXPORT_COLUMNS)):
        kva, node_mw = summed_kva("sites", inputs, *columns), _total_modelled_mw(network, table)
        modelled_mw = np.array([node_mw.get(node, 0.0) for node in nodes])
        modelled_kw = total_by(rows, modelled_mw, count) * KW_PER_MW
        node_kva = total_by(at, kva[rows] / node_counts, len(nodes))
        agreed_kva = total_by(rows, node_kva[at], count)
        is_sized = (kva > 0) & (agreed_kva > 0)
        ratio = np.divide(modelled_kw, agreed_kva, out=np.zeros(len(kva)), where=is_sized)
        if (unusual := is_outside(ratio, *_MODELLED_OVER_CAPACITY)).any():
            first = unusual.argmax()
            message = (
                f"the sites here have {agreed_kva[first]:,.6g} kVA of capacity, but the network's "
                f"{table} have {modelled_kw[first] / KW_PER_MW:,.6g} MW. Check the units of both."
            )
            yield from site_warning(inputs, unusual, "sites", "nodes", message)


CHECKS = (_check_assets, _check_gsp_load, _check_capacities_against_network)
