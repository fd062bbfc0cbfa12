"""Where the add-in's VBA enters Python. No fault may reach the analyst as a traceback."""

import tempfile
import traceback
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import xlwings as xw

from gridtariff.excel import open_book, screen
from gridtariff.excel.faults import describe_fault
from gridtariff.excel.functions import FUNCTIONS
from gridtariff.excel.ranges import Sent
from gridtariff.messages import OUT_OF_MEMORY, is_out_of_memory
from gridtariff.numerics.collector import collect_seldom, pausing_collection
from gridtariff.schema.problems import InputError, Problem
from gridtariff.version import __version__
from gridtariff.workbook import layout, live_formulas

F = TypeVar("F", bound=Callable[..., layout.Block])


def _unconverted(function: F) -> F:
    """Offer a function to xlwings, whose usual conversions would turn error cells into blanks."""
    return cast(F, xw.func(xw.arg("arguments", "raw")(xw.ret("raw")(function))))


@_unconverted
def call(*arguments: Any) -> layout.Block:
    """A worksheet function: its name, then each argument as the VBA packed it."""
    collect_seldom()
    name, *packed = arguments
    return answer(name, (Sent(*one) for one in packed))


@pausing_collection()
def answer(name: str, arguments: Iterable[Sent]) -> layout.Block:
    """What a worksheet function shows, whatever happens."""
    try:
        return FUNCTIONS[name].work(*arguments)
    except Exception as error:
        return [[live_formulas.failure(_problems(error))]]


@_unconverted
def press(*arguments: Any) -> layout.Block:
    """A ribbon button: its tag, the active workbook's name, and whether results can be live."""
    from gridtariff.excel import macros  # kept off the first worksheet function's wait

    tag, book_name, can_be_live = arguments
    app = open_book.application()
    try:
        macros.run(tag, app, book_name, can_be_live=bool(can_be_live))
    except screen.CancelledError:
        pass
    except Exception as error:
        screen.tell(app, _problems(error), fault=True)
    return [[""]]  # xlwings takes the length of whatever is returned


def main(tag_in_hex: str, book_name_in_hex: str) -> None:
    """A ribbon button, in a Python started for it alone."""
    tag, name = (bytes.fromhex(text).decode("utf-16-be") for text in (tag_in_hex, book_name_in_hex))
    press(tag, name, False)


def _problems(error: Exception) -> tuple[Problem, ...]:
    if isinstance(error, InputError):
        return error.problems
    if is_out_of_memory(error):
        return (Problem(OUT_OF_MEMORY),)
    log = Path(tempfile.gettempdir()) / "gridtariff-fault.txt"
    with suppress(OSError):
        trace = "".join(traceback.format_exception(error))
        log.write_text(f"gridtariff {__version__}\n{trace}", encoding="utf-8")
    cause = describe_fault(error)[:200]
    remedy = f"If it happens again, show {log} to whoever gave you gridtariff."
    return (Problem(f"gridtariff met a fault ({cause}). {remedy}"),)
