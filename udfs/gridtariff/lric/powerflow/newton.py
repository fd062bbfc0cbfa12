"""The full AC power flow, by Newton-Raphson (2.7(b))."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from gridtariff.lric.powerflow.impedance import Impedance
from gridtariff.lric.powerflow.jacobian import Jacobian, power_terms, sum_at
from gridtariff.lric.powerflow.network import Demand, Network, State, UnphysicalError
from gridtariff.lric.powerflow.patterns import NotConvergedError
from gridtariff.lric.powerflow.taps import Regulator
from gridtariff.lric.schema.inputs import HIGHEST_PU
from gridtariff.schema import Array

NEAR_COLLAPSE_PU = 0.8
COLLAPSED_PU = 0.25  # any solution down here is not one that a network could run at
_MOST_STEPS = 25  # between one change of controls and the next
_MOST_CONTROL_CHANGES = 60
_NEARLY_SOLVED = 1e-4  # a mismatch at which voltages can be trusted to release a control
_BRISK = 0.02  # while a step cuts the mismatch to this share, its factors serve for the next
_LONGEST_STEP = 0.3  # in radians, or the logarithm of a magnitude
_LIMIT_TOLERANCE = 1e-8


def solve_from_any(starts: Iterable[State], solve_from: Callable[[State], State]) -> State:
    """Try each starting point until one gives normal voltages; failing that, keep the highest.

    The equations also have solutions at low voltage and high current, at which no network runs.
    A poor start can reach one of those. A solution with a voltage above HIGHEST_PU is refused.
    """
    found, too_high = [], []
    for start in starts:
        with suppress(NotConvergedError):
            state = solve_from(start)
            if np.abs(state.voltage).max().round(6) > HIGHEST_PU:
                too_high.append(state)
                continue
            found.append(state)
            if lowest_voltage(state) >= NEAR_COLLAPSE_PU:
                break
    if not found:
        raise UnphysicalError(too_high[0]) if too_high else NotConvergedError
    return max(found, key=lowest_voltage)


def lowest_voltage(state: State) -> float:
    """Return the lowest voltage at a live node."""
    return float(np.abs(state.voltage[state.live]).min())


def cold_starts(network: Network, closed: Array, live: Array, ratio: Array) -> Iterator[State]:
    """Yield a flat start, then the unloaded network, which suits ratios far from 1.

    With phase shifts, the flat start takes its angles from the unloaded network.
    """

    def unloaded() -> Array:
        return Impedance(network, closed, live, ratio).no_load_voltage

    voltage, no_limits = network.flat_voltage(live), np.zeros(network.size, dtype=int)
    if network.shifts_phase:
        with suppress(NotConvergedError):
            voltage = voltage * np.exp(1j * np.angle(unloaded()))
    flat = State(closed=closed, live=live, voltage=voltage, ratio=ratio, q_limit=no_limits)
    yield flat
    with suppress(NotConvergedError):
        yield replace(flat, voltage=unloaded())


def solve(
    jacobian: Jacobian,
    demand: Demand,
    start: State,
    regulate: bool = False,
    approach: Callable[[State], State] = lambda state: state,
) -> State:
    """Solve from a starting point, moving the taps if asked. Raises NotConvergedError.

    Rounding the taps upsets the solution. `approach` may then give a better point to go on from.
    """
    regulator = Regulator(jacobian.network, start, regulate)
    state = _settle(jacobian, demand, start, regulator)
    if not regulator.round():
        return state
    rounded = replace(state, ratio=regulator.applied(state.ratio))
    return _settle(jacobian, demand, approach(rounded), regulator)


@np.errstate(all="ignore")  # overflow is one of the ways of not converging
def _settle(jacobian: Jacobian, demand: Demand, state: State, regulator: Regulator) -> State:
    """Iterate until the equations hold and no control wants to go to or leave a limit."""
    network, size = jacobian.network, jacobian.network.size
    has_pv, steps, changes = np.isfinite(demand.target).any(), 0, 0
    find_step, previous = None, np.inf
    while steps <= _MOST_STEPS and changes <= _MOST_CONTROL_CHANGES:
        if steps == 0:  # the controls have changed
            state = _at_targets(state, demand)
            unknown = unknowns(network, demand, state, regulator.free)
            scheduled = state.scheduled(demand)
        state = replace(state, ratio=regulator.applied(state.ratio))
        terms = power_terms(network, state)
        power = sum_at(network.entries[0], terms, size)
        shortfall = scheduled - power
        errors = (shortfall.real, shortfall.imag, -regulator.error(state.voltage))
        mismatch = np.concatenate(errors) * unknown
        worst = np.abs(mismatch).max()
        if worst < _NEARLY_SOLVED:
            limits = _reactive_limits(demand, state, power) if has_pv else state.q_limit
            if (limits != state.q_limit).any() or regulator.release(state.voltage):
                state, steps, changes = replace(state, q_limit=limits), 0, changes + 1
                continue
            if worst < network.tolerance:
                return state
        if find_step is None or steps == 0 or worst > previous * _BRISK:
            find_step = jacobian.factorise(state, terms, unknown)
        step, previous = find_step(mismatch) * unknown, worst
        step /= max(1, np.abs(step[: 2 * size]).max() / _LONGEST_STEP)
        if not regulator.move(step[2 * size :]):
            steps, changes = 0, changes + 1
            continue
        voltage = state.voltage * np.exp(step[size : 2 * size] + 1j * step[:size])
        if not (np.abs(voltage[state.live]) > COLLAPSED_PU).all():
            break
        state, steps = replace(state, voltage=voltage), steps + 1
    raise NotConvergedError


def unknowns(network: Network, demand: Demand, state: State, free_taps: Array) -> Array:
    """Which of the Jacobian's variables may move: no slack's, nor a PV node's magnitude."""
    angle = state.live & ~network.slack
    return np.concatenate((angle, angle & ~state.controlling(demand), free_taps))


def _at_targets(state: State, demand: Demand) -> State:
    held = state.controlling(demand)
    if not held.any():
        return state
    voltage = state.voltage.copy()
    voltage[held] *= demand.target[held] / np.abs(voltage[held])
    return replace(state, voltage=voltage)


def _reactive_limits(demand: Demand, state: State, power: Array) -> Array:
    """The limit that each node's voltage control belongs at, given the injections that it needs.

    Control stops at a limit that it would pass, and resumes once the voltage is past its target.
    """
    output = (power - demand.injection).imag
    over, under = output - demand.q_max, demand.q_min - output
    passed = np.where(over > _LIMIT_TOLERANCE, 1, np.where(under > _LIMIT_TOLERANCE, -1, 0))
    resumes = state.q_limit * (np.abs(state.voltage) - demand.target) > _LIMIT_TOLERANCE
    return np.where(state.controlling(demand), passed, np.where(resumes, 0, state.q_limit))
