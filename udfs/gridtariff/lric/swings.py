"""How far each charge rests on a sense check that only just passes or fails.

A sense check is a step: a hair's breadth can halve a branch's cost. The Schedule asks for none
of this, and it changes no charge.
"""

from dataclasses import dataclass, replace

import numpy as np

from gridtariff.lric.costing import SolvedNetwork, apply_sense_checks, price_changes
from gridtariff.lric.sense_checks import Thresholds, find_k
from gridtariff.schema import Array

NEAR = 0.01  # how far each threshold is moved, as a share of itself


@dataclass(frozen=True, kw_only=True)
class Swings:
    """What moving the thresholds a little would do."""

    gbp_per_kva_year: Array  # the largest move of each point's charge 1, then its off-peak charge
    point: Array  # this and the next for each pair whose sense check would turn
    branch: Array
    placeholder: Array  # by point: in neither scenario is it as large as its own increment


def measure_swings(network: SolvedNetwork, thresholds: Thresholds) -> Swings:
    """Price again with the thresholds a little stricter, and then a little looser.

    The stricter k also leaves out placeholders, since a row with no power can set it.
    """
    changes, increment_mva = network.flows.mva_changes, np.abs(network.points.increment_mva)
    placeholder = np.abs(network.power_mva).max(axis=0) < increment_mva
    k_in_use = thresholds.k
    if placeholder.any():
        in_use = changes.only(~placeholder[changes.point])
        k_in_use = find_k(in_use, increment_mva, network.inputs.parameter("k_margin")).value
    stricter, looser = thresholds.tightened(NEAR), thresholds.tightened(-NEAR)
    stricter = replace(stricter, k=np.minimum(stricter.k, k_in_use))
    fails_stricter = apply_sense_checks(network, changes, stricter)
    turns = (fails_stricter != apply_sense_checks(network, changes, looser)).any(axis=0)
    turning = changes.only(turns & (network.assets.reinforcement_cost_gbp[changes.branch] > 0))
    # Recovery factors tie together every point that uses a branch, but no two branches.
    affected = changes.only(np.isin(changes.branch, turning.branch))

    def charges(limits: Thresholds) -> Array:
        costing = price_changes(network, affected, limits)
        return np.array([costing.local_gbp_per_kva_year, costing.remote_gbp_per_kva_year])

    moves = np.array([charges(stricter), charges(looser)]) - charges(thresholds)
    return Swings(
        gbp_per_kva_year=np.abs(moves).sum(axis=1).max(axis=0),
        point=turning.point,
        branch=turning.branch,
        placeholder=placeholder,
    )
