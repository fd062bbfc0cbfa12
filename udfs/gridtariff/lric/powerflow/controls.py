"""Generators and taps that hold voltages, in many cases at once.

Either kind is a setting between two limits, a reactive output or a ratio, which moves until its
node is at target or it reaches a limit. Settings have the generators first, then the tap groups.
"""

from dataclasses import dataclass, fields

import numpy as np
from scipy.sparse import csc_matrix

from gridtariff.lric.powerflow.base_case import BaseCase
from gridtariff.lric.powerflow.network import Network
from gridtariff.lric.powerflow.response import CurrentSets, Response
from gridtariff.lric.powerflow.stacks import matrix_times
from gridtariff.lric.powerflow.taps import nearest_tap
from gridtariff.schema import Array

_LOT_CELLS = 1_000_000  # cases, times controls, times the nodes that draw current
_LEAST_HOLD = 0.02  # pu of voltage per unit of ratio: below it a tap hardly moves its own node


@dataclass(kw_only=True)
class Settings:
    """Where every control stands, with a row for each case."""

    value: Array
    lowest: Array  # this and the next are equal for a control that cannot move
    highest: Array
    slope: Array  # how much of each control's gap is closed by a unit rise in each setting
    free: Array
    inverse: Array  # of the slopes among the free controls
    carrying: Array  # which of the regulating transformers are in service

    def only(self, rows: Array) -> "Settings":
        """Return the settings in some of the cases."""
        return Settings(**{field.name: getattr(self, field.name)[rows] for field in fields(self)})

    def adjust(self, gap: Array) -> Array:
        """Step towards the targets, and return each case's largest gap that is not at a limit.

        A gap is positive where it calls for a higher setting.
        """
        free = np.where(gap > 0, self.value < self.highest, self.value > self.lowest)
        gap = gap * free
        if free.any():
            if (changed := (free != self.free).any(axis=1)).any():
                self.free, self.inverse[changed] = free, _invert(self.slope[changed], free[changed])
            moved = self.value + matrix_times(self.inverse, gap)
            self.value = np.clip(moved, self.lowest, self.highest)
        largest: Array = np.abs(gap).max(axis=1)
        return largest


def _invert(slope: Array, free: Array) -> Array:
    both_free = free[:, :, None] & free[:, None, :]
    return np.linalg.inv(np.where(both_free, slope, np.eye(free.shape[1])))


class Controls:
    """The controls of one base case, as currents into its network at `nodes`."""

    def __init__(self, network: Network, base: BaseCase, loaded: Array, regulate: bool) -> None:
        self._base, self._taps = base, network.changers if regulate else network.changers.none()
        taps, self._pv = self._taps, np.flatnonzero(np.isfinite(base.demand.target))
        ends = np.append(network.from_node[taps.branch], network.to_node[taps.branch])
        held = np.append(self._pv, taps.node)
        self.count, self.regulates = len(held), len(taps.node) > 0
        self.nodes = np.flatnonzero(np.bincount(np.concatenate((loaded, held, ends))))
        self._held = self.nodes.searchsorted(held)
        self._from, to = self.nodes.searchsorted(ends).reshape(2, -1)
        self._target = np.append(base.demand.target[self._pv], taps.target)
        self._sign = np.append(np.ones(len(self._pv)), -taps.direction)
        self._of_branch = len(self._pv) + taps.group
        if self.regulates:
            # A ratio appears in its branch's first three entries: from-from, from-to and to-from.
            self._ratio = base.state.ratio[taps.branch]
            self._entries = np.array(network.admittances(base.state.ratio))[:3, taps.branch].ravel()
            self._rows = np.concatenate((self._from, self._from, to))
            self._columns = np.concatenate((self._from, to, self._from))
            places = (self._rows, np.arange(len(self._rows) + 1))
            shape = (len(self.nodes), len(self._rows))
            self._into_nodes = csc_matrix((self._entries, *places), shape)

    def lots(self, cases: int) -> list[slice]:
        """Split some cases into lots that bound the memory used."""
        size = max(1, _LOT_CELLS // max(1, (1 + self.count) * len(self.nodes)))
        return [slice(first, first + size) for first in range(0, cases, size)]

    def start(self, response: Response, closed: Array, live: Array) -> tuple[Settings, Array]:
        """Return the base case's settings for each case, and the cases that can be trusted.

        In those, every control moves its own node the right way, alone and with the others holding
        theirs. Otherwise there may be several answers, and only a full solve chooses among them.
        """
        taps, pv, demand = self._taps, self._pv, self._base.demand
        alive = live[:, self.nodes]
        carrying = self._working(closed, live)
        movable = alive[:, self._held]
        movable[:, len(pv) :] = carrying @ (taps.group[:, None] == np.arange(len(taps.node)))
        carrying &= alive[:, self._from]
        lowest = np.append(demand.q_min[pv], taps.lowest)
        highest = np.append(demand.q_max[pv], taps.highest)
        value = np.append(self._base.control_output[pv], taps.lowest)
        in_base = self._base.state.closed[taps.branch]
        value[self._of_branch[in_base]] = self._base.state.ratio[taps.branch[in_base]]
        value = np.tile(np.clip(value, lowest, highest), (len(live), 1))
        value[:, : len(pv)] *= live[:, pv]
        slope = self._slopes(response, carrying)
        least = np.append(np.zeros(len(pv)), np.full(len(taps.node), _LEAST_HOLD))
        holds = movable & (slope.diagonal(axis1=1, axis2=2) > least)
        inverse = _invert(slope, holds)
        trusted = ((holds == movable) & (inverse.diagonal(axis1=1, axis2=2) > 0)).all(axis=1)
        holds &= trusted[:, None]
        settings = Settings(
            value=value,
            lowest=np.where(holds, lowest, value),
            highest=np.where(holds, highest, value),
            slope=slope,
            free=holds,
            inverse=inverse,
            carrying=carrying,
        )
        return settings, trusted

    def _working(self, closed: Array, live: Array) -> Array:
        taps = self._taps
        working: Array = closed[:, taps.branch] & live[:, taps.node[taps.group]]
        return working

    def _slopes(self, response: Response, carrying: Array) -> Array:
        """Return how much of each gap a unit rise in each setting closes, in each case.

        That is to first order, at the base case's voltages and with the loads' currents fixed.
        """
        state, count = self._base.state, len(self._pv)
        voltage = np.where(state.live, state.voltage, 1)[self.nodes]
        control, at = np.arange(count), self._held[:count]
        amount = -1j / np.conj(voltage[at])
        is_flowing = np.ones((len(carrying), count), dtype=bool)
        if self.regulates:
            # The from-from entry goes as 1 / ratio squared, and the other two as 1 / ratio.
            per_ratio = [[2], [1], [1]] * self._entries.reshape(3, -1) / self._ratio
            control = np.append(control, np.tile(self._of_branch, 3))
            at = np.append(at, self._rows)
            amount = np.append(amount, per_ratio.ravel() * voltage[self._columns])
            is_flowing = np.hstack((is_flowing, np.tile(carrying, 3)))
        sets = CurrentSets(
            count=self.count, of_set=control, at=at, amount=amount, is_flowing=is_flowing
        )
        changes = response.changes(sets, self._held)
        changes *= self._sign * np.conj(voltage[self._held]) / np.abs(voltage[self._held])
        return changes.real.swapaxes(1, 2).copy()

    def add_currents(self, currents: Array, settings: Settings, voltage: Array) -> None:
        """Add the currents into `nodes` that stand for the controls at these settings."""
        if self.regulates:
            # A ratio divides the from-from entry twice and the others once. The currents make up
            # for the share of each entry that is lost by leaving the base case's ratio.
            kept = self._ratio / settings.value.take(self._of_branch, axis=1)
            lost = (1 - kept) * settings.carrying
            driving = voltage.take(self._columns, axis=1)
            driving *= np.hstack((lost * (1 + kept), lost, lost))
            currents += (self._into_nodes @ driving.T).T
        if count := len(self._pv):
            at = self._held[:count]
            currents[:, at] += np.conj(1j * settings.value[:, :count] / voltage[:, at])

    def gaps(self, voltage: Array) -> Array:
        """Return how far each control's node is from target; positive for a higher setting."""
        gap: Array = self._sign * (self._target - np.abs(voltage.take(self._held, axis=1)))
        return gap

    def clearance(self, settings: Settings) -> Array:
        """Return the least change of any ratio that would alter its rounding, in each case.

        It is 0 if a group has no steps, since that group's ratio is kept as it is found.
        """
        taps, ratio = self._taps, settings.value[:, len(self._pv) :]
        off_step = np.abs(ratio - nearest_tap(ratio, taps.lowest, taps.step))
        least: Array = (taps.step / 2 - off_step).min(axis=1)
        return least

    def round_taps(self, settings: Settings) -> None:
        """Fix every tap group at its nearest step."""
        taps, groups = self._taps, np.s_[:, len(self._pv) :]
        rounded = nearest_tap(settings.value[groups], taps.lowest, taps.step)
        settings.value[groups] = settings.lowest[groups] = settings.highest[groups] = rounded

    def ratios(self, settings: Settings) -> Array:
        """Return every branch's ratio in each case, or the base case's if no tap regulates."""
        if not self.regulates:
            return self._base.state.ratio
        ratio = np.tile(self._base.state.ratio[:, None], len(settings.value)).T
        moved = settings.value[:, self._of_branch]
        ratio[:, self._taps.branch] = np.where(settings.carrying, moved, self._ratio)
        return ratio

    def outputs(self, settings: Settings) -> tuple[Array, Array]:
        """Return the generators' nodes, and their reactive power in each case."""
        return self._pv, settings.value[:, : len(self._pv)]
