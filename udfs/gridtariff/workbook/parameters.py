"""The sheet that lists every parameter, with the changes from the defaults picked out."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from gridtariff.numerics.frames import frame
from gridtariff.schema.columns import typed_array
from gridtariff.schema.declarations import PARAMETERS, Column, Text
from gridtariff.schema.grid import Origin
from gridtariff.schema.model import Model
from gridtariff.study.wording import in_labels
from gridtariff.workbook import arranging, conditions, headings, inputs, layout, styles
from gridtariff.workbook.book import Book, Section, Sheet
from gridtariff.workbook.entry_rules import entry_rule
from gridtariff.workbook.layout import FIRST_ROW, NAMES_ROW, Cell
from gridtariff.workbook.styles import Style

# The reader ignores columns whose names start with gt_: they only describe the parameter.
_COLUMNS = (
    (Column("gt_label", "Parameter", ""), 40),
    (Column("value", "Value", "Blank takes the default."), 24),
    (Column("gt_unit", "Unit", ""), 13),
    (Column("gt_default", "Default", ""), 20),
    (Column("gt_source", "Source", ""), 24),
    (Column("gt_mark", "Mark", "Set where a rule is not read straight from its source."), 22),
    (Column("gt_meaning", "Meaning", ""), 66),
    (Column("name", "Name", "For formulas, scenarios and the command line."), 32),
)
_REQUIRED = "required"
_TEXT: Style = styles.RULED | styles.WRAPPED | {"align": "left", "indent": 1}
_RIGHT: Style = styles.WRAPPED | {"align": "right", "indent": 0}


@dataclass(frozen=True)
class _Line:
    """A parameter, or the heading of a group of them."""

    heading: str = ""
    parameter: Column | None = None
    value: Cell = ""
    row: int | None = None  # its position in the study's table, if it is there


class ParameterList:
    """Every parameter of these models, and whatever else the study's table holds."""

    def __init__(
        self, models: Sequence[Model], given: pd.DataFrame | None, decimal_mark: str = "."
    ) -> None:
        self.given = pd.DataFrame() if given is None else given
        self.decimal_mark = decimal_mark
        own = [str(n) for n in self.given if n not in ("name", "value")]
        fixed = [column for column, _ in _COLUMNS]
        self.own = dict(zip(own, arranging.own_columns(own, [c.name for c in fixed]), strict=True))
        self.columns = [*fixed, *self.own.values()]
        self.lines = list(self._lines(models)) or [_Line("There are no parameters")]

    def _lines(self, models: Sequence[Model]) -> Iterator[_Line]:
        blank = [None] * len(self.given)
        names = [str(layout.as_cell(name)) for name in self.given.get("name", blank)]
        values = list(self.given.get("value", blank))
        left = dict(enumerate(names))
        for heading, parameters in _groups(models).items():
            yield _Line(heading)
            for parameter in parameters:
                value: Cell = ""
                row = names.index(parameter.name) if parameter.name in names else None
                if row is not None:
                    value = arranging.typed_cell(parameter, values[row], self.decimal_mark)
                    del left[row]
                yield _Line("", parameter, _default(parameter) if value == "" else value, row)
        if left:
            yield _Line("Not used by these models")
        for row, name in left.items():
            yield _Line(
                "", Column(name, name, "", default=None), arranging.as_given(values[row]), row
            )

    def as_table(self) -> pd.DataFrame:
        """The names as they will be read back: the study's own rows first, then the others."""
        return frame({"name": [name for name, _ in self._places()]})

    def origin(self) -> Origin:
        """Where the rows of `as_table` will be."""
        columns = {column.name: at for at, column in enumerate(self.columns, 1)}
        return Origin(PARAMETERS.label, NAMES_ROW, [row for _, row in self._places()], columns)

    def _places(self) -> list[tuple[str, int]]:
        last = len(self.given)
        ordered = sorted(
            (last if line.row is None else line.row, row, line.parameter.name)
            for row, line in enumerate(self.lines, FIRST_ROW)
            if line.parameter
        )
        return [(name, row) for _, row, name in ordered]

    def by_column(self) -> Sequence[Sequence[Cell]]:
        """The cells of the sheet."""
        rows = [self.cells(line) for line in self.lines]
        return [[cell for cell, _ in column] for column in zip(*rows, strict=True)]

    def cells(self, line: _Line) -> list[tuple[Cell, Style]]:
        """One row of the sheet."""
        if (parameter := line.parameter) is None:
            texts = [line.heading] + [""] * (len(self.columns) - 1)
            return [(text, styles.SECTION) for text in texts]
        default = _default(parameter)
        look = styles.input_style(parameter, [line.value, default]) | _RIGHT
        disputed = isinstance(parameter, Text) and parameter.disputed
        mark = "; ".join(filter(None, ("disputed" * disputed, parameter.basis.value)))
        own = ["" if line.row is None else self.given[name].iloc[line.row] for name in self.own]
        return [
            (parameter.label, _TEXT),
            (line.value, look | styles.INPUT),
            (headings.unit_shown(parameter), _TEXT),
            (_REQUIRED if parameter.required else default, look | styles.RULED | styles.NOTE),
            (parameter.source, _TEXT),
            (mark, _TEXT | {"italic": True, "font_color": styles.WARNING["font_color"]}),
            (in_labels(parameter.meaning), _TEXT | styles.NOTE),
            (parameter.name, _TEXT | styles.NOTE | {"font_size": 8, "italic": True}),
            *((arranging.as_given(cell), _TEXT | styles.INPUT) for cell in own),
        ]


def _groups(models: Sequence[Model]) -> dict[str, list[Column]]:
    groups: dict[str, list[Column]] = {}
    seen = set()
    for model in models:
        for parameter in model.parameters:
            if parameter.name not in seen:
                seen.add(parameter.name)
                groups.setdefault(parameter.group or model.label, []).append(parameter)
    return groups


def _default(parameter: Column) -> Cell:
    if parameter.required or parameter.default is None:
        return ""
    return layout.column_cells(parameter, typed_array(parameter, [parameter.default]))[0]


def add_parameter_sheet(book: Book, listed: ParameterList, key_lists: Mapping[str, str]) -> Sheet:
    """Write the parameters, each with its own number format, drop-down or bounds."""
    sheet = book.add_sheet(PARAMETERS.label, PARAMETERS.meaning, Section.INPUTS)
    widths = [width for _, width in _COLUMNS] + [24] * len(listed.own)
    sheet.set_columns(widths)
    hint = "A value that differs from its default turns gold. Clear a cell to restore the default."
    sheet.write(3, 2, hint, styles.NOTE | {"italic": True, "valign": "vcenter"})
    columns, count = listed.columns, len(listed.lines)
    looks = [styles.INPUT if column.name == "value" else _TEXT for column in columns]
    inputs.add_excel_table(sheet, PARAMETERS, columns, looks, count, filters=False)
    aligned: list[Style] = [
        {"align": "right" if column.name in ("value", "gt_default") else "left", "indent": 1}
        for column in columns
    ]
    headings.write_headings(sheet, columns, [""] * len(columns), aligned)
    headings.keep_in_view(sheet, replace(PARAMETERS, key=()), columns)
    for row, line in enumerate(listed.lines, FIRST_ROW):
        if line.parameter and (rule := entry_rule(line.parameter, f"B{row}", key_lists)):
            sheet.native.data_validation(f"B{row}", rule)
        for choice, look in conditions.choice_looks(line.parameter):
            chosen = f'B{row}="{choice}"'
            sheet.highlight(f"B{row}", f"=AND({chosen},D{row}<>B{row})", look | styles.CHANGED)
            sheet.highlight(f"B{row}:D{row}", f"={chosen}", look)
    values, value, default = f"B{FIRST_ROW}:B{NAMES_ROW + count}", f"B{FIRST_ROW}", f"D{FIRST_ROW}"
    sheet.highlight(values, f'=AND({value}="",{default}="{_REQUIRED}")', styles.ERROR)
    changed = f'=AND({value}<>"",{default}<>"",{default}<>"{_REQUIRED}",{value}<>{default})'
    sheet.highlight(values, changed, styles.CHANGED)
    rows = [listed.cells(line) for line in listed.lines]
    by_cell = [[look for _, look in column] for column in zip(*rows, strict=True)]
    sheet.set_body(FIRST_ROW, listed.by_column(), by_cell)
    return sheet
