"""The front page, Blank workbook, Add table and Next year, in LibreOffice."""

import pytest

import gridtariff
from gridtariff.excel import open_book
from gridtariff.workbook import layout, write_workbook
from tests.support.office.analyst import anchor, click, input_cell, status, status_cell
from tests.support.paths import case
from tests.workbook.publishing.schedules import assert_reads_back, invented_schedule


@pytest.fixture(scope="module")
def tiny_book(tmp_path_factory):
    path = tmp_path_factory.mktemp("tiny") / "tiny.xlsx"
    study = gridtariff.load(case("edcm/tiny")).with_parameters(charging_year="2026/27")
    write_workbook(path, study, gridtariff.run(study), live=True)
    return path


def front_page(book):
    cells = open_book.named_cell(book, layout.HEADLINES_NAME).resize(layout.HEADLINE_ROWS, 4)
    return {row[0]: row[2] for row in cells.raw_value if row[0]}


def test_the_front_page_follows_an_edit_whether_live_or_frozen(excel, tiny_book):
    book, given = excel.books.open(tiny_book), gridtariff.load(tiny_book)
    cell = input_cell(book, "sites", given["sites"]["site_id"][0], "sole_use_meav_gbp")
    for value, update in ((5e6, None), (6e6, "freeze"), (7e6, "live")):
        cell.raw_value = given["sites"].loc[0, "sole_use_meav_gbp"] = value
        assert not (click(excel, update) if update else excel.calculate())
        revenue = gridtariff.run(given)["forecast_charges"]["total_gbp"].sum()
        assert front_page(book)["EDCM revenue"] == pytest.approx(revenue)
    cell.raw_value = "'lots"
    excel.calculate()
    assert list(front_page(book)) == [layout.NOT_CALCULATED]


def test_add_table_brings_a_table_that_the_live_workbook_reads_with_its_result(excel, tiny_book):
    book, given = excel.books.open(tiny_book), gridtariff.load(tiny_book)
    assert click(excel, "add reference_tariffs") == ""
    assert '"reference_tariffs"' in status_cell(book).formula
    assert anchor(book, "tariff_differences").raw_value == layout.NOT_GIVEN
    cells = open_book.excel_tables(book)["reference_tariffs"].range
    typed = {"site_id": f"'{given['sites']['site_id'][0]}", "import_fixed_p_per_day": 1}
    for name, value in typed.items():
        cells.offset(1, cells.raw_value[0].index(name)).resize(1, 1).raw_value = value
    assert click(excel, "calculate") == ""
    assert "warning" in status(book) and anchor(book, "tariff_differences").raw_value == "Site"
    assert "already in this study" in click(excel, "add reference_tariffs")
    assert "already in this workbook" in click(excel, "add bands")


def test_a_blank_workbook_gains_workings_only_when_asked(excel, tmp_path):
    assert click(excel, "blank edcm", tmp_path / "blank.xlsx") == ""
    book = excel.books["blank.xlsx"]
    assert status(book).startswith(layout.NOT_CALCULATED) and anchor(book, "bands") is None
    assert click(excel, "add bands") == ""
    assert anchor(book, "bands").raw_value == layout.NOT_CALCULATED


def test_next_year_opens_a_new_workbook(excel, tiny_book, tmp_path):
    excel.books.open(tiny_book)
    assert "2027/28, with 366 days" in click(excel, "next-year", tmp_path / "next.xlsx")
    book = excel.books["next.xlsx"]
    assert "2027/28 with 1 warning" in status(book)
    assert front_page(book)["Figures still at last year's values"] > 5


@pytest.mark.parametrize("tag", ["schedule", "schedule-like"])
def test_publish_writes_and_opens_a_schedule(excel, tiny_book, tmp_path, tag):
    excel.books.open(tiny_book)
    chosen = [invented_schedule(tmp_path / "like.xlsx")] if tag == "schedule-like" else []
    assert "Before publishing" in click(excel, tag, *chosen, tmp_path / "new.xlsx")
    assert "new.xlsx" in [book.name for book in excel.books]
    assert_reads_back(tmp_path / "new.xlsx", gridtariff.run(gridtariff.load(tiny_book)))
