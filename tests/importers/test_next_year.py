"""Starting next year from this year's study."""

import shutil
from functools import cache

import numpy as np
import pandas as pd
import pytest

import gridtariff
from gridtariff.bundled import example
from gridtariff.cli.program import main
from gridtariff.importers.next_year import summarise_changes
from gridtariff.study.headlines import headlines
from tests.importers.edcm_sample import model
from tests.importers.files import workbook
from tests.support.paths import case


@cache
def following(kind):
    return gridtariff.next_year(gridtariff.load(example(kind)))


def parameters(study):
    return dict(zip(study["parameters"]["name"], study["parameters"]["value"], strict=True))


def still_to_update(study):
    rows = gridtariff.run(study)["still_to_update"]
    return set(rows.query("sheet != 'New sites'")["figure"])


@pytest.mark.parametrize(
    ("year", "days", "next_year", "next_days"),
    [
        ("2026/27", 365, "2027/28", 366),
        ("2027-2028", 366, "2028/29", 365),
        ("From 1 April 2025", 365, "2026/27", 365),
    ],
)
def test_the_year_and_its_days_are_advanced(year, days, next_year, next_days):
    study = gridtariff.load(case("edcm/tiny"))
    study = study.with_parameters(charging_year=year, days_in_year=days)
    found = parameters(gridtariff.next_year(study))
    assert (found["charging_year"], found["days_in_year"]) == (next_year, next_days)
    assert parameters(study)["charging_year"] == year


def test_a_study_with_no_year_is_asked_for_one():
    study = gridtariff.load(case("edcm/tiny")).with_parameters(charging_year="", days_in_year=366)
    after = gridtariff.next_year(study)
    assert parameters(after)["days_in_year"] == 365
    assert any("names no year" in one.message for one in gridtariff.run(after).warnings)
    *done, last = summarise_changes(after)
    assert last.startswith("To do: ") and "names no year" in last and "To do" not in str(done)


def test_this_years_charges_become_last_years_in_place_of_any_typed():
    study = gridtariff.load(example("edcm")).with_parameters(charging_year="2025/26")
    study["sites"] = study["sites"].assign(previous_import_charge_gbp=1.0)
    before, after = gridtariff.run(study), gridtariff.run(gridtariff.next_year(study))
    charges = after["forecast_charges"]
    np.testing.assert_allclose(
        charges["previous_total_gbp"], before["forecast_charges"]["total_gbp"]
    )
    np.testing.assert_allclose(charges["change_gbp"], 0, atol=1e-6)
    assert [one.table for one in after.warnings] == ["checklist"]


def test_what_belongs_to_the_old_year_is_left_behind_and_the_calendar_moves_on():
    study, after = gridtariff.load(example("edcm")), following("edcm")
    assert "metering" not in after and "metering" in set(after["import_log"]["table"])
    was, now = (s["super_red_exclusions"]["first_date"][0] for s in (study, after))
    assert now == was.replace(year=was.year + 1)


def test_a_figure_leaves_the_checklist_when_it_is_updated_or_confirmed():
    study = following("edcm")
    left = still_to_update(study)
    revenue, capacity = "Allowed revenue (£/year)", "Maximum Import Capacity (kVA)"
    assert {revenue, capacity} <= left
    assert not left & {"Days in year (days)", "Operating intensity factor"}
    assert left - still_to_update(study.with_parameters(allowed_revenue_gbp=4.2e8)) == {revenue}

    sites = study["sites"]
    grown = sites.assign(max_import_capacity_kva=sites["max_import_capacity_kva"] * 1.01)
    assert left - still_to_update(study.with_tables(sites=grown)) == {capacity}
    one_changed = pd.concat([grown[:1], sites[1:]])[::-1]
    assert capacity in still_to_update(study.with_tables(sites=one_changed))

    confirmed = study.with_tables(checklist=study["checklist"].assign(confirmed=True))
    assert gridtariff.run(confirmed).warnings == ()


def test_last_years_tariffs_follow_their_sites_into_a_model_that_numbers_them_afresh(tmp_path):
    path = workbook(tmp_path / "model.xlsx", model())
    earlier = gridtariff.import_files("edcm-model", path)
    earlier["sites"]["site_id"] = earlier["sites"]["site_id"].to_numpy()[::-1]
    gridtariff.write_workbook(tmp_path / "next.xlsx", gridtariff.next_year(earlier))
    again = gridtariff.import_files("edcm-model", [path, tmp_path / "next.xlsx"])
    names = again["sites"].set_index("site_id")["name"]
    previous = again["previous_tariffs"]
    assert names[previous["site_id"]].tolist() == previous["name"].tolist()


def test_tnuos_tariffs_are_set_beside_last_years():
    study = following("tnuos").with_parameters(target_revenue_gbp=3.3e9)
    before, after = gridtariff.run(gridtariff.load(example("tnuos"))), gridtariff.run(study)
    changes = after["tnuos_changes"].query("method == 'cmp213'").set_index("tariff")
    assert changes["previous"].notna().all() and (changes.loc["HH tariff", "change"] == 0).all()
    was, now = (r["residual_tariffs"]["tariff_gbp_per_site_day"].dropna() for r in (before, after))
    np.testing.assert_allclose(changes.loc["Site tariff", "change"], now - was, atol=1e-9)
    figures = {one.label: one.value for one in headlines(after)}
    assert figures["Largest change in a residual tariff"] == pytest.approx((now - was).max())


def test_a_title_is_not_made_to_claim_that_next_years_figures_are_final():
    study = gridtariff.load(example("tnuos")).with_parameters(case_name="Final tariffs 2026/27")
    after = gridtariff.next_year(study)
    assert parameters(after)["residual_days"] == 366
    assert parameters(after)["case_name"] == "2027/28, from Final tariffs 2026/27"
    assert parameters(gridtariff.next_year(after))["case_name"].startswith("2028/29, from Final")


def test_the_command_writes_a_new_workbook_that_keeps_its_checklist(tmp_path, capsys):
    command = ["next-year", str(example("edcm")), "-o", str(tmp_path / "next.xlsx")]
    assert main(command) == 0
    assert "The year is now 2027/28, with 366 days." in capsys.readouterr().err
    saved = gridtariff.load(tmp_path / "next.xlsx")
    assert still_to_update(saved) == still_to_update(following("edcm"))
    assert main(command) == 2


def test_what_was_not_read_this_year_is_still_a_warning_next_year(tmp_path):
    folder = shutil.copytree(case("edcm/tiny"), tmp_path / "study")
    shutil.copy(folder / "sites.csv", folder / "sites_2.csv")
    warnings = gridtariff.run(gridtariff.next_year(gridtariff.load(folder))).warnings
    assert sum("sites_2.csv: is not read" in warning.message for warning in warnings) == 1
