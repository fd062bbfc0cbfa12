"""Small operations on whole columns. A row is known by its position, and -1 is no row."""

from collections.abc import Collection, Iterable, Mapping
from itertools import count, repeat
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]

Columns = Mapping[str, Array]


def positions(names: Collection[str], keys: Iterable[str]) -> Array:
    """Where each name is among the keys, or -1. Of equal keys, the last is found."""
    place = dict(zip(_plain(keys), count())) if len(names) else {}
    return np.fromiter(map(place.get, _plain(names), repeat(-1)), np.intp, len(names))


def _plain(names: Iterable[str]) -> Iterable[str]:
    """A list is quicker to go through than an array."""
    return names.tolist() if isinstance(names, np.ndarray) else names


def take_rows(values: Array, rows: Array, otherwise: object = np.nan) -> Array:
    """The values at some positions, with `otherwise` for position -1."""
    return np.asarray(np.append(values, np.array([otherwise], dtype=values.dtype))[rows])


def look_up_numbers(values: Array, keys: Array, wanted: Array) -> Array:
    """The number at each wanted key, or NaN where there is none."""
    return take_rows(np.asarray(values, dtype=float), positions(wanted, keys))


def number_labels(labels: Iterable[object]) -> Array:
    """A number for each label, counting from 0 in order of first appearance."""
    seen: dict[object, int] = {}
    return np.array([seen.setdefault(label, len(seen)) for label in labels], dtype=np.intp)


def total_by(index: Array, values: Array, size: int) -> Array:
    """Real values added up by position, leaving out those whose position is -1."""
    return np.bincount(index + 1, values, size + 1)[1:].astype(float)


def members(index: Array, size: int) -> list[Array]:
    """For each position, the rows that have it, in order."""
    order = np.argsort(index, kind="stable")
    bounds = np.searchsorted(index[order], np.arange(size + 1))
    return [order[bounds[place] : bounds[place + 1]] for place in range(size)]


def fill_blanks(values: Array, otherwise: ArrayLike = 0.0) -> Array:
    """Numbers with something in place of blanks."""
    return np.where(np.isnan(values), otherwise, values)


def is_unset(flags: Array) -> Array:
    """Where a flag that may stay blank has done so."""
    return np.asarray(np.equal(flags, np.array(None)), dtype=bool)


def fill_blank_flags(flags: Array, otherwise: Array) -> Array:
    """Flags with something in place of blanks."""
    return np.where(is_unset(flags), otherwise, flags).astype(bool)


def split_cell(text: str) -> list[str]:
    """The distinct items of a cell that separates them with semicolons."""
    if ";" not in text:
        return [item] if (item := text.strip()) else []
    return list(dict.fromkeys(filter(None, map(str.strip, text.split(";")))))


def split_cells(cells: Array) -> list[tuple[int, str]]:
    """Each row and item in a column of such cells."""
    texts = enumerate(cells.tolist())
    return [(row, item) for row, text in texts if text for item in split_cell(text)]
