"""The sheet that says what every column in the workbook means, for a reader with only paper."""

from collections.abc import Iterable, Sequence

from gridtariff.numerics.frames import frame
from gridtariff.schema.declarations import Column, Table, Text
from gridtariff.study.wording import in_labels
from gridtariff.workbook import headings
from gridtariff.workbook.book import Book, Section
from gridtariff.workbook.results import add_table_sheet

DEFINITIONS = Table(
    "definitions",
    "Definitions",
    "What each column and summary figure means, and the paragraph that it comes from.",
    (
        Text("sheet", "Sheet", ""),
        Text("label", "Column or figure", ""),
        Text("unit", "Unit", ""),
        Text("meaning", "Meaning", ""),
        Text("source", "Source", ""),
        Text("name", "Name", ""),
    ),
)


def add_definitions(book: Book, tables: Iterable[tuple[Table, Sequence[Column]]]) -> None:
    """Define these columns of these tables."""
    lines = [
        (table.label, c.label, headings.unit_shown(c), in_labels(c.meaning), c.citation, c.name)
        for table, columns in tables
        for c in columns
        if c.meaning
    ]
    names = [column.name for column in DEFINITIONS.columns]
    rows = frame({name: [line[at] for line in lines] for at, name in enumerate(names)})
    add_table_sheet(book, DEFINITIONS, rows, Section.RECORDS).sheet.pages = (1, 0)
