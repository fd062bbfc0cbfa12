"""The batched solvers against a plain Newton-Raphson solve of every case."""

import threading

import numpy as np
import pandas as pd
import pytest
from scipy.sparse import csc_matrix
from scipy.sparse.linalg import splu
from threadpoolctl import threadpool_info, threadpool_limits

import gridtariff
from gridtariff.lric.powerflow import (
    base_case,
    controls,
    group,
    impedance,
    increments,
    iteration,
    outages,
)
from gridtariff.lric.powerflow.jacobian import Jacobian
from gridtariff.lric.powerflow.triangles import Triangles
from tests.lric.studies import (
    REGULATING,
    branch,
    example,
    extended,
    generator,
    load,
    node,
    random_network,
    summary,
)
from tests.lric.studies import study as small_study
from tests.support.paths import case


@pytest.fixture
def full_solves(monkeypatch):
    """The outages that fell back to Newton-Raphson."""
    calls, in_full = [], outages.ContingencyAnalysis.in_full

    def counted(self, outage, *rest):
        calls.append(outage)
        return in_full(self, outage, *rest)

    monkeypatch.setattr(outages.ContingencyAnalysis, "in_full", counted)
    return calls


def assert_same(first, second):
    for name in ("charges", "nufs", "branch_results", "outages"):
        tables = (results[name].select_dtypes(exclude=object) for results in (first, second))
        pd.testing.assert_frame_equal(*tables, rtol=1e-4, atol=1e-5)


def constrained(seed):
    return extended(
        random_network(seed, regulating=True, shifting=seed % 2),
        "outage_constraints",
        {"outage_group": "T0", "load": "L5", "limit_mw": 0.5},
        {"outage_group": "T1", "generator": "unlimited", "limit_mw": 0},
        {"outage_group": "T2", "generator": "limited", "limit_mw": 1},
    )


@pytest.mark.parametrize("taps", ["held", "regulate"])
@pytest.mark.parametrize("seed", range(6))
def test_fast_paths_agree_with_full_solves(seed, taps, monkeypatch, full_solves):
    generators = "held_voltage" if seed < 3 else "fixed_output"
    study = constrained(seed).with_parameters(
        contingency_taps=taps, increment_generators=generators
    )
    fast = gridtariff.run(study)
    cases = 2 * summary(fast)["outages_studied"]
    assert len(full_solves) < cases / 2
    full_solves.clear()
    # Too few rounds give answers that are wrong, and that must be seen to be.
    monkeypatch.setattr(iteration, "_MOST_ROUNDS", 1)
    assert_same(fast, gridtariff.run(study))
    assert len(full_solves) == cases


@pytest.mark.parametrize("taps", ["held", "regulate"])
def test_sparse_factors_and_small_batches_give_the_same(taps, monkeypatch, full_solves):
    given = example().with_parameters(contingency_taps=taps)
    usual = gridtariff.run(given)
    monkeypatch.setattr(impedance, "_MOST_DENSE_NODES", 0)
    monkeypatch.setattr(outages, "_BATCH_CELLS", 500)
    monkeypatch.setattr(increments, "_BATCH_CELLS", 100)
    monkeypatch.setattr(controls, "_LOT_CELLS", 100)
    assert_same(usual, gridtariff.run(given))
    assert not full_solves


@pytest.mark.parametrize(("shifting", "dense_nodes"), [(False, 500), (True, 500), (True, 0)])
def test_voltage_control_and_phase_shifts_need_no_full_solve(
    shifting, dense_nodes, monkeypatch, full_solves
):
    monkeypatch.setattr(impedance, "_MOST_DENSE_NODES", dense_nodes)
    gridtariff.run(random_network(1, shifting=shifting))
    assert not full_solves


@pytest.mark.parametrize("batch_cells", [1_000_000, 1])
def test_the_first_of_tied_outages_is_the_worst_in_whatever_batches(batch_cells, monkeypatch):
    """Losing C1 loads C2 as much as losing C1 and an idle spur, which is solved first."""
    branches = [
        branch("T1", "S", "A", outage_group=""),
        branch("C1", "A", "B", open_on_outage="C_spur"),
        branch("C2", "A", "B"),
        branch("C_spur", "A", "D"),
    ]
    study = extended(small_study(branches=branches), "nodes", node("D"))
    monkeypatch.setattr(outages, "_BATCH_CELLS", batch_cells)
    results = gridtariff.run(study)["branch_results"].set_index("branch")
    assert results.loc["C2", "max_demand_worst_outage_group"] == "C1"


def test_islanding_and_switching_need_no_full_solve(full_solves):
    study = gridtariff.load(case("lric/synthetic_meshed")).with_parameters(contingency_taps="held")
    assert summary(gridtariff.run(study))["max_demand_outages_with_islanding"] > 0
    assert not full_solves


@pytest.mark.parametrize("generators", ["fixed_output", "held_voltage"])
def test_sensitivity_coefficients_are_the_limit_of_small_increments(generators):
    study = random_network(2).with_parameters(
        min_flow_change_kva=0, min_flow_change_fraction=0, increment_generators=generators
    )

    def slopes(method, mw):
        results = gridtariff.run(study.with_parameters(increment_method=method, increment_mw=mw))
        found = results["branch_costs"].set_index(["node", "demand_type", "branch"])
        return found.filter(like="flow_change") / mw

    linear = slopes("sensitivity", 0.1)
    errors = [np.abs(slopes("iterative", mw) - linear).max().max() for mw in (0.1, 0.001)]
    assert errors[1] < errors[0] / 50
    assert errors[1] < 1e-3


def test_sensitivity_coefficients_keep_the_example_within_five_per_cent():
    exact, linear = (
        gridtariff.run(example().with_parameters(increment_method=method))["charges"]
        .filter(like="charge1")
        .sum(axis=1)
        for method in ("iterative", "sensitivity")
    )
    assert linear.values == pytest.approx(exact.values, rel=0.05, abs=1e-3)


def test_regulating_taps_need_no_full_solve(full_solves):
    study = gridtariff.load(case("lric/synthetic_meshed"))
    gridtariff.run(study.with_parameters(contingency_taps="regulate"))
    assert not full_solves


def test_a_ratio_a_hair_from_half_a_step_is_rounded_as_a_full_solve_would(monkeypatch, full_solves):
    def lowest_voltage_pu(**taps):
        taps = REGULATING | {"controlled_node": "A"} | taps
        branches = [
            branch("T1", "S", "A", 0.6, **taps),
            branch("T2", "S", "A", 0.6, outage_group="", **taps),
            branch("C1", "A", "B", outage_group=""),
        ]
        study = small_study(branches=branches).with_parameters(contingency_taps="regulate")
        return gridtariff.run(study)["outages"]["max_demand_lowest_voltage_pu"].item()

    unrounded, round_taps = [], controls.Controls.round_taps

    def noting_ratio(self, settings):
        unrounded.append(settings.value.item())
        round_taps(self, settings)

    monkeypatch.setattr(controls.Controls, "round_taps", noting_ratio)
    lowest_voltage_pu()
    sides = [{"tap_step": 0.02, "tap_min": unrounded[0] - 0.05 + hair} for hair in (-1e-9, 1e-9)]
    fast = [lowest_voltage_pu(**taps) for taps in sides]
    assert not full_solves
    assert fast[1] - fast[0] > 0.01
    monkeypatch.setattr(iteration, "_MOST_ROUNDS", 1)
    assert fast == pytest.approx([lowest_voltage_pu(**taps) for taps in sides], abs=1e-8)


def test_finishing_a_base_case_on_currents_only_saves_factorising(monkeypatch):
    study, calls, factorise = gridtariff.load(case("lric/synthetic_meshed")), [], Jacobian.factorise
    monkeypatch.setattr(Jacobian, "factorise", lambda *given: calls.append(1) or factorise(*given))
    quick, fewer = gridtariff.run(study), len(calls)
    calls.clear()
    monkeypatch.setattr(base_case, "_MOST_ROUNDS", 0)
    pd.testing.assert_frame_equal(gridtariff.run(study)["voltages"], quick["voltages"], rtol=1e-9)
    assert fewer < len(calls)


def test_finishing_on_currents_does_not_carry_a_false_roots_taps_to_another_root(monkeypatch):
    """Newton-Raphson ends at 0.38 pu with the taps run out, and the other root is above 1.5 pu."""
    taps = REGULATING | {"controlled_node": "A", "tap_min": 0.5, "tap_step": 0.0125}
    wild = small_study(
        nodes=[node("S", slack_voltage_pu=1), node("A"), node("B", shunt_mvar=40)],
        branches=[
            branch("T1", "S", "A", 0.4976, tap_ratio=1.387, **taps),
            branch("T2", "A", "B", 0.3347, tap_ratio=0.5064),
        ],
        loads=[load("L", "B", 80.25, 1.17)],
    )
    for rounds in (base_case._MOST_ROUNDS, 0):
        monkeypatch.setattr(base_case, "_MOST_ROUNDS", rounds)
        with pytest.raises(gridtariff.InputError, match=r"reaches 0\.38 pu"):
            gridtariff.run(wild)


@pytest.mark.parametrize("dense_nodes", [500, 0])
@pytest.mark.parametrize("taps", ["held", "regulate"])
def test_nothing_in_an_island_is_felt_by_the_rest(taps, dense_nodes, monkeypatch, full_solves):
    regulating = REGULATING | {"controlled_node": "J", "tap_step": 0.0125, "phase_shift_deg": 30}
    study = extended(random_network(3), "nodes", node("I", shunt_mvar=5), node("J"), node("K"))
    study = extended(
        study,
        "branches",
        branch("C_spur", "N4", "I", b_pu=0.05),
        branch("T_island", "I", "J", 0.3, **regulating),
        branch("C_island", "J", "K", 0.3),
    )
    study = extended(study, "loads", load("LJ", "J", 4, 1))
    study = extended(study, "generators", generator("GK", "K", 3, target_voltage_pu=1.0))
    study = study.with_parameters(contingency_taps=taps)
    monkeypatch.setattr(impedance, "_MOST_DENSE_NODES", dense_nodes)
    fast = gridtariff.run(study)
    (spur,) = np.flatnonzero(fast["outages"]["outage_group"] == "C_spur")
    assert fast["outages"]["nodes_cut_off"][spur] == 3
    assert spur not in full_solves
    monkeypatch.setattr(iteration, "_MOST_ROUNDS", 1)
    assert_same(fast, gridtariff.run(study))


def test_triangles_solve_factors_that_were_pivoted_off_the_diagonal():
    """A series capacitor can cancel a node's own admittance."""
    rng = np.random.default_rng(0)
    matrix = (rng.random((30, 30)) < 0.1) * (rng.normal(size=(30, 30)) + 1j)
    matrix += np.roll(np.eye(30), 1, axis=0)
    np.fill_diagonal(matrix, 0)
    factors, wanted = splu(csc_matrix(matrix)), rng.normal(size=(30, 4))
    assert (factors.perm_r != factors.perm_c).any()
    triangles, values = Triangles(factors), np.zeros((30, 4), dtype=complex)
    values[triangles.row] = matrix @ wanted
    triangles.substitute(values)
    assert values[triangles.column] == pytest.approx(wanted, abs=1e-9)


def test_a_tap_with_no_hold_on_its_node_is_left_to_the_full_solve(full_solves):
    """When its feeder trips, T2 hangs from the node that it regulates."""
    taps = REGULATING | {"outage_group": ""}
    nodes = [node("S", 132, slack_voltage_pu=1), node("A", 132), node("B")]
    branches = [
        branch("C1", "S", "A"),
        branch("T1", "S", "B", outage_group=""),
        branch("T2", "A", "B", controlled_node="B", **taps),
    ]
    hanging = small_study(nodes=nodes, branches=branches)
    gridtariff.run(hanging.with_parameters(contingency_taps="regulate"))
    assert full_solves == [0, 0]


def test_two_threads_give_the_same_to_the_last_digit(monkeypatch):
    study, threads = constrained(1).with_parameters(contingency_taps="regulate"), set()
    add = outages.ContingencyAnalysis.add

    def noting_thread(self, batch):
        threads.add(threading.current_thread())
        add(self, batch)

    monkeypatch.setattr(outages.ContingencyAnalysis, "add", noting_thread)
    monkeypatch.setattr(group, "_FEWEST_NODES_TO_SHARE", 0)
    monkeypatch.setattr(impedance, "_MOST_DENSE_NODES", 0)
    with threadpool_limits(1):
        alone = gridtariff.run(study)
    assert threads == {threading.current_thread()}
    with threadpool_limits(2):
        shared = gridtariff.run(study)
    assert len(threads) > 1 or not threadpool_info()
    for name, table in alone.items():
        pd.testing.assert_frame_equal(shared[name], table, check_exact=True)


def test_an_idle_branch_is_listed_at_maximum_demand_whatever_its_rounding_errors():
    spurs = [f"C_{n}" for n in range(2, 14)]
    study = extended(random_network(0), "nodes", *map(node, spurs))
    study = extended(study, "branches", *(branch(name, f"N{name[2:]}", name) for name in spurs))
    listed = gridtariff.run(study)["reinforcements"].set_index("branch")
    assert set(listed.loc[spurs, "scenario"]) == {"max_demand"}


def test_idle_branches_keep_their_order_whatever_their_rounding_errors():
    flows_mw = {"C_a": 1e-8, "C_b": 3e-8, "C_c": 2e-8}
    study = extended(small_study(), "nodes", *map(node, flows_mw))
    study = extended(study, "branches", *(branch(name, "B", name) for name in flows_mw))
    study = extended(study, "loads", *(load(name, name, mw) for name, mw in flows_mw.items()))
    assert list(gridtariff.run(study)["reinforcements"]["branch"])[-3:] == list(flows_mw)
