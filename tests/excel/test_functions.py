"""The worksheet functions, given what the VBA would send."""

from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import gridtariff
from gridtariff import bundled
from gridtariff.excel import dispatch, functions, live, screen
from gridtariff.excel.memory import BoundedCache
from gridtariff.excel.ranges import Sent
from gridtariff.lric import flows
from gridtariff.schema.grid import CellError
from gridtariff.workbook import layout, live_formulas
from tests.support import sending

COM_ERRORS = {-2146826246: "#N/A", -2146826281: "#DIV/0!", -2146826243: "#SPILL!"}


@pytest.fixture
def tables(small_book):
    sending.forget()
    return sending.tables_of(small_book)


def worked(name, *values):
    return dispatch.call(name, *((value,) for value in values))[0][0]


@pytest.mark.parametrize("kind", ["tnuos", "edcm", "dno", "duos"])
def test_a_template_calculates_to_the_status_and_blocks_that_it_was_saved_with(template, kind):
    results = gridtariff.run(gridtariff.load(bundled.example(kind)))
    status = sending.calculate(sending.tables_of(template(kind)))
    assert status == live_formulas.status(results)
    for name, table in results.declarations.items():
        if name != "warnings":  # which name the CSVs' cells
            spilt = sending.table(status, f"{kind}.xlsx", name)
            assert spilt == layout.result_block(table, results[name])


@pytest.mark.parametrize(("code", "text"), COM_ERRORS.items())
def test_an_error_cell_is_named_and_no_table_keeps_its_numbers(tables, code, text):
    sending.calculate(tables)
    sending.put(tables, "nodes", "TEST4B", "demand_mw", code)
    status = sending.calculate(tables)
    assert status.startswith("Not calculated. Nodes!C8 (TEST4B, Demand)")
    assert text in status
    block = sending.table(status, "small.xlsx", "flows")
    assert block == layout.notice_block("Not calculated", status.removeprefix("Not calculated. "))


def test_values_of_every_type_that_excel_sends():
    row = [1, Decimal("2.5"), True, "", None, -2146826246.0, -2146826239, object()]
    error = CellError("#ERROR")
    assert Sent([row]).rows == [[1.0, 2.5, True, "", None, -2146826246.0, error, error]]


def test_the_status_tells_inputs_apart_to_the_last_digit(tables):
    before = sending.calculate(tables)
    sending.put(tables, "nodes", "TEST4A", "demand_mw", float(np.nextafter(100, 0)))
    assert sending.calculate(tables) != before
    sending.put(tables, "nodes", "TEST4A", "demand_mw", 100.0)
    assert sending.calculate(tables) == before


def test_two_workbooks_keep_their_own_results(tables):
    first = sending.calculate(tables)
    flows_before = sending.table(first, "small.xlsx", "flows")
    other = {name: (packed[0], "other.xlsx", *packed[2:]) for name, packed in tables.items()}
    sending.put(other, "nodes", "TEST4A", "demand_mw", 60.0)
    assert sending.table(sending.calculate(other), "other.xlsx", "flows") != flows_before
    assert sending.table(first, "small.xlsx", "flows") == flows_before


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda t: t.update(nodez=t.pop("nodes")), '"nodez" is not an input table. Did you mean'),
        (lambda t: t.update(Nodes=t["nodes"]), '"nodes" is given twice'),
        (lambda t: t.update(scaling=(-2146826265,)), '"scaling" is not given a table'),
        (lambda t: t.update(nodes=(*t["nodes"][:5], True)), "counts dates from 1904"),
        (lambda t: t.clear(), "in pairs"),
    ],
)
def test_a_mistyped_formula_is_explained(tables, change, message):
    change(tables)
    status = sending.calculate(tables)
    assert status.startswith("Not calculated") and message in status


def test_a_table_is_found_by_its_label_and_a_wrong_name_gets_a_suggestion(tables):
    status = sending.calculate(tables)
    assert sending.table(status, "small.xlsx", "Marginal KM")[3][0] == "TEST4A"
    assert 'Did you mean "flows"' in sending.table(status, "small.xlsx", "flow")[3][0]
    assert sending.table(status, "small.xlsx", "tariffs")[0] == [layout.NOT_GIVEN]
    assert dispatch.call("GT_TABLE", (status,), ("marginal_km",))[3][0] == "TEST4A"
    assert "#N/A" in sending.table(-2146826246, "small.xlsx", "flows")[3][0]


def test_no_text_in_a_spill_is_too_long_for_vba():
    block = sending.table("Not calculated. " + "x" * 400, "small.xlsx", "flows")
    assert len(block[3][0]) == live.LONGEST_TEXT


def test_a_long_name_among_the_figures_is_shortened_too(tables):
    sending.put(tables, "nodes", "TEST4A", "site_name", "x" * 400)
    block = sending.table(sending.calculate(tables), "small.xlsx", "marginal_km")
    assert len(block[3][block[2].index("site_name")]) == live.LONGEST_TEXT


def test_a_fault_of_ours_is_a_message_and_a_log(tables, monkeypatch, tmp_path):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr("gridtariff.study.calculate", lambda *_, **__: 1 / 0)
    assert sending.calculate(tables).startswith("Not calculated. gridtariff met a fault (Zero")
    assert "Traceback" in (tmp_path / "gridtariff-fault.txt").read_text()


def test_only_a_network_edit_repeats_a_power_flow_and_only_in_its_own_group(template, monkeypatch):
    sending.forget()
    solved, solve = [], flows.solve_group
    monkeypatch.setattr(flows, "solve_group", lambda *a: solved.append(a) or solve(*a))
    tables = sending.tables_of(template("dno"))
    seen = [sending.table(sending.calculate(tables), "dno.xlsx", "tariffs")]
    every_group = len(solved)
    for edit, changes_flows in (
        (("sites", "S08", "sole_use_meav_gbp", 2e6), False),
        (("branches", "ELM_L1", "reinforcement_cost_gbp", 1e5), False),
        (("branches", "ELM_L1", "x_pu", 0.3), True),
    ):
        solved.clear()
        sending.put(tables, *edit)
        seen.append(sending.table(sending.calculate(tables), "dno.xlsx", "tariffs"))
        assert seen[-1] != seen[-2] and len(seen[-1]) == len(seen[0])
        assert bool(solved) == changes_flows and len(solved) < every_group


@pytest.mark.parametrize(
    ("name", "arguments", "expected"),
    [
        ("GT_YEARS_TO_REINFORCEMENT", (50.0, 100.0, None), np.log(2) / np.log(1.01)),
        ("GT_YEARS_TO_REINFORCEMENT", (110.0, 100.0, "10%"), -1),
        ("GT_ANNUITY_RATE", (0.069, None), 0.069 / (1 - 1.069**-40)),
        ("GT_DISCOUNT_RATE", (0.6, 0.03, 0.06, 0.25), 0.05),
        (
            "GT_BRANCH_INCREMENTAL_COST",
            (1e6, 100.0, 110.0, 110.0, 0.1, 0.1, 1.0),  # brought forward from one year to none
            1.1 * (1e6 - 1e6 / 1.1),
        ),
    ],
)
def test_hand_checks(name, arguments, expected):
    assert worked(name, *arguments) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("rate", "message"),
    [
        (5.6, "If you mean 5.6 per cent"),
        (None, "discount_rate is blank"),
        ("high", "is not a number"),
        ("£0.05", "is in pounds"),
        (-2146826246, "#N/A"),
        (((0.05,), (0.06,)), "takes one value"),
    ],
)
def test_a_hand_check_never_gives_a_number_for_bad_input(rate, message):
    assert message in worked("GT_ANNUITY_RATE", rate, 40.0)


def test_no_function_shares_a_name_with_a_cell():
    names = [name.lower() for name in functions.FUNCTIONS]
    assert layout.STUDY_NAME not in names
    assert not any(name.startswith(layout.RESULT_PREFIX) for name in names)


def test_a_formula_is_taken_apart_whatever_its_references_hold():
    pairs = [("nodes", "'It''s, (odd)'!$A$1:$C$9"), ("loads", "FILTER(a[[#All],[x]],{1,2})")]
    formula = live_formulas.study_formula(["gsps"], pairs).replace(
        "=", r"='C:\a (b)\gridtariff.xlam'!"
    )
    assert live_formulas.study_arguments(formula) == [*pairs, ("gsps", "gsps[#All]")]
    assert live_formulas.study_arguments("Calculated") == []


def test_the_cache_forgets_what_was_used_longest_ago():
    cache = BoundedCache(250_000)
    cache["a"], cache["b"] = np.zeros(12_500), {"rows": pd.DataFrame({"x": np.zeros(12_500)})}
    assert cache["a"] is not None
    cache["c"] = Sent([np.zeros(12_500)])
    assert list(cache) == ["a", "c"]
    cache["huge"] = np.zeros(100_000)
    assert list(cache) == ["huge"] and cache.size == 800_000


def test_progress_is_shown_only_for_a_long_run_and_then_cleared(monkeypatch):
    shown = []
    app = type("App", (), {"status_bar": property(None, lambda _, text: shown.append(text))})
    monkeypatch.setattr(screen, "_SECONDS_BETWEEN_REPORTS", 3600)
    with screen.status_bar(app) as progress:
        progress("Power flows", 1, 2000)
    assert shown == []
    monkeypatch.setattr(screen, "_SECONDS_BETWEEN_REPORTS", 0)
    with pytest.raises(ZeroDivisionError), screen.status_bar(app) as progress:
        progress("Power flows", 1, 2000)
        raise ZeroDivisionError
    assert shown == ["gridtariff: Power flows, 1 of 2,000", False]
