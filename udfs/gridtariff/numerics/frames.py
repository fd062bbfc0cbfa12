"""Between arrays and DataFrames, without the Series that pandas makes for each column on the way.

Those would take a quarter of a small study's run.
"""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from importlib import import_module
from typing import Any

import numpy as np
import pandas as pd

from gridtariff.numerics.arrays import Array

_Blocks = list[tuple[Array, Array]]  # the columns of one type, one to a row, and their positions


def frame(columns: Mapping[str, Any]) -> pd.DataFrame:
    """A DataFrame of copies of these columns, holding text as objects in pandas 2 and 3 alike."""
    arrays = [v if type(v) is np.ndarray else _as_array(v) for v in columns.values()]
    index = pd.RangeIndex(max([len(array) for array in arrays if array.ndim], default=0))
    if blocks := _gather_by_type(arrays, len(index)):
        return _join_blocks(blocks, index, _headings(tuple(columns)).view())
    copies = {
        name: pd.Series(array.astype(object), index, dtype=object, copy=False)
        if array.dtype.kind in "OU"
        else array.copy()
        for name, array in zip(columns, arrays, strict=True)
    }
    return pd.DataFrame(copies, index, copy=False)


def _as_array(values: Any) -> Array:
    is_text = isinstance(values, list) and values and isinstance(values[0], str)
    if not is_text and (array := np.asarray(values)).dtype.kind != "U":
        return array
    return np.array(values, dtype=object)


def _gather_by_type(arrays: list[Array], length: int) -> _Blocks:
    """No blocks if pandas has work to do, such as repeating a single value or converting dates."""
    places: dict[np.dtype[Any], list[int]] = {}
    for place, array in enumerate(arrays):
        kind = array.dtype.kind
        if array.shape != (length,) or kind not in "fibOU":
            return []
        places.setdefault(np.dtype(object) if kind == "U" else array.dtype, []).append(place)
    return [
        (np.array([arrays[place] for place in alike], dtype), np.array(alike, np.intp))
        for dtype, alike in places.items()
    ]


def _join_as_in_pandas_2(blocks: _Blocks, index: pd.Index, headings: pd.Index) -> pd.DataFrame:
    """What pandas 3 made public, by the names that it has from 2.1 to the last release of 2."""
    internals = import_module("pandas.core.internals")
    placement = import_module("pandas._libs.internals").BlockPlacement
    made = [internals.blocks.new_block_2d(cells, placement(places)) for cells, places in blocks]
    manager = internals.BlockManager(made, [headings, index], verify_integrity=False)
    table: pd.DataFrame = pd.DataFrame._from_mgr(manager, manager.axes)  # type: ignore[attr-defined]
    return table


_join_blocks = _join_as_in_pandas_2
if not pd.__version__.startswith("2."):
    _join_blocks = import_module("pandas.api.internals").create_dataframe_from_blocks


@lru_cache(maxsize=256)
def _headings(names: tuple[str, ...]) -> pd.Index:
    """pandas takes as long to index a small table's column names as to hold its cells."""
    return pd.Index(list(names))


def list_columns(table: pd.DataFrame) -> Iterator[tuple[str, Array]]:
    """Each column's heading and cells, which are the table's own and must not be changed."""
    # This is private to pandas, so we must do without it if it goes.
    read = getattr(table, "_get_column_array", lambda _place: None)
    for place, heading in enumerate(table.columns.tolist()):
        if type(cells := read(place)) is not np.ndarray:
            cells = table.iloc[:, place].to_numpy()
        yield str(heading), cells
