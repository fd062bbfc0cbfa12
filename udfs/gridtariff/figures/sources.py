"""Figures that are not worked out by formula: inputs, constants and fixed figures."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from gridtariff.figures.axes import Axes, Axis, Position, join_axes
from gridtariff.figures.figure import Figure, Operand, Source
from gridtariff.schema import Array, Column, Flag, Number, Text

if TYPE_CHECKING:
    from gridtariff.figures.derivation import Derivation
    from gridtariff.figures.steps import Step
    from gridtariff.figures.tracing import Tracer


@dataclass(frozen=True)
class Input(Source):
    """A column of an input table, or a parameter. The figure's declaration names it.

    A formula reads an empty cell as 0, FALSE or "". A workbook must supply any other default.
    """

    table: str
    is_key: bool = False


class Constant(Source):
    """A table that the methodology gives, such as the levels that each category uses."""


@dataclass(frozen=True)
class Fixed(Source):
    """The answer of something that is not arithmetic, which a workbook cannot work out again."""

    explain_cell: Callable[[Derivation, Position], Step | None] | None = None
    rests_on: Sequence[Figure] = ()

    def explain(self, figure: Figure, at: Position, tracer: Tracer) -> Operand:
        for other in self.rests_on:
            if set(other.axes) <= set(figure.axes):
                tracer.rest_on(other, at)
        return tracer.unopened(figure, at, "")


def split_blanks(values: ArrayLike) -> tuple[Array, Array | None]:
    """Values with 0 for NaN, and where those were, if anywhere. Text is held as objects."""
    cells = np.asarray(values)
    if cells.dtype.kind == "f" and (blank := np.isnan(cells)).any():
        return np.where(blank, 0.0, cells), np.asarray(blank)
    return cells.astype(object) if cells.dtype.kind == "U" else cells, None


def read_input(declared: Column, values: Array, axes: Axes, operation: Input) -> Figure:
    """An input as a figure. It may be blank if its declaration lets its cells be empty."""
    may_be_empty = not declared.required and not declared.default
    if isinstance(declared, Text):
        cells = values if axes else np.array(values.item() or "", dtype=object)
        blank = cells == "" if may_be_empty else None
    elif isinstance(declared, Flag):
        cells = values.astype(bool)
        blank = np.equal(values, np.array(None)) if may_be_empty else None
    else:
        cells = values.astype(float, copy=False)
        blank = np.isnan(cells) if may_be_empty else None
        cells = (
            cells if blank is None or declared.default is not None else np.where(blank, 0.0, cells)
        )
    blank = None if blank is None else np.asarray(blank)
    return Figure(cells, axes, operation, blank=blank, declared=declared)


def _source(values: ArrayLike, axes: Axes, operation: Source) -> Figure:
    cells, blank = split_blanks(values)
    if cells.shape != tuple(axis.size for axis in axes):
        raise TypeError(f"Values of shape {cells.shape} do not fit {axes}.")
    ordered = join_axes((axis,) for axis in axes)
    order = [axes.index(axis) for axis in ordered]
    blank = None if blank is None else blank.transpose(order)
    return Figure(cells.transpose(order), ordered, operation, blank=blank)


def constant(label: str, source: str, values: ArrayLike, *axes: Axis) -> Figure:
    """A table of the methodology, with its paragraph. Its dimensions are in the order given."""
    figure = _source(values, axes, Constant())
    kind = Number if figure.is_number else Flag if figure.is_flag else Text
    figure.declared = kind("", label, "", source=source)
    return figure


def keys_of(axis: Axis) -> Figure:
    """The keys of an axis that the methodology fixes, to find its rows in an input table."""
    return constant(axis.noun.capitalize(), "", np.array(axis.keys, dtype=object), axis)


def fixed(
    values: ArrayLike,
    *axes: Axis,
    explain: Callable[[Derivation, Position], Step | None] | None = None,
    rests_on: Sequence[Figure] = (),
) -> Figure:
    """Values worked out in numpy, such as a power flow's, for a rule to return. NaN is blank.

    `explain` adds a hand-written derivation of one cell, and gives its last step, or None if it
    has none. `rests_on` names figures that it was worked out from, for an explanation to show.

    `explain` must not refer to the run, which could then be freed only by a search for cycles.
    """
    return _source(values, axes, Fixed(explain, rests_on))
