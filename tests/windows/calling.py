"""Every worksheet function and live edits: worked on Linux, then sent over COM and compared."""

import json
import math
import pickle
from copy import deepcopy

from gridtariff import bundled
from gridtariff.excel import dispatch
from gridtariff.excel.functions import FUNCTIONS
from gridtariff.workbook import layout, write_template
from tests.support.live_book import LiveBook
from tests.support.paths import ROOT
from tests.windows.machine import windows_path

NOT_AVAILABLE = -2146826246  # how COM sends #N/A
REMAINDER = "Floors and rounding"  # the reconciliation's remainders, as a line of the revenue
# By name, for each argument of a hand check that has no default.
FIGURES = {
    "flow_mva": 18.0,
    "incremented_flow_mva": 18.1,
    "capacity_mva": 24.0,
    "reinforcement_cost_gbp": 1.2e6,
    "discount_rate": 0.056,
    "gearing": 0.6,
    "cost_of_debt": 0.03,
    "cost_of_equity": 0.052,
    "corporation_tax_rate": 0.25,
}


def check_functions(machine):
    """Fail unless the installed product, called as the VBA calls it, answers as Linux does."""
    calls = record_calls(machine.work, bundled.KINDS)
    sent, answered = machine.drive / "sent.pickle", machine.drive / "answered.json"
    sent.write_bytes(pickle.dumps([arguments for arguments, _ in calls]))
    host = ROOT / "tests/windows/com_host.py"
    machine.run(
        machine.python, "-I", "-X", "utf8", host, windows_path(machine.python), sent, answered
    )
    cells = 0
    for (arguments, due), got in zip(calls, json.loads(answered.read_bytes()), strict=True):
        is_of_remainders = str(arguments[-1][0]).endswith("_reconciliation")
        difference = next(find_differences(got, due, is_of_remainders), None)
        assert difference is None, f"{arguments[0]} {str(arguments[-1])[:80]}: {difference}"
        cells += len(due) * len(due[0])
    print(f"ok    {len(FUNCTIONS)} functions, {len(calls):,} calls: {cells:,} cells equal Linux's")


def record_calls(folder, kinds):
    """The arguments and the answer of each call that these templates and the hand checks make."""
    calls = []

    def call(*arguments):
        arguments = _as_com_delivers(arguments)
        calls.append((arguments, dispatch.call(*arguments)))
        return calls[-1][1]

    for function in (one for one in FUNCTIONS.values() if not one.live):
        _call_hand_check(function, call)
    for kind in kinds:
        write_template(kind, path := folder / f"Zoë's {kind}.xlsx")
        _edit_live(LiveBook(path, call=call))
        path.unlink()
    missed = set(FUNCTIONS) - {arguments[0] for arguments, _ in calls}
    assert not missed, f"Nothing here calls {missed}."
    return calls


def _as_com_delivers(value, is_cell=False):
    """Arrays are tuples, and every number in a range but an error is a float."""
    if isinstance(value, list | tuple):
        return tuple(_as_com_delivers(one, is_cell or isinstance(value, list)) for one in value)
    return float(value) if is_cell and type(value) is int and value != NOT_AVAILABLE else value


def _call_hand_check(function, call):
    given = [(FIGURES[one.name] if one.required else None,) for one in function.arguments]
    ((answer,),) = call(function.name, *given)
    assert isinstance(answer, float), answer
    for bad in (NOT_AVAILABLE, "très", True, None, [[1.0], [2.0]]):
        call(function.name, (bad, "Zoë.xlsx", "Sheet1", 1, 1, False), *given[1:])


def _edit_live(book):
    """Change an input that moves a result, then make it an error, then put it back."""
    before = deepcopy(book.results)
    assert book.status.startswith(layout.CALCULATED), book.status
    for table, row, column, value in _numbers(book):
        book.paste({(table, row, column): value * 0.9})
        moved = book.status.startswith(layout.CALCULATED) and book.results != before
        if moved:
            book.paste({(table, row, column): NOT_AVAILABLE})
            assert "#N/A" in book.status, book.status
        book.paste({(table, row, column): value})
        if moved:
            assert book.results == before
            return
    raise AssertionError(f"No input of {book.name} moves a result.")


def _numbers(book):
    """The first number other than zero in each table."""
    for table in book.tables:
        cells = (
            (table, row, column, value)
            for row, values in enumerate(book.rows(table))
            for column, value in enumerate(values)
            if type(value) is float and value
        )
        if first := next(cells, None):
            yield first


def find_differences(got, due, is_of_remainders=False):
    """Text must be the same. Numbers may differ in their last digits, as the libraries do.

    What is left between two large totals can be no more exact than they are.
    """
    largest = max((abs(cell) for row in due for cell in row if type(cell) is float), default=0)
    if [len(row) for row in got] != [len(row) for row in due]:
        yield f"the shape differs: {str(got)[:300]}"
        return
    for number, rows in enumerate(zip(got, due, strict=True), 1):
        least = max(1e-7, 1e-9 * largest if is_of_remainders or REMAINDER in rows[1] else 0)
        for cell, wanted in zip(*rows, strict=True):
            if isinstance(wanted, str | bool) or isinstance(cell, str | bool | None):
                is_same = type(cell) is type(wanted) and cell == wanted
            else:
                is_same = math.isclose(cell, wanted, rel_tol=1e-9, abs_tol=least)
            if not is_same:
                yield f"row {number} holds {cell!r}, not {wanted!r}"
