"""Splitting a study into GSP groups, which are solved separately (Annex 1, 4.4)."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from gridtariff.lric.assets import Assets, regulated_node
from gridtariff.lric.demand.scenarios import DemandData, Dispatch
from gridtariff.lric.lookup import rows_in
from gridtariff.lric.powerflow.group import Group, Scenario
from gridtariff.lric.powerflow.jacobian import sum_at
from gridtariff.lric.powerflow.network import Demand, Network, TapChangers, supplied
from gridtariff.lric.powerflow.outages import Outages
from gridtariff.lric.schema.inputs import SCENARIOS
from gridtariff.numerics.arrays import fill_blanks, members, split_cells, total_by
from gridtariff.schema import Array, Inputs

_INJECTION_SIGN = (-1, 1)  # an increment is more load at peak, and less off-peak (6.11)


@dataclass(frozen=True, kw_only=True)
class Part:
    """One group's electrical data, and which of the study's rows it is made of."""

    gsp: int
    nodes: Array
    branches: Array
    points: Array
    outage_names: list[str]
    group: Group


class Splitter:
    """Numbers each group's nodes and branches from 0, so that no other group's edit changes it."""

    def __init__(self, inputs: Inputs, assets: Assets, data: DemandData) -> None:
        self._inputs, self._assets, self._data = inputs, assets, data
        self._base_mva: float = inputs.parameter("base_mva")
        self._gsp = rows_in(inputs, "gsps", "nodes", "gsp")
        self._from = rows_in(inputs, "nodes", "branches", "from_node")
        self._to = rows_in(inputs, "nodes", "branches", "to_node")
        self._closed = inputs.column("branches", "status") == "closed"
        is_infeed = np.isfinite(inputs.column("nodes", "slack_voltage_pu"))
        self._live = supplied(is_infeed, self._from, self._to, self._closed)
        self._controlled = regulated_node(inputs)
        self._load_node = rows_in(inputs, "nodes", "loads", "node")
        self._generator_node = rows_in(inputs, "nodes", "generators", "node")
        self._constrained = {
            table: rows_in(inputs, table, "outage_constraints", column)
            for table, column in (("loads", "load"), ("generators", "generator"))
        }
        self._constraints: dict[str, list[int]] = defaultdict(list)
        for row, name in enumerate(inputs.column("outage_constraints", "outage_group")):
            self._constraints[name].append(row)
        self._local = np.zeros(len(self._gsp), dtype=np.intp)
        self._usual = [self._demand(dispatch) for dispatch in data.scenarios]

    def parts(self) -> Iterator[Part]:
        """Every group that has nodes. An open tie between two groups belongs to neither."""
        inputs, gsp, points = self._inputs, self._gsp, self._data.points
        of_branch = np.where(gsp[self._from] == gsp[self._to], gsp[self._from], -1)
        rows = [members(of, inputs.rows("gsps")) for of in (gsp, of_branch, gsp[points.node])]
        for number, (nodes, branches, priced) in enumerate(zip(*rows, strict=True)):
            if not len(nodes):
                continue
            self._local[nodes] = np.arange(len(nodes))
            names, outages = self._outages(branches)
            scenarios = [self._scenario(s, nodes, priced, names) for s in range(len(SCENARIOS))]
            group = Group(
                network=self._network(nodes, branches),
                outages=outages,
                point_node=self._local[points.node[priced]],
                scenarios=tuple(scenarios),
                regulate_outages=inputs.parameter("contingency_taps") == "regulate",
                increment_method=inputs.parameter("increment_method"),
                increment_generators=inputs.parameter("increment_generators"),
            )
            yield Part(
                gsp=number,
                nodes=nodes,
                branches=branches,
                points=priced,
                outage_names=names,
                group=group,
            )

    def _network(self, nodes: Array, branches: Array) -> Network:
        column, assets = self._inputs.column, self._assets
        return Network(
            base_mva=self._base_mva,
            slack_voltage=column("nodes", "slack_voltage_pu")[nodes],
            shunt=column("nodes", "shunt_mvar")[nodes] / self._base_mva,
            from_node=self._local[self._from[branches]],
            to_node=self._local[self._to[branches]],
            impedance=assets.r_pu[branches] + 1j * assets.x_pu[branches],
            charging=assets.b_pu[branches],
            ratio=fill_blanks(column("branches", "tap_ratio")[branches], 1),
            shift=np.radians(column("branches", "phase_shift_deg")[branches]),
            closed=self._closed[branches],
            live=self._live[nodes],
            changers=self._tap_changers(branches),
        )

    def _tap_changers(self, branches: Array) -> TapChangers:
        regulating = np.flatnonzero(self._controlled[branches] >= 0)
        node, first, group = np.unique(
            self._controlled[branches[regulating]], return_index=True, return_inverse=True
        )
        leader = branches[regulating[first]]
        column = self._inputs.column
        return TapChangers(
            branch=regulating,
            group=group,
            node=self._local[node],
            direction=np.where(node == self._from[leader], -1, 1),
            lowest=column("branches", "tap_min")[leader],
            highest=column("branches", "tap_max")[leader],
            step=column("branches", "tap_step")[leader],
            target=column("branches", "target_voltage_pu")[leader],
        )

    def _outages(self, branches: Array) -> tuple[list[str], Outages]:
        """An outage opens its closed branches, with the switching that follows (6.5)."""
        closed = self._closed[branches]
        tripped, closing, opening = (
            self._inputs.column("branches", name)[branches]
            for name in ("outage_group", "close_on_outage", "open_on_outage")
        )
        switched: dict[str, set[int]] = defaultdict(set)
        for row in np.flatnonzero((tripped != "") & closed).tolist():
            switched[tripped[row]].add(row)
        for row, name in split_cells(np.where(closed, opening, closing)):
            if name in switched and name != tripped[row]:
                switched[name].add(row)
        outage = np.repeat(np.arange(len(switched)), [len(rows) for rows in switched.values()])
        branch = np.array(
            [row for rows in switched.values() for row in sorted(rows)], dtype=np.intp
        )
        return list(switched), Outages(count=len(switched), outage=outage, branch=branch)

    def _scenario(self, scenario: int, nodes: Array, points: Array, outages: list[str]) -> Scenario:
        constrained = {
            outage: self._demand(self._constrain(scenario, self._constraints[name])).at(nodes)
            for outage, name in enumerate(outages)
            if name in self._constraints
        }
        increment = _INJECTION_SIGN[scenario] * self._data.points.increment_mva[points]
        return Scenario(
            demand=self._usual[scenario].at(nodes),
            constrained=constrained,
            increment=increment / self._base_mva,
        )

    def _constrain(self, scenario: int, constraints: list[int]) -> Dispatch:
        """A scenario with some rows of outage_constraints in force (6.5)."""
        usual, column = self._data.scenarios[scenario], self._inputs.column
        power = {"loads": usual.load_mva.copy(), "generators": usual.generation_mva.copy()}
        controls = usual.controls_voltage.copy()
        for row in constraints:
            if column("outage_constraints", "scenario")[row] not in ("both", SCENARIOS[scenario]):
                continue
            table = "loads" if self._constrained["loads"][row] >= 0 else "generators"
            at, limit_mw = (
                self._constrained[table][row],
                column("outage_constraints", "limit_mw")[row],
            )
            power[table][at] = limited_mva(power[table][at], limit_mw)
            if table == "generators" and limit_mw == 0:
                controls[at] = False
        return replace(
            usual,
            load_mva=power["loads"],
            generation_mva=power["generators"],
            controls_voltage=controls,
        )

    def _demand(self, dispatch: Dispatch) -> Demand:
        """A scenario by node, in per unit."""
        count, controls = len(self._gsp), dispatch.controls_voltage
        injection = (
            sum_at(self._generator_node, dispatch.generation_mva, count)
            - sum_at(self._load_node, dispatch.load_mva, count)
            - dispatch.negative_load_mw
        )
        node, target = self._generator_node[controls], np.full(count, np.nan)
        target[node] = self._inputs.column("generators", "target_voltage_pu")[controls]
        min_mvar = fill_blanks(self._inputs.column("generators", "min_mvar")[controls], -np.inf)
        max_mvar = fill_blanks(self._inputs.column("generators", "max_mvar")[controls], np.inf)
        return Demand(
            injection=injection / self._base_mva,
            target=target,
            q_min=total_by(node, min_mvar, count) / self._base_mva,
            q_max=total_by(node, max_mvar, count) / self._base_mva,
        )


def limited_mva(power_mva: complex, limit_mw: float) -> complex:
    """A load or output cut back to a limit at the same power factor. A limit of 0 trips it."""
    if limit_mw == 0:
        return 0j
    return power_mva * limit_mw / max(limit_mw, abs(power_mva.real))
