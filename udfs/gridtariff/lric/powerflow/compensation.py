"""The network in many outages at once, from the impedances of the intact network.

To a live node, opening a branch is the same as being given the current that the branch takes from
it, and closing one is the reverse. So each outage is the intact network with a compensating current
at each switched end that stays live (the Woodbury identity). Nodes that are cut off need none: they
keep a voltage, which is ignored, and nothing that they take is felt by the rest.
"""

from copy import copy
from dataclasses import dataclass

import numpy as np

from gridtariff.lric.powerflow.impedance import Impedance
from gridtariff.lric.powerflow.network import Network
from gridtariff.lric.powerflow.stacks import matrix_times, times_matrix
from gridtariff.schema import Array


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

    def changes(self, currents: Array, sinks: Array) -> Array:
        """Return the change in voltage at some of `nodes`, for several sets of currents a case."""
        change = self._impedance.transfer(self.nodes, self.nodes[sinks])
        return change(currents.reshape(-1, len(self.nodes))).reshape(*currents.shape[:2], -1)


@dataclass(frozen=True, kw_only=True)
class Switching:
    """A row for each outage of the branch ends that it switches at live nodes."""

    end: Array  # a place in the network's `ends`
    sign: Array  # 1 if it closes, -1 if it opens, and 0 to pad the row

    def only(self, rows: slice) -> "Switching":
        """Return some of the outages."""
        return Switching(end=self.end[rows], sign=self.sign[rows])


def find_switching(network: Network, outage: Array, branch: Array, live: Array) -> Switching:
    """Return the ends to compensate, given each branch that an outage reverses, outage by outage.

    `live` has a row of nodes for each outage.
    """
    count, (near, _) = len(network.closed), network.ends
    outage, end = np.repeat(outage, 2), np.column_stack((branch, count + branch)).ravel()
    is_live = live[outage, near[end]]
    outage, end = outage[is_live], end[is_live]
    place = np.arange(len(outage)) - outage.searchsorted(outage)
    shape = (len(live), place.max(initial=0) + 1)
    switching = Switching(end=np.zeros(shape, dtype=np.intp), sign=np.zeros(shape))
    switching.end[outage, place] = end
    switching.sign[outage, place] = np.where(network.closed[end % count], -1, 1)
    return switching


class OutageResponse(Response):
    """The same with some branches switched in each case."""

    def __init__(self, impedance: Impedance, nodes: Array, switching: Switching) -> None:
        super().__init__(impedance, nodes)
        # Each case's switched ends, and then the nodes opposite them.
        both, width = np.hstack(impedance.network.ends[:, switching.end]), switching.end.shape[1]
        self._touched, identity = both[:, :width], np.eye(width)
        # The extra current that each end takes, per unit of voltage at each of those nodes.
        admittances = impedance.end_admittances[:, switching.end] * switching.sign
        taken = np.concatenate(admittances[..., None] * identity, axis=2)
        caused, place = impedance.from_each(both)
        sensed = caused if impedance.is_symmetric else impedance.at_each(both)
        among = sensed[place[:, :, None], self._touched[:, None, :]]
        # The compensating currents, per unit of the voltage that the intact network would have.
        gain = np.linalg.inv(-identity - taken @ among) @ taken
        # The same per unit of current at `nodes`, and with none.
        self._compensation = gain @ sensed.take(nodes, axis=1).take(place, axis=0)
        self._standing = matrix_times(gain, impedance.no_load_voltage[both])
        # The voltages at `nodes` per unit of each compensating current.
        self._coupling = caused.take(nodes, axis=1).take(place[:, :width], axis=0)
        # A node that is never live draws nothing; lifting it to 1 pu avoids dividing by 0.
        lifted = np.where(self._unloaded == 0, 1, self._unloaded)
        self._unloaded = lifted + times_matrix(self._standing, self._coupling)

    def only(self, rows: Array) -> "OutageResponse":
        some = copy(self)
        for name in ("_touched", "_coupling", "_compensation", "_standing", "_unloaded"):
            setattr(some, name, getattr(self, name)[rows])
        return some

    def voltages(self, currents: Array) -> Array:
        voltage = times_matrix(matrix_times(self._compensation, currents), self._coupling)
        voltage += self._transfer(currents)
        voltage += self._unloaded
        return voltage

    def all_voltages(self, currents: Array) -> Array:
        compensating = self._standing + matrix_times(self._compensation, currents)
        sources = np.flatnonzero(np.bincount(np.append(self.nodes, self._touched)))
        injected = np.zeros((len(currents), len(sources)), dtype=complex)
        injected[:, sources.searchsorted(self.nodes)] = currents
        case = np.arange(len(currents))[:, None]
        np.add.at(injected, (case, sources.searchsorted(self._touched)), compensating)
        return self._impedance.voltages(sources, injected)

    def changes(self, currents: Array, sinks: Array) -> Array:
        compensating = currents @ self._compensation.swapaxes(1, 2)
        change = super().changes(currents, sinks)
        change += compensating @ self._coupling.take(sinks, axis=2)
        return change
