import re
import struct
import zlib
from io import BytesIO
from zipfile import ZipFile

import numpy as np
import openpyxl
import pytest

import gridtariff
from gridtariff.review.pack.precision import results_as_excel_holds
from gridtariff.schema import frame
from gridtariff.schema.collection import Results
from gridtariff.study.headlines import headlines
from gridtariff.workbook.reports import packing
from tests.review.studies import awkwardly_named, example_study, tiny, with_cells
from tests.support.packs import edited, on_cover, places, resealed, rewritten, without_rules
from tests.support.render import convert


def long_numbers():
    numbers = {0: 250000 + 1 / 3, 1: 400000.00000000047, 2: 1.2345678901234567e-7}
    study = with_cells(awkwardly_named(), "sites", "sole_use_meav_gbp", numbers)
    return study.with_parameters(
        charging_year="2027/28", band_merging="prose", direct_costs_gbp=1e8 / 3
    )


@pytest.fixture(scope="module")
def packed(tmp_path_factory):
    path = tmp_path_factory.mktemp("pack") / "pack.xlsx"
    gridtariff.pack(long_numbers(), path)
    return path


@pytest.fixture(scope="module")
def plain(packed, tmp_path_factory):
    return without_rules(packed, tmp_path_factory.mktemp("plain") / "pack.xlsx")


def test_a_pack_is_a_study_that_gives_the_same_tariffs(packed):
    again, first = gridtariff.run(gridtariff.load(packed)), gridtariff.run(long_numbers())
    assert again["tariffs"].equals(first["tariffs"])
    assert len(again.warnings) == len(first.warnings)
    assert not [n for n in ZipFile(packed).namelist() if "vba" in n or "external" in n]


def test_a_pack_shows_the_choices_and_its_fingerprint(packed):
    book = openpyxl.load_workbook(packed)
    for name in ("Departures from the defaults", "Readings chosen"):
        assert [cell.value for cell in book[name][7][:3]] == ["Band merging", "Prose", "Table"]
    cover = {row[0]: row[1] for row in book["Cover"].values}
    assert cover["Charging year"] == "2027/28"
    assert "none of last year's tariffs" in cover["Change on last year"]
    assert cover["Made by"] == f"gridtariff {gridtariff.__version__}"
    assert gridtariff.verify(packed, fingerprint=cover["Fingerprint of the inputs"]).ok
    assert not gridtariff.verify(packed, fingerprint="0" * 64).ok


def test_the_fingerprint_is_of_values_alone(packed, tmp_path):
    path, study = tmp_path / "pack.xlsx", long_numbers()
    known = gridtariff.verify(packed).fingerprint
    rearranged = study["sites"].iloc[::-1, ::-1].assign(notes="mine")
    assert gridtariff.pack(study.with_tables(sites=rearranged), path) == known
    nudged = with_cells(study, "sites", "max_import_capacity_kva", {0: 3000.00000000001})
    assert gridtariff.pack(nudged, path) != known


@pytest.mark.office
def test_saving_in_libreoffice_is_no_alteration(packed, tmp_path):
    assert places(convert(packed, "xlsx", tmp_path)) == []


def test_saving_with_openpyxl_or_reformatting_is_no_alteration(packed, tmp_path):
    def reformat(book):
        book["Sites"]["E7"].number_format = "0.0"
        book.move_sheet("Sites", 2)

    assert places(edited(packed, tmp_path, reformat)) == []


@pytest.mark.parametrize(
    ("sheet", "cell", "value"),
    [
        ("EDCM tariffs", "C8", 1.864),
        ("EDCM tariffs", "B8", "Another name"),
        ("EDCM tariffs", "C4", "Another heading"),
        ("EDCM tariffs", "D9", None),
        ("EDCM tariffs", "D8", "=1+1"),
        ("Reconciliation", "B7", "1"),
        ("Cover", "B9", "It proves everything."),
        ("Warnings", "B30", "A note"),
    ],
)
def test_an_altered_result_or_text_is_named(plain, tmp_path, sheet, cell, value):
    found = places(edited(plain, tmp_path, lambda book: book[sheet].__setitem__(cell, value)))
    assert found == [(sheet, "A30" if cell == "B30" else cell)]


@pytest.mark.parametrize("value", [3000.00000000001, 6000, "three thousand"])
def test_an_altered_input_is_named_even_if_no_result_moves(plain, tmp_path, value):
    names = [cell.value for cell in openpyxl.load_workbook(plain, read_only=True)["Sites"][6]]
    column = names.index("max_import_capacity_kva") + 1
    found = gridtariff.verify(edited(plain, tmp_path, lambda b: b["Sites"].cell(7, column, value)))
    first = found.alterations[0]
    assert (first.sheet, first.key, first.column) == ("Sites", "1", "max_import_capacity_kva")
    assert len(found.alterations) == 2


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda b: b["EDCM tariffs"].delete_rows(9), "row 9 was deleted"),
        (lambda b: b["EDCM tariffs"].append(["99", "Extra", 1]), "row was added"),
        (lambda b: b.remove(b["Warnings"]), "sheet was deleted"),
        (lambda b: b.remove(b["Cover"]), "sheet was deleted"),
        (lambda b: b.remove(b["Seal"]), "was deleted"),
        (lambda b: b.create_sheet("More"), "sheet was added"),
    ],
)
def test_rows_and_sheets_cannot_come_or_go(plain, tmp_path, edit, message):
    found = gridtariff.verify(edited(plain, tmp_path, edit)).alterations
    assert message in found[0].message
    assert len(found) <= 2


def test_mending_the_seal_hides_neither_a_result_nor_an_input(plain, tmp_path):
    assert places(resealed(edited(plain, tmp_path, lambda _: None))) == []
    result = edited(plain, tmp_path, lambda book: book["EDCM tariffs"].cell(8, 3, 1.864))
    assert places(resealed(result)) == [("EDCM tariffs", "C8")]
    missing = edited(plain, tmp_path, lambda book: book["EDCM tariffs"].delete_rows(9))
    assert 'lacks the row "3"' in gridtariff.verify(resealed(missing)).alterations[0].message
    name = edited(plain, tmp_path, lambda book: book["Sites"].cell(7, 2, "Pit"))
    assert {("Cover", ""), ("EDCM tariffs", "B7")} <= set(places(resealed(name)))


def test_a_workbook_that_is_not_a_pack_is_bad_input(tmp_path):
    gridtariff.write_workbook(tmp_path / "study.xlsx", tiny())
    with pytest.raises(gridtariff.InputError, match="is not a pack"):
        gridtariff.verify(tmp_path / "study.xlsx")


def test_a_formula_is_an_alteration_even_with_the_right_value_saved(plain, tmp_path):
    number = openpyxl.load_workbook(plain, read_only=True).sheetnames.index("EDCM tariffs") + 1

    def with_formula(name, content):
        wanted = name == f"xl/worksheets/sheet{number}.xml"
        return re.sub(rb'<c r="C8"[^>]*>', rb"\g<0><f>9+9</f>", content) if wanted else content

    path = rewritten(plain, tmp_path / "edited.xlsx", with_formula)
    (found,) = gridtariff.verify(path).alterations
    assert (found.sheet, found.cell) == ("EDCM tariffs", "C8")
    assert "now holds a formula" in found.message


@pytest.mark.parametrize(
    ("part", "pattern", "replacement"),
    [
        ("xl/charts/", rb"(<c:val><c:numRef><c:f>[^$]*)\$\w\$(\d+):\$\w", rb"\1$Z$\2:$Z"),
        ("xl/charts/", rb"(<c:chart><c:title>.*?<a:t>)", rb"\1Falling "),
        ("xl/drawings/drawing", rb"<xdr:twoCellAnchor.*?</xdr:twoCellAnchor>", b""),
        ("xl/drawings/drawing", rb"</xdr:graphicFrame>", rb"\g<0><xdr:sp><a:t>1.5</a:t></xdr:sp>"),
    ],
    ids=["repointed", "retitled", "deleted", "covered by a text box"],
)
def test_a_changed_chart_is_an_alteration(plain, tmp_path, part, pattern, replacement):
    def change(name, content):
        return re.sub(pattern, replacement, content, count=1) if name.startswith(part) else content

    assert places(rewritten(plain, tmp_path / "edited.xlsx", change)) == [("Charts", "")]


def png(shade):
    """A picture of one grey point."""
    header = struct.pack(">2I5B", 1, 1, 8, 0, 0, 0, 0)
    chunks = (b"IHDR" + header, b"IDAT" + zlib.compress(bytes([0, shade])), b"IEND")
    framed = (struct.pack(">I", len(c) - 4) + c + struct.pack(">I", zlib.crc32(c)) for c in chunks)
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)


@pytest.mark.office
def test_a_picture_is_sealed_and_survives_being_saved_again(tmp_path, monkeypatch):
    def add_picture(book, *_):
        book.sheets[1].native.insert_image("H2", "map.png", {"image_data": BytesIO(png(0))})

    def swap(name, content):
        return png(255) if name.endswith(".png") else content

    monkeypatch.setattr(packing, "add_choices", add_picture)
    gridtariff.pack(tiny(), path := tmp_path / "pack.xlsx")
    assert places(path) == []
    assert places(rewritten(path, tmp_path / "edited.xlsx", swap)) == [("Charts", "")]
    assert places(convert(path, "xlsx", tmp_path / "again")) == []


def test_the_verdict_says_what_was_not_checked(packed, plain, tmp_path):
    verdict = gridtariff.verify(packed).verdict
    for unchecked in ("number formats", "hidden rows", "comments", "axes", "Definitions"):
        assert unchecked in verdict
    assert "charts, pictures and shapes" not in verdict
    cells_only = resealed(edited(plain, tmp_path, lambda _: None))
    assert "charts, pictures and shapes" in gridtariff.verify(cells_only).verdict


def test_the_cover_gives_the_headlines_and_leads_to_every_sheet(tmp_path):
    study = example_study("edcm")
    gridtariff.pack(study, path := tmp_path / "pack.xlsx")
    assert gridtariff.verify(path).ok  # with its dates and times
    book = openpyxl.load_workbook(without_rules(path, tmp_path / "plain.xlsx"))
    *figures, _ = headlines(gridtariff.run(study))
    assert {"EDCM change on last year", "Largest EDCM rise"} <= {one.label for one in figures}
    assert any("nexplained" in one.label for one in figures)
    for headline in figures:
        assert on_cover(book, headline.label).value == pytest.approx(headline.value, abs=0.01)
    links = {c.hyperlink.location for c in book["Cover"]["A"] if c.hyperlink}
    shown = [sheet for sheet in book.worksheets[1:] if sheet.sheet_state == "visible"]
    assert {link.rpartition("!")[0].strip("'") for link in links} == {s.title for s in shown}
    assert {sheet["A3"].hyperlink.location for sheet in shown} == {"Cover!A1"}


def test_mending_the_seal_hides_no_headline(plain, tmp_path):
    def flatter(book):
        on_cover(book, "EDCM sites").value += 1

    (found,) = gridtariff.verify(resealed(edited(plain, tmp_path, flatter))).alterations
    assert (found.sheet, found.key) == ("Cover", "EDCM sites")


def test_results_are_cut_to_figures_that_any_program_keeps():
    random = np.random.default_rng(1)
    edges = [0.0, 1.0, 0.1, 1e15, 999.9999999999999, np.inf, np.nan]
    figures = np.append(random.normal(size=5000) * 10.0 ** random.integers(-12, 18, 5000), edges)
    cut = results_as_excel_holds(Results({"t": frame({"x": figures})}, {}, (), {}))["t"]["x"]
    np.testing.assert_array_equal(cut, [float(f"{figure:.15g}") for figure in cut])
    np.testing.assert_allclose(cut, figures, rtol=1e-14)
