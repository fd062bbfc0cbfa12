"""From power flows to nodal charges (2.8-2.29; Annex 1, 6.6-6.9 and 8).

Arrays with two rows are at maximum demand, then at minimum demand.
"""

from dataclasses import dataclass

import numpy as np

from gridtariff.lric import rules
from gridtariff.lric.assets import Assets
from gridtariff.lric.changes import Changes
from gridtariff.lric.demand.scenarios import Points
from gridtariff.lric.flows import Flows
from gridtariff.lric.schema.inputs import MAX_DEMAND, MIN_DEMAND
from gridtariff.lric.schema.parameters import COST_OF_CAPITAL
from gridtariff.lric.sense_checks import NO_FLOW_MVA, Thresholds, fails_sense_check
from gridtariff.lric.windings import find_delivered_kv
from gridtariff.numerics.arrays import total_by
from gridtariff.numerics.units import KVA_PER_MVA
from gridtariff.schema import Array, Inputs

POSITIVE, NEGATIVE = 0, 1  # the rows of a branch's recoveries and recovery factors


@dataclass(frozen=True, kw_only=True)
class Rates:
    """The financial assumptions."""

    discount_rate: float
    growth_rate: float
    annuity_years: float
    annuity_rate: float


@dataclass(frozen=True, kw_only=True)
class Security:
    """Each branch's loading in both scenarios."""

    base_mva: Array
    secured_mva: Array  # the higher of the base and contingency flows
    rating_mva: Array  # NaN for a zero-cost branch that has none
    utilisation: Array  # the secured flow over the rating; 0 with no rating
    factor: Array  # NaN with no base flow
    years: Array  # NaN with no flow at all, or no rating


@dataclass(frozen=True, kw_only=True)
class SolvedNetwork:
    """Everything that charges and network use factors are worked out from."""

    inputs: Inputs
    rates: Rates
    assets: Assets
    points: Points
    power_mva: Array  # each point's own load or generation, in both scenarios
    flows: Flows
    security: Security


@dataclass(frozen=True, kw_only=True)
class BranchCosts:
    """Each pair of a point and a costed branch whose flow the point changes, in order of point."""

    point: Array
    branch: Array
    change_mva: Array  # this and the next five for both scenarios
    sense_checked: Array
    incremented_mva: Array  # the secured flow with the increment
    base_years: Array  # infinite with no flow
    incremented_years: Array
    cost_gbp_per_year: Array
    off_peak_drives: Array
    driving_cost_gbp_per_year: Array
    local: Array


@dataclass(frozen=True, kw_only=True)
class Recovery:
    """The check on over-recovery. Arrays with two rows are POSITIVE, then NEGATIVE."""

    annuitised_cost_gbp_per_year: Array
    total_gbp_per_year: Array
    factors: Array
    power_mva: Array  # this and the rest for each pair in BranchCosts
    by_pair_gbp_per_year: Array
    in_negative_total: Array
    applied: Array  # the factor for its cost


@dataclass(frozen=True, kw_only=True)
class Costing:
    """Every step from flows to charges."""

    security: Security
    costs: BranchCosts
    recovery: Recovery
    contribution_gbp_per_kva_year: Array  # by pair
    local_gbp_per_kva_year: Array  # by point: charge 1, then the off-peak charge
    remote_gbp_per_kva_year: Array


def read_rates(inputs: Inputs) -> Rates:
    """Return the rates, with the discount rate as typed or else from its components (2.9)."""
    rate, years = inputs.parameter("discount_rate"), inputs.parameter("annuity_years")
    if rate is None:
        rate = rules.discount_rate(*map(inputs.parameter, COST_OF_CAPITAL))
    return Rates(
        discount_rate=rate,
        growth_rate=inputs.parameter("growth_rate"),
        annuity_years=years,
        annuity_rate=rules.annuity_rate(rate, years),
    )


def branch_security(
    base_mva: Array, contingency_mva: Array, rating_mva: Array, growth_rate: float
) -> Security:
    """Return each branch's security factor: contingency flow / base flow, at least 1 (6.8-6.9).

    A flow against rating / factor has the same years to run as flow x factor against the rating,
    and the second form holds for a branch that carries nothing until an outage.
    """
    secured_mva = np.maximum(base_mva, contingency_mva)
    years = rules.years_to_reinforcement(secured_mva, rating_mva, growth_rate)
    return Security(
        base_mva=base_mva,
        secured_mva=secured_mva,
        rating_mva=rating_mva,
        utilisation=np.nan_to_num(secured_mva / rating_mva),
        factor=secured_mva / np.where(base_mva < NO_FLOW_MVA, np.nan, base_mva),
        years=np.where(secured_mva < NO_FLOW_MVA, np.nan, years),
    )


def price_changes(network: SolvedNetwork, changes: Changes, thresholds: Thresholds) -> Costing:
    """Cost some flow changes, limit each branch's recovery, and add up each point's charges."""
    points = network.points
    costs = calculate_branch_costs(network, changes, thresholds)
    increment_mva = np.abs(points.increment_mva)[costs.point]
    recovery = limit_recovery(
        costs,
        power_mva=charged_power_mva(costs, points, network.power_mva),
        increment_mva=increment_mva,
        annuitised_cost=network.rates.annuity_rate * network.assets.reinforcement_cost_gbp,
        grouping=network.inputs.parameter("recovery_grouping"),
    )
    scaled_cost = recovery.applied * costs.driving_cost_gbp_per_year
    contribution = scaled_cost / (KVA_PER_MVA * increment_mva)  # 2.22, 2.25
    return Costing(
        security=network.security,
        costs=costs,
        recovery=recovery,
        contribution_gbp_per_kva_year=contribution,
        local_gbp_per_kva_year=sum_charges(costs, contribution, costs.local, points),
        remote_gbp_per_kva_year=sum_charges(costs, contribution, ~costs.local, points),
    )


def apply_sense_checks(network: SolvedNetwork, changes: Changes, thresholds: Thresholds) -> Array:
    """Return which flow changes fail a sense check, in both scenarios."""
    return fails_sense_check(
        thresholds,
        base_mva=network.security.base_mva.take(changes.branch, axis=1),
        factor=network.security.factor.take(changes.branch, axis=1),
        change_mva=changes.amount,
        increment_mva=np.abs(network.points.increment_mva)[changes.point],
    )


def incremented_flow_mva(
    secured_mva: Array, factor: Array, change_mva: Array, sense_checked: Array
) -> Array:
    """Return the secured flow plus the change times the security factor (Attachment 1, 7).

    A change that fails a sense check is added without the factor.
    Our interpretation: a flow that the change would take below zero is zero.
    """
    unscaled = sense_checked | (change_mva == 0)  # an idle branch has no factor to scale 0 by
    flow: Array = np.maximum(0, secured_mva + np.where(unscaled, 1, factor) * change_mva)
    return flow


def off_peak_drives(cost_gbp_per_year: Array) -> Array:
    """Return where the off-peak cost is the larger in absolute value (8.2(d)).

    Our interpretation: a tie goes to peak.
    """
    drives: Array = np.abs(cost_gbp_per_year[MIN_DEMAND]) > np.abs(cost_gbp_per_year[MAX_DEMAND])
    return drives


def is_local(delivered_kv: Array, node_kv: Array) -> Array:
    """Return which branches are at the node's voltage, or transform down to it (2.28-2.29)."""
    local: Array = delivered_kv == node_kv
    return local


def calculate_branch_costs(
    network: SolvedNetwork, changes: Changes, thresholds: Thresholds
) -> BranchCosts:
    """Return the incremental cost of each branch to each point, in both periods (2.8-2.9)."""
    rates, assets, security = network.rates, network.assets, network.security
    costed = changes.only(assets.reinforcement_cost_gbp[changes.branch] > 0)
    point, branch = costed.point, costed.branch
    secured_mva = security.secured_mva.take(branch, axis=1)
    rating_mva = security.rating_mva.take(branch, axis=1)
    checked = apply_sense_checks(network, costed, thresholds)
    incremented_mva = incremented_flow_mva(
        secured_mva, security.factor.take(branch, axis=1), costed.amount, checked
    )
    cost = rules.branch_incremental_cost(
        assets.reinforcement_cost_gbp[branch],
        secured_mva,
        incremented_mva,
        rating_mva,
        rates.discount_rate,
        rates.growth_rate,
        rates.annuity_years,
    )
    off_peak = off_peak_drives(cost)
    delivered_kv = find_delivered_kv(assets.voltages, costed, network.flows.mva_changes)
    node_kv = network.inputs.column("nodes", "nominal_kv")[network.points.node[point]]
    growth = rates.growth_rate
    return BranchCosts(
        point=point,
        branch=branch,
        change_mva=costed.amount,
        sense_checked=checked,
        incremented_mva=incremented_mva,
        base_years=rules.years_to_reinforcement(secured_mva, rating_mva, growth),
        incremented_years=rules.years_to_reinforcement(incremented_mva, rating_mva, growth),
        cost_gbp_per_year=cost,
        off_peak_drives=off_peak,
        driving_cost_gbp_per_year=np.where(off_peak, cost[MIN_DEMAND], cost[MAX_DEMAND]),
        local=is_local(delivered_kv, node_kv),
    )


def charged_power_mva(costs: BranchCosts, points: Points, power_mva: Array) -> Array:
    """Return the load or generation from which each cost is recovered (8.4-8.5).

    It is the point's own, in the driving period. It counts as negative where the increment
    reduces it: generation at peak, and load off-peak.
    """
    scenario = np.where(costs.off_peak_drives, MIN_DEMAND, MAX_DEMAND)
    reduced = np.where(
        points.is_generation[costs.point], scenario == MAX_DEMAND, scenario == MIN_DEMAND
    )
    size_mva = np.abs(power_mva)[scenario, costs.point]
    return np.where(reduced, -size_mva, size_mva)


def limit_recovery(
    costs: BranchCosts,
    *,
    power_mva: Array,
    increment_mva: Array,
    annuitised_cost: Array,
    grouping: str,
) -> Recovery:
    """Scale a branch's costs so that neither total recovery exceeds its own cost (8.4-8.11).

    `grouping` decides which total a recovery counts towards. Under either, the positive factor
    scales the positive incremental costs, and the negative factor the negative ones (8.11).
    """
    cost, count = costs.driving_cost_gbp_per_year, len(annuitised_cost)
    recovery = cost / increment_mva * power_mva
    is_negative = (cost if grouping == "incremental_cost" else recovery) < 0
    positive = total_by(costs.branch, np.where(is_negative, 0, recovery), count)
    negative = total_by(costs.branch, np.where(is_negative, recovery, 0), count)
    totals = np.array([positive, np.abs(negative)])
    factors = np.divide(
        annuitised_cost, totals, out=np.ones_like(totals), where=totals > annuitised_cost
    )
    return Recovery(
        annuitised_cost_gbp_per_year=annuitised_cost,
        total_gbp_per_year=totals,
        factors=factors,
        power_mva=power_mva,
        by_pair_gbp_per_year=recovery,
        in_negative_total=is_negative,
        applied=factors[np.where(cost < 0, NEGATIVE, POSITIVE), costs.branch],
    )


def sum_charges(costs: BranchCosts, contribution: Array, counted: Array, points: Points) -> Array:
    """Return each point's charge 1, then its off-peak charge, from some pairs (2.19-2.20)."""
    at_peak = np.where(counted & ~costs.off_peak_drives, contribution, 0)
    off_peak = np.where(counted & costs.off_peak_drives, contribution, 0)
    count = len(points.node)
    return np.array([total_by(costs.point, at_peak, count), total_by(costs.point, off_peak, count)])
