"""The three sense checks, and charges that rest on one near its threshold."""

import numpy as np
import pytest

import gridtariff
from gridtariff.lric.changes import Changes, counts_as_change
from gridtariff.lric.sense_checks import Thresholds, fails_sense_check, find_k
from gridtariff.schema import Inputs
from tests.lric.studies import by_key, edited, extended, load, study
from tests.support.paths import case

SWING = "sense_check_swing_gbp_per_kva_year"


@pytest.mark.parametrize(
    ("base_mva", "factor", "change_mva", "fails"),
    [
        (0.5, 6, 0.25, False),
        (0.5 - 1e-11, 6 + 1e-11, 0.25 + 1e-11, False),
        (0.499, 6, 0.25, True),
        (0.5, 6.001, 0.1, True),
        (0.5, 6, 0.251, True),
        (0.5, 6, -0.251, True),
        (0.1, 9, 0, False),
    ],
)
def test_a_figure_exactly_on_a_threshold_passes(base_mva, factor, change_mva, fails):
    found = fails_sense_check(
        Thresholds(low_flow_mva=0.5, high_security_factor=6, k=np.array([1.5])),
        base_mva=np.array([[base_mva]]),
        factor=np.array([[factor]]),
        change_mva=np.array([[change_mva]]),
        increment_mva=np.array([1.0]),
    )
    assert found.item() == fails


def test_a_change_must_exceed_both_its_thresholds():
    inputs = Inputs({}, {"min_flow_change_kva": 250, "min_flow_change_fraction": 0.125})
    change, base = np.array([0.25, -0.26, 0.5, 0.51]), np.array([1, 1, -4, -4])
    assert counts_as_change(inputs, change, base).tolist() == [False, True, False, True]


def test_k_is_each_scenarios_largest_absolute_change_and_a_tie_names_the_first():
    amount = np.array([[0.1, 0.2, 0.2 + 1e-12], [-0.3, 0.2, 0.1]])
    changes = Changes(point=np.array([0, 1, 2]), branch=np.array([7, 8, 9]), amount=amount)
    k = find_k(changes, np.array([0.2, 0.1, 0.1]), 0.5)
    assert k.value == pytest.approx([2.5, 2.5])
    assert (k.point.tolist(), k.branch.tolist()) == ([1, 1], [8, 8])


@pytest.mark.parametrize(("mw", "placeholder"), [(0, True), (0.01, True), (0.2, False)])
def test_a_load_that_sets_k_and_doubles_a_charge_is_named(mw, placeholder):
    before = gridtariff.load(case("lric/attachment2"))
    first, second = (
        gridtariff.run(s) for s in (before, extended(before, "loads", load("P", "H", mw)))
    )
    was, now = (by_key(results, "charges").loc["D", "generation"] for results in (first, second))
    moved = now["local_charge1_gbp_per_kva_year"] - was["local_charge1_gbp_per_kva_year"]
    assert (first.warnings, was[SWING]) == ((), 0)
    assert now[SWING] == pytest.approx(moved, rel=0.02)
    (warning,) = second.warnings
    assert warning.key == "D"
    assert "in B3" in warning.message
    assert "set by H (demand)" in warning.message
    assert ("placeholder" in warning.message) == placeholder
    assert by_key(second, "charges").loc[("H", "demand"), "sets_k"].startswith("maximum demand")


def test_a_placeholder_is_reported_however_far_it_moves_k():
    given = extended(gridtariff.load(case("lric/attachment2")), "loads", load("P", "H", 0))
    (warning,) = gridtariff.run(given.with_parameters(k_margin=0.55)).warnings
    assert "placeholder" in warning.message


def test_a_placeholder_is_reported_even_if_it_moves_a_charge_only_a_little():
    before = gridtariff.load(case("lric/attachment2"))
    before = edited(before, "branches", "B3", reinforcement_cost_gbp=100_000)
    results = gridtariff.run(extended(before, "loads", load("P", "H", 0)))
    assert 0.01 < by_key(results, "charges").loc[("D", "generation"), SWING] < 0.1
    (warning,) = results.warnings
    assert "placeholder" in warning.message


@pytest.mark.parametrize("side", [0.995, 1.005])
@pytest.mark.parametrize(
    ("parameter", "column"),
    [("low_flow_threshold_mva", "base_flow_mva"), ("high_security_factor", "security_factor")],
)
def test_a_swing_is_the_move_when_the_check_turns(parameter, column, side):
    given = study().with_parameters(k_margin=1)
    figure = gridtariff.run(given)["branch_results"][f"max_demand_{column}"][2]
    near, turned, far = (
        gridtariff.run(given.with_parameters(**{parameter: figure * share}))["charges"].iloc[0]
        for share in (side, 1 + 2 * (1 - side), 1.2)
    )
    name = "local_charge1_gbp_per_kva_year"
    assert near[SWING] >= abs(near[name] - turned[name]) * (1 - 1e-9) > 0
    assert far[SWING] == 0
