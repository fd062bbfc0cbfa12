"""The distribution models in workbooks, comparisons, scenarios, packs and the next year."""

import openpyxl
import pytest
from pandas.testing import assert_frame_equal
from pytest import approx

import gridtariff
from gridtariff.importers.next_year import next_year
from gridtariff.study.headlines import headlines
from gridtariff.workbook import write_template
from tests.cdcm.studies import HOME, by_tariff, company, every_tariff
from tests.edcm.studies import edited, example, figures, table


def overridden():
    """A study in which two tables are both inputs and results."""
    return company().with_tables(
        ldno_discounts=table({"boundary": "0000", "end_user_level": "lv_demand", "discount": 0.9}),
        cdcm_tariffs=table(
            {"tariff": HOME, "end_user_level": "lv_demand", "fixed_p_per_mpan_day": 9}
        ),
    )


@pytest.mark.parametrize("make", [company, overridden])
def test_a_workbook_reads_back_its_inputs_and_never_its_results(make, tmp_path):
    study = make()
    results = gridtariff.run(study)
    gridtariff.write_workbook(tmp_path / "book.xlsx", study, results)
    again = gridtariff.run(gridtariff.load(tmp_path / "book.xlsx"))
    assert_frame_equal(again["passed_figures"], results["passed_figures"])
    assert_frame_equal(every_tariff(again), every_tariff(results))
    assert len(again.warnings) == len(results.warnings)


def test_a_pack_with_overrides_verifies(tmp_path):
    gridtariff.pack(overridden(), tmp_path / "pack.xlsx")
    assert gridtariff.verify(tmp_path / "pack.xlsx").alterations == ()


def test_a_publishable_pack_shows_the_typical_bills(tmp_path):
    gridtariff.pack(example("cdcm"), tmp_path / "public.xlsx", publishable=True)
    sheet = openpyxl.load_workbook(tmp_path / "public.xlsx", read_only=True)["Typical bills"]
    home = dict(zip(*sheet.iter_rows(min_row=6, max_row=7, values_only=True), strict=True))
    assert home["tariff"] == HOME and home["bill_gbp"] > home["previous_bill_gbp"] > 100


def test_the_edcm_template_has_nothing_of_the_cdcm(tmp_path):
    write_template("edcm", tmp_path / "edcm.xlsx")
    book = openpyxl.load_workbook(tmp_path / "edcm.xlsx", read_only=True)
    assert not {"End users", "Volume forecasts", "Base year costs"} & set(book.sheetnames)
    cells = {
        c for name in ("Parameters", "Network levels") for row in book[name].values for c in row
    }
    assert "nuf_cap" in cells and not {"red_hours", "hv_split", "model_assets_gbp"} & cells


def test_a_comparison_leads_with_a_household_and_speaks_in_pounds():
    before, after = company(), company(allowed_revenue_gbp=430e6)
    rows = gridtariff.compare(before, after)["headlines"].set_index("headline")
    first, last = (gridtariff.run(study) for study in (before, after))
    bills = [by_tariff(one, "typical_bills").loc[HOME, "bill_gbp"] for one in (first, last)]
    assert rows.index[0] == f"Typical bill, {HOME}"
    assert rows.iloc[0]["change"] == approx(bills[1] - bills[0])
    lines = figures(last, "duos_reconciliation")
    assert rows.loc["LDNOs", "after"] == approx(
        lines["ldno_revenue_gbp"] + lines["higher_ldno_revenue_gbp"]
    )


def test_a_scenario_on_an_edcm_site_goes_round_the_loop():
    study = example("duos")
    line = {"table": "sites", "rows": "S01", "column": "sole_use_meav_gbp", "value": 9e7}
    found = gridtariff.scenarios(study, table({"scenario": "dear", **line}), workers=1)
    direct = gridtariff.run(edited(study, "sites", "S01", sole_use_meav_gbp=9e7))
    home = found["side_by_side"].query("key == @HOME and charge == 'bill_gbp'").iloc[0]
    assert home["dear"] == by_tariff(direct, "typical_bills").loc[HOME, "bill_gbp"] < home["base"]


def test_the_front_page_of_all_three_models_begins_with_a_household():
    assert headlines(gridtariff.run(example("duos")), most=10)[0].label == "Typical CDCM bill"


def test_next_year_holds_these_tariffs_and_does_not_ask_for_the_base_year_again():
    study = company()
    following = next_year(study)
    carried = following["previous_cdcm_tariffs"].set_index(["boundary", "tariff"]).sort_index()
    assert_frame_equal(carried, every_tariff(gridtariff.run(study)))
    assert gridtariff.run(following)["typical_bills"]["change_gbp"].count() == 32
    listed = " ".join(following["checklist"]["figure"])
    assert "HV split" in listed and "DPCR4" not in listed and "MEAV" not in listed
