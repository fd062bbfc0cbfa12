"""Checks that sites agree with the network that they take their charges from."""

from collections.abc import Iterator

import numpy as np

from gridtariff.edcm.checks.rows import list_nodes, site_warning, summed_kva
from gridtariff.edcm.network.nodes import NETWORK_MODEL
from gridtariff.edcm.schema.sites import CHARGEABLE_EXPORT_COLUMNS
from gridtariff.lric.demand.roles import dominant_roles
from gridtariff.lric.schema.inputs import GENERATION
from gridtariff.numerics.arrays import split_cell
from gridtariff.schema import Inputs, Problem, did_you_mean
from gridtariff.schema.masks import errors
from gridtariff.schema.model import once_per_inputs


def nodes_exist(table: str, inputs: Inputs) -> Iterator[Problem]:
    """A site names nodes of the network, or a location, but not both."""
    cells = inputs.column(table, "nodes")
    on_nodes = cells != ""
    both = on_nodes & (inputs.column(table, "location_id") != "")
    yield from errors(both, table, "nodes", "is given as well as a location. Clear one of them.")
    if NETWORK_MODEL not in inputs.upstream:
        message = "names nodes, but the study has no branches. Add the network, or use location_id."
        yield from errors(on_nodes, table, "nodes", message)
        return
    known, (rows, nodes) = _name_nodes(inputs.upstream[NETWORK_MODEL]), list_nodes(inputs, table)
    if known.issuperset(nodes) and np.bincount(rows, minlength=len(cells))[on_nodes].all():
        return
    for row in np.flatnonzero(on_nodes).tolist():
        for node in split_cell(cells[row]) or [cells[row]]:
            if node not in known:
                remedy = did_you_mean(node, sorted(known), "Separate several with semicolons.")
                yield Problem(f'"{node}" is not in nodes. {remedy}', table, row, "nodes")


@once_per_inputs
def _name_nodes(network: Inputs) -> frozenset[str]:
    return frozenset(network.column("nodes", "node").tolist())


@once_per_inputs
def _find_generating_nodes(network: Inputs) -> dict[bool, set[str]]:
    """The nodes that have generators, by whether those have an F factor."""
    at, firm = network.column("generators", "node"), network.column("generators", "f_factor") > 0
    return {True: set(at[firm]), False: set(at[~firm])}


def _credits_follow_f_factors(inputs: Inputs) -> Iterator[Problem]:
    if (network := inputs.upstream.get(NETWORK_MODEL)) is None:
        return
    possible = _find_generating_nodes(network)
    flags = inputs.column("sites", "charge1_credit_eligible")
    contradicted = [
        flag is not None
        and possible[flag].isdisjoint(nodes := split_cell(cell))
        and not possible[not flag].isdisjoint(nodes)
        for flag, cell in zip(flags, inputs.column("sites", "nodes"), strict=True)
    ]
    exports = summed_kva("sites", inputs, *CHARGEABLE_EXPORT_COLUMNS) > 0
    bad = np.array(contradicted, dtype=bool) & exports
    message = "disagrees with the F factor in generators: 6.5 credits a site unless that is 0."
    yield from site_warning(inputs, bad, "sites", "charge1_credit_eligible", message)


@once_per_inputs
def _find_roles(network: Inputs) -> dict[str, str]:
    roles = dominant_roles(network)
    return dict(zip(roles.site_id, roles.role, strict=True))


def _roles_follow_the_network(inputs: Inputs) -> Iterator[Problem]:
    if (network := inputs.upstream.get(NETWORK_MODEL)) is None:
        return
    modelled = _find_roles(network)
    sites, flags = (inputs.column("sites", name) for name in ("site_id", "generation_dominated"))
    contradicted = [
        flag is not None and site in modelled and flag != (modelled[site] == GENERATION)
        for site, flag in zip(sites, flags, strict=True)
    ]
    message = "disagrees with the role in site_roles, which 15.13 follows. Correct one of them."
    yield from site_warning(
        inputs, np.array(contradicted), "sites", "generation_dominated", message
    )


# A site being quoted for is not yet in the network, so these are for `sites` alone.
CHECKS = (_credits_follow_f_factors, _roles_follow_the_network)
