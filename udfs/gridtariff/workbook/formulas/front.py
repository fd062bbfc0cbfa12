"""The front page of a formula workbook, and its list of every numbered figure."""

from collections.abc import Sequence

from gridtariff.numerics.frames import frame
from gridtariff.schema.declarations import Table, Text
from gridtariff.study.wording import in_labels
from gridtariff.version import FORMAT_VERSION, __version__
from gridtariff.workbook import headings, index, styles
from gridtariff.workbook.book import Section, Sheet
from gridtariff.workbook.formulas import looks
from gridtariff.workbook.formulas.checks import colour_status
from gridtariff.workbook.formulas.workings import Workings
from gridtariff.workbook.layout import ANCHOR_ROW, CHECKS_NAME, FIRST_ROW
from gridtariff.workbook.results import add_table_sheet

_USE = {
    "1. Change an input": "Type in any cream cell on the gold tabs. The workings and tariffs "
    "follow at once. No add-in or macro is needed.",
    "2. Watch the status": "It is at the top of every sheet. If it turns red, the tariffs are "
    "struck through and must not be used: Checks says why.",
    "3. Trace a figure": "Follow the link in a tariff's heading. Each numbered figure gives its "
    "paragraph, and links to those that it is made from. Figure 601 is on sheet 6. List of figures "
    "has each formula in words.",
}
_AFRESH = {
    "Rows": "Adding, removing or sorting the rows of an input table, such as its sites.",
    "Grey inputs": "Changing an identifier, or anything that a fixed figure rests on, such as the "
    "network behind a power flow.",
    "How": "Make the change here: the status turns red. This workbook is itself a study, so press "
    "Formulas on the gridtariff ribbon, or run: gridtariff run THIS.xlsx -o NEW.xlsx --formulas",
}
_KEY: Sequence[tuple[str, styles.Style, str]] = (
    ("Input", styles.INPUT, "Type here. Select a heading to see what its column means."),
    ("Edited input", styles.INPUT | styles.CHANGED, "Edited since export, or not the default."),
    ("Input that needs a fresh export", looks.LOCKED, "Formulas cannot follow a change to it."),
    ("Formula", {}, "The same formula runs down each column of a table."),
    ("Given by the methodology", looks.GIVEN, "One of its tables or lists."),
    ("Fixed figure", looks.FIXED, "Worked out at export by a power flow, a search or a loop."),
    ("Fault", styles.ERROR, "Checks says what to do."),
)
_ORDER = (Section.RESULTS, Section.INPUTS, Section.WORKINGS, Section.RECORDS)

_FIGURES = Table(
    "figures",
    "List of figures",
    "Every numbered figure in the workings, with its formula in words.",
    (
        Text("figure", "Number and figure", ""),
        Text("unit", "Unit", ""),
        Text("source", "Source", ""),
        Text("words", "How it is worked out", ""),
        Text("meaning", "Meaning", ""),
    ),
)


def fill_front(front: Sheet, status: str, *, made_from: str, left_out: Sequence[str]) -> None:
    """Fill the front page, once every other sheet has been added."""
    front.set_columns(index.WIDTHS)
    look = looks.LEFT | styles.WRAPPED | {"bold": True}
    front.link(ANCHOR_ROW, 1, "Checks", CHECKS_NAME, look | styles.SECTION | looks.LINK_INK)
    cells = f"B{ANCHOR_ROW}:D{ANCHOR_ROW}"
    front.native.merge_range(cells, "", front.book.format(look))
    front.formula(ANCHOR_ROW, 2, f"={CHECKS_NAME}", status, look)
    front.native.set_row(ANCHOR_ROW - 1, 3 * styles.LINE_POINTS + 3)
    colour_status(front, cells)
    row = index.write_list(front, ANCHOR_ROW + 1, "How to use it", _USE)
    row = index.write_list(front, row, "What needs a fresh export", _AFRESH)
    row = index.write_key(front, row, _KEY)
    about = {
        "Made from": made_from,
        "Left out": f"{', '.join(left_out)}. These results have no formulas, and would not follow "
        "an edit. An ordinary run gives them.",
        "Made by": f"gridtariff {__version__} (workbook format {FORMAT_VERSION})",
    }
    if not left_out:
        del about["Left out"]
    index.list_sheets(front, index.write_list(front, row, "About this workbook", about), _ORDER)


def add_list_of_figures(workings: Workings) -> None:
    """Add the sheet that lists each numbered figure, with a link to it."""
    figures = list(workings.numbers)
    declared = list(map(workings.declare, figures))
    rows = {
        "figure": [workings.places[figure].title for figure in figures],
        "unit": list(map(headings.unit_shown, declared)),
        "source": [one.citation for one in declared],
        "words": list(map(workings.put_in_words, figures)),
        "meaning": [in_labels(one.meaning) for one in declared],
    }
    sheet = add_table_sheet(workings.book, _FIGURES, frame(rows), Section.RECORDS).sheet
    sheet.pages, sheet.body = (1, 0), None  # a body can hold no links
    for row, (figure, *texts) in enumerate(zip(figures, *rows.values(), strict=True), FIRST_ROW):
        looks.link(sheet, row, 1, texts[0], workings.places[figure].heading, looks.LINE)
        for column, text in enumerate(texts[1:], 2):
            sheet.write(row, column, text, looks.LINE)
        sheet.fit_row(row, texts)
