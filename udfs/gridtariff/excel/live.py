"""GT_CALCULATE and GT_TABLE: an edit sends the inputs that Excel finds dirty, and solves once.

`workbook/live_stages.py` says why a network has a status cell of its own. The study's cell still
calculates the whole study, from the network's cells as they were last sent.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from gridtariff import study
from gridtariff.excel import open_book, sent_study
from gridtariff.excel.memory import NETWORKS, RESULTS
from gridtariff.excel.ranges import Sent
from gridtariff.excel.sent_study import Arguments, SentTables, calculate_tables, sort_arguments
from gridtariff.numerics.frames import list_columns
from gridtariff.review.values import declared_name
from gridtariff.schema.collection import DeclaredTables, Results
from gridtariff.schema.declarations import PARAMETERS
from gridtariff.schema.grid import is_blank
from gridtariff.schema.names import folded
from gridtariff.schema.problems import InputError
from gridtariff.workbook import layout, live_formulas, live_stages

LONGEST_TEXT = 255  # in an array from a VBA function, more can turn the whole array into #VALUE!
_OLD_NETWORK = "The network's result sheets are not from its inputs as they stand. Press Calculate."


@dataclass(frozen=True, kw_only=True)
class _Shown:
    """All that GT_TABLE can be asked for, without the workings that explanations need."""

    tables: DeclaredTables
    headlines: layout.Block

    @property
    def cells(self) -> int:
        return sum(rows.size for rows in self.tables.values())


def study_status(*arguments: Sent) -> layout.Block:
    """Calculate these tables, keeping the results under the status that the cell will show."""
    return [[_calculate(arguments)[0]]]


def result_table(status: Sent, table: Sent) -> layout.Block:
    """One table of the study behind a status cell, or the reason that there is none."""
    try:
        if folded(str(table.single("table"))) == layout.HEADLINES:
            return _within_limit(_headlines(status))
        declared = study.result_tables()[_result_name(table.single("table"))]
        rows = _recall(status).tables.get(declared.name)
    except InputError as error:
        reason = live_formulas.reason(error.problems)
        return _within_limit(layout.notice_block(layout.NOT_CALCULATED, reason))
    block = layout.result_block(declared, rows)
    if rows is None or _has_long_text(rows):
        return _within_limit(block)
    return _within_limit(block[: layout.HEADING_ROWS]) + block[layout.HEADING_ROWS :]


def _has_long_text(rows: pd.DataFrame) -> bool:
    """Most columns hold figures, which need no look."""
    words = (cells.tolist() for _, cells in list_columns(rows) if cells.dtype == object)
    return max(map(len, map(str, set().union(*words))), default=0) > LONGEST_TEXT


def _headlines(status: Sent) -> layout.Block:
    try:
        return _recall(status).headlines
    except InputError:
        return layout.headline_block(None)


def _within_limit(block: layout.Block) -> layout.Block:
    texts = [cell for row in block for cell in row if type(cell) is str]
    if max(map(len, texts), default=0) <= LONGEST_TEXT:
        return block
    return [
        [
            _shortened(cell) if type(cell) is str and len(cell) > LONGEST_TEXT else cell
            for cell in row
        ]
        for row in block
    ]


def _calculate(sent: Sequence[Sent]) -> tuple[str, _Shown | None]:
    """A status cell's text and results. A network with bad input has only the text."""
    arguments = sort_arguments(sent)
    results: Results | None
    if arguments.parameter_names is not None:
        text, results = _calculate_network(arguments, arguments.parameter_names)
    else:
        results = _calculate_study(arguments)
        text = live_formulas.status(results)
    if results is None:
        return text, None
    tables = DeclaredTables(results.tables, results.declarations)
    shown = _Shown(tables=tables, headlines=layout.headline_block(results))
    RESULTS[_key(arguments.book, text)] = shown
    return text, shown


def _calculate_network(arguments: Arguments, names: Sent) -> tuple[str, Results | None]:
    """Bad input is kept too, so that the study's status can count it among all the errors."""
    tables, results = dict(arguments.tables), None
    try:
        if network := live_stages.find_network(tables):
            values = arguments.parameter_values
            tables[PARAMETERS.name] = sent_study.gather_parameters(network, names, values)
        results = calculate_tables(tables, may_be_empty=True)
        text = live_formulas.network_status(results)
    except InputError as error:
        text = live_formulas.failure(error.problems)
    marks = {name: sent.digest for name, sent in arguments.tables.items()}
    text = live_formulas.with_cells_mark(text, marks)
    NETWORKS[_key(arguments.book, text)] = arguments.tables
    return text, results


def _calculate_study(arguments: Arguments) -> Results:
    if (status := arguments.network_status) is None:
        return calculate_tables(arguments.tables)
    text = _read_status(status, "network")
    network = _recall_network(status, text)
    if twice := sorted(network.keys() & arguments.tables.keys()):
        raise sent_study.given_twice(twice[0])
    results = calculate_tables({**network, **arguments.tables})
    if live_formulas.without_cells_mark(text) != live_formulas.network_status(results):
        NETWORKS.pop(_key(status.book, text))
        _raise_if_failed(text)
        raise InputError(_OLD_NETWORK)
    return results


def _recall_network(status: Sent, text: str) -> SentTables:
    """The tables behind the network's cell: as they were sent, or else as they are in the cells."""
    if live_formulas.without_cells_mark(text) == text:  # it stands for no cells
        _raise_if_failed(text)
        raise InputError("The network's status cell has been typed over. Press Make live.")
    key = _key(status.book, text)
    if (tables := NETWORKS.get(key)) is None:
        tables = NETWORKS[key] = sort_arguments(_read_again(status)).tables
    return tables


def _key(book: str, status: str) -> str:
    """Two workbooks may hold the same inputs in different cells, which their warnings name."""
    return f"{book}|{status}"


def _result_name(typed: object) -> str:
    tables = study.result_tables().values()
    return declared_name(str(typed), tables, "a result table", "The index lists them.")


def _read_status(status: Sent, argument: str) -> str:
    """Excel may send a blank first, if it has yet to calculate the cell, and then calls again."""
    text = status.single(argument)
    if not isinstance(text, str) or is_blank(text):
        raise InputError(f"The {argument} cell shows {text or 'nothing'}. Press Make live.")
    return text


def _raise_if_failed(text: str) -> None:
    if text.startswith(layout.NOT_CALCULATED):
        reason = live_formulas.without_cells_mark(text).removeprefix(layout.NOT_CALCULATED)
        raise InputError(reason.lstrip(". "))


def _recall(status: Sent) -> _Shown:
    """The results behind a status cell: as they were kept, or else from the cells as they are."""
    text = _read_status(status, "study")
    _raise_if_failed(text)
    key = _key(status.book, text)
    if not status.book:  # a GT_CALCULATE typed inside the GT_TABLE, so the latest of its kind
        key = next((known for known in reversed([*RESULTS]) if known.endswith(key)), key)
    shown: _Shown | None = RESULTS.get(key)
    if shown is None:
        text, shown = _calculate(_read_again(status))
        _raise_if_failed(text)
    assert shown is not None
    return shown


def _read_again(status: Sent) -> list[Sent]:
    """The inputs now in the cells, for a status that this Python did not work out."""
    if status.book:
        book = open_book.application().books[status.book]
        cell = book.sheets[status.sheet].range((int(status.top), int(status.left)))
        if (name := cell.formula.lower().removeprefix("=")) in open_book.STATUS_NAMES:
            cell = open_book.named_cell(book, name)
        if arguments := list(open_book.arguments_behind(cell)):
            return arguments
    raise InputError(
        f"study must be the cell that holds {live_formulas.STUDY_FUNCTION}. If the workbook is "
        "frozen, press Make live."
    )


def _shortened(text: str) -> str:
    more = "... Check inputs shows the rest."
    return text[: LONGEST_TEXT - len(more)] + more
