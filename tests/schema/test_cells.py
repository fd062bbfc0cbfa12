from datetime import date, datetime, time, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gridtariff.schema import FRACTION, Date, Flag, Number, Text, TimeOfDay
from gridtariff.schema.cells import CellFaultError, read_cell
from gridtariff.schema.columns import read_column, typed_array
from gridtariff.schema.grid import UNSAVED_FORMULA, CellError

pytestmark = pytest.mark.usefixtures("toy_model")

POUNDS = Number("n", "N", "", unit="£")
SHARE = Number("n", "N", "", unit=FRACTION)
PER_CENT = Number("n", "N", "", unit="% on 100 MVA")
NAME = Text("t", "T", "")
CODE = Text("t", "T", "", digits=4, choices=("0011", "1100"))
MODE = Text("t", "T", "", choices=("sole_use", "internal"))
FLAG = Flag("f", "F", "")
DAY = Date("d", "D", "")
MOMENT = Date("d", "D", "", with_time=True)
CLOCK = TimeOfDay("c", "C", "")
THIRD_OF_APRIL = datetime(2026, 4, 3)


@pytest.mark.parametrize(
    ("column", "cell", "value"),
    [
        (POUNDS, " 1,234,567.5 ", 1234567.5),
        (POUNDS, "£1,234", 1234),
        (POUNDS, "-£12.50", -12.5),
        (Number("n", "N", "", unit="£/kW"), "£2.50", 2.5),
        (POUNDS, "£-12.50", -12.5),
        (POUNDS, "(£1,200)", -1200),
        (POUNDS, "\N{MINUS SIGN}3", -3),
        (POUNDS, "1\N{NO-BREAK SPACE}234.5", 1234.5),
        (POUNDS, "1.5E-03", 0.0015),
        (POUNDS, "  ", None),
        (SHARE, "5.6%", 0.056),
        (PER_CENT, "5.6 %", 5.6),
        (NAME, 12.0, "12"),
        (NAME, "12.0", "12"),
        (NAME, 1.1, "1.1"),
        (NAME, " A ", "A"),
        (CODE, 11.0, "0011"),
        (CODE, "11", "0011"),
        (MODE, "Sole Use", "sole_use"),
        (FLAG, "Yes", True),
        (FLAG, "N", False),
        (FLAG, 1.0, True),
        (FLAG, False, False),
        (DAY, "03/04/2026", THIRD_OF_APRIL),
        (DAY, "3-Apr-26", THIRD_OF_APRIL),
        (DAY, "3rd April 2026", THIRD_OF_APRIL),
        (DAY, "2026-04-03T00:00:00", THIRD_OF_APRIL),
        (DAY, 46115.0, THIRD_OF_APRIL),
        (DAY, date(2026, 4, 3), THIRD_OF_APRIL),
        (MOMENT, "03/04/2026 5:30 pm", THIRD_OF_APRIL + timedelta(hours=17.5)),
        (CLOCK, "16:30", 16.5),
        (CLOCK, "24:00", 24),
        (CLOCK, 0.6875, 16.5),
        (CLOCK, time(16, 30), 16.5),
        (FLAG, "WAHR", True),
        (FLAG, "FAUX", False),
        (MOMENT, "2026-04-03T00:00:00Z", THIRD_OF_APRIL),
        (MOMENT, "2026-04-03 00:00:00+00:00", THIRD_OF_APRIL),
    ],
)
def test_cells_are_read_as_people_type_them(column, cell, value):
    assert read_cell(column, cell) == value


@pytest.mark.parametrize(
    ("column", "cell", "words"),
    [
        (POUNDS, "n/a", "not a number"),
        (POUNDS, "-", "not a number"),
        (POUNDS, "nan", "not a number"),
        (POUNDS, "1e999", "not a number"),
        (POUNDS, "1_000", "not a number"),
        (POUNDS, "12 MW", "not a number"),
        (POUNDS, "1,5", "decimal mark"),
        (POUNDS, "0,125", "decimal mark"),
        (POUNDS, "5%", "percentage"),
        (Number("n", "N", "", unit="MVA"), "£1", "is in pounds. Type the figure in MVA"),
        (Number("n", "N", "", unit="p/day"), "(£1.20)", "Type the figure in p/day"),
        (Number("n", "N", "", unit="€/£"), "£0.85", "is in pounds"),
        (SHARE, "£5%", "Type the figure alone"),
        (POUNDS, True, "not a number"),
        (POUNDS, THIRD_OF_APRIL, "is a date"),
        (POUNDS, CellError("#DIV/0!"), "Excel error #DIV/0!"),
        (NAME, "#N/A", "Excel error #N/A"),
        (NAME, UNSAVED_FORMULA, "no saved value"),
        (NAME, 1.2345678901234567e17, "more digits"),
        (NAME, "1.20006E+12", "lost digits"),
        (MODE, "soul use", 'Did you mean "Sole use"'),
        (FLAG, "maybe", "TRUE or FALSE"),
        (DAY, "04/25/2026", "not a UK date"),
        (DAY, 2026.0, "not a UK date"),
        (DAY, "03/04/2026 17:30", "time of day"),
        (MOMENT, "2026-04-03T17:30+01:00", "no time zone"),
        (CLOCK, 16.5, "16:30"),
    ],
)
def test_a_doubtful_cell_is_refused_with_its_cause(column, cell, words):
    with pytest.raises(CellFaultError, match=words):
        read_cell(column, cell)


def test_the_decimal_mark_decides_what_a_comma_means():
    assert read_cell(POUNDS, "1,234", ".") == 1234
    assert read_cell(POUNDS, "1,234", ",") == 1.234
    assert read_cell(POUNDS, "1.234,5", "") == 1234.5
    with pytest.raises(CellFaultError, match=r"could mean 1234 or 1\.234"):
        read_cell(POUNDS, "1,234", "")


@settings(derandomize=True, max_examples=400, deadline=None)
@given(
    st.sampled_from([POUNDS, SHARE, NAME, CODE, FLAG, DAY, MOMENT, CLOCK]),
    st.text("0123456789.,:-/ £%()eET+'", max_size=20) | st.text() | st.floats() | st.integers(),
    st.sampled_from([".", ",", ""]),
)
def test_any_cell_gives_a_value_that_reads_as_itself_or_else_a_fault(column, cell, mark):
    try:
        value = read_cell(column, cell, mark)
    except CellFaultError as fault:
        assert str(fault).endswith((".", "?"))
    else:
        assert column is CLOCK or read_cell(column, value) == value


@pytest.mark.parametrize("column", [POUNDS, NAME, CODE, MODE, FLAG, DAY, CLOCK])
@pytest.mark.parametrize(
    "cells",
    [[], [None], [1.5, 0.0], [float("inf")], [True, False], [True, 1.0], ["internal", ""], [" a"]],
)
def test_a_column_with_empty_cells_is_read_as_each_cell_would_be(column, cells):
    cells, due, bad = [*cells, None, *cells], [], set()
    for row, cell in enumerate(cells):
        try:
            due.append(read_cell(column, cell))
        except CellFaultError:
            due.append(None)
            bad.add(row)
    values, faults = read_column(column, np.array(cells, dtype=object))
    np.testing.assert_array_equal(values, typed_array(column, due), strict=True)
    assert set(faults) == bad
