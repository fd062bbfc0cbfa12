"""Sparse triangular factors, for many right-hand sides at once.

SuperLU takes them one at a time. Here all the rows that wait only for rows already done are one
sparse product, and a network has few such levels.
"""

from itertools import pairwise
from typing import Any

import numpy as np
from scipy.sparse import diags, tril, triu

from gridtariff.schema import Array


class Triangles:
    """SuperLU's factors with each level's rows side by side.

    `row` is the new place of each equation, and `column` is that of each unknown.
    """

    def __init__(self, factors: Any) -> None:
        scale = 1 / factors.U.diagonal()
        lower, upper = tril(factors.L, -1), diags(scale) @ triu(factors.U, 1)
        # One set of levels serves both factors, whose patterns differ after pivoting.
        level = _find_levels(abs(lower) + abs(upper).T)
        order = np.argsort(level, kind="stable")
        place, self._scale = np.argsort(order), scale[order, None]
        self.row, self.column = place[factors.perm_r], place[factors.perm_c]
        levels = [slice(*ends) for ends in pairwise(np.append(0, np.bincount(level).cumsum()))]
        lower, upper = (factor.tocsr()[order][:, order] for factor in (lower, upper))
        self._forwards = [(rows, lower[rows]) for rows in levels[1:]]
        self._backwards = [(rows, upper[rows]) for rows in reversed(levels[:-1])]

    def substitute(self, values: Array) -> None:
        """Replace each column of right-hand sides with its solution."""
        for rows, entries in self._forwards:
            values[rows] -= entries @ values
        values *= self._scale
        for rows, entries in self._backwards:
            values[rows] -= entries @ values


def _find_levels(waits_for: Any) -> Array:
    """Return a level for each row that is above those of the columns in which it has entries."""
    later, earlier = waits_for.nonzero()
    level = np.zeros(waits_for.shape[0], dtype=np.intp)
    while (too_soon := level[later] <= level[earlier]).any():
        np.maximum.at(level, later[too_soon], level[earlier[too_soon]] + 1)
    return level
