"""How each pricing point's increment changes every branch's flow (Annex 1, 6.10-6.29).

Taps, generator outputs and shunts stay as in the base case (6.22). If asked, a PV node keeps its
voltage instead of its reactive output (6.27), unless it is at a reactive limit.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gridtariff.lric.powerflow import newton
from gridtariff.lric.powerflow.base_case import BaseCase
from gridtariff.lric.powerflow.controls import Controls
from gridtariff.lric.powerflow.impedance import Impedance
from gridtariff.lric.powerflow.iteration import iterate
from gridtariff.lric.powerflow.jacobian import Jacobian, power_terms
from gridtariff.lric.powerflow.network import Demand
from gridtariff.lric.powerflow.patterns import NotConvergedError
from gridtariff.lric.powerflow.response import Response
from gridtariff.schema import Array

_FINER = 0.01  # of the solver's tolerance, since a change is a small difference of two flows
_BATCH_CELLS = 100_000  # points times nodes solved together


@dataclass(frozen=True, kw_only=True)
class FlowChanges:
    """Points by branches, at each branch's measured end. NaN for a point with no solution."""

    apparent: Array
    active: Array


def freeze_controls(base: BaseCase, *, hold_voltage: bool) -> BaseCase:
    """Return the same base case, with voltage control replaced by the output it gave (6.22).

    With `hold_voltage`, the PV nodes stay instead, and have no limits (6.27).
    """
    held = base.state.controlling(base.demand) & hold_voltage
    no_limit = np.full(len(held), np.inf)
    demand = Demand(
        injection=base.demand.injection + 1j * base.control_output * ~held,
        target=np.where(held, base.demand.target, np.nan),
        q_min=-no_limit,
        q_max=no_limit,
    )
    state = replace(base.state, q_limit=np.zeros_like(base.state.q_limit))
    return replace(base, demand=demand, state=state)


class Increments:
    """Increments to one base case. Each is an injection at one node, applied alone."""

    def __init__(
        self, jacobian: Jacobian, base: BaseCase, impedance: Impedance | None, *, hold_voltage: bool
    ) -> None:
        self._jacobian, self._network, self._impedance = jacobian, jacobian.network, impedance
        self._base = freeze_controls(base, hold_voltage=hold_voltage)

    def changes(self, node: Array, injection: Array, method: str) -> FlowChanges:
        """Return the changes that each injection, at its node, causes."""
        shape = (len(node), len(self._base.flow))
        changes = FlowChanges(apparent=np.empty(shape), active=np.empty(shape))
        solve = self.by_sensitivity if method == "sensitivity" else self.by_iteration
        count = max(1, _BATCH_CELLS // self._network.size)
        for first in range(0, len(node), count):
            batch = slice(first, first + count)
            part = solve(node[batch], injection[batch])
            changes.apparent[batch], changes.active[batch] = part.apparent, part.active
        return changes

    def by_iteration(self, node: Array, injection: Array) -> FlowChanges:
        """The iterative approach (6.21): an AC solution for each increment."""
        voltage = np.empty((len(node), self._network.size), dtype=complex)
        solved = np.zeros(len(node), dtype=bool)
        if self._impedance:
            with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
                voltage, solved = self._solve_together(self._impedance, node, injection)
        for row in np.flatnonzero(~solved):
            voltage[row] = self.in_full(node[row], injection[row])
        flow, before = self._measured(voltage), self._base.flow
        return FlowChanges(apparent=np.abs(flow) - np.abs(before), active=flow.real - before.real)

    def _solve_together(
        self, impedance: Impedance, node: Array, injection: Array
    ) -> tuple[Array, Array]:
        """Every node's voltage with each increment, and which of them are true solutions."""
        base, state = self._base, self._base.state
        loaded = np.append(np.flatnonzero(base.demand.injection), node)
        controls = Controls(self._network, base, loaded, regulate=False)
        nodes, settings, trusted = controls.nodes, None, np.array(True)
        response = Response(impedance, nodes)
        power = np.tile(base.demand.injection[nodes], (len(node), 1))
        power[np.arange(len(node)), nodes.searchsorted(node)] += injection
        if controls.count:
            settings, trusted = controls.start(response, state.closed[None], state.live[None])
            settings = settings.only(np.zeros(len(node), dtype=int))
        start = state.voltage[nodes]
        tolerance = _FINER * self._network.tolerance
        found = iterate(response, power, start, controls, settings, tolerance)
        return response.all_voltages(found.currents), found.settled & trusted

    def in_full(self, node: int, injection: complex) -> Array:
        """The voltages with one increment by Newton-Raphson, or NaN if there are none."""
        demand = replace(self._base.demand, injection=self._base.demand.injection.copy())
        demand.injection[node] += injection
        try:
            return newton.solve(self._jacobian, demand, self._base.state).voltage
        except NotConvergedError:
            return np.full(self._network.size, np.nan)

    def by_sensitivity(self, node: Array, injection: Array) -> FlowChanges:
        """The sensitivity coefficients approach (6.23-6.29): first derivatives times increments."""
        voltage, flow, size = self._base.state.voltage, self._base.flow, self._network.size
        unknown, solve = self._linearised
        added, point = np.zeros((len(node), len(unknown))), np.arange(len(node))
        added[point, node], added[point, size + node] = injection.real, injection.imag
        relative = solve((added * unknown).T).T
        step = voltage * (relative[:, size : 2 * size] + 1j * relative[:, :size])
        # Power is quadratic in voltage, so a central difference is its exact derivative.
        change = (self._measured(voltage + step) - self._measured(voltage - step)) / 2
        # An idle branch's MVA has no derivative: it rises whichever way the power goes.
        idle = np.abs(flow) < 100 * self._network.tolerance
        along = (change * np.conj(flow)).real / np.where(idle, 1, np.abs(flow))
        return FlowChanges(apparent=np.where(idle, np.abs(change), along), active=change.real)

    @cached_property
    def _linearised(self) -> tuple[Array, Callable[[Array], Array]]:
        """Which of the Jacobian's variables may move, and its solver in the base case."""
        network, state = self._network, self._base.state
        no_taps = np.zeros(len(network.changers.node), dtype=bool)
        unknown = newton.unknowns(network, self._base.demand, state, no_taps)
        return unknown, self._jacobian.factorise(state, power_terms(network, state), unknown)

    def _measured(self, voltage: Array) -> Array:
        return self._network.flows_at(voltage, self._base.state, self._base.at_to_end)
