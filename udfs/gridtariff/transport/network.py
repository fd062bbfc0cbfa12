"""The network's shape: which nodes each circuit joins, and what lies where."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import depth_first_order

from gridtariff.numerics.arrays import fill_blanks, positions, total_by
from gridtariff.numerics.graphs import adjacency, chain_ends, islands
from gridtariff.schema import Array, Inputs
from gridtariff.schema.model import once_per_inputs

KV_BY_FIFTH_CHARACTER = {"4": 400.0, "2": 275.0, "1": 132.0, "3": 33.0}


@dataclass(frozen=True, kw_only=True)
class Spurs:
    """The circuits, alone or in parallel, that are the only route from a root to some nodes."""

    circuits: Array
    far_end: Array  # of each of those circuits
    rank: Array  # each node's place in a depth-first walk from the root
    reach: Array  # how many places each node and those beyond it fill

    def lies_beyond(self, far_end: Array, node: Array) -> Array:
        """For each pair, whether the node is that far end or further from the root."""
        after = self.rank[node] - self.rank[far_end]
        return np.asarray((after >= 0) & (after < self.reach[far_end]))


@dataclass(frozen=True)
class Network:
    """Circuits as pairs of node positions.

    Where a substation is run solid, one of its nodes stands for them all: every circuit ends there,
    and a circuit within the substation has that node at both ends.
    """

    node_count: int
    start: Array
    end: Array
    solid: Array | None = None  # the node that stands for each node, if any stands for another

    @property
    def busbar(self) -> Array:
        """The node that stands for each node."""
        return np.arange(self.node_count) if self.solid is None else self.solid

    def gather(self, by_node: Array) -> Array:
        """Add up a figure at the nodes that stand for the others."""
        return by_node if self.solid is None else total_by(self.solid, by_node, self.node_count)

    def spread(self, by_busbar: Array) -> Array:
        """Give each node, along the last axis, the figure of the node that stands for it."""
        return by_busbar if self.solid is None else by_busbar[..., self.solid]

    def part(self, circuits: Array) -> "Network":
        """The same nodes with only some of the circuits."""
        return Network(self.node_count, self.start[circuits], self.end[circuits], self.solid)

    def islands(self) -> Array:
        """A number for each node, shared by the nodes that are connected to it."""
        return self.spread(islands(self.node_count, self.start, self.end))

    def spurs(self, root: int) -> Spurs:
        """The circuits that are in no mesh, as seen from the root."""
        graph = adjacency(self.node_count, self.start, self.end)
        order, parent = depth_first_order(graph, root, directed=False)
        rank = np.zeros(self.node_count, dtype=np.intp)
        rank[order] = np.arange(len(order))
        outward = rank[self.end] > rank[self.start]
        far, near = np.where(outward, (self.end, self.start), (self.start, self.end))
        # A branch of the tree fills the places from its head to its last child's last child.
        last_child = np.full(self.node_count, -1)
        np.maximum.at(last_child, rank[parent[order[1:]]], np.arange(1, len(order)))
        reach = chain_ends(last_child)[rank] - rank + 1
        # In a depth-first tree every circuit joins a node to one of its ancestors. So +1 at far
        # ends and -1 at near ends, summed over a branch, counts the circuits that leave it.
        by_place = Network(self.node_count, rank[far], rank[near]).outflow(np.ones(len(far)))
        before = np.append(0, np.cumsum(by_place))
        to_parent = parent[far] == near
        sole = before[rank + reach] - before[rank] == total_by(far, to_parent, self.node_count)
        circuits = np.flatnonzero(to_parent & sole[far])
        return Spurs(circuits=circuits, far_end=far[circuits], rank=self.spread(rank), reach=reach)

    def circuit_counts(self) -> Array:
        """How many circuits lead from each node to another."""
        between = self.start != self.end
        ends = np.concatenate([self.start[between], self.end[between]])
        return self.spread(np.bincount(ends, minlength=self.node_count))

    def outflow(self, flow: Array) -> Array:
        """The net flow that leaves each node."""
        return total_by(self.start, flow, self.node_count) - total_by(
            self.end, flow, self.node_count
        )


@once_per_inputs
def network_of(inputs: Inputs) -> Network:
    """The study's network."""
    nodes = inputs.column("nodes", "node").tolist()
    ends = np.concatenate([inputs.column("circuits", end) for end in ("from_node", "to_node")])
    listed = Network(len(nodes), *positions(ends, nodes).reshape(2, -1))
    return _run_solid(inputs, listed) if inputs.parameter("solid_substations") else listed


def _run_solid(inputs: Inputs, listed: Network) -> Network:
    """Make one busbar of the nodes of each site at each voltage (ECM-25, App 1, assumption ii).

    Our interpretation: a series reactor, capacitor or quadrature booster is plant, not a running
    arrangement, and is not shorted. Its end with fewer circuits stays a node of its own, as does
    any node whose voltage is not known.
    """
    voltage_kv, substation = node_voltages_kv(inputs), number_substations(inputs)
    in_series = np.isin(inputs.column("circuits", "kind"), ("series_device", "transformer"))
    devices = listed.part(in_series & (substation[listed.start] == substation[listed.end]))
    counts = listed.circuit_counts()
    apart = np.isnan(voltage_kv)
    apart[np.where(counts[devices.start] < counts[devices.end], devices.start, devices.end)] = True
    nodes = np.arange(listed.node_count)
    first = np.full(listed.node_count, listed.node_count)
    np.minimum.at(first, substation[~apart], nodes[~apart])
    solid = np.where(apart, nodes, first[substation])
    return Network(listed.node_count, solid[listed.start], solid[listed.end], solid)


def station_nodes(inputs: Inputs) -> Array:
    """The position of each station's node."""
    return inputs.find_rows("generators", "node", "nodes", "node")


@once_per_inputs
def sites(inputs: Inputs) -> Array:
    """A number for each node's site. A node with no site name is a site of its own."""
    names = inputs.column("nodes", "site_name")
    return np.where(names == "", np.arange(len(names)), positions(names, names))


@once_per_inputs
def node_voltages_kv(inputs: Inputs) -> Array:
    """As given, or from the fifth character of the node's code (ECM-25, App 2); else NaN."""
    voltage_kv = inputs.column("nodes", "voltage_kv").copy()
    codes = inputs.column("nodes", "node")[blank := np.isnan(voltage_kv)].tolist()
    voltage_kv[blank] = [KV_BY_FIFTH_CHARACTER.get(code[4:5], np.nan) for code in codes]
    return voltage_kv


def number_substations(inputs: Inputs) -> Array:
    """A number for the nodes of each site at each voltage, in order of first appearance."""
    voltage, distinct = pd.factorize(fill_blanks(node_voltages_kv(inputs)))
    return np.asarray(pd.factorize(sites(inputs) * len(distinct) + voltage)[0])
