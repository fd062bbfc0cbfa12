"""Laying the workings out as result tables. Nothing here affects a charge."""

import numpy as np
import pandas as pd

from gridtariff.lric import findings
from gridtariff.lric.assets import RATINGS
from gridtariff.lric.calculation import Workings
from gridtariff.lric.costing import NEGATIVE, POSITIVE
from gridtariff.lric.demand.diversity import Tier
from gridtariff.lric.lookup import gsp_of, rows_in
from gridtariff.lric.schema.inputs import MAX_DEMAND, MIN_DEMAND, PERIODS, SCENARIOS
from gridtariff.lric.schema.results import CHARGE1, LEVELS, LRIC_SUMMARY, OFF_PEAK
from gridtariff.numerics.arrays import members, total_by
from gridtariff.numerics.ordering import first_largest, order_by
from gridtariff.numerics.units import KVA_PER_MVA
from gridtariff.schema import Array, Inputs, frame, summarise

_RAISED_MVA = 1e-4  # an outage that adds less than this to a flow is not worth naming
Columns = dict[str, Array]


def _either(mask: Array, if_true: str, if_false: str) -> Array:
    return np.array([if_false, if_true], dtype=object).take(mask.astype(int))


class Tabulator:
    """One method a result table."""

    def __init__(self, inputs: Inputs, workings: Workings) -> None:
        self._inputs, self._workings, self._points = inputs, workings, workings.demand.points
        self._node = inputs.column("nodes", "node")
        self._branch = inputs.column("branches", "branch")
        self._node_gsp = rows_in(inputs, "gsps", "nodes", "gsp")
        self._branch_gsp = gsp_of(inputs, "branches", "from_node")
        self._unsolved = findings.unsolved_by_gsp(inputs, workings)
        security = workings.costing.security
        self._worst_outage = np.where(
            security.secured_mva - security.base_mva > _RAISED_MVA,
            [scenario.worst_outage for scenario in workings.flows.scenarios],
            "",
        )

    def tables(self) -> dict[str, pd.DataFrame]:
        """Every table that this study has something to put in."""
        inputs, roles = self._inputs, self._workings.demand.roles
        tables = {
            "charges": self.charges(),
            "charge1_ranking": self.charge1_ranking(),
            "nufs": self.nufs(),
            "reinforcements": self.reinforcements(),
            "gsp_results": self.gsp_results(),
            "voltages": self.voltages(),
            "outages": self.outages(),
            "branch_results": self.branch_results(),
            "branch_costs": self.branch_costs(),
        }
        if self._workings.hybrids.site_id:
            tables["hybrid_charges"] = self.hybrid_charges()
        if inputs.rows("sections") or inputs.rows("unit_costs"):
            tables["branch_data"] = self.branch_data()
        if roles.site_id:
            tables["site_roles"] = {
                "site_id": np.array(roles.site_id),
                "dominant_role": np.array(roles.role),
                "decided_by": np.array(roles.decided_by),
            }
        if inputs.rows("substations"):
            tables["substation_diversity"] = {
                "substation": inputs.column("substations", "substation"),
                **_tier(self._workings.demand.diversity.substations),
            }
        frames = {name: frame(columns) for name, columns in tables.items()}
        return frames | {"lric_summary": self.summary(len(frames["branch_costs"]))}

    def charges(self) -> Columns:
        points, k = self._points, self._workings.k
        sets_k = np.full(len(points.node), "", dtype=object)
        for period, point, branch in zip(PERIODS, k.point, k.branch, strict=True):
            if point >= 0:
                found = f"{period}, in {self._branch[branch]}"
                sets_k[point] = f"{sets_k[point]}; {found}" if sets_k[point] else found
        return {
            "node": self._node[points.node],
            "demand_type": points.demand_type,
            **self._point_charges(MAX_DEMAND),
            **self._point_power(MAX_DEMAND),
            **self._point_charges(MIN_DEMAND),
            **self._point_power(MIN_DEMAND),
            "unsolved_outages": self._unsolved[self._node_gsp[points.node]],
            "sense_check_swing_gbp_per_kva_year": self._workings.swings.gbp_per_kva_year.max(
                axis=0
            ),
            "sets_k": sets_k,
        }

    def _point_charges(self, scenario: int) -> Columns:
        local, remote = (CHARGE1, OFF_PEAK)[scenario]
        return {
            local: self._workings.costing.local_gbp_per_kva_year[scenario],
            remote: self._workings.costing.remote_gbp_per_kva_year[scenario],
        }

    def _point_power(self, scenario: int) -> Columns:
        kva = KVA_PER_MVA * self._workings.point_power_mva[scenario]
        injected_kva = np.where(self._points.is_generation, kva, -kva)
        return {
            f"{SCENARIOS[scenario]}_injection_kw": injected_kva.real + 0.0,  # never minus zero
            f"{SCENARIOS[scenario]}_injection_kvar": injected_kva.imag + 0.0,
        }

    def hybrid_charges(self) -> Columns:
        """Each hybrid node (Annex 1, 8.19), followed by its own nodes with no power (8.20)."""
        hybrids = self._workings.hybrids
        site, point = hybrids.site, hybrids.point
        of_site = members(site, len(hybrids.site_id))
        node = self._points.node[point]

        def joined(by_pair: Array, separator: str) -> Array:
            distinct = (dict.fromkeys(filter(None, by_pair[pairs])) for pairs in of_site)
            return np.append(np.array([separator.join(one) for one in distinct], object), by_pair)

        columns = {
            "site_id": joined(np.array(hybrids.site_id, dtype=object)[site], ""),
            "node": joined(self._node[node], ";"),
            "demand_type": joined(self._points.demand_type[point], ""),
        }
        for scenario in (MAX_DEMAND, MIN_DEMAND):
            for name, charge in self._point_charges(scenario).items():
                columns[name] = np.append(hybrids.average(charge, scenario), charge[point])
            for name, power in self._point_power(scenario).items():
                columns[name] = np.append(hybrids.add_up(power), np.zeros(len(point)))
        columns["unsolved_outages"] = joined(self._unsolved[self._node_gsp[node]], ", ")
        order = np.argsort(np.append(np.arange(len(of_site)), site), kind="stable")
        return {name: values[order] for name, values in columns.items()}

    def charge1_ranking(self) -> Columns:
        costing = self._workings.costing
        local, remote = (
            costing.local_gbp_per_kva_year[MAX_DEMAND],
            costing.remote_gbp_per_kva_year[MAX_DEMAND],
        )
        point = order_by(-(local + remote))
        node, demand_type = self._node[self._points.node[point]], self._points.demand_type[point]
        return {
            "node": node,
            "demand_type": demand_type,
            "charge1_gbp_per_kva_year": (local + remote)[point],
            CHARGE1[0]: local[point],
            CHARGE1[1]: remote[point],
            "pricing_point": node + ", " + demand_type,
            "unsolved_outages": self._unsolved[self._node_gsp[self._points.node[point]]],
        }

    def nufs(self) -> Columns:
        use, edcm = self._workings.use, self._workings.use.has_edcm
        node = self._points.node[edcm]
        return {
            "node": self._node[node],
            "demand_kw": use.demand_kw[edcm],
            **{f"nuf_{level}": use.factor[edcm, n] for n, level in enumerate(LEVELS)},
            **{
                f"usage_{level}_gbp_per_kw_year": use.usage_gbp_per_kw_year[edcm, n]
                for n, level in enumerate(LEVELS)
            },
            "unsolved_outages": self._unsolved[self._node_gsp[node]],
        }

    def reinforcements(self) -> Columns:
        security, cost = (
            self._workings.costing.security,
            self._workings.assets.reinforcement_cost_gbp,
        )
        utilisation, overloaded = security.utilisation, findings.overloaded(self._workings)
        # An idle branch has only rounding errors to be ranked by.
        in_use = np.where(security.secured_mva > _RAISED_MVA, utilisation, 0)
        ranked = order_by(-in_use.max(axis=0))
        branch = ranked[((cost > 0) | overloaded)[ranked]]
        scenario = first_largest(in_use)[branch]
        return {
            "branch": self._branch[branch],
            "gsp": self._inputs.column("gsps", "gsp")[self._branch_gsp[branch]],
            **{
                end: self._inputs.column("branches", end)[branch]
                for end in ("from_node", "to_node")
            },
            "years_to_reinforcement": security.years[scenario, branch],
            "overloaded": overloaded[branch],
            "scenario": np.array(SCENARIOS, dtype=object)[scenario],
            "utilisation": utilisation[scenario, branch],
            "highest_flow_mva": security.secured_mva[scenario, branch],
            "rating_mva": security.rating_mva[scenario, branch],
            "worst_outage_group": self._worst_outage[scenario, branch],
            "reinforcement_cost_gbp": cost[branch],
            "unsolved_outages": self._unsolved[self._branch_gsp[branch]],
        }

    def branch_data(self) -> Columns:
        assets = self._workings.assets
        return {
            "branch": self._branch,
            "r_pu": assets.r_pu,
            "x_pu": assets.x_pu,
            "b_pu": assets.b_pu,
            **dict(zip(RATINGS, assets.rating_mva, strict=True)),
            "reinforcement_cost_gbp": assets.reinforcement_cost_gbp,
            "meav_gbp": assets.meav_gbp,
        }

    def gsp_results(self) -> Columns:
        demand, count = self._workings.demand, self._inputs.rows("gsps")
        columns = {
            "gsp": self._inputs.column("gsps", "gsp"),
            **_tier(demand.diversity.gsps),
            "min_demand_scaling_factor": demand.scaling_factor,
            "generation_coincidence_factor": demand.coincidence_factor,
        }
        gsp, generates = self._node_gsp[self._points.node], self._points.is_generation
        for number, scenario in enumerate(SCENARIOS):
            mw = self._workings.point_power_mva[number].real
            negative_mw = total_by(self._node_gsp, demand.scenarios[number].negative_load_mw, count)
            columns[f"{scenario}_load_mw"] = (
                total_by(gsp, np.where(generates, 0, mw), count) + negative_mw
            )
            columns[f"{scenario}_generation_mw"] = total_by(gsp, np.where(generates, mw, 0), count)
        return columns | {"unsolved_outages": self._unsolved}

    def voltages(self) -> Columns:
        columns = {"node": self._node}
        for scenario, flows in zip(SCENARIOS, self._workings.flows.scenarios, strict=True):
            columns[f"{scenario}_voltage_pu"] = np.abs(flows.voltage_pu)
            columns[f"{scenario}_angle_deg"] = np.angle(flows.voltage_pu, deg=True)
        return columns | {"out_of_range": findings.out_of_range(self._inputs, self._workings)}

    def outages(self) -> Columns:
        flows = self._workings.flows
        columns = {
            "outage_group": flows.outage_name,
            "gsp": self._inputs.column("gsps", "gsp")[flows.outage_gsp],
            "nodes_cut_off": flows.scenarios[MAX_DEMAND].nodes_cut_off,
        }
        for scenario, found in zip(SCENARIOS, flows.scenarios, strict=True):
            columns[f"{scenario}_converged"] = found.outage_solved
            columns[f"{scenario}_lowest_voltage_pu"] = found.lowest_voltage_pu
        order = np.argsort(~flows.unsolved, kind="stable")
        return {name: values[order] for name, values in columns.items()}

    def branch_results(self) -> Columns:
        recovery, use = self._workings.costing.recovery, self._workings.use.branches
        return {
            "branch": self._branch,
            **self._loading(MAX_DEMAND),
            **self._loading(MIN_DEMAND),
            "annuitised_cost_gbp_per_year": recovery.annuitised_cost_gbp_per_year,
            "positive_cost_recovery_gbp_per_year": recovery.total_gbp_per_year[POSITIVE],
            "negative_cost_recovery_gbp_per_year": recovery.total_gbp_per_year[NEGATIVE],
            "positive_recovery_factor": recovery.factors[POSITIVE],
            "negative_recovery_factor": recovery.factors[NEGATIVE],
            "network_level": np.array(["", *LEVELS], dtype=object)[use.level],
            "total_usage_mw": use.total_usage_mw,
            "base_flow_load_mw": use.load_flow_mw,
            "generation_dominated": use.generation_dominated,
            "unsolved_outages": self._unsolved[self._branch_gsp],
        }

    def _loading(self, number: int) -> Columns:
        flows, security = self._workings.flows.scenarios[number], self._workings.costing.security
        is_transformer = self._inputs.column("branches", "type") == "transformer"
        columns = {
            "measured_end": _either(flows.at_to_end, "to", "from"),
            "tap_ratio": np.where(is_transformer, flows.tap_ratio, np.nan),
            "base_flow_mva": security.base_mva[number],
            "base_flow_mw": flows.base_flow_mva.real + 0.0,
            "max_contingency_flow_mva": flows.contingency_flow_mva,
            "worst_outage_group": self._worst_outage[number],
            "security_factor": security.factor[number],
            "years_to_reinforcement": security.years[number],
        }
        return {f"{SCENARIOS[number]}_{name}": values for name, values in columns.items()}

    def branch_costs(self) -> Columns:
        costing, costs = self._workings.costing, self._workings.costing.costs
        contribution = costing.contribution_gbp_per_kva_year
        most = int(self._inputs.parameter("max_branch_cost_rows"))
        row = np.arange(len(contribution))
        if len(row) > most:
            row = np.sort(order_by(-np.abs(contribution))[:most])
        return {
            "node": self._node[self._points.node[costs.point[row]]],
            "demand_type": self._points.demand_type[costs.point[row]],
            "branch": self._branch[costs.branch[row]],
            **{f"{s}_flow_change_mva": costs.change_mva[n, row] for n, s in enumerate(SCENARIOS)},
            **{f"{s}_sense_checked": costs.sense_checked[n, row] for n, s in enumerate(SCENARIOS)},
            "peak_cost_gbp_per_year": costs.cost_gbp_per_year[MAX_DEMAND, row],
            "off_peak_cost_gbp_per_year": costs.cost_gbp_per_year[MIN_DEMAND, row],
            "driving_period": _either(costs.off_peak_drives[row], "off_peak", "peak"),
            "element": _either(costs.local[row], "local", "remote"),
            "recovery_factor": costing.recovery.applied[row],
            "contribution_gbp_per_kva_year": contribution[row],
        }

    def summary(self, costs_listed: int) -> pd.DataFrame:
        workings = self._workings
        averages = zip(LEVELS, workings.use.average_gbp_per_kw_year, strict=True)
        islanding = [
            (s.outage_solved & (s.nodes_cut_off > 0)).sum() for s in workings.flows.scenarios
        ]
        values = {
            "discount_rate": workings.rates.discount_rate,
            "annuity_rate": workings.rates.annuity_rate,
            **{f"k_{scenario}": workings.k.value[n] for n, scenario in enumerate(SCENARIOS)},
            **{f"cdcm_average_{level}_gbp_per_kw_year": value for level, value in averages},
            "pricing_points": len(self._points.node),
            "outages_studied": len(workings.flows.outage_name),
            **{f"{s}_outages_with_islanding": islanding[n] for n, s in enumerate(SCENARIOS)},
            "outages_not_converged": workings.flows.unsolved.sum(),
            "overloaded_branches": findings.overloaded(workings).sum(),
            "nodes_out_of_voltage_range": findings.out_of_range(self._inputs, workings).sum(),
            "branch_costs_not_listed": len(workings.costing.costs.point) - costs_listed,
        }
        return summarise(LRIC_SUMMARY, values)


def _tier(tier: Tier) -> Columns:
    return {
        "demand_below_mw": tier.below_mw,
        "diversity_factor": tier.factor,
        "negative_load_mw": tier.negative_load_mw,
    }
