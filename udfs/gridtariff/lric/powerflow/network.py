"""The electrical description of one GSP group, and the flows that its voltages give."""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
from scipy.sparse import csc_matrix, csr_matrix
from scipy.sparse.csgraph import breadth_first_order

from gridtariff.lric.powerflow.patterns import NotConvergedError, Pattern, choose_ranks
from gridtariff.schema import Array

_SOLVED_PU, _SOLVED_MVA = 1e-10, 1e-8
_ROUNDING = 1e-14  # of a mismatch, as a share of the largest admittance


@dataclass(frozen=True, kw_only=True)
class TapChangers:
    """Groups of transformers that share one ratio and regulate one node."""

    branch: Array  # the transformers
    group: Array  # the group of each; every other array is by group
    node: Array
    direction: Array  # 1 if a higher ratio lowers the node's voltage, else -1
    lowest: Array
    highest: Array
    step: Array
    target: Array

    def none(self) -> "TapChangers":
        """Return an empty set, for when taps are held."""
        return TapChangers(**{field.name: getattr(self, field.name)[:0] for field in fields(self)})


@dataclass(frozen=True, kw_only=True)
class Network:
    """Nodes and branches by position. A branch is a pi model with an ideal ratio at its from end.

    Methods take one case, or a stack of cases along a leading axis.
    """

    base_mva: float
    slack_voltage: Array  # NaN except at an infeed
    shunt: Array
    from_node: Array
    to_node: Array
    impedance: Array
    charging: Array
    ratio: Array
    shift: Array  # in radians: how far the from end leads the to end with no load
    closed: Array  # in normal running
    live: Array  # the nodes that then have a path to an infeed
    changers: TapChangers

    @property
    def size(self) -> int:
        return len(self.shunt)

    @cached_property
    def slack(self) -> Array:
        return np.isfinite(self.slack_voltage)

    @cached_property
    def tolerance(self) -> float:
        """The mismatch that counts as solved, in per unit. Tiny impedances put a floor under it."""
        wanted = min(_SOLVED_PU, _SOLVED_MVA / self.base_mva)
        return max(wanted, _ROUNDING / float(np.abs(self.impedance).min(initial=np.inf)))

    @cached_property
    def shifts_phase(self) -> bool:
        """Whether any branch does, which makes the admittance matrix unsymmetric."""
        return bool(self.shift.any())

    def admittances(self, ratio: Array) -> tuple[Array, Array, Array, Array]:
        """Return each branch's entries in the matrix: from-from, from-to, to-from and to-to."""
        series, charging = self._untapped
        at_to_end = series + charging
        per_ratio = 1 / ratio  # a complex division takes several times as long
        from_to = to_from = series * -per_ratio
        if self.shifts_phase:
            turn = np.exp(1j * self.shift)
            from_to, to_from = from_to * turn, to_from / turn
        return at_to_end * per_ratio**2, from_to, to_from, at_to_end

    @cached_property
    def _untapped(self) -> tuple[Array, Array]:
        """Each branch's admittance in series, and to earth at either end."""
        return 1 / self.impedance, 0.5j * self.charging

    @cached_property
    def ends(self) -> Array:
        """Two rows of nodes: the one at each branch end, and the one at the opposite end.

        Every branch's from end comes first, and then every to end.
        """
        return np.block([[self.from_node, self.to_node], [self.to_node, self.from_node]])

    def end_admittances(self, ratio: Array) -> Array:
        """Return the current into each branch end per unit of voltage at each of its `ends`."""
        at_from, from_to, to_from, at_to = self.admittances(ratio)
        return np.concatenate((at_from, at_to, from_to, to_from)).reshape(2, -1)

    @cached_property
    def entries(self) -> tuple[Array, Array]:
        """The row and column of each entry of the admittance matrix. Repeats add up."""
        start, end, node = self.from_node, self.to_node, np.arange(self.size)
        return np.hstack((start, start, end, end, node)), np.hstack((start, end, start, end, node))

    @cached_property
    def pattern(self) -> Pattern:
        """The pattern of `entries`, whatever is open or closed."""
        return Pattern(*self.entries, rank=choose_ranks(*self.entries))

    def entry_values(self, ratio: Array, closed: Array) -> Array:
        """The admittance at each of `entries`."""
        values = np.concatenate((*self.admittances(ratio), 1j * self.shunt))
        values[: 4 * len(closed)].reshape(4, -1)[:, ~closed] = 0
        return values

    def currents(self, voltage: Array, ratio: Array, closed: Array) -> Array:
        """Return the current into each branch end, in the order of `ends`."""
        count, (series, charging) = len(self.from_node), self._untapped
        turns = np.exp(-1j * self.shift) / ratio if self.shifts_phase else 1 / ratio
        # Each end's voltage becomes its current in place, since a stack of cases is large.
        ends: Array = voltage[..., self.ends[0]]
        at_from, at_to = ends[..., :count], ends[..., count:]
        at_from *= turns  # the voltage beyond the ideal ratio
        through = at_from - at_to
        through *= series
        at_from *= charging
        at_from += through
        at_to *= charging
        at_to -= through
        at_from *= np.conj(turns)  # the current before it
        is_open = np.unravel_index(np.flatnonzero(~closed), closed.shape)
        at_from[is_open] = at_to[is_open] = 0
        return ends

    def larger_flows(self, voltage_size: Array, currents: Array) -> Array:
        """Return the apparent power at whichever end of each branch has more."""
        count = len(self.from_node)
        at_from, at_to = np.abs(currents[..., :count]), np.abs(currents[..., count:])
        at_from *= voltage_size[..., self.from_node]
        at_to *= voltage_size[..., self.to_node]
        larger: Array = np.maximum(at_from, at_to, out=at_from)
        return larger

    def flows_at(self, voltage: Array, base: "State", at_to_end: Array) -> Array:
        """Return the power into one end of each branch, with a base case's ratios and switches."""
        end = np.arange(len(at_to_end)) + len(at_to_end) * at_to_end
        near, far = (voltage[..., nodes] for nodes in self.ends[:, end])
        own, mutual = self.end_admittances(base.ratio)[:, end] * base.closed
        power: Array = near * own
        power += np.multiply(far, mutual, out=far)
        np.conj(power, out=power)
        power *= near
        return power

    def injections(self, voltage: Array, currents: Array) -> Array:
        """Return the power that each node must be given to supply these currents and its shunt."""
        leaving: Array = (self._incidence @ currents.T).T
        shunted = np.flatnonzero(self.shunt)
        leaving[..., shunted] += 1j * self.shunt[shunted] * voltage[..., shunted]
        np.conj(leaving, out=leaving)
        leaving *= voltage
        return leaving

    @cached_property
    def _incidence(self) -> "csc_matrix[np.complex128]":
        count = self.ends.shape[1]
        places = (self.ends[0].astype(np.int32), np.arange(count + 1, dtype=np.int32))
        return csc_matrix((np.ones(count, dtype=complex), *places), shape=(self.size, count))

    def flat_voltage(self, live: Array) -> Array:
        """A starting point: 1 pu at every live node but the slacks."""
        return np.where(self.slack, self.slack_voltage, live).astype(complex)


def supplied(slack: Array, from_node: Array, to_node: Array, closed: Array) -> Array:
    """Which nodes have a path to a slack. Stacked cases are searched as one graph."""
    cases, size = np.atleast_2d(closed), len(slack)
    near, far = np.append(from_node, to_node), np.append(to_node, from_node)
    order, case = np.argsort(near), np.arange(len(cases), dtype=np.int32)[:, None]
    near, far = near[order].astype(np.int32), far[order].astype(np.int32)
    # An open branch leads back to where it starts, so every case has as many links from each node.
    links = np.where(cases.take(order, axis=1, mode="wrap"), far, near)
    links += size * case
    starts = near.searchsorted(np.arange(size)) + len(near) * case
    # The search begins at one more node, which leads to every slack.
    root, slacks = len(cases) * size, np.flatnonzero(slack) + size * case
    every_link = np.concatenate((links, slacks), axis=None, dtype=np.int32)
    every_start = np.concatenate((starts, links.size, len(every_link)), axis=None, dtype=np.int32)
    graph = csr_matrix((np.ones(len(every_link)), every_link, every_start), (root + 1, root + 1))
    reached = np.zeros(root + 1, dtype=bool)
    reached[breadth_first_order(graph, root, return_predecessors=False)] = True
    return reached[:root].reshape(*closed.shape[:-1], size)


@dataclass(frozen=True, kw_only=True)
class Demand:
    """What is connected at each node in one scenario."""

    injection: Array  # generation less load, apart from the reactive power of voltage control
    target: Array  # the voltage that generators hold (Annex 1, 6.27); NaN where none does
    q_min: Array
    q_max: Array

    def at(self, nodes: Array) -> "Demand":
        """Return the demand at some of the nodes."""
        return Demand(**{field.name: getattr(self, field.name)[nodes] for field in fields(self)})


@dataclass(frozen=True, kw_only=True)
class State:
    """A solved power flow, or the point from which to start one."""

    closed: Array
    live: Array
    voltage: Array  # 0 at a dead node
    ratio: Array
    q_limit: Array  # -1 or 1 where voltage control has run out of reactive power, else 0

    def controlling(self, demand: Demand) -> Array:
        """The PV nodes."""
        mask: Array = self.live & np.isfinite(demand.target) & (self.q_limit == 0)
        return mask

    def scheduled(self, demand: Demand) -> Array:
        """Each node's injection, with that of any voltage control that is at its limit."""
        limit = np.where(self.q_limit > 0, demand.q_max, demand.q_min)
        power: Array = demand.injection + 1j * np.where(self.q_limit == 0, 0, limit)
        return power


class UnphysicalError(NotConvergedError):
    """The equations are met, but only at voltages at which no network could run."""

    def __init__(self, state: State) -> None:
        self.state = state
