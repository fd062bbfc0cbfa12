"""Figures made from many cells: sums, extremes and percentiles, of all rows or of matching ones."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from gridtariff.figures.arithmetic import ratio
from gridtariff.figures.axes import (
    Axis,
    Position,
    align,
    join_axes,
    main_axis,
    spread,
    take_along,
    without,
)
from gridtariff.figures.figure import (
    PRODUCT,
    WHOLE,
    Cellwise,
    Figure,
    Operand,
    Operation,
    as_cells,
    axes_of,
    read_blanks,
)
from gridtariff.figures.lookups import Keys, Matching, Wanted
from gridtariff.schema import Array

if TYPE_CHECKING:
    from gridtariff.figures.formulas import Wording, Writer
    from gridtariff.figures.tracing import Tracer


@dataclass(frozen=True)
class _Kind:
    """A way of making one value from many. Of none, it gives 0."""

    function: str
    noun: str
    combine: np.ufunc
    start: float  # changes nothing when combined

    @property
    def of_cells(self) -> Cellwise:
        excel, words = f"{self.function}({{all}})", f"the {self.noun} of ({{all}})"
        return Cellwise(
            excel, words, lambda *cells: self.combine.reduce(np.broadcast_arrays(*cells))
        )


_TOTAL = _Kind("SUM", "sum", np.add, 0.0)
_LOWEST = _Kind("MIN", "lowest", np.minimum, 1e300)
_HIGHEST = _Kind("MAX", "highest", np.maximum, -1e300)


@dataclass(frozen=True)
class _Gathering(Operation):
    kind: _Kind
    axis: Axis
    matching: Matching | None = None
    itemised: bool = False
    listed: bool = True
    beside: Sequence[Figure] = ()

    def formula(self, figure: Figure, writer: Writer) -> str:
        values, function = figure.operands[0], self.kind.function
        if not self.axis.size:
            return "0"
        if self.axis.across:
            return f"{function}({','.join(one.text(values) for one in writer.each(self.axis))})"
        down = writer.down(self.axis)
        if self.matching is None:
            if down.has_cells(values):
                return f"{function}({down.text(values)})"
            whole = down.text(values)
            return f"SUMPRODUCT({whole if self.kind is _TOTAL else f'{function}({whole})'})"
        matches = self.matching.formula(down, writer)
        counted = f"{matches}*{down.text(values, PRODUCT + 1)}"
        if self.kind is _TOTAL:
            return f"SUMPRODUCT({counted})"
        # Excel 2016 has no MINIFS, so the other rows are put out of reach.
        extreme = f"SUMPRODUCT({function}({counted}+(1-{matches})*{self.kind.start:G}))"
        return f"IF(SUMPRODUCT({matches}*1)=0,0,{extreme})"

    def words(self, figure: Figure, wording: Wording) -> str:
        rows = f"every {self.axis.noun} {self.matching.words(wording) if self.matching else ''}"
        return (
            f"the {self.kind.noun} of {wording.text(figure.operands[0], WHOLE)} over {rows.strip()}"
        )

    def explain(self, figure: Figure, at: Position, tracer: Tracer) -> Operand:
        values = figure.operands[0]
        assert isinstance(values, Figure)
        rows = self.matching.rows(at) if self.matching else np.arange(self.axis.size)
        for wanted in self.matching.wanted if self.matching else ():
            tracer.rest_on(wanted, at)
        if self.axis.across or self.itemised:
            return self._of_terms(
                [tracer.term(values, {**at, self.axis: n}) for n in rows.tolist()]
            )
        if self.kind is _TOTAL and not self.beside:
            rows = rows[_column(values.cells, values, self.axis, at)[rows] != 0]
        if not len(rows) or not self.listed or not tracer.may_list(self.axis):
            which = "that it covers" if self.matching else "in the study"
            how = f"The {self.kind.noun} over every {self.axis.noun} {which}."
            return tracer.unopened(figure, at, how)
        return _gather(self.kind, tracer.list_parts(values, at, self.axis, rows, self.beside), None)

    def _of_terms(self, terms: list[Operand]) -> Operand:
        if self.kind is _TOTAL:
            terms = [term for term in terms if isinstance(term, Figure) or term]
        if len(terms) < 2:
            return terms[0] if terms else 0.0
        found = self.kind.of_cells(*terms)
        return found if any(isinstance(term, Figure) for term in terms) else float(found.value)

    def reads(self, figure: Figure, along: Axis | None) -> Iterator[tuple[Operand, Axis | None]]:
        yield figure.operands[0], None if self.axis.across else self.axis
        yield from self.matching.reads() if self.matching else ()


def _column(cells: Array, figure: Figure, axis: Axis, at: Position) -> Array:
    return cells[tuple(slice(None) if one is axis else at[one] for one in figure.axes)]


def _as_numbers(values: Operand, axis: Axis) -> Figure:
    """Numbers with no blanks, since Excel's SUM, MIN and MAX skip flags and blanks."""
    assert isinstance(values, Figure)
    if not axis.across and (values.is_flag or (values.blank is not None and values.is_source)):
        return values * 1
    filled = read_blanks(values, as_number=True)
    assert isinstance(filled, Figure)
    return filled


def _gather(kind: _Kind, values: Operand, over: Axis | None, listed: bool = True) -> Figure:
    axis = over or main_axis(axes_of(values))
    numbers = _as_numbers(values, axis)
    start = kind.start if axis.size else 0.0
    cells = kind.combine.reduce(numbers.cells, numbers.axes.index(axis), float, initial=start)
    return Figure(
        np.asarray(cells),
        without(numbers.axes, axis),
        _Gathering(kind, axis, listed=listed),
        (numbers,),
    )


def total(*figures: Operand, over: Axis | None = None, listed: bool = True) -> Figure:
    """Add up the rows of each figure, or its cells `over` another axis, and add the answers.

    A figure with no axes is added as it is. An explanation lists the rows, if they are `listed`.
    """
    sums = [_gather(_TOTAL, one, over, listed) if axes_of(one) else one for one in figures]
    if len(sums) == 1 and axes_of(figures[0]):
        assert isinstance(sums[0], Figure)
        return sums[0]
    return _TOTAL.of_cells(*sums or (0,))


def lowest(figure: Figure, *, over: Axis | None = None) -> Figure:
    """The lowest of a figure's rows, or of its cells `over` another axis."""
    return _gather(_LOWEST, figure, over)


def highest(figure: Figure, *, over: Axis | None = None) -> Figure:
    """The highest of a figure's rows, or of its cells `over` another axis."""
    return _gather(_HIGHEST, figure, over)


def _gather_where(kind: _Kind, values: Figure, keys: Keys, wanted: Wanted, **shown: Any) -> Figure:
    matching = Matching.of(keys, wanted)
    axis = matching.axis
    if axis.across or values.axes[:1] != (axis,):
        raise TypeError("The values and the keys must be rows of one table.")
    numbers = read_blanks(values, as_number=True, in_arithmetic=True)
    groups, found, count = matching.find_groups()
    # One more row, of zeros in the end, serves for group -1.
    gathered = np.full((count + 1, *values.cells.shape[1:]), kind.start)
    columns = gathered.reshape(count + 1, -1).T
    given = values.cells.astype(float, copy=False).reshape(axis.size, len(columns)).T
    for column, numbers_given in zip(columns, given, strict=True):  # numpy is slow on them together
        kind.combine.at(column, groups, numbers_given)
    gathered[-1] = 0.0
    axes = join_axes((matching.wanted_axes, values.axes[1:]))
    cells = take_along(gathered, values.axes, axis, align(found, matching.wanted_axes, axes), axes)
    operands = (numbers, *matching.keys, *matching.wanted)
    return Figure(cells, axes, _Gathering(kind, axis, matching, **shown), operands)


def total_where(
    values: Figure,
    keys: Keys,
    wanted: Wanted,
    *,
    itemised: bool = False,
    listed: bool = True,
    beside: Sequence[Figure] = (),
) -> Figure:
    """For each wanted key, add up the rows that have it.

    An explanation lists those rows in a table, unless they are other customers'. With `itemised`
    it derives each in full, which suits a few rows that belong to whoever is asking. `beside` gives
    the table more columns, and it then keeps the rows that add nothing.
    """
    return _gather_where(
        _TOTAL, values, keys, wanted, itemised=itemised, listed=listed, beside=beside
    )


def lowest_where(values: Figure, keys: Keys, wanted: Wanted, *, itemised: bool = False) -> Figure:
    """For each wanted key, the lowest of the rows that have it, or 0 if none has."""
    return _gather_where(_LOWEST, values, keys, wanted, itemised=itemised)


def highest_where(values: Figure, keys: Keys, wanted: Wanted, *, itemised: bool = False) -> Figure:
    """For each wanted key, the highest of the rows that have it, or 0 if none has."""
    return _gather_where(_HIGHEST, values, keys, wanted, itemised=itemised)


@dataclass(frozen=True, eq=False)
class _Average(Operation):
    """Its one operand is the quotient of two sums, which an explanation shows in one table."""

    values: Figure
    weights: Figure
    matching: Matching
    beside: Sequence[Figure]

    def formula(self, figure: Figure, writer: Writer) -> str:
        return writer.text(figure.operands[0], WHOLE)

    def words(self, figure: Figure, wording: Wording) -> str:
        rows = f"every {self.matching.axis.noun} {self.matching.words(wording)}"
        values, weights = wording.text(self.values, WHOLE), wording.text(self.weights, WHOLE)
        return f"the average of {values} over {rows}, weighted by {weights}"

    def explain(self, figure: Figure, at: Position, tracer: Tracer) -> Operand:
        axis, rows = self.matching.axis, self.matching.rows(at)
        rows = rows[_column(self.weights.cells, self.weights, axis, at)[rows] != 0]
        if not len(rows) or not tracer.may_list(axis):
            return tracer.unopened(figure, at, f"Over every {axis.noun} that it covers.")
        product = tracer.list_parts(self.weights * self.values, at, axis, rows, self.beside)
        assert isinstance(product, Figure)
        return total(product) / total(product.operands[0])


def average_where(
    values: Figure, weights: Figure, keys: Keys, wanted: Wanted, *, beside: Sequence[Figure] = ()
) -> Figure:
    """For each wanted key, the weighted average of the rows that have it; 0 if they weigh nothing.

    `beside` gives more columns to an explanation's table of those rows.
    """
    mean = ratio(total_where(weights * values, keys, wanted), total_where(weights, keys, wanted))
    operation = _Average(values, weights, Matching.of(keys, wanted), beside)
    return Figure(mean.cells, mean.axes, operation, (mean,))


class _Percentile(Operation):
    writes_blanks = True

    def formula(self, figure: Figure, writer: Writer) -> str:
        values, share = figure.operands
        column = writer.down(axes_of(values)[0]).text(values)
        return f'IF(COUNT({column})=0,"",PERCENTILE({column},{writer.text(share)}))'

    def words(self, figure: Figure, wording: Wording) -> str:
        return "the percentile of ({}) at {}".format(*map(wording.text, figure.operands))

    def explain(self, figure: Figure, at: Position, tracer: Tracer) -> Operand:
        values, share = figure.operands
        assert isinstance(values, Figure)
        axis = values.axes[0]
        column = _column(values.value, values, axis, at)
        rows = np.argsort(column, kind="stable")[: np.count_nonzero(~np.isnan(column))]
        if not len(rows) or not tracer.may_list(axis):
            tracer.rest_on(share, at)
            return tracer.unopened(figure, at, "")
        listed = tracer.list_parts(values, at, axis, rows)
        assert isinstance(listed, Figure)
        return percentile(listed, tracer.term(share, at))

    def ranges(self, figure: Figure) -> tuple[Operand, ...]:
        return figure.operands[:1]


def percentile(values: Figure, share: Operand) -> Figure:
    """Excel's PERCENTILE.INC of the rows that are not blank. It is blank if they all are."""
    axes = values.axes[1:]
    columns = np.moveaxis(values.value, 0, -1)
    shares = spread(as_cells(share), axes_of(share), axes)
    cells, blank = np.zeros(shares.shape), np.full(shares.shape, True)
    for index in np.ndindex(shares.shape):
        if len(given := columns[index][~np.isnan(columns[index])]):
            cells[index], blank[index] = np.quantile(given, shares[index]), False
    return Figure(cells, axes, _Percentile(), (values, read_blanks(share)), blank=blank)
