"""The Linux half of .ci/windows, so that a new function cannot leave it behind unnoticed."""

import pytest

import gridtariff
from gridtariff import bundled
from gridtariff.excel.functions import FUNCTIONS
from tests.windows.calling import REMAINDER, find_differences, record_calls


def test_the_calls_take_in_every_function_and_an_edit_that_moves_results(tmp_path):
    calls = record_calls(tmp_path, ["lric"])
    assert {arguments[0] for arguments, _ in calls} == set(FUNCTIONS)
    assert len({due[0][0] for arguments, due in calls if arguments[0] == "GT_CALCULATE"}) >= 3


@pytest.mark.parametrize("got", [[[2.000001, "a"]], [["2.0", "a"]], [[2.0, None]], [[2.0]], []])
def test_any_difference_but_in_the_last_digits_is_found(got):
    assert not any(find_differences([[2.0 + 1e-12, "a"]], [[2, "a"]]))
    assert any(find_differences(got, [[2.0, "a"]]))


def test_only_a_remainder_is_judged_by_the_total_beside_it():
    due = [[3e6], [7.2]]
    assert any(find_differences([[3e6], [7.20001]], due))
    assert not any(find_differences([[3e6], [7.20001]], due, is_of_remainders=True))
    assert any(find_differences([[3e6], [7.21]], due, is_of_remainders=True))


def test_the_revenue_has_one_line_that_is_a_remainder():
    due = [["Residual", 3e6], ["Exit", 7.2], [REMAINDER, 7.2]]
    assert not any(find_differences([*due[:2], [REMAINDER, 7.20001]], due))
    assert any(find_differences([due[0], ["Exit", 7.20001], due[2]], due))
    assert REMAINDER in set(
        gridtariff.run(gridtariff.load(bundled.example("edcm")))["revenue_elements"].iloc[:, 0]
    )
