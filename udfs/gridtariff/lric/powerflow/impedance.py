"""The inverse of a group's admittance matrix: the voltages that injected currents cause."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import diags, tril, triu

from gridtariff.lric.powerflow.jacobian import sum_at
from gridtariff.lric.powerflow.network import Network
from gridtariff.numerics.arrays import members
from gridtariff.schema import Array

EVERY_NODE = slice(None)
_MOST_DENSE_NODES = 500  # up to here a whole inverse is quicker than repeated sparse solves
_SOLVED_TOGETHER = 48  # rows of that inverse: fresh memory for all at once costs more than it saves


class Impedance:
    """The voltages that injected currents cause, with slacks and dead nodes held still."""

    def __init__(self, network: Network, closed: Array, live: Array, ratio: Array) -> None:
        self.network, self._size, self._free = network, network.size, live & ~network.slack
        self.end_admittances = network.end_admittances(ratio)
        self._is_small = self._size <= _MOST_DENSE_NODES
        self.is_symmetric = not network.shifts_phase
        (row, column), value = network.entries, network.entry_values(ratio, closed)
        kept = value * (self._free[row] & self._free[column])
        kept[-self._size :] += ~self._free  # the last entries are the diagonal's
        self._factors, self._rank = network.pattern.factorise(kept), network.pattern.rank
        infeed = np.where(network.slack, network.slack_voltage, 0)
        driven = sum_at(row, -value * infeed[column], self._size) * self._free
        solved = self._factors.solve(driven[network.pattern.sequence])
        self.no_load_voltage: Array = infeed + solved[self._rank]

    def _solve_units(self, nodes: Array, transpose: str) -> Array:
        unit = np.zeros((len(nodes), self._size), dtype=complex)
        unit[np.arange(len(nodes)), self._rank[nodes]] = self._free[nodes]
        solved: Array = self._factors.solve(unit.T, transpose).T.take(self._rank, axis=1)
        return solved

    @cached_property
    def _dense(self) -> Array:
        """A row for each node at which a unit of current is injected."""
        dense, nodes = np.empty((self._size, self._size), dtype=complex), np.arange(self._size)
        for first in range(0, self._size, _SOLVED_TOGETHER):
            rows = slice(first, first + _SOLVED_TOGETHER)
            dense[rows] = self._solve_units(nodes[rows], "N")
        return dense

    @cached_property
    def _triangles(self) -> tuple["_Triangle", "_Triangle", Array]:
        upper = self._factors.U
        scale = 1 / upper.diagonal()
        return _Triangle(tril(self._factors.L, -1)), _Triangle(diags(scale) @ triu(upper, 1)), scale

    def transfer(self, sources: Array | slice, sinks: Array | slice) -> Callable[[Array], Array]:
        """Return a function from rows of currents at `sources` to rows of voltages at `sinks`."""
        if self._is_small:
            block = self._dense[sources][:, sinks]
            return lambda currents: currents @ block
        lower, upper, scale = self._triangles
        row, column = self._factors.perm_r[self._rank], self._factors.perm_c[self._rank]
        entering, held, leaving = row[sources], row[~self._free], column[sinks]

        def by_factors(currents: Array) -> Array:
            values = np.zeros((self._size, len(currents)), dtype=complex)
            values[entering] = currents.T
            values[held] = 0
            lower.substitute(values)
            values *= scale[:, None]
            upper.substitute(values)
            voltages: Array = values.take(leaving, axis=0).T
            return voltages

        return by_factors

    def voltages(self, sources: Array | slice, currents: Array) -> Array:
        """Return every node's voltage for each row of currents at `sources`.

        They are stored node by node, since flows gather whole nodes.
        """
        if self._is_small:
            voltage: Array = (self._dense[sources].T @ currents.T).T
        else:
            voltage = self.transfer(sources, EVERY_NODE)(currents)
        voltage += self.no_load_voltage
        return voltage

    def from_each(self, sources: Array) -> tuple[Array, Array]:
        """Return rows of every node's voltage for a unit of current, and each source's row."""
        if self._is_small:
            return self._dense, sources
        distinct = np.unique(sources)
        caused = self.transfer(distinct, EVERY_NODE)(np.eye(len(distinct)))
        return caused, distinct.searchsorted(sources)

    def at_each(self, sinks: Array) -> Array:
        """Return rows of one voltage for a unit of current at every node, in the same order.

        It is the same as `from_each` unless a branch shifts phase.
        """
        return self._dense.T if self._is_small else self._solve_units(np.unique(sinks), "T")


class _Triangle:
    """A triangular factor with ones on its diagonal, for many right-hand sides at once.

    SuperLU takes them one at a time. Here all the rows that wait only for rows already done are
    one sparse product, and a network has few such levels.
    """

    def __init__(self, off_diagonal: Any) -> None:
        matrix = off_diagonal.tocsr()
        row, column = matrix.nonzero()
        level = np.zeros(matrix.shape[0], dtype=np.intp)
        while (early := level[row] <= level[column]).any():
            np.maximum.at(level, row[early], level[column[early]] + 1)
        self._levels = [(rows, matrix[rows]) for rows in members(level, level.max() + 1)[1:]]

    def substitute(self, values: Array) -> None:
        """Replace each column of right-hand sides with its solution."""
        for rows, entries in self._levels:
            values[rows] -= entries @ values
