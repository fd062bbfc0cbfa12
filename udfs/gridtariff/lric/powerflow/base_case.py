"""The power flow in normal running (Annex 1, 6.3)."""

from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from gridtariff.lric.powerflow import newton
from gridtariff.lric.powerflow.impedance import Impedance
from gridtariff.lric.powerflow.jacobian import Jacobian
from gridtariff.lric.powerflow.network import Demand, Network, State, UnphysicalError
from gridtariff.lric.powerflow.patterns import NotConvergedError
from gridtariff.lric.powerflow.response import Response
from gridtariff.lric.schema.inputs import LOWEST_PU
from gridtariff.numerics.ordering import order_by
from gridtariff.schema import Array

_SAME_FLOW_MVA = 1e-6
_MOST_ROUNDS = 25  # of iterating on currents
_SETTLED_PU = 1e-14  # the largest change of voltage in the last of them
_NEARBY_PU = 0.1  # a solution further away than this may be another root of the equations


@dataclass(frozen=True, kw_only=True)
class BaseCase:
    """One scenario, solved."""

    demand: Demand
    state: State
    at_to_end: Array  # where each branch is measured
    flow: Array  # complex power into the branch there
    control_output: Array  # the reactive power that voltage control gives at each node


def solve_base_case(jacobian: Jacobian, demand: Demand) -> tuple[BaseCase, Impedance | None]:
    """Return the solution, and the network's impedance at the ratios found.

    There is no impedance if the admittance matrix is singular.
    """
    network, live = jacobian.network, jacobian.network.live

    @cache  # by the ratios' bytes, since an array cannot be a key
    def find_impedance(ratio: bytes) -> Impedance | None:
        try:
            return Impedance(network, network.closed, live, np.frombuffer(ratio))
        except NotConvergedError:
            return None

    def approach(state: State) -> State:
        impedance = find_impedance(state.ratio.tobytes())
        return _approach_solution(impedance, demand, state) if impedance else state

    starts = newton.cold_starts(network, network.closed, live, network.ratio)
    solve = partial(newton.solve, jacobian, demand, regulate=True, approach=approach)
    state = newton.solve_from_any(starts, solve)
    if round(newton.lowest_voltage(state), 6) < LOWEST_PU:
        raise UnphysicalError(state)
    return _measure(network, demand, state), find_impedance(state.ratio.tobytes())


@np.errstate(all="ignore")
def _approach_solution(impedance: Impedance, demand: Demand, state: State) -> State:
    """Return the nearby solution if iterating on currents finds it, or else the state as it was.

    That takes a fifth of the time of Newton's steps, which then have only to confirm it.
    The iteration can leave a false root for the true one, but the taps would be the false root's.
    """
    if np.isfinite(demand.target).any():
        return state
    nodes = np.flatnonzero(demand.injection)
    response, power = Response(impedance, nodes), demand.injection[nodes]
    voltage = state.voltage[None, nodes]
    for _ in range(_MOST_ROUNDS):
        currents = np.conj(power / voltage)
        before, voltage = voltage, response.voltages(currents)
        if np.abs(voltage - before).max(initial=0) < _SETTLED_PU:
            (found,) = response.all_voltages(currents)
            is_nearby = np.abs(found - state.voltage).max() < _NEARBY_PU
            return replace(state, voltage=found) if is_nearby else state
    return state


def _measure(network: Network, demand: Demand, state: State) -> BaseCase:
    """Measure each branch at the end where its flow is larger (project's reading)."""
    currents = network.currents(state.voltage, state.ratio, state.closed)
    at_from, at_to = (state.voltage[network.ends[0]] * np.conj(currents)).reshape(2, -1)
    at_to_end = (np.abs(at_to) - np.abs(at_from)) * network.base_mva > _SAME_FLOW_MVA
    surplus = (network.injections(state.voltage, currents) - demand.injection).imag
    output = np.where(state.live & np.isfinite(demand.target), surplus, 0)
    return BaseCase(
        demand=demand,
        state=state,
        at_to_end=at_to_end,
        flow=np.where(at_to_end, at_to, at_from),
        control_output=output,
    )


def rank_by_strain(network: Network, demand: Demand) -> Array:
    """Order the nodes by their voltage drop on a linear estimate, to explain a failure."""
    try:
        impedance = Impedance(network, network.closed, network.live, network.ratio)
    except NotConvergedError:
        return order_by(-np.abs(demand.injection))
    (estimate,) = impedance.voltages(np.arange(network.size), np.conj([demand.injection]))
    nominal = np.exp(1j * np.angle(impedance.no_load_voltage)) * network.live
    return order_by(-np.abs(estimate - nominal))
