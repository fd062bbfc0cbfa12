"""MITS nodes, and the local circuits that lead to them from stations."""

from dataclasses import dataclass

import numpy as np

from gridtariff.numerics.arrays import fill_blank_flags, total_by
from gridtariff.schema import Array, Inputs
from gridtariff.transport.load_flow import LoadFlow
from gridtariff.transport.network import Network, sites, station_nodes
from gridtariff.transport.schema.inputs import EXEMPT

_SUPPLY_POINT_CIRCUITS = 2
_OTHER_SITE_CIRCUITS = 5


@dataclass(frozen=True, kw_only=True)
class LocalCircuits:
    """Which circuits are local, and to whom: `node[i]` has `circuit[i]` among its own."""

    mits: Array
    is_local: Array
    circuit: Array  # ascending
    node: Array

    def shares(self, load_flow: LoadFlow, costed: Array) -> Array:
        """For each pair, the circuit's flow for 1 MW from the node to the slack; 0 if costless."""
        found, pairs = np.zeros(len(self.circuit)), costed[self.circuit]
        found[pairs] = load_flow.paired_shares(self.circuit[pairs], self.node[pairs])
        return found

    def by_node(self, km: Array) -> Array:
        """Each node's sum of a figure given for each pair."""
        return total_by(self.node, km, len(self.mits))


def mits_nodes(inputs: Inputs, network: Network) -> Array:
    """As given; else supply points with two or more circuits, and sites with more than four."""
    site = sites(inputs)
    between = Network(network.node_count, site[network.start], site[network.end])
    circuits = between.part(between.start != between.end).circuit_counts()
    supplies = total_by(site, inputs.column("nodes", "demand_mw") != 0, network.node_count) > 0
    by_rule = circuits >= np.where(supplies, _SUPPLY_POINT_CIRCUITS, _OTHER_SITE_CIRCUITS)
    # What the analyst has marked outranks the rule: a node with only local circuits is not MITS.
    unmarked = network.part(~inputs.column("circuits", "local").astype(bool)).circuit_counts()
    mits = fill_blank_flags(inputs.column("nodes", "mits"), by_rule[site] & (unmarked > 0))
    return network.spread(network.gather(mits) > 0)  # a solid busbar is on it if any part is


def _groups(network: Network, mits: Array, through: Array) -> tuple[Array, Array]:
    """Nodes joined without passing a MITS node: the group of each node and of each circuit."""
    group = network.part(through & ~mits[network.start] & ~mits[network.end]).islands()
    return group, np.where(mits[network.start], group[network.end], group[network.start])


def local_circuits(inputs: Inputs, network: Network) -> LocalCircuits:
    """As given; else those between a directly connected station and the nearest MITS nodes.

    Exempt plant, such as an interconnector, pays no local tariff and so makes no circuit local.
    """
    mits = mits_nodes(inputs, network)
    off_mits = ~(mits[network.start] & mits[network.end])
    group, circuit_group = _groups(network, mits, off_mits)
    exempt = inputs.column("plant_types", "plant_type")[
        inputs.column("plant_types", "charge_class") == EXEMPT
    ]
    excused = inputs.column("generators", "embedded") | np.isin(
        inputs.column("generators", "plant_type"), exempt
    )
    direct = station_nodes(inputs)[~excused]
    by_rule = np.isin(circuit_group, group[direct]) & mits.any()
    is_local = fill_blank_flags(inputs.column("circuits", "local"), by_rule) & off_mits

    group, circuit_group = _groups(network, mits, is_local)
    circuits, by_group = np.flatnonzero(is_local), np.argsort(group, kind="stable")
    sizes = np.bincount(group, minlength=network.node_count)
    counts, ends = (of_group[circuit_group[circuits]] for of_group in (sizes, sizes.cumsum()))
    # Each circuit is paired with the run of `by_group` that holds its group's nodes.
    places = np.arange(counts.sum()) + (ends - counts.cumsum()).repeat(counts)
    return LocalCircuits(
        mits=mits, is_local=is_local, circuit=circuits.repeat(counts), node=by_group[places]
    )


def redundant_nodes(network: Network, mits: Array) -> Array:
    """The nodes that stay joined to the MITS whichever one circuit is lost."""
    core = network.node_count  # stands for all the MITS nodes together
    merged = np.where(mits, core, network.busbar)
    joined = Network(core + 1, merged[network.start], merged[network.end])
    joined = joined.part(joined.start != joined.end)
    spurs = joined.spurs(core)
    alone = spurs.circuits[np.bincount(spurs.far_end)[spurs.far_end] == 1]
    island = joined.part(np.delete(np.arange(len(joined.start)), alone)).islands()
    return np.asarray(island[merged] == island[core])
