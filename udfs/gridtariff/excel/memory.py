"""What one Python keeps between calls from Excel, within a limit on its size."""

import sys
from collections import OrderedDict
from collections.abc import Callable, Collection, Container, Iterator, Mapping, MutableMapping
from typing import Any

import numpy as np
import pandas as pd

from gridtariff.figures import Figure
from gridtariff.figures.listings import Listing
from gridtariff.numerics.frames import list_columns
from gridtariff.schema import Column, Inputs, Model, Table

_SCALARS = {str, int, float, bool, type(None)}
# Declarations last as long as the program, and a listing only points to a run's figures.
_SHARED = (Column, Table, Model, Listing)
_FIGURES_PER_RULE = 3  # with the unnamed ones that it is made from
_BYTES_PER_NUMBER = 8
_BYTES_PER_OBJECT = 64  # a short string or a float, in an array of objects


def size_in_bytes(value: object, counted: Container[int] = ()) -> int:
    """An estimate, which leaves out any object whose id is among those `counted`."""
    total, waiting = 0, [value]
    seen: dict[int, object] = {}
    while waiting:
        item = waiting.pop()
        if id(item) in seen or id(item) in counted or isinstance(item, _SHARED):
            continue
        seen[id(item)] = item  # held, so that its id cannot be given to another
        if isinstance(item, np.ndarray):
            total += item.nbytes + (item.size * _BYTES_PER_OBJECT if item.dtype == object else 0)
        elif isinstance(item, Figure):
            total += item.cells.nbytes * _FIGURES_PER_RULE
        elif isinstance(item, pd.DataFrame):
            objects = sum(cells.dtype == object for _, cells in list_columns(item))
            total += item.size * _BYTES_PER_NUMBER + len(item) * objects * _BYTES_PER_OBJECT
        elif _SCALARS.issuperset(map(type, parts := _parts(item))):
            total += (1 + len(parts)) * _BYTES_PER_OBJECT
        else:
            total += sys.getsizeof(item)
            waiting.extend(parts)
    return total


def _parts(item: object) -> Collection[object]:
    if isinstance(item, list | tuple | set | frozenset):
        return item
    if isinstance(item, Inputs):  # those upstream are counted with their own models
        return [item.tables, item.worked_out]
    if isinstance(item, pd.Series):
        return [item.to_numpy()]
    if isinstance(item, Mapping):
        return item.values()
    return () if callable(item) else getattr(item, "__dict__", {}).values()


class BoundedCache(MutableMapping[str, Any]):
    """Forgets what was used longest ago. The newest entry is kept, however large.

    Sizes are in bytes, unless `measure` gives them in some other unit.
    """

    def __init__(self, most: int, measure: Callable[[Any], int] | None = None) -> None:
        self.most, self.measure = most, measure
        self.size = 0
        self._entries: OrderedDict[str, tuple[Any, int]] = OrderedDict()
        self._held: set[int] = set()  # the ids of the values, which others may refer to

    def __getitem__(self, key: str) -> Any:
        self._entries.move_to_end(key)
        return self._entries[key][0]

    def __setitem__(self, key: str, value: Any) -> None:
        self.pop(key, None)
        size = self.measure(value) if self.measure else size_in_bytes(value, self._held)
        self._entries[key] = value, size
        self._held.add(id(value))
        self.size += size
        while self.size > self.most and len(self) > 1:
            del self[next(iter(self))]

    def __delitem__(self, key: str) -> None:
        value, size = self._entries.pop(key)
        self._held.discard(id(value))
        self.size -= size

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)


# Apart, so that the results of many small edits do not push out the power flows.
CACHE = BoundedCache(384 * 2**20)  # tables as read and checked; the answers of models and stages
# These two are by workbook and status.
RESULTS = BoundedCache(16_000_000, lambda shown: shown.cells)  # what GT_TABLE shows
NETWORKS = BoundedCache(8, lambda _tables: 1)  # the cells that a network's status stands for
