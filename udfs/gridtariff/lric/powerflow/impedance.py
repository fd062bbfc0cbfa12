"""The inverse of a group's admittance matrix: the voltages that injected currents cause."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from gridtariff.lric.powerflow.jacobian import sum_at
from gridtariff.lric.powerflow.network import Network
from gridtariff.lric.powerflow.triangles import Triangles
from gridtariff.schema import Array

_MOST_DENSE_NODES = 500  # up to here rows of the inverse are quicker than repeated sparse solves
_UNSOLVED = -1


class Impedance:
    """The voltages that injected currents cause, with slacks and dead nodes held still.

    No node may be among the `sources` twice.
    """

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
        # The rows of the inverse that have been needed so far, and each node's place among them.
        self._inverse_rows = np.empty((0, self._size), dtype=complex)
        self._place = np.full(self._size, _UNSOLVED)

    def _solve_units(self, nodes: Array, transpose: str) -> Array:
        """Return a row for each node: the voltages that a unit of current there causes.

        With `transpose` "T" instead of "N", it is that node's voltage for a unit at every node.
        """
        unit = np.zeros((len(nodes), self._size), dtype=complex)
        unit[np.arange(len(nodes)), self._rank[nodes]] = self._free[nodes]
        solved: Array = self._factors.solve(unit.T, transpose).T.take(self._rank, axis=1)
        return solved

    def _caused_by(self, sources: Array) -> Array:
        """Return every node's voltage for a unit of current at each source, and keep the rows."""
        if len(new := sources[self._place[sources] == _UNSOLVED]):
            self._place[new] = len(self._inverse_rows) + np.arange(len(new))
            self._inverse_rows = np.concatenate((self._inverse_rows, self._solve_units(new, "N")))
        return self._inverse_rows.take(self._place[sources], axis=0)

    @cached_property
    def _triangles(self) -> Triangles:
        return Triangles(self._factors)

    def transfer(self, sources: Array, sinks: Array | slice) -> Callable[[Array], Array]:
        """Return a function from rows of currents at `sources` to rows of voltages at `sinks`."""
        if self._is_small:
            block = self._caused_by(sources)[:, sinks]
            return lambda currents: currents @ block
        triangles = self._triangles
        row, column = triangles.row[self._rank], triangles.column[self._rank]
        entering, held, leaving = row[sources], row[~self._free], column[sinks]

        def by_factors(currents: Array) -> Array:
            values = np.zeros((self._size, len(currents)), dtype=complex)
            values[entering] = currents.T
            values[held] = 0
            triangles.substitute(values)
            voltages: Array = values.take(leaving, axis=0).T
            return voltages

        return by_factors

    def voltages(self, sources: Array, currents: Array) -> Array:
        """Return every node's voltage for each row of currents at `sources`.

        They are stored node by node, since flows gather whole nodes.
        """
        if self._is_small:
            voltage: Array = (self._caused_by(sources).T @ currents.T).T
        else:
            voltage = self.transfer(sources, slice(None))(currents)
        voltage += self.no_load_voltage
        return voltage

    def between(self, sources: Array, sinks: Array) -> Array:
        """Return a row for each sink of its voltage per unit of current at each source."""
        if self._is_small:
            return self._caused_by(sources).T.take(sinks, axis=0)
        # Solve for whichever are fewer.
        if len(sources) <= len(sinks):
            return self.transfer(sources, sinks)(np.eye(len(sources))).T
        if self.is_symmetric:
            return self.transfer(sinks, sources)(np.eye(len(sinks)))
        return self._solve_units(sinks, "T").take(sources, axis=1)
