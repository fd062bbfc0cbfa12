"""Functions of matching cells: choices, floors, rounding and blanks, each as in Excel."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import reduce
from typing import TYPE_CHECKING, Any

import numpy as np

from gridtariff.figures.axes import Position, join_axes, spread
from gridtariff.figures.figure import (
    ADD,
    COMPARISON,
    POWER,
    PRODUCT,
    SUBTRACT,
    SUM,
    WHOLE,
    Cellwise,
    Figure,
    Operand,
    Operation,
    as_cells,
    axes_of,
    is_text,
    may_fail,
    read_blanks,
)
from gridtariff.numerics.arithmetic import round_half_away
from gridtariff.schema import Array

if TYPE_CHECKING:
    from gridtariff.figures.formulas import Wording, Writer
    from gridtariff.figures.tracing import Tracer

sqrt = Cellwise("SQRT({0})", "the square root of ({0})", may_fail(np.sqrt), on_ranges=True)
ln = Cellwise("LN({0})", "the logarithm of ({0})", may_fail(np.log), on_ranges=True)
exp = Cellwise("EXP({0})", "e to the power ({0})", may_fail(np.exp), on_ranges=True)
hypot = Cellwise("SQRT(SUMSQ({all}))", "the root sum of squares of ({all})", np.hypot)
least = Cellwise("MIN({all})", "the least of ({all})", lambda *x: reduce(np.minimum, x))
greatest = Cellwise("MAX({all})", "the greatest of ({all})", lambda *x: reduce(np.maximum, x))
rounded = Cellwise("ROUND({all})", "({0}) rounded to {1} places", round_half_away)
_RATIO = Cellwise(
    "IF({1}=0,{2},{0}/{1})",
    "{0} / {1}",
    lambda top, bottom, otherwise: np.where(bottom == 0, otherwise, top / (bottom + (bottom == 0))),
    binding=PRODUCT,
    needs=(PRODUCT, POWER, COMPARISON),
)


def ratio(top: Operand, bottom: Operand, otherwise: Operand = 0) -> Figure:
    """Divide, giving `otherwise` where the divisor is zero."""
    return _RATIO(top, bottom, otherwise)


def add(first: Figure, *others: Operand) -> Figure:
    """Add several figures, cell by cell."""
    return reduce(ADD, others, first)


def terms_of(figure: Figure) -> list[Figure]:
    """The figures that a sum adds together, without opening any that has a name."""
    operation = figure.operation
    if operation not in (ADD, SUBTRACT) and not isinstance(operation, Same):
        return [figure]
    terms = []
    for position, part in enumerate(figure.operands):
        if isinstance(part, Figure):
            found = [part] if part.declared else terms_of(part)
            terms += [-term for term in found] if operation is SUBTRACT and position else found
    return terms


def is_one_of(figure: Figure, *choices: Operand) -> Figure:
    """Whether each cell equals any of the choices."""
    return _ANY(*(figure == choice for choice in choices))


_ANY = Cellwise("OR({all})", "any of ({all})", lambda *x: reduce(np.logical_or, x), numeric=False)


@dataclass(frozen=True, eq=False)
class _Choice(Cellwise):
    """An explanation follows only the branch that was taken."""

    show_condition: bool = True

    def explain(self, figure: Figure, at: Position, tracer: Tracer) -> Operand:
        condition, then, otherwise = figure.operands
        assert isinstance(condition, Figure)
        if self.show_condition:
            tracer.rest_on(condition, at)
        return tracer.term(then if condition.cell(at) else otherwise, at)


def _choose(condition: Array, then: Any, otherwise: Any) -> Any:
    """Bare text is made an object first, or numpy would make a new one for each cell."""
    then = then if isinstance(then, np.ndarray) else as_cells(then)
    otherwise = as_cells(otherwise) if isinstance(otherwise, str) else otherwise
    return np.where(condition, then, otherwise)


_WHERE = _Choice("IF({all})", "({1} if {0}, otherwise {2})", _choose, numeric=False)
_QUIETLY = replace(_WHERE, show_condition=False)


def where(
    condition: Figure, then: Operand, otherwise: Operand, *, show_condition: bool = True
) -> Figure:
    """Choose between two values, cell by cell.

    Choose between disputed readings in this way too, so that a workbook can change the reading.
    An explanation derives the condition, unless told not to because a branch is `noted` instead.
    """
    if not isinstance(condition, Figure):
        raise TypeError("The condition must be a figure.")
    is_text(then, otherwise)
    return (_WHERE if show_condition else _QUIETLY)(condition, then, otherwise)


class _IsGiven(Operation):
    binding, on_ranges = COMPARISON, True

    def formula(self, figure: Figure, writer: Writer) -> str:
        return f'{writer.text(figure.operands[0], SUM)}<>""'

    def words(self, figure: Figure, wording: Wording) -> str:
        return f"{wording.text(figure.operands[0], SUM)} is given"

    def explain(self, figure: Figure, at: Position, tracer: Tracer) -> Operand:
        if given := bool(figure.cell(at)):
            tracer.rest_on(figure.operands[0], at)
        return given


def is_given(figure: Figure) -> Figure:
    """Whether each cell has something in it.

    Only inputs, fixed figures, `blank_unless`, and look-ups of these, can be blank.
    """
    if is_text(figure):
        given = np.asarray(figure.cells != "")
    else:
        given = np.full(figure.cells.shape, True) if figure.blank is None else ~figure.blank
    return Figure(np.asarray(given), figure.axes, _IsGiven(), (figure,))


def first_given(figure: Figure, otherwise: Operand) -> Figure:
    """A figure, with something else in place of its blanks."""
    return where(is_given(figure), figure, otherwise)


class _BlankUnless(Operation):
    writes_blanks = True

    def formula(self, figure: Figure, writer: Writer) -> str:
        return 'IF({},{},"")'.format(*map(writer.text, figure.operands))

    def words(self, figure: Figure, wording: Wording) -> str:
        return "({1} if {0})".format(*map(wording.text, figure.operands))

    def explain(self, figure: Figure, at: Position, tracer: Tracer) -> Operand:
        tracer.rest_on(figure.operands[0], at)
        return 0.0 if figure.is_blank(at) else tracer.term(figure.operands[1], at)


def blank_unless(condition: Figure, then: Operand) -> Figure:
    """A value where the condition holds, and a blank elsewhere."""
    axes = join_axes((condition.axes, axes_of(then)))
    holds = spread(condition.cells.astype(bool), condition.axes, axes)
    cells = spread(as_cells(then), axes_of(then), axes)
    cells = np.where(holds, cells, np.array("" if is_text(then) else 0, cells.dtype))
    operands = (read_blanks(condition), read_blanks(then))
    return Figure(cells, axes, _BlankUnless(), operands, blank=np.asarray(~holds))


@dataclass(frozen=True, eq=False)
class Same(Operation):
    """Another figure unchanged, perhaps with a remark for its explanation."""

    remark: str = ""
    beside: Figure | None = None
    on_ranges = True

    def formula(self, figure: Figure, writer: Writer) -> str:
        return writer.text(figure.operands[0], WHOLE)

    def words(self, figure: Figure, wording: Wording) -> str:
        return wording.text(figure.operands[0], WHOLE)

    def explain(self, figure: Figure, at: Position, tracer: Tracer) -> Operand:
        tracer.remark(self.remark, self.beside, at)
        return tracer.term(figure.operands[0], at)


def noted(operand: Operand, remark: str, *, beside: Figure | None = None) -> Figure:
    """The same value, with a sentence that an explanation gives if this branch is taken.

    `beside` is a named figure to show for comparison, such as what an override replaces.
    """
    return Figure(
        as_cells(operand), axes_of(operand), Same(remark, beside), (read_blanks(operand),)
    )
