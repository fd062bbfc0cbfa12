"""Scaling generation to meet demand in each background (ECM-25, section 4 and table 1)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gridtariff.numerics.arrays import fill_blanks, positions
from gridtariff.schema import Array, Inputs
from gridtariff.schema.model import once_per_inputs
from gridtariff.transport.methods import CMP213, KNOWN_BACKGROUNDS, YEAR_ROUND, methods_for

ROUNDING_MW = 1e-6


@dataclass(frozen=True, kw_only=True)
class Dispatch:
    """One background's generation.

    Variable plant runs at the one factor that makes generation equal demand. If that is under the
    floor, it runs at the floor, and all fixed plant is scaled down alike (CMP424).

    Not verified against the text: the floor's value, and how fixed plant makes room.
    """

    demand_mw: float
    tec_mw: Array
    fixed_factor: Array  # by station, as in `scaling`; NaN for variable plant
    variable_floor: float  # 0 for none

    @cached_property
    def fixed_mw(self) -> float:
        """What fixed plant gives at its factors, before any scaling down."""
        return float(np.nansum(self.fixed_factor * self.tec_mw))

    @cached_property
    def variable_tec_mw(self) -> float:
        return float(self.tec_mw[np.isnan(self.fixed_factor)].sum())

    @property
    def floor_mw(self) -> float:
        """What variable plant gives at the floor."""
        return self.variable_floor * self.variable_tec_mw

    @property
    def is_floored(self) -> bool:
        """Whether fixed plant must be scaled down to make room for the floor."""
        too_much = self.fixed_mw + self.floor_mw > self.demand_mw + ROUNDING_MW
        return self.variable_floor > 0 and too_much

    @property
    def has_surplus(self) -> bool:
        """Whether the plant that cannot be turned down gives more than demand."""
        least_mw = self.floor_mw if self.variable_floor > 0 else self.fixed_mw
        return least_mw > self.demand_mw + ROUNDING_MW

    @property
    def fixed_scale(self) -> float:
        """What every fixed factor is multiplied by."""
        return max(self.demand_mw - self.floor_mw, 0.0) / self.fixed_mw if self.is_floored else 1.0

    @property
    def variable_factor(self) -> float:
        if not self.variable_tec_mw:
            return 0.0
        return max((self.demand_mw - self.fixed_mw) / self.variable_tec_mw, self.variable_floor)

    @property
    def station_mw(self) -> Array:
        factor = fill_blanks(self.fixed_factor * self.fixed_scale, self.variable_factor)
        return np.asarray(factor * self.tec_mw)


def backgrounds(inputs: Inputs) -> list[str]:
    """The study's backgrounds: the methods' first, then any of the analyst's own."""
    given = dict.fromkeys(inputs.column("scaling", "background").tolist())
    own = [name for name in given if name not in KNOWN_BACKGROUNDS]
    return [name for name in KNOWN_BACKGROUNDS if name in given] + own


@once_per_inputs
def scaling_rows(inputs: Inputs, background: str) -> Array:
    """Each station's row in `scaling`, or -1."""
    here = inputs.column("scaling", "background") == background
    plant_types = np.where(here, inputs.column("scaling", "plant_type"), "")
    return positions(inputs.column("generators", "plant_type"), plant_types)


@once_per_inputs
def dispatch(inputs: Inputs, background: str) -> Dispatch:
    """Fixed plant runs at its factor, and variable plant makes up the rest."""
    fixed = inputs.column("scaling", "mode") == "fixed"
    factor = np.where(fixed, inputs.column("scaling", "factor"), np.nan)
    floor = inputs.parameter("year_round_variable_floor") if background == YEAR_ROUND else 0.0
    return Dispatch(
        demand_mw=float(inputs.column("nodes", "demand_mw").sum()),
        tec_mw=inputs.column("generators", "tec_mw"),
        fixed_factor=factor[scaling_rows(inputs, background)],
        variable_floor=floor,
    )


def is_year_round_floored(inputs: Inputs) -> bool:
    """Whether the floor on variable plant changes the study's results."""
    return YEAR_ROUND in backgrounds(inputs) and dispatch(inputs, YEAR_ROUND).is_floored


def gives_way(inputs: Inputs, background: str) -> bool:
    """Whether Year Round is left out so that the 2010 methods can still run.

    It fixes more plant than their backgrounds do, so with no floor much wind can overfill it.
    """
    return (
        background == YEAR_ROUND
        and bool(set(methods_for(backgrounds(inputs))) - {CMP213})
        and dispatch(inputs, background).has_surplus
    )


def solved_backgrounds(inputs: Inputs) -> list[str]:
    """The backgrounds that get a load flow."""
    return [name for name in backgrounds(inputs) if not gives_way(inputs, name)]
