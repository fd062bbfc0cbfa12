"""Reading a figure somewhere else: at a row found by its key, or at one place across."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from gridtariff.figures.axes import (
    Axes,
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
    SUM,
    WHOLE,
    Figure,
    Operand,
    Operation,
    as_cells,
    axes_of,
    is_text,
    read_blanks,
)
from gridtariff.figures.sources import Constant
from gridtariff.numerics.arrays import positions
from gridtariff.schema import Array

if TYPE_CHECKING:
    from gridtariff.figures.formulas import Wording, Writer
    from gridtariff.figures.tracing import Tracer

_MOST_ROWS = 2**20
_FEW_ROWS = 16  # of numbers, which are quicker to compare one by one than to hash

Keys: TypeAlias = Figure | tuple[Figure, ...]  # one column, or the columns of a longer key
Wanted: TypeAlias = "Operand | tuple[Operand, ...]"


@dataclass(frozen=True, eq=False)
class Matching:
    """The rows of a table whose keys equal what is wanted. Text must match in case too."""

    keys: tuple[Figure, ...]
    wanted: tuple[Operand, ...]

    @classmethod
    def of(cls, keys: Keys, wanted: Wanted) -> Matching:
        """Pair off the columns of a key with what is wanted of each."""
        keys = keys if isinstance(keys, tuple) else (keys,)
        wanted = wanted if isinstance(wanted, tuple) else (wanted,)
        if any(key.axes != keys[0].axes[:1] or not key.axes for key in keys):
            raise TypeError("Keys must be plain columns of one table.")
        for key, one in zip(keys, wanted, strict=True):
            is_text(key, one)
        read = [read_blanks(key, in_arithmetic=True) for key in keys]
        return cls(tuple(k for k in read if isinstance(k, Figure)), tuple(map(read_blanks, wanted)))

    @property
    def axis(self) -> Axis:
        return self.keys[0].axes[0]

    @property
    def wanted_axes(self) -> Axes:
        return join_axes(map(axes_of, self.wanted))

    def last_rows(self, wanted: Sequence[Operand]) -> Array:
        """The last row that has each of some keys, or -1. The answer must not be changed.

        Many sums match the same two columns, so a column of keys remembers what it was asked.
        A constant does not, since it outlives the run.
        """
        (key, *others), (one, *_) = self.keys, wanted
        if others or not isinstance(one, Figure) or isinstance(key.operation, Constant):
            return self._search(wanted)
        for cells, rows in key.matches:
            if cells is one.cells:
                return rows
        key.matches += ((one.cells, rows := self._search(wanted)),)
        return rows

    def find_groups(self) -> tuple[Array, Array, int]:
        """Number the keys of the rows and those wanted alike, and say how many numbers there are.

        A row that is not wanted may be -1, and a key that no row has always is.
        """
        among, (one, *others) = self, self.wanted
        if isinstance(one, Figure) and not others and len(one.axes) == 1:
            is_shorter = 0 < one.axes[0].size < self.axis.size
            among = Matching((one,), self.keys) if is_shorter else self  # to index fewer keys
        groups, found = among.last_rows(self.keys), among.last_rows(self.wanted)
        has_rows = np.zeros(among.axis.size + 1, dtype=bool)
        has_rows[groups] = True
        return groups, np.where(has_rows[found], found, -1), among.axis.size

    def _search(self, wanted: Sequence[Operand]) -> Array:
        axes = join_axes(map(axes_of, wanted))
        have = [key.cells for key in self.keys]
        want = [spread(as_cells(one), axes_of(one), axes) for one in wanted]
        if not self.axis.size:
            return np.full(want[0].shape, -1)
        if len(have) == 1 and _are_row_numbers(have[0]) and _are_row_numbers(want[0]):
            last = np.full(max(have[0].max(), want[0].max()) + 1, -1)
            np.maximum.at(last, have[0], np.arange(self.axis.size))
            return np.asarray(last[want[0]])
        if self.axis.size <= _FEW_ROWS and not any(map(is_text, self.keys)):
            same = np.logical_and.reduce(list(map(np.equal.outer, have, want)))
            from_end = same[::-1].argmax(axis=0)
            return np.where(same.any(axis=0), self.axis.size - 1 - from_end, -1)
        return positions(_as_keys(want), _as_keys(have)).reshape(want[0].shape)

    def rows(self, at: Position) -> Array:
        """The rows that match at one position."""
        wanted = (one.cell(at) if isinstance(one, Figure) else one for one in self.wanted)
        same = [key.cells == one for key, one in zip(self.keys, wanted, strict=True)]
        return np.flatnonzero(np.logical_and.reduce(same))

    def formula(self, keys: Writer, wanted: Writer) -> str:
        """1 where a row matches. MATCH and SUMIF would ignore case, and read wildcards."""
        return "*".join(
            f"EXACT({keys.text(key)},{wanted.text(one)})"
            if is_text(key)
            else f"({keys.text(key, SUM)}={wanted.text(one, SUM)})"
            for key, one in zip(self.keys, self.wanted, strict=True)
        )

    def words(self, wording: Wording) -> str:
        """Such as "whose Band is Residual band"."""
        pairs = zip(map(wording.text, self.keys), map(wording.text, self.wanted), strict=True)
        return " and ".join(
            f"with the same {key}" if key == one else f"whose {key} is {one}" for key, one in pairs
        )

    def reads(self) -> Iterator[tuple[Operand, Axis | None]]:
        """As `Operation.reads`."""
        yield from ((key, None if self.axis.across else self.axis) for key in self.keys)
        yield from ((one, None) for one in self.wanted)


def _are_row_numbers(cells: Array) -> bool:
    """Such keys, the commonest, can be found without hashing."""
    return (
        cells.dtype.kind == "i" and cells.size > 0 and 0 <= cells.min() <= cells.max() < _MOST_ROWS
    )


def _as_keys(columns: Sequence[Array]) -> list[str]:
    lists = [column.ravel().tolist() for column in columns]
    return lists[0] if len(lists) == 1 else list(zip(*lists, strict=True))  # type: ignore[arg-type]


@dataclass(frozen=True)
class _RowOf(Operation):
    matching: Matching
    own_cells = True

    def formula(self, figure: Figure, writer: Writer) -> str:
        axis = self.matching.axis
        if not axis.size:
            return "0"
        if axis.across:
            tests = (self.matching.formula(one, writer) for one in writer.each(axis))
            return f"MAX({','.join(f'{test}*{n}' for n, test in enumerate(tests, 1))})"
        down = writer.down(axis)
        rows = f"ROW({down.text(self.matching.keys[0])})"
        return f"SUMPRODUCT(MAX({self.matching.formula(down, writer)}*({rows}-MIN({rows})+1)))"

    def words(self, figure: Figure, wording: Wording) -> str:
        return f"the {self.matching.axis.noun} {self.matching.words(wording)}"

    def explain(self, figure: Figure, at: Position, tracer: Tracer) -> Operand:
        for one in self.matching.wanted:
            tracer.rest_on(one, at)
        return float(figure.cell(at))

    def reads(self, figure: Figure, along: Axis | None) -> Iterator[tuple[Operand, Axis | None]]:
        return self.matching.reads()

    def ranges(self, figure: Figure) -> tuple[Operand, ...]:
        return () if self.matching.axis.across else self.matching.keys[:1]


def row_of(wanted: Wanted, keys: Keys) -> Figure:
    """The row that has each wanted key, counting from 1, or 0 for none. Of several, the last."""
    matching = Matching.of(keys, wanted)
    rows = np.asarray(matching.last_rows(matching.wanted) + 1)
    return Figure(rows, matching.wanted_axes, _RowOf(matching), (*matching.keys, *matching.wanted))


@dataclass(frozen=True)
class _LookUp(Operation):
    axis: Axis

    def formula(self, figure: Figure, writer: Writer) -> str:
        table, row, otherwise = figure.operands
        if not self.axis.size:
            return writer.text(otherwise, WHOLE)
        number = writer.text(row, SUM)
        if self.axis.across:
            found = f"CHOOSE({number},{','.join(w.text(table) for w in writer.each(self.axis))})"
        else:
            found = f"INDEX({writer.down(self.axis).text(table)},{number})"
        return f"IF({number}=0,{writer.text(otherwise)},{found})"

    def words(self, figure: Figure, wording: Wording) -> str:
        table, row, _ = figure.operands
        return f"{wording.text(table, WHOLE)} of {wording.text(row, WHOLE)}"

    def explain(self, figure: Figure, at: Position, tracer: Tracer) -> Operand:
        table, row, otherwise = figure.operands
        assert isinstance(row, Figure)
        tracer.rest_on(row, at)
        if (position := int(row.cell(at)) - 1) < 0:
            return tracer.term(otherwise, at)
        if tracer.is_another_customer(self.axis, position):
            return tracer.unopened(figure, at, "")
        return tracer.term(table, {**at, self.axis: position})

    def ranges(self, figure: Figure) -> tuple[Operand, ...]:
        return () if self.axis.across else figure.operands[:1]


def look_up(
    table: Figure, row: Figure, *, along: Axis | None = None, otherwise: Operand | None = None
) -> Figure:
    """A figure's value at the rows that `row_of` found. Blanks stay blank.

    Row 0 gives `otherwise`, by default 0, FALSE or "". `along` is needed only if the rows are not
    those of the figure's first axis.
    """
    axis = along or main_axis(table.axes)
    if otherwise is None:
        otherwise = "" if is_text(table) else False if table.is_flag else 0
    axes = join_axes((row.axes, without(table.axes, axis)))
    index = align(row.cells.astype(int), row.axes, axes) - 1
    is_missing = index < 0

    def read(cells: Array, missing: Operand) -> Array:
        if not axis.size:
            return spread(as_cells(missing), axes_of(missing), axes)
        is_whole = cells.dtype.kind == "i" and isinstance(missing, int)  # so a row number stays one
        fallback: Any = missing if is_whole else align(as_cells(missing), axes_of(missing), axes)
        return np.where(is_missing, fallback, take_along(cells, table.axes, axis, index, axes))

    blank = None if table.blank is None else read(table.blank, False)
    operands = (table, read_blanks(row), read_blanks(otherwise))
    return Figure(read(table.cells, otherwise), axes, _LookUp(axis), operands, blank=blank)


@dataclass(frozen=True)
class _Pick(Operation):
    axis: Axis
    position: int
    on_ranges = True

    def formula(self, figure: Figure, writer: Writer) -> str:
        return writer.moved(self.axis, self.position).text(figure.operands[0], WHOLE)

    def words(self, figure: Figure, wording: Wording) -> str:
        return f"{wording.text(figure.operands[0], WHOLE)} ({self.axis.label(self.position)})"

    def explain(self, figure: Figure, at: Position, tracer: Tracer) -> Operand:
        return tracer.term(figure.operands[0], {**at, self.axis: self.position})


def pick(figure: Figure, axis: Axis, key: str) -> Figure:
    """A figure at one place on an axis that runs across, such as one network level."""
    if not axis.across:
        raise TypeError(f"The rows of {axis.name} may be sorted. Use look_up() and row_of().")
    position, dimension = list(axis.keys).index(key), figure.axes.index(axis)
    index: Any = (*[slice(None)] * dimension, position, ...)
    cells, blank = figure.cells[index], None if figure.blank is None else figure.blank[index]
    return Figure(cells, without(figure.axes, axis), _Pick(axis, position), (figure,), blank=blank)


@dataclass(frozen=True)
class _SideBySide(Operation):
    axis: Axis
    on_ranges = True

    def formula(self, figure: Figure, writer: Writer) -> str:
        return writer.text(figure.operands[writer.at[self.axis]], WHOLE)

    def words(self, figure: Figure, wording: Wording) -> str:
        parts = "; ".join(dict.fromkeys(map(wording.text, figure.operands)))
        return f"(by {self.axis.noun}: {parts})"

    def explain(self, figure: Figure, at: Position, tracer: Tracer) -> Operand:
        return tracer.term(figure.operands[at[self.axis]], at)


def side_by_side(axis: Axis, parts: Sequence[Operand]) -> Figure:
    """One figure from a part for each place on an axis that runs across. Blanks stay blank."""
    others = join_axes(map(axes_of, parts))
    if not axis.across or axis in others or len(parts) != axis.size:
        raise TypeError(f"Give one part for each {axis.noun}, on an axis that runs across.")
    axes = join_axes((others, (axis,)))

    def stack(arrays: Sequence[Array]) -> Array:
        whole = [
            spread(one, axes_of(part), others) for one, part in zip(arrays, parts, strict=True)
        ]
        return np.stack(whole, axes.index(axis))

    cells = [as_cells(part) for part in parts]
    blanks = [part.blank if isinstance(part, Figure) else None for part in parts]
    blank = None
    if any(one is not None for one in blanks):
        pairs = zip(blanks, cells, strict=True)
        blank = stack([np.full(c.shape, False) if b is None else b for b, c in pairs])
    return Figure(stack(cells), axes, _SideBySide(axis), tuple(parts), blank=blank)
