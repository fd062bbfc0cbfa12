"""Many power flows near one base case, solved together.

The network is linear, so only the nodes that draw current need be iterated. Each round finds the
currents that their voltages draw, then the voltages that those currents cause. A case that does
not settle is left for `newton`.
"""

from dataclasses import dataclass

import numpy as np

from gridtariff.lric.powerflow.controls import Controls, Settings
from gridtariff.lric.powerflow.response import Response
from gridtariff.schema import Array

_MOST_ROUNDS = 150
_FEWEST_ROUNDS = 8  # hardly any case settles sooner, and looking costs a third of a round
_SETTLED = 1e-11  # pu: the largest change of voltage in a round
_ROUNDING = 1e-13  # pu: no smaller change is asked for
_OF_CLEARANCE = 1e-4  # a change this small beside a ratio's clearance cannot alter its rounding


@dataclass(frozen=True, kw_only=True)
class Iterated:
    """Where each case ended, a row each, at the response's nodes."""

    voltage: Array
    currents: Array
    settled: Array


def iterate(
    response: Response,
    power: Array,
    voltage: Array,
    controls: Controls,
    settings: Settings | None,
    tolerance: float,
    *,
    until_rounded: bool = False,
) -> Iterated:
    """Solve for each row of injected power, leaving any settings where they come to rest.

    `voltage` is where to start, and `tolerance` is the mismatch of power that counts as solved.
    With `until_rounded`, a case also ends once it is plain which step each tap will be rounded to.
    """
    found = Iterated(
        voltage=np.empty_like(power),
        currents=np.empty_like(power),
        settled=np.zeros(len(power), dtype=bool),
    )
    least_move = np.clip(tolerance / np.abs(power).max(initial=1), _ROUNDING, _SETTLED)
    rows, moving_settings = np.arange(len(power)), settings
    voltage = np.broadcast_to(voltage, power.shape)
    for rounds_left in reversed(range(_MOST_ROUNDS)):
        currents = np.reciprocal(voltage)  # quicker than dividing
        currents *= power
        np.conj(currents, out=currents)
        if moving_settings:
            controls.add_currents(currents, moving_settings, voltage)
        before, voltage = voltage, response.voltages(currents)
        gap = moving_settings.adjust(controls.gaps(voltage)) if moving_settings else 0
        if rounds_left and _MOST_ROUNDS - rounds_left < _FEWEST_ROUNDS:
            continue
        move = np.maximum(gap, np.abs(voltage - before).max(axis=1, initial=0))
        enough = least_move
        if until_rounded and moving_settings:
            enough = np.maximum(enough, _OF_CLEARANCE * controls.clearance(moving_settings))
        moving = move > enough
        # Dropping rows copies the rest, so do it seldom.
        if rounds_left and np.count_nonzero(moving) > len(rows) / 3:
            continue
        found.voltage[rows], found.currents[rows] = voltage, currents
        found.settled[rows] = move <= enough
        if settings and moving_settings:
            settings.value[rows] = moving_settings.value
            moving_settings = moving_settings.only(moving)
        if not moving.any():
            break
        rows, power, voltage = rows[moving], power[moving], voltage[moving]
        response = response.only(moving)
    return found
