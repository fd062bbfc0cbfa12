"""How the intact network answers currents at the few nodes that draw any."""

from dataclasses import dataclass

import numpy as np

from gridtariff.lric.powerflow.impedance import Impedance
from gridtariff.schema import Array


@dataclass(frozen=True, kw_only=True)
class CurrentSets:
    """Several sets of a few currents each, which nearly all flow in every case."""

    count: int
    of_set: Array  # this and the next two by current
    at: Array  # a place among a response's nodes
    amount: Array
    flows: Array  # by case and current

    def weigh(self, effects: Array) -> Array:
        """Return effects by case, set and kind, given those of a unit by case, node and kind.

        Effects that are the same in every case may be given once.
        """
        cases, (nodes, kinds) = len(self.flows), effects.shape[1:]
        injected = np.zeros((self.count, nodes), dtype=complex)
        np.add.at(injected, (self.of_set, self.at), self.amount)
        totals = np.broadcast_to(injected @ effects, (cases, self.count, kinds)).copy()
        case, absent = np.nonzero(~self.flows)
        unit = np.broadcast_to(effects, (cases, nodes, kinds))[case, self.at[absent]]
        np.subtract.at(totals, (case, self.of_set[absent]), self.amount[absent, None] * unit)
        return totals


class Response:
    """How the intact network's voltages answer currents at some nodes, with a row for each case."""

    def __init__(self, impedance: Impedance, nodes: Array) -> None:
        self.nodes, self._impedance = nodes, impedance
        self._transfer = impedance.transfer(nodes, nodes)
        self._unloaded = impedance.no_load_voltage[nodes]

    def only(self, rows: Array) -> "Response":
        """Return the response in some of the cases."""
        return self

    def voltages(self, currents: Array) -> Array:
        """Return the voltages at `nodes`."""
        voltage: Array = self._transfer(currents) + self._unloaded
        return voltage

    def all_voltages(self, currents: Array) -> Array:
        """Return the voltage at every node of the network."""
        return self._impedance.voltages(self.nodes, currents)

    def changes(self, sets: CurrentSets, sinks: Array) -> Array:
        """Return the change in voltage at some of `nodes`, by case, set of currents and sink."""
        felt = self._impedance.between(self.nodes, self.nodes[sinks])
        return sets.weigh(felt.T[None])
