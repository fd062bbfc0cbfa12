"""Running every group's power flows, and gathering them in MVA for the whole study."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from gridtariff.lric.changes import Changes, counts_as_change
from gridtariff.lric.groups import Part
from gridtariff.lric.powerflow.group import BaseCaseError, Group, Solved, solve_group
from gridtariff.lric.schema.inputs import MAX_DEMAND, PERIODS
from gridtariff.schema import Array, Context, InputError, Inputs, Problem, some_of


@dataclass(frozen=True, kw_only=True)
class ScenarioFlows:
    """One scenario's base case and contingencies."""

    voltage_pu: Array  # complex, by node; NaN if dead
    control_mvar: Array
    tap_ratio: Array  # this and the next four by branch
    at_to_end: Array
    base_flow_mva: Array  # complex, into the branch at its measured end
    contingency_flow_mva: Array
    worst_outage: Array  # its name, or ""
    outage_solved: Array  # this and the rest by outage
    outage_unphysical: Array  # unsolved only because its voltage is too high
    nodes_cut_off: Array
    lowest_voltage_pu: Array


@dataclass(frozen=True, kw_only=True)
class Flows:
    """The outputs of the power flow analysis (Annex 1, 6.30)."""

    scenarios: tuple[ScenarioFlows, ...]
    outage_name: Array
    outage_gsp: Array
    mva_changes: Changes
    mw_changes: Changes  # at maximum demand only

    @property
    def unsolved(self) -> Array:
        """The outages that have no solution in one scenario or both."""
        mask: Array = ~np.all([scenario.outage_solved for scenario in self.scenarios], axis=0)
        return mask


Solutions = Sequence[tuple[Part, tuple[Solved, ...]]]


def solve_power_flows(inputs: Inputs, parts: Sequence[Part], context: Context) -> Flows:
    """Solve each group that has not been solved already, and gather the answers."""
    solutions = _solve_all(inputs, parts, context)
    return Flows(
        scenarios=tuple(_gather(inputs, solutions, scenario) for scenario in range(len(PERIODS))),
        outage_name=np.array([name for part in parts for name in part.outage_names], dtype=object),
        outage_gsp=np.repeat([p.gsp for p in parts], [len(p.outage_names) for p in parts]),
        mva_changes=_gather_changes(inputs, solutions, _apparent_power),
        mw_changes=_gather_changes(inputs, solutions, _peak_active_power),
    )


def _apparent_power(solved: Sequence[Solved]) -> list[tuple[Array, Array]]:
    return [(scenario.changes.apparent, scenario.base.flow) for scenario in solved]


def _peak_active_power(solved: Sequence[Solved]) -> list[tuple[Array, Array]]:
    return [(solved[MAX_DEMAND].changes.active, solved[MAX_DEMAND].base.flow.real)]


def _solve_all(inputs: Inputs, parts: Sequence[Part], context: Context) -> Solutions:
    done, total, doing = 0, sum(1 + part.group.outages.count for part in parts), ""

    def power_flows(group: Group) -> tuple[Solved, ...]:
        def report(outages: int) -> None:
            context.progress(doing, done + outages, total)

        return solve_group(group, report, context.map_tasks)

    solutions, problems = [], []
    for part in parts:
        doing = f"Power flows for GSP group {inputs.column('gsps', 'gsp')[part.gsp]}"
        context.progress(doing, done, total)
        try:
            solved = context.reuse(power_flows, part.group)
        except BaseCaseError as error:
            problems.append(describe_failure(inputs, part, error))
        else:
            solutions.append((part, solved))
            problems.extend(_failed_increments(inputs, part, solved))
        done += 1 + part.group.outages.count
    if problems:
        raise InputError(problems)
    context.progress(doing, total, total)
    return solutions


def describe_failure(inputs: Inputs, part: Part, error: BaseCaseError) -> Problem:
    """Say which group has no base case, and where to look for the cause."""
    worst = some_of(inputs.column("nodes", "node")[part.nodes[error.worst_nodes[:5]]])
    group = f'the power flow of GSP group "{inputs.column("gsps", "gsp")[part.gsp]}"'
    when = f"at {PERIODS[error.scenario]}, in normal running"
    outcome, controls = f"does not converge {when}", ""
    if error.voltage_pu is not None:
        outcome = f"reaches {error.voltage_pu:.2f} pu {when}, at which no network could run"
        controls = " Check their tap ratios, shunts and susceptances too."
    message = (
        f"{group} {outcome}. The worst nodes are {worst}. "
        "Check the branches and loads near them for impedances typed in per cent or ohms instead "
        f"of per unit on {inputs.parameter('base_mva'):g} MVA, and for kW typed instead of MW."
    )
    return Problem(message + controls, "gsps", part.gsp, "gsp")


def _failed_increments(inputs: Inputs, part: Part, solved: Sequence[Solved]) -> Iterator[Problem]:
    for period, scenario in zip(PERIODS, solved, strict=True):
        failed = np.isnan(scenario.changes.apparent).any(axis=1)
        if len(nodes := np.unique(part.nodes[part.group.point_node[failed]])):
            message = (
                f"the power flow at {period} does not converge with an increment at "
                f"{some_of(inputs.column('nodes', 'node')[nodes])}, so the network there is close "
                "to voltage collapse. Check its impedances and loads, and increment_mw."
            )
            yield Problem(message, "nodes", int(nodes[0]), "node")


def _gather(inputs: Inputs, solutions: Solutions, scenario: int) -> ScenarioFlows:
    nodes, branches = inputs.rows("nodes"), inputs.rows("branches")
    base_mva = inputs.parameter("base_mva")
    outages = [solved[scenario].contingencies for _, solved in solutions]
    flows = ScenarioFlows(
        voltage_pu=np.zeros(nodes, dtype=complex),
        control_mvar=np.zeros(nodes),
        tap_ratio=np.nan_to_num(inputs.column("branches", "tap_ratio"), nan=1),
        at_to_end=np.zeros(branches, dtype=bool),
        base_flow_mva=np.zeros(branches, dtype=complex),
        contingency_flow_mva=np.zeros(branches),
        worst_outage=np.full(branches, "", dtype=object),
        outage_solved=np.concatenate([found.solved for found in outages]),
        outage_unphysical=np.concatenate([found.unphysical for found in outages]),
        nodes_cut_off=np.concatenate([found.nodes_cut_off for found in outages]),
        lowest_voltage_pu=np.concatenate([found.lowest_voltage for found in outages]),
    )
    for (part, solved), found in zip(solutions, outages, strict=True):
        base, names = solved[scenario].base, np.array([*part.outage_names, ""], dtype=object)
        flows.voltage_pu[part.nodes] = np.where(base.state.live, base.state.voltage, np.nan)
        flows.control_mvar[part.nodes] = base.control_output * base_mva
        flows.tap_ratio[part.branches] = base.state.ratio
        flows.at_to_end[part.branches] = base.at_to_end
        flows.base_flow_mva[part.branches] = base.flow * base_mva
        flows.contingency_flow_mva[part.branches] = found.highest_flow * base_mva
        flows.worst_outage[part.branches] = names[found.worst_outage]
    return flows


def _gather_changes(
    inputs: Inputs,
    solutions: Solutions,
    measure: Callable[[Sequence[Solved]], list[tuple[Array, Array]]],
) -> Changes:
    """Keep the changes that count. `measure` picks each scenario's changes and base flows."""
    base_mva, points, branches, amounts = inputs.parameter("base_mva"), [], [], []
    for part, solved in solutions:
        measured = [(change * base_mva, flow * base_mva) for change, flow in measure(solved)]
        counts = [counts_as_change(inputs, *pair) for pair in measured]
        at = np.flatnonzero(np.any(counts, axis=0))
        point, branch = np.unravel_index(at, counts[0].shape)
        points.append(part.points[point])
        branches.append(part.branches[branch])
        amounts.append(
            [
                np.where(ok.take(at), change.take(at), 0)
                for ok, (change, _) in zip(counts, measured, strict=True)
            ]
        )
    changes = Changes(
        point=np.concatenate(points), branch=np.concatenate(branches), amount=np.hstack(amounts)
    )
    return changes.only(np.argsort(changes.point, kind="stable"))
