"""Every power flow of one GSP group (Annex 1, 6.1-6.2)."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from gridtariff.lric.powerflow.base_case import BaseCase, rank_by_strain, solve_base_case
from gridtariff.lric.powerflow.impedance import Impedance
from gridtariff.lric.powerflow.increments import FlowChanges, Increments
from gridtariff.lric.powerflow.jacobian import Jacobian
from gridtariff.lric.powerflow.network import Demand, Network, UnphysicalError
from gridtariff.lric.powerflow.outages import Contingencies, ContingencyAnalysis, Outages, batches
from gridtariff.lric.powerflow.patterns import NotConvergedError
from gridtariff.numerics.ordering import order_by
from gridtariff.schema import Array
from gridtariff.schema.model import MapTasks, map_in_turn

_FEWEST_NODES_TO_SHARE = 500  # below this, small arrays leave the scenarios waiting on each other


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """One period's demand, what constraints make of it in some outages, and its increments."""

    demand: Demand
    constrained: Mapping[int, Demand]
    increment: Array  # the injection added at each pricing point


@dataclass(frozen=True, kw_only=True)
class Group:
    """All that the power flows depend on. It holds no name, rating or cost."""

    network: Network
    outages: Outages
    point_node: Array
    scenarios: tuple[Scenario, ...]
    regulate_outages: bool
    increment_method: str
    increment_generators: str


@dataclass(frozen=True, kw_only=True)
class Solved:
    """One scenario's power flows."""

    base: BaseCase
    contingencies: Contingencies
    changes: FlowChanges


class BaseCaseError(Exception):
    """A scenario has no solution in normal running, or only one with a wild voltage."""

    def __init__(self, scenario: int, worst_nodes: Array, voltage_pu: float | None = None) -> None:
        self.scenario, self.worst_nodes, self.voltage_pu = scenario, worst_nodes, voltage_pu


@contextmanager
def _diagnosing(group: Group, scenario: int) -> Iterator[None]:
    """Turn a failure to solve a scenario into a BaseCaseError, with the nodes most to blame."""
    try:
        yield
    except UnphysicalError as error:
        size = np.abs(error.state.voltage)
        worst = order_by(-np.abs(size - error.state.live))
        raise BaseCaseError(scenario, worst, float(size[worst[0]])) from None
    except NotConvergedError:
        worst = rank_by_strain(group.network, group.scenarios[scenario].demand)
        raise BaseCaseError(scenario, worst) from None


def apply_increments(
    group: Group,
    scenario: Scenario,
    jacobian: Jacobian,
    base: BaseCase,
    impedance: Impedance | None,
) -> FlowChanges:
    """Return the flow changes, with generators behaving as `increment_generators` says.

    By the text, outputs are fixed in the iterative approach (6.22), and for the MW changes behind
    network use factors in either approach (30.2). Sensitivity coefficients keep PV nodes (6.27).
    """

    def solve(*, hold_voltage: bool) -> FlowChanges:
        increments = Increments(jacobian, base, impedance, hold_voltage=hold_voltage)
        return increments.changes(group.point_node, scenario.increment, group.increment_method)

    changes = solve(hold_voltage=group.increment_generators == "held_voltage")
    keeps_pv = group.increment_generators == "by_method" and group.increment_method == "sensitivity"
    if keeps_pv and base.state.controlling(base.demand).any():
        return replace(changes, apparent=solve(hold_voltage=True).apparent)
    return changes


def solve_voltages(group: Group, scenario: int) -> Array:
    """Return the voltages of one scenario's base case, with no outages or increments."""
    network, demand = group.network, group.scenarios[scenario].demand
    with _diagnosing(group, scenario):
        base, _ = solve_base_case(Jacobian(network), demand)
    return base.state.voltage


def solve_group(
    group: Group, outages_done: Callable[[int], None], map_tasks: MapTasks
) -> tuple[Solved, ...]:
    """Solve the base case, increments and contingencies of each scenario.

    The scenarios of a group that is large enough to gain by it go through `map_tasks`.
    """
    network, jacobian = group.network, Jacobian(group.network)
    if network.size < _FEWEST_NODES_TO_SHARE:
        map_tasks = map_in_turn

    def solve_base(number: int) -> tuple[BaseCase, Impedance | None]:
        with _diagnosing(group, number):
            return solve_base_case(jacobian, group.scenarios[number].demand)

    numbers = range(len(group.scenarios))
    bases = [solve_base(number) for number in numbers]

    def increment(number: int) -> FlowChanges:
        with _diagnosing(group, number):
            return apply_increments(group, group.scenarios[number], jacobian, *bases[number])

    changes = map_tasks(increment, numbers)
    analyses = [
        ContingencyAnalysis(
            jacobian,
            base,
            impedance,
            count=group.outages.count,
            constrained=scenario.constrained,
            regulate=group.regulate_outages,
        )
        for scenario, (base, impedance) in zip(group.scenarios, bases, strict=True)
    ]
    done = 0
    for batch in batches(network, group.outages):
        map_tasks(partial(ContingencyAnalysis.add, batch=batch), analyses)
        done += len(batch.outage)
        outages_done(done)
    return tuple(
        Solved(base=base, contingencies=analysis.found, changes=change)
        for (base, _), analysis, change in zip(bases, analyses, changes, strict=True)
    )
