"""Finding the cells and rows of a table that repeat earlier ones, among millions if need be."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from gridtariff.numerics.arrays import Array

_FEW = 5000  # rows, for which a set is quicker than a sort


def number_distinct(cells: Array) -> tuple[Array, Array]:
    """A code for each cell, with -1 for NaN, and the distinct cells in order of first appearance.

    Long runs of one text, such as a site's name beside its readings, are looked up once each.
    """
    sample = cells[:_FEW]
    if cells.dtype != object or len(cells) <= _FEW or np.mean(sample[1:] != sample[:-1]) > 0.1:
        return pd.factorize(cells)
    starts = np.flatnonzero(np.append(True, cells[1:] != cells[:-1]))
    codes, distinct = pd.factorize(cells[starts])
    return codes.repeat(np.diff(starts, append=len(cells))), distinct


def find_repeats(columns: Sequence[Array]) -> tuple[Array, Array]:
    """Each row that equals an earlier one in all these columns, and the first such row."""
    nothing = np.zeros(0, dtype=np.intp)
    count = len(columns[0]) if columns else 0
    if count <= _FEW:
        lists = [column.tolist() for column in columns]
        if len(set(lists[0] if len(lists) == 1 else zip(*lists, strict=True))) == count:
            return nothing, nothing
    keys = np.zeros(count, dtype=np.int64)
    for column in columns:
        if keys.max() > np.iinfo(np.int64).max // count - 1:
            keys = pd.factorize(keys)[0]
        codes, distinct = number_distinct(column)
        keys *= len(distinct) + 1  # a blank has the code -1
        keys += codes + 1
    ordered = keys if (keys[1:] > keys[:-1]).all() else np.sort(keys)
    if (ordered[1:] > ordered[:-1]).all():
        return nothing, nothing
    _, firsts, group = np.unique(keys, return_index=True, return_inverse=True)
    rows = np.flatnonzero(firsts[group] != np.arange(count))
    return rows, firsts[group[rows]]
