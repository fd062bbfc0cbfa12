"""Nothing that a publishable pack leaves out survives in any part of its file."""

import re
from dataclasses import replace
from zipfile import ZipFile

import numpy as np
import openpyxl
import pandas as pd
import pytest

import gridtariff
from gridtariff.bundled import KINDS
from gridtariff.schema import Problem
from tests.review.studies import example_study, tiny, with_cells
from tests.support.excel_limits import refusals

# Listed here, and not taken from the declarations, so that a missing mark fails the test.
NAMES = {
    "site_id", "station", "load", "generator", "node", "nodes", "from_node", "to_node", "branch",
    "busbar_node", "controlled_node", "circuit", "location_id", "linked_location_id", "site_name",
    "connection_id", "import_llfc", "export_llfc", "import_mpans", "export_mpans",
}  # fmt: skip
TABLES = {"sites", "new_sites", "locations", "loads", "generators", "metering", "station_metering"}
SECRET = "zq"


def marked(study):
    """The study with a tell-tale in every name, and long tails on the customers' numbers."""
    tables, numbers = {}, set()
    for name, rows in study.items():
        rows = tables[name] = rows.copy()
        for column in rows:
            if column in NAMES or (column == "name" and name != "parameters"):
                rows[column] = [re.sub(r"([^;\s][^;]*)", rf"\1{SECRET}", v) for v in rows[column]]
            elif name in TABLES and re.search("_(kva|kwh?|mw|gbp)$", column):
                rows[column] = rows[column] * 0.99987654
                numbers |= {f"{abs(v):.8e}" for v in rows[column] if v and v == v}
    given = tables["parameters"]
    given.loc[given["name"] == "reference_node", "value"] += SECRET
    log = pd.DataFrame({"action": ["to do"], "reason": [f"Ask about Mill{SECRET}."]})
    told = (Problem(f"Mill{SECRET} is odd.", warning=True),)
    return replace(study, tables=tables | {"import_log": log}, name=SECRET, problems=told), numbers


def everything_in(path):
    with ZipFile(path) as archive:
        # An image's bytes hold any short word by chance. Its alt text is in another part.
        names = [name for name in archive.namelist() if not name.startswith("xl/media/")]
        parts = {name: archive.read(name).decode() for name in names}
    # The seal's digests are random letters, in which any short word turns up by chance.
    return re.sub(r">(?:(?:[a-z2-7]{8}|\.) ?)+<", "><", " ".join([*parts, *parts.values()]))


def numbers_in(text):
    return {f"{abs(float(v)):.8e}" for v in re.findall(r"v>(-?\d[\d.]*(?:[eE][-+]?\d+)?)</", text)}


@pytest.mark.parametrize("kind", [*(k for k in KINDS if k != "cdcm"), "tiny"])  # which has no sites
def test_no_removed_name_or_value_survives(kind, tmp_path):
    study, numbers = marked(example_study(kind) if kind in KINDS else tiny())
    full, public = tmp_path / "full.xlsx", tmp_path / "public.xlsx"
    assert gridtariff.pack(study, full) == gridtariff.pack(study, public, publishable=True)
    assert gridtariff.verify(full).alterations == ()
    confidential, published = everything_in(full), everything_in(public)
    assert SECRET in confidential
    assert len(numbers & numbers_in(confidential)) > 10
    assert SECRET not in published.casefold()
    assert not numbers & numbers_in(published)
    assert refusals(public) == []
    assert "nothing was recalculated" in gridtariff.verify(public).verdict


def published(study, folder):
    gridtariff.pack(study, folder / "public.xlsx", publishable=True)
    book = openpyxl.load_workbook(folder / "public.xlsx")
    return {sheet.title: list(sheet.iter_rows(min_row=7, values_only=True)) for sheet in book}


def test_the_tariffs_are_all_there_in_an_order_that_tells_nothing(tmp_path):
    rows = published(tiny(), tmp_path)["EDCM tariffs"]
    rates = gridtariff.run(tiny())["tariffs"].iloc[:, 2:].to_numpy()
    assert np.array([row[1:9] for row in rows]).tolist() == sorted(rates.tolist())
    assert [row[0] for row in rows] == [f"Site #{n}" for n in range(1, 9)]
    backwards = tiny().with_tables(sites=tiny()["sites"][::-1])
    assert published(backwards, tmp_path)["EDCM tariffs"] == rows


def test_a_total_that_is_really_one_customer_is_withheld(tmp_path):
    # Only the paper mill has capitalised O&M: half of its 900,000.
    summary = gridtariff.run(tiny())["edcm_summary"].set_index("name")["value"]
    assert summary["total_capitalised_om_assets_gbp"] == 450_000
    sheets = published(tiny(), tmp_path)
    assert 450_000 not in {cell for rows in sheets.values() for row in rows for cell in row}
    assert "Forecast charges" not in sheets


def test_the_cover_has_only_the_headlines_that_are_public(tmp_path):
    labels = {row[0] for row in published(example_study("tnuos"), tmp_path)["Cover"]}
    assert {"Revenue at the tariffs", "Target revenue", "Highest HH demand tariff"} <= labels
    labels = {row[0] for row in published(example_study("edcm"), tmp_path)["Cover"]}
    assert "EDCM sites" in labels
    assert not {"Largest EDCM rise", "EDCM change on last year"} & labels


def test_a_name_typed_into_a_parameter_is_withheld(tmp_path):
    study = with_cells(tiny(), "sites", "name", {0: "Gravel Hill"})
    sheets = published(study.with_parameters(company="Draft for GRAVEL-HILL"), tmp_path)
    assert "gravel" not in everything_in(tmp_path / "public.xlsx").casefold()
    assert ("Company", "withheld") in [row[:2] for row in sheets["Parameters"]]


def test_an_altered_publishable_pack_fails(tmp_path):
    gridtariff.pack(tiny(), path := tmp_path / "public.xlsx", publishable=True)
    book = openpyxl.load_workbook(path)
    book["EDCM tariffs"]["C8"] = 1
    book.save(path)
    assert [p.cell for p in gridtariff.verify(path).alterations] == ["C8"]
