"""How the intact network answers currents at the few nodes that draw any."""

from dataclasses import dataclass

import numpy as np

from gridtariff.lric.powerflow.impedance import Impedance
from gridtariff.schema import Array


@dataclass(frozen=True, kw_only=True)
class CurrentSets:
    """A set of a few currents for each control: those that a unit rise in its setting injects.

    Nearly all of them flow in every case. Those of a transformer that is out of service do not.
    """

    count: int
    of_set: Array  # this and the next two by current
    at: Array  # a place among a response's nodes
    amount: Array
    is_flowing: Array  # by case and current

    def total_effects(self, per_unit: Array) -> Array:
        """Return what each set does to some linear quantities, by case, set and quantity.

        `per_unit` is what a unit of current does, by case, node and quantity. One case may stand
        for all. Whole sets are added up, and then the few currents that do not flow are taken off.
        """
        cases, (nodes, quantities) = len(self.is_flowing), per_unit.shape[1:]
        injected = np.zeros((self.count, nodes), dtype=complex)
        np.add.at(injected, (self.of_set, self.at), self.amount)
        totals = np.broadcast_to(injected @ per_unit, (cases, self.count, quantities)).copy()
        case, absent = np.nonzero(~self.is_flowing)
        unit = np.broadcast_to(per_unit, (cases, nodes, quantities))[case, self.at[absent]]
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
        per_unit = self._impedance.between(self.nodes, self.nodes[sinks])
        return sets.total_effects(per_unit.T[None])
