"""The formulas of a live workbook, and the text of its status cell."""

import re
from collections.abc import Iterable, Iterator, Sequence

from gridtariff.numerics.fingerprint import fingerprint
from gridtariff.schema.collection import Results
from gridtariff.schema.declarations import Text
from gridtariff.schema.problems import Problem
from gridtariff.version import __version__
from gridtariff.workbook.layout import CALCULATED, NOT_CALCULATED, STUDY_NAME

# A function must not share a name with a cell, in any case: the name would hide the function.
STUDY_FUNCTION, TABLE_FUNCTION = "GT_CALCULATE", "GT_TABLE"

Pair = tuple[str, str]  # an input table's name, and the reference to its cells

_LONGEST_TITLE = 100
_CELLS_MARK = re.compile(r" \(cells \w{12}\)$")
_STUDY_CALL = re.compile(rf"\b{STUDY_FUNCTION}\((.*)\)", re.IGNORECASE | re.DOTALL)
_TOKEN = re.compile(r"\"[^\"]*\"|'[^']*'|[][(){},]")  # quoted text, a bracket or a comma


def study_formula(tables: Iterable[str], others: Iterable[Pair] = ()) -> str:
    """The status cell's formula, over Excel tables and any other names with their references."""
    every = [*others, *map(whole_table, tables)]
    pairs = ",".join(f'"{name}",{reference}' for name, reference in every)
    return f"={STUDY_FUNCTION}({pairs})"


def whole_table(name: str) -> Pair:
    """An Excel table with its headings, as a status cell's formula is given it."""
    return name, f"{name}[#All]"


def table_formula(table: str, status_cell: str = STUDY_NAME) -> str:
    """The formula that spills one result table."""
    return f'={TABLE_FUNCTION}({status_cell},"{table}")'


def study_arguments(formula: str) -> list[Pair]:
    """Each table's name and reference in a status cell's formula; none if it is another formula."""
    call = _STUDY_CALL.search(formula)
    arguments = list(_split(call[1])) if call else []
    return [(n.strip('"'), ref) for n, ref in zip(arguments[::2], arguments[1::2], strict=False)]


def _split(arguments: str) -> Iterator[str]:
    """Divide at the commas that are outside quotes and brackets."""
    depth, start = 0, 0
    for token in _TOKEN.finditer(arguments):
        depth += (token[0] in "([{") - (token[0] in ")]}")
        if token[0] == "," and not depth:
            yield arguments[start : token.start()].strip()
            start = token.end()
    yield arguments[start:].strip()


def status(results: Results, *, live: bool = True) -> str:
    """Such as `Calculated for Acme, 2026/27 with 2 warnings (inputs 3fa9c1d2e47b)`."""
    count = len(results.warnings)
    warnings = f" with {count:,} warning{'' if count == 1 else 's'}" if count else ""
    subject = f" for {title}" if (title := name_subject(results)) else ""
    text = f"{CALCULATED}{subject}{warnings} (inputs {inputs_mark(results)})"
    return text if live else f"{text}. Frozen: press Calculate after any change."


def network_status(results: Results) -> str:
    """What the network's own cell says of the network behind these results.

    It differs between releases, whose results for the same inputs may differ.
    """
    read = [run.inputs.digest for run in results.runs.values() if run.model.is_network]
    if not read:
        return f"{CALCULATED} without a network"
    return f"{CALCULATED} network {fingerprint((__version__, read))[:12]}"


def with_cells_mark(text: str, cells: object) -> str:
    """A network's status, told apart from that of any other cells, even ones with its fault."""
    return f"{text} (cells {fingerprint(cells)[:12]})"


def without_cells_mark(text: str) -> str:
    """What a status says of the study."""
    return _CELLS_MARK.sub("", text)


def name_subject(results: Results) -> str:
    """The parameters that say whose charges these are, and for when."""
    words = {
        parameter.name: run.inputs.parameters[parameter.name]
        for run in results.runs.values()
        for parameter in run.model.parameters
        if isinstance(parameter, Text) and parameter.in_title
    }
    return ", ".join(filter(None, words.values()))[:_LONGEST_TITLE]


def failure(errors: Sequence[Problem]) -> str:
    """The status of a study with bad input."""
    return f"{NOT_CALCULATED}. {reason(errors)}"


def reason(errors: Sequence[Problem]) -> str:
    """The first error, and where to find the others."""
    more = f" Check inputs lists all {len(errors):,} errors." if len(errors) > 1 else ""
    return f"{errors[0]}{more}"


def inputs_mark(results: Results) -> str:
    """A short digest of what the models read, the same before and after a workbook is saved."""
    read = [(name, run.inputs.digest) for name, run in results.runs.items()]
    return fingerprint(read)[:12]
