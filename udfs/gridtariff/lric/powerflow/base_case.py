"""The power flow in normal running (Annex 1, 6.3)."""

from dataclasses import dataclass

import numpy as np

from gridtariff.lric.powerflow import newton
from gridtariff.lric.powerflow.impedance import EVERY_NODE, Impedance
from gridtariff.lric.powerflow.jacobian import Jacobian
from gridtariff.lric.powerflow.network import Demand, Network, State, UnphysicalError
from gridtariff.lric.powerflow.patterns import NotConvergedError
from gridtariff.lric.schema.inputs import LOWEST_PU
from gridtariff.numerics.ordering import order_by
from gridtariff.schema import Array

_SAME_FLOW_MVA = 1e-6


@dataclass(frozen=True, kw_only=True)
class BaseCase:
    """One scenario, solved."""

    demand: Demand
    state: State
    at_to_end: Array  # where each branch is measured
    flow: Array  # complex power into the branch there
    control_output: Array  # the reactive power that voltage control gives at each node


def solve_base_case(jacobian: Jacobian, demand: Demand, live: Array) -> BaseCase:
    """Solve, and measure each branch at the end where its flow is larger (project's reading)."""
    network = jacobian.network
    starts = newton.cold_starts(network, network.closed, live, network.ratio)
    state = newton.solve_from_any(jacobian, demand, starts, regulate=True)
    if round(newton.lowest_voltage(state), 6) < LOWEST_PU:
        raise UnphysicalError(state)
    currents = network.currents(state.voltage, state.ratio, state.closed)
    at_from, at_to = (state.voltage[network.ends[0]] * np.conj(currents)).reshape(2, -1)
    at_to_end = (np.abs(at_to) - np.abs(at_from)) * network.base_mva > _SAME_FLOW_MVA
    surplus = (network.injections(state.voltage, currents) - demand.injection).imag
    output = np.where(live & np.isfinite(demand.target), surplus, 0)
    return BaseCase(
        demand=demand,
        state=state,
        at_to_end=at_to_end,
        flow=np.where(at_to_end, at_to, at_from),
        control_output=output,
    )


def rank_by_strain(network: Network, demand: Demand, live: Array) -> Array:
    """Order the nodes by their voltage drop on a linear estimate, to explain a failure."""
    try:
        impedance = Impedance(network, network.closed, live, network.ratio)
    except NotConvergedError:
        return order_by(-np.abs(demand.injection))
    (estimate,) = impedance.voltages(EVERY_NODE, np.conj([demand.injection]))
    return order_by(-np.abs(estimate - np.exp(1j * np.angle(impedance.no_load_voltage)) * live))
