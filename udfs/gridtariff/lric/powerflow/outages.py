"""N-1 contingency analysis (Annex 1, 6.4-6.5).

Nodes that an outage cuts off from every infeed are dead, and the rest is solved. An outage with
no solution is left out. Both are the project's reading.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import chain

import numpy as np

from gridtariff.lric.powerflow import newton
from gridtariff.lric.powerflow.base_case import BaseCase
from gridtariff.lric.powerflow.compensation import OutageResponse, Switching, find_switching
from gridtariff.lric.powerflow.controls import Controls
from gridtariff.lric.powerflow.impedance import Impedance
from gridtariff.lric.powerflow.iteration import iterate
from gridtariff.lric.powerflow.jacobian import Jacobian
from gridtariff.lric.powerflow.network import Demand, Network, State, UnphysicalError, supplied
from gridtariff.lric.powerflow.patterns import NotConvergedError
from gridtariff.lric.schema.inputs import HIGHEST_PU
from gridtariff.numerics.ordering import clearly_above, first_largest
from gridtariff.schema import Array

_BATCH_CELLS = 1_000_000  # outages, times the nodes that the largest touches, times all nodes
_CHECK_MARGIN = 30  # on the solver's tolerance, for rounding in the fast path


@dataclass(frozen=True, kw_only=True)
class Outages:
    """The switching in each outage, as pairs: this outage reverses that branch's status."""

    count: int
    outage: Array
    branch: Array


@dataclass(frozen=True, kw_only=True)
class Batch:
    """Some outages, with a row for each of the branches then closed and the nodes then live."""

    outage: Array
    closed: Array
    live: Array
    switching: Switching

    def only(self, rows: slice) -> "Batch":
        """Return some of the outages."""
        return Batch(
            outage=self.outage[rows],
            closed=self.closed[rows],
            live=self.live[rows],
            switching=self.switching.only(rows),
        )


def batches(network: Network, outages: Outages) -> Iterator[Batch]:
    """All the outages, those of like size together, in lots that bound the memory used."""
    ends = 2 * np.bincount(outages.outage, minlength=outages.count)
    waiting = np.argsort(-ends, kind="stable")
    while len(waiting):
        count = max(1, _BATCH_CELLS // (ends[waiting[0]] * network.size))
        lot, waiting = np.sort(waiting[:count]), waiting[count:]
        closed = np.tile(network.closed, (len(lot), 1))
        among = np.isin(outages.outage, lot)
        row, branch = lot.searchsorted(outages.outage[among]), outages.branch[among]
        closed[row, branch] ^= True
        live = supplied(network.slack, network.from_node, network.to_node, closed)
        switching = find_switching(network, row, branch, live)
        yield Batch(outage=lot, closed=closed, live=live, switching=switching)


@dataclass(frozen=True, kw_only=True)
class Contingencies:
    """What one scenario's outages come to."""

    highest_flow: Array  # by branch, at either end
    worst_outage: Array  # by branch; -1 if no outage loads it
    solved: Array  # this and the rest by outage
    unphysical: Array  # unsolved only because its voltage is too high
    nodes_cut_off: Array
    lowest_voltage: Array


class ContingencyAnalysis:
    """Solves one scenario's outages, batch by batch, into `found`."""

    def __init__(
        self,
        jacobian: Jacobian,
        base: BaseCase,
        impedance: Impedance | None,
        *,
        count: int,
        constrained: Mapping[int, Demand],
        regulate: bool,
    ) -> None:
        self._jacobian, self._network, self._base = jacobian, jacobian.network, base
        self._impedance, self._constrained, self._regulate = impedance, constrained, regulate
        injections = [demand.injection for demand in (base.demand, *constrained.values())]
        loaded = np.flatnonzero(np.any(injections, axis=0))
        self._controls = Controls(self._network, base, loaded, regulate)
        branches = len(base.flow)
        self.found = Contingencies(
            highest_flow=np.zeros(branches),
            worst_outage=np.full(branches, -1),
            solved=np.zeros(count, dtype=bool),
            unphysical=np.zeros(count, dtype=bool),
            nodes_cut_off=np.zeros(count, dtype=int),
            lowest_voltage=np.full(count, np.nan),
        )

    def add(self, batch: Batch) -> None:
        """Solve a batch: by the fast path where its answer checks, otherwise in full."""
        # The fast path stores its answers branch by branch and node by node.
        flow = np.zeros(batch.closed.shape, order="F")
        voltage = np.zeros(batch.live.shape, order="F")
        solved = np.zeros(len(flow), dtype=bool)
        if self._impedance:
            for rows in self._controls.lots(len(flow)):
                with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
                    fast = self._solve_together(self._impedance, batch.only(rows))
                    flow[rows], voltage[rows], solved[rows] = fast
        for row in np.flatnonzero(~solved):
            flow[row], voltage[row] = 0, np.nan
            try:
                state = self.in_full(batch.outage[row], batch.closed[row], batch.live[row])
            except NotConvergedError as error:
                self.found.unphysical[batch.outage[row]] = isinstance(error, UnphysicalError)
            else:
                currents = self._network.currents(state.voltage, state.ratio, state.closed)
                voltage[row], solved[row] = np.abs(state.voltage), True
                flow[row] = self._network.larger_flows(voltage[row], currents)
        self._keep_highest(batch.outage, flow)
        found = self.found
        found.solved[batch.outage] = solved
        found.nodes_cut_off[batch.outage] = (self._base.state.live & ~batch.live).sum(axis=1)
        found.lowest_voltage[batch.outage] = np.where(batch.live, voltage, np.inf).min(axis=1)

    def _keep_highest(self, outage: Array, flow: Array) -> None:
        """Note each branch's highest flow so far, and the first of the outages that tie for it.

        Batches do not come in the order of their outages.
        """
        found, highest, worst = self.found, flow.max(axis=0), outage[first_largest(flow)]
        is_higher = clearly_above(highest, found.highest_flow)
        is_lower = clearly_above(found.highest_flow, highest)
        replaces = is_higher | (~is_lower & (worst < found.worst_outage))
        found.worst_outage[replaces] = worst[replaces]
        np.maximum(found.highest_flow, highest, out=found.highest_flow)

    def in_full(self, outage: int, closed: Array, live: Array) -> State:
        """One outage by Newton-Raphson, from the base case or, failing that, from cold."""
        base, network = self._base.state, self._network
        demand = self._constrained.get(outage, self._base.demand)
        voltage = np.where(base.live, base.voltage, 1) * live
        q_limit = np.where(np.isfinite(demand.target), base.q_limit, 0)
        warm = State(closed=closed, live=live, voltage=voltage, ratio=base.ratio, q_limit=q_limit)
        starts = chain([warm], newton.cold_starts(network, closed, live, base.ratio))
        solve = partial(newton.solve, self._jacobian, demand, regulate=self._regulate)
        return newton.solve_from_any(starts, solve)

    def _solve_together(self, impedance: Impedance, batch: Batch) -> tuple[Array, Array, Array]:
        """The fast path's flows and sizes of voltage, and which of them are true solutions."""
        base, network, controls = self._base.state, self._network, self._controls
        closed, live, nodes = batch.closed, batch.live, controls.nodes
        response = OutageResponse(impedance, nodes, batch.switching)
        power, solved = self._injections(batch)
        settings, start = None, np.where(base.live, base.voltage, 1)[nodes]
        if controls.count:
            settings, trusted = controls.start(response, closed, live)
            solved &= trusted
        solve = partial(iterate, controls=controls, settings=settings, tolerance=network.tolerance)
        if settings and controls.regulates:
            found = solve(response, power, start, until_rounded=True)
            solved &= found.settled
            start = found.voltage
            controls.round_taps(settings)
        found = solve(response, power, start)
        voltage = response.all_voltages(found.currents)
        voltage[~live] = 0
        del response  # it is large, and the currents can use its memory
        ratio = controls.ratios(settings) if settings else base.ratio
        currents = network.currents(voltage, ratio, closed)
        error = network.injections(voltage, currents)
        error[:, nodes] -= power
        if settings:
            at, output = controls.outputs(settings)
            error[:, at] -= 1j * output
        error[:, network.slack] = 0
        size = np.abs(voltage)
        least = newton.NEAR_COLLAPSE_PU if controls.regulates else newton.COLLAPSED_PU
        sound = (np.abs(error) < _CHECK_MARGIN * network.tolerance) & (size > least)
        # The intact network's factors know nothing of nodes that only an outage livens.
        sound &= (size <= HIGHEST_PU) & base.live
        solved &= found.settled & (sound | ~live).all(axis=1)
        return network.larger_flows(size, currents), size, solved

    def _injections(self, batch: Batch) -> tuple[Array, Array]:
        """Each outage's injections, and whether its constraints leave voltage control alone."""
        usual, nodes = self._base.demand, self._controls.nodes
        power = np.tile(usual.injection[nodes], (len(batch.outage), 1))
        same = np.ones(len(power), dtype=bool)
        for row, outage in enumerate(batch.outage.tolist()):
            if demand := self._constrained.get(outage):
                power[row] = demand.injection[nodes]
                same[row] = np.array_equal(
                    (demand.target, demand.q_min, demand.q_max),
                    (usual.target, usual.q_min, usual.q_max),
                    equal_nan=True,
                )
        return power * batch.live[:, nodes], same
