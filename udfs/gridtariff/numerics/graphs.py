"""Rows that are joined to one another, as nodes are by branches. Each is known by its position."""

from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from gridtariff.numerics.arrays import Array


def adjacency(size: int, start: Array, end: Array) -> Any:
    """The sparse matrix that scipy's searches take, with a link from each start to its end."""
    ends = np.sort(start.astype(np.int64) << 32 | end).astype(np.int32)  # in order of start
    firsts = np.append(0, np.bincount(start, minlength=size).cumsum()).astype(np.int32)
    return csr_array((np.ones(len(start)), ends, firsts), shape=(size, size))


def islands(size: int, start: Array, end: Array) -> Array:
    """A number for each node, shared by the nodes that are connected to it."""
    return np.asarray(connected_components(adjacency(size, start, end), directed=False)[1])


def chain_ends(following: Array) -> Array:
    """Where each row leads in the end, given the next row of each or -1; -1 if its links loop."""
    last = np.where(following < 0, np.arange(len(following)), following)
    for _ in range(len(following).bit_length()):
        last = last[last]  # each pass doubles the number of links followed
    return np.where(following[last] < 0, last, -1)
