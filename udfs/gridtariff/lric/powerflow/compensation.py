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
from gridtariff.lric.powerflow.response import CurrentSets, Response
from gridtariff.lric.powerflow.stacks import matrix_times, times_matrix
from gridtariff.schema import Array


@dataclass(frozen=True, kw_only=True)
class Switching:
    """A row for each outage of the branch ends that it switches at live nodes."""

    end: Array  # a place in the network's `ends`
    sign: Array  # 1 if it closes, -1 if it opens, and 0 to pad the row

    def only(self, rows: slice) -> "Switching":
        """Return some of the outages."""
        return Switching(end=self.end[rows], sign=self.sign[rows])


def find_switching(network: Network, outage: Array, branch: Array, live: Array) -> Switching:
    """Return the ends to compensate.

    Each `outage` reverses the `branch` beside it, and they come in order of outage. `live` has a
    row of nodes for each outage.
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
    """How voltages answer currents at some nodes, with some branches switched in each case.

    The compensating currents are linear in the currents at `nodes`, so they are solved for once.
    """

    def __init__(self, impedance: Impedance, nodes: Array, switching: Switching) -> None:
        super().__init__(impedance, nodes)
        ends, is_switched = impedance.network.ends, switching.sign != 0
        end, sign = switching.end[is_switched], switching.sign[is_switched]
        # Current enters at the sources. Voltage is needed at the sinks, on switched branches.
        end_nodes = ends[0, switching.end]
        self._sources = _distinct(np.append(nodes, end_nodes))
        self._at_nodes = self._sources.searchsorted(nodes)
        self._at_ends = self._sources.searchsorted(end_nodes)
        sinks = _distinct(ends[:, end])
        near, far = sinks.searchsorted(ends[:, end])

        # Each sink's voltage in the intact network: a column for a unit of current at each source,
        # and a last one for no current at all.
        at_sinks = np.column_stack(
            (impedance.between(self._sources, sinks), impedance.no_load_voltage[sinks])
        )
        # The extra current that each switched end would take at those voltages.
        own, mutual = (impedance.end_admittances[:, end] * sign)[..., None]
        taken = _pad(own * at_sinks[near] + mutual * at_sinks[far], is_switched)

        # The compensating currents cancel that, with what they themselves make the ends take.
        feedback = np.take_along_axis(taken, self._at_ends[:, None, :], axis=2)
        gain = np.linalg.inv(-np.eye(feedback.shape[1]) - feedback)
        self._compensation = gain @ taken.take(self._at_nodes, axis=2)  # per unit at `nodes`
        self._standing = matrix_times(gain, taken[:, :, -1])  # with no current there

        # The voltages at `nodes` per unit of each compensating current.
        if impedance.is_symmetric:
            from_sinks = at_sinks.take(self._at_nodes, axis=1)
        else:
            from_sinks = impedance.between(sinks, nodes).T
        self._coupling = _pad(from_sinks[near], is_switched)
        # A node that is never live draws nothing; lifting it to 1 pu avoids dividing by 0.
        lifted = np.where(self._unloaded == 0, 1, self._unloaded)
        self._unloaded = lifted + times_matrix(self._standing, self._coupling)

    def only(self, rows: Array) -> "OutageResponse":
        some = copy(self)
        for name in ("_at_ends", "_coupling", "_compensation", "_standing", "_unloaded"):
            setattr(some, name, getattr(self, name)[rows])
        return some

    def voltages(self, currents: Array) -> Array:
        voltage = times_matrix(matrix_times(self._compensation, currents), self._coupling)
        voltage += self._transfer(currents)
        voltage += self._unloaded
        return voltage

    def all_voltages(self, currents: Array) -> Array:
        compensating = self._standing + matrix_times(self._compensation, currents)
        injected = np.zeros((len(currents), len(self._sources)), dtype=complex)
        injected[:, self._at_nodes] = currents
        np.add.at(injected, (np.arange(len(currents))[:, None], self._at_ends), compensating)
        return self._impedance.voltages(self._sources, injected)

    def changes(self, sets: CurrentSets, sinks: Array) -> Array:
        compensating = sets.total_effects(self._compensation.swapaxes(1, 2))
        change = super().changes(sets, sinks)
        change += compensating @ self._coupling.take(sinks, axis=2)
        return change


def _distinct(nodes: Array) -> Array:
    """Return each node once, in order. It is quicker than `np.unique`."""
    return np.flatnonzero(np.bincount(nodes.ravel()))


def _pad(rows: Array, is_switched: Array) -> Array:
    """Arrange a row for each switched end as a matrix for each case, with zeros for padding."""
    padded = np.zeros((*is_switched.shape, rows.shape[1]), dtype=complex)
    padded[is_switched] = rows
    return padded
