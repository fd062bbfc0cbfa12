"""Schedules as real ones differ: amended, of several years, and with parts that cannot be read."""

from dataclasses import replace
from datetime import datetime

import pandas as pd
import pytest

import gridtariff
from gridtariff import InputError, import_files
from gridtariff.importers.gathering import gather
from gridtariff.importers.job import Job
from gridtariff.importers.log import Log
from gridtariff.importers.schedule_of_charges import KIND
from gridtariff.schema import Context
from gridtariff.schema.grid import Grid
from tests.importers.edcm_sample import RATES
from tests.importers.files import logged, rows, saved, workbook
from tests.support.paths import outside

HEADINGS = [
    "Import LLFC",
    "Import MPANs/MSIDs",
    "Export LLFC",
    "Export MPANs/MSIDs",
    "Name",
    *RATES,
]
OAK, FEN = "9900000000011", "9900000000022"
NODAL = ["Node/Zone ID", "Geographical name", "Local charge 1 £/kVA", "Remote charge 1 £/kVA"]
CDCM = [
    "Tariff name",
    *(f"{band} unit charge p/kWh" for band in ("Red/black", "Amber/yellow", "Green")),
    "Fixed charge p/MPAN/day",
    "Capacity charge p/kVA/day",
    "Exceeded capacity charge p/kVA/day",
    "Reactive power charge p/kVArh",
]


def oak(fixed=1000, mpans=OAK):
    return [801, mpans, None, None, "Oak", 2, fixed, 0, 0]


def schedule(year=2026, fixed=1000, times="17:00 - 19:00", title=None, **sheets):
    annex = [
        [title or f"Invented Networks - Effective from 1 April {year} - EHV charges"],
        ["Time periods", "Super Red Time Band"],
        ["Every day all year (excluding 25th Dec)", times],
        ["Notes"],
        HEADINGS,
        oak(fixed),
        [802, FEN, 902, "9900000000033", "Fen", 1, 5000, 2, 2, -1, 70, 0.05, 0.05],
    ]
    return {"Annex 2": annex} | {name.replace("_", " "): cells for name, cells in sheets.items()}


def amended(*amendments):
    return schedule(Annex_6=[["Effective from date", *HEADINGS], *amendments])


@pytest.fixture
def imported(tmp_path):
    def run(*given):
        paths = []
        for one in given:
            path = tmp_path / str(len(list(tmp_path.iterdir())))
            is_study = isinstance(one, gridtariff.Study)
            paths.append(saved(one, path) if is_study else workbook(path.with_suffix(".xlsx"), one))
        return import_files("schedule-of-charges", paths)

    return run


def with_readings(study, first, last, mpans=OAK):
    end = pd.Timestamp(last) + pd.Timedelta(hours=23.5)
    starts = pd.date_range(first, end, freq="30min", tz="Europe/London").tz_convert(None)
    readings = {"start_utc": starts, "import_kwh": 100.0, "reactive_import_kvarh": 0.0}
    site = {"site_id": "S", "import_mpans": mpans, "max_import_capacity_kva": 500}
    return study.with_tables(
        metering=pd.DataFrame({"site_id": "S"} | readings), billed_sites=pd.DataFrame([site])
    )


def fixed_gbp(study, *readings):
    return gridtariff.run(with_readings(study, *readings))["bills"]["import_fixed_gbp"].tolist()


def by_hand(year):
    parameters = pd.DataFrame({"name": ["charging_year"], "value": [year]})
    return with_readings(gridtariff.Study({"parameters": parameters}), "2026-11-02", "2026-11-02")


@pytest.mark.parametrize(
    ("effective", "expected"),
    [
        ("01/04/2026", 2700),
        ("1/1/2025", 2700),
        (datetime(2026, 11, 21), 200 + 900),
        ("1/12/26", 300),
    ],
)
def test_annex_6_takes_over_on_its_date(imported, effective, expected):
    study = imported(amended([effective, *oak(9000)]))
    assert fixed_gbp(study, "2026-11-01", "2026-11-30") == [expected]
    assert rows(study, "previous_tariffs", "name")["Oak"]["import_fixed_p_per_day"] == 9000
    assert len(study["previous_tariffs"]) == 2
    assert not logged(study, "to do", "")


def test_amendments_apply_in_order_of_date_and_rivals_are_not_chosen_between(imported):
    study = imported(amended(["01/12/2026", *oak(3000)], ["01/11/2026", *oak(2000)]))
    assert fixed_gbp(study, "2026-10-31", "2026-12-01") == [10, 600, 30]
    study = imported(amended(["01/11/2026", *oak(3000)], ["01/11/2026", *oak(2000)]))
    with pytest.raises(InputError, match="several import tariffs"):
        fixed_gbp(study, "2026-11-02", "2026-11-02")


def test_what_an_amendment_does_not_restate_stands(imported):
    study = imported(amended(["01/04/2026", 802, None, None, None, "Fen", 1, 6000, 2, 2]))
    fen = rows(study, "published_tariffs", "name")["Fen"]
    assert (fen["import_mpans"], fen["import_fixed_p_per_day"]) == (FEN, 6000)
    assert (fen["export_llfc"], fen["export_fixed_p_per_day"]) == ("902", 70)


@pytest.mark.parametrize(("llfc", "name"), [(801, "Oak (revised)"), (809, "Oak")])
def test_an_amendment_that_half_fits_a_tariff_is_pointed_out(imported, llfc, name):
    study = imported(amended(["01/11/2026", llfc, "TBC", None, None, name, 2, 9000, 0, 0]))
    assert logged(study, "note", "name or LLFC of Oak")


def test_an_annex_6_without_dates_or_with_spare_rows_blocks_nothing(imported):
    for sheets in (schedule(Annex_6=[HEADINGS, ["spare"]]), amended([7] * 14, [0] * 14)):
        study = imported(sheets)
        assert list(study["published_tariffs"]["name"]) == ["Oak", "Fen"]
        assert not logged(study, "to do", "")
    study = imported(schedule(Annex_6=[HEADINGS, oak(9000)]))
    assert fixed_gbp(study, "2026-11-02", "2026-11-02") == [90]
    assert logged(study, "to do", "gives Oak no date")


@pytest.mark.parametrize("cell", ["TBC", "#REF!", "see note 2", "£1.20"])
def test_a_rate_that_cannot_be_read_loses_only_its_own_tariff(imported, cell):
    study = imported(schedule(fixed=cell))
    assert list(study["published_tariffs"]["name"]) == ["Fen"]
    assert "G6" in logged(study, "to do", "Oak")[0]["reason"]


def test_msid_shorthand_is_spelt_out(imported):
    sheets = schedule()
    sheets["Annex 2"][5] = oak(mpans="MSID 9101/02")
    study = imported(sheets)
    assert study["published_tariffs"]["import_mpans"][0] == "9101;9102"
    assert logged(study, "changed", "9101, 9102")
    assert fixed_gbp(study, "2026-11-02", "2026-11-02", "9102") == [10]


@pytest.mark.parametrize(
    "title",
    [
        "Effective between 01/04/2027 and 31/03/2028",
        "Effective from 1st April 2027",
        "Effective from: April 2027",
        "effective 2027-04-01",
        "EHV charges for 2027/28",
    ],
)
def test_another_years_schedule_prices_no_bill_unasked(imported, title):
    study = imported(schedule(title=title), by_hand("2026/27"))
    assert "published_tariffs" not in study
    assert logged(study, "to do", "is for 2027/28")


def test_a_schedule_of_no_known_year_is_not_billed_in_silence(imported):
    assert logged(imported(schedule(title="EHV charges"), by_hand("2026/27")), "to do", "2026/27")


def test_the_study_keeps_the_schedules_year(imported):
    study = imported(schedule())
    assert rows(study, "parameters", "name")["charging_year"]["value"] == "2026/27"
    warnings = gridtariff.run(with_readings(study, "2027-12-01", "2027-12-01")).warnings
    assert any("outside 2026/27" in warning.message for warning in warnings)


def test_several_years_bill_across_april_however_they_are_imported(imported):
    first, second = schedule(), schedule(2027, 3000, "16:00 - 19:00")
    for study in (
        imported(second, first),
        imported(second, imported(first)),
        imported(first, imported(second)),
        imported(second, imported(first, schedule(2027, 7))),
    ):
        results = gridtariff.run(with_readings(study, "2027-03-31", "2027-04-01"))
        assert results["bills"]["import_fixed_gbp"].tolist() == [10, 30]
        assert results["bills"]["import_super_red_kwh"].tolist() == [400, 600]
        assert not [w for w in results.warnings if w.table in ("metering", "import_log")]
        assert sorted(study["super_red_exclusions"]["first_date"].dt.year) == [2026, 2027]
    with pytest.raises(InputError, match="second schedule for 2026/27"):
        imported(first, first)


def test_an_earlier_years_unfinished_work_is_not_forgotten(imported):
    study = imported(schedule(2027), imported(schedule(times="teatime")))
    assert logged(study, "to do", "teatime")


def test_nodal_prices_under_other_headings_and_with_odd_cells(imported):
    headings = ["Location name/ID", "Parent location", "Local charge 1 £/kVA/year", NODAL[3]]
    prices = [headings, ["A", "", 1.5, "-"], ["B", "", "A", 0], ["C", "", 0.5, 4]]
    study = imported(schedule(Nodal_prices=prices))
    assert study["locations"].iloc[:, :3].to_numpy().tolist() == [["A", 1.5, 0], ["C", 0.5, 4]]
    assert logged(study, "dropped", "C3")[0]["item"] == "B"


def test_a_part_that_is_not_understood_is_not_called_absent(imported):
    study = imported(schedule(Nodal_prices=[["Where", "Near", "Far"], ["A", 1, 2]]))
    assert logged(study, "to do", "seems to hold nodal prices")
    assert not logged(study, "note", "no nodal prices")
    assert logged(imported(schedule(Nodal_prices=[NODAL])), "note", "no nodal prices")
    twice = imported(schedule(Nodal_prices=[NODAL, ["A", "", 1, 2]], Copy=[NODAL]))
    assert logged(twice, "to do", "second table of nodal prices")
    assert len(twice["published_tariffs"]) == 2


def test_a_wholly_blank_column_of_figures_is_nan(imported):
    study = imported(schedule(Nodal_prices=[NODAL, ["A", "", 1, 2]]))
    for table, column in (
        ("published_tariffs", "residual_band"),
        ("locations", "max_demand_injection_kw"),
    ):
        assert study[table][column].dtype == float
        assert study[table][column].isna().all()


def with_cdcm(year=2026):
    return schedule(
        year,
        Annex_1=[CDCM, ["Domestic Aggregated or CT with Residual", 9.5, 1, 0, 2.5]],
        Annex_3=[CDCM, ["Preserved", 1, 1, 1, 1]],
        Annex_4=[CDCM, ["LDNO 0000: Domestic Aggregated", 3, 0.3, 0, 1], [None, "total"]],
        Annex_7=[
            ["Tariff name", "Eligible Bad Debt\nFixed charge adder**\np/MPAN/day"],
            ["Domestic Aggregated or CT", -0.02],
            ["**Allocated to all metered demand"],
        ],
    )


def test_annexes_1_4_and_7_make_one_table(imported):
    ours, ldno = imported(with_cdcm())["previous_cdcm_tariffs"].to_dict("records")
    assert (ours["boundary"], ours["unit_rate_1_p_per_kwh"]) == ("none", 9.5)
    assert ours["bad_debt_adder_p_per_mpan_day"] == -0.02
    assert pd.isna(ours["capacity_p_per_kva_day"])
    assert (ldno["boundary"], ldno["tariff"]) == ("0000", "Domestic Aggregated")
    assert not any("cdcm" in name for name in imported(with_cdcm(), by_hand("2026/27")))


def test_annex_1_is_last_years_or_a_reference_by_the_studys_year(imported):
    study = gridtariff.load(gridtariff.bundled.example("cdcm"))
    study = gridtariff.Study({name: study[name] for name in study if "cdcm_tariffs" not in name})
    for year, table in ((2026, "reference_cdcm_tariffs"), (2025, "previous_cdcm_tariffs")):
        found = imported(with_cdcm(year), study.with_parameters(charging_year="2026/27"))
        assert [name for name in found if name.endswith("cdcm_tariffs")] == [table]
        assert set(found) - set(study) == {table, "import_log"}  # and nothing of the EDCM


def _without_first_column(grid):
    return [row[1:] for row in grid]


def _with_words_for_figures(grid):
    return [
        [("-", "N/A", "Parent", cell)[n % 4] if type(cell) is float else cell for cell in row]
        for n, row in enumerate(grid)
    ]


def _with_column_numbers(grid):
    return [*grid[:5], [float(n) for n in range(1, 18)], *grid[5:]]


@pytest.mark.parametrize("name", ["eastern-*", "sepd_*"])
def test_real_schedules_varied_as_others_are(name):
    (path,) = outside("published/dno/schedules_of_charges").glob(name)
    sheets = gather(KIND, [path], None, Context.progress).sheets

    def published(title, vary):
        varied = [
            replace(one, grid=Grid(vary(one.grid.rows))) if title in one.name else one
            for one in sheets
        ]
        job = Job(varied, [], gridtariff.Study(), None, Log(KIND.name))
        KIND.read(job)
        return job.tables["published_tariffs"]

    expected = published("Annex 2", list)
    for title, vary in (
        ("Nodal", _with_words_for_figures),
        ("Annex 4", _with_words_for_figures),
        ("Annex 6", _with_column_numbers),
    ):
        pd.testing.assert_frame_equal(published(title, vary), expected)
    undated = published("Annex 6", _without_first_column)
    assert set(undated["import_fixed_p_per_day"]) <= set(expected["import_fixed_p_per_day"])
    assert set(undated["name"]) == set(expected["name"])


def test_a_real_site_is_billed_at_its_amended_tariff():
    (path,) = outside("published/dno/schedules_of_charges").glob("eastern-*")
    study = import_files("schedule-of-charges", path)
    found = fixed_gbp(study, "2025-05-31", "2025-06-01", "1050001068069")
    assert found == [52.10, 226.10]
