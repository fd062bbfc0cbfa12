"""What each circuit costs, in km of 400 kV overhead line (ECM-25, App 1 and 2)."""

from dataclasses import dataclass, replace

import numpy as np

from gridtariff.numerics.arrays import fill_blanks, number_labels, positions, take_rows
from gridtariff.schema import Array, Inputs
from gridtariff.schema.model import once_per_inputs
from gridtariff.transport.network import Network, node_voltages_kv, sites


@dataclass(frozen=True, kw_only=True)
class Costs:
    """Each circuit's lengths and factors. A factor is NaN where the study gives none."""

    voltage_kv: Array  # worked out only where it chooses a factor
    ohl_km: Array
    cable_km: Array
    ohl_factor: Array
    cable_factor: Array
    counted_share: Array  # below 1 on a route with spare capacity

    @property
    def has_length(self) -> Array:
        return self.ohl_km + self.cable_km > 0

    @property
    def km(self) -> Array:
        """Length times expansion factor. A circuit of no length needs no factor."""
        expanded_km = self.ohl_km * self.ohl_factor + self.cable_km * self.cable_factor
        return np.where(self.has_length, expanded_km * self.counted_share, 0.0)


def circuit_voltages_kv(inputs: Inputs, wanted: Array) -> Array:
    """As given; or, if wanted, that of the circuit's nodes unless they disagree (ECM-25, App 2)."""
    voltage_kv = inputs.column("circuits", "voltage_kv").copy()
    if not (blank := np.isnan(voltage_kv) & wanted).any():
        return voltage_kv
    ends = np.concatenate(
        [inputs.column("circuits", end)[blank] for end in ("from_node", "to_node")]
    )
    at = positions(ends, inputs.column("nodes", "node"))
    ends_kv = node_voltages_kv(inputs)[at].reshape(2, -1)
    highest_kv = np.fmax(*ends_kv)
    voltage_kv[blank] = np.where(highest_kv == np.fmin(*ends_kv), highest_kv, np.nan)
    return voltage_kv


def _factor_rows(inputs: Inputs, voltage_kv: Array) -> Array:
    """Each circuit's row in `expansion_factors`, or -1."""
    regions = inputs.column("expansion_factors", "region")
    region, listed_region = (
        positions(names, regions) for names in (inputs.column("circuits", "region"), regions)
    )
    rows = np.full(len(region), -1)
    for row, listed_kv in enumerate(inputs.column("expansion_factors", "voltage_kv")):
        rows[(region == listed_region[row]) & (voltage_kv == listed_kv)] = row
    return rows


@once_per_inputs
def circuit_costs(inputs: Inputs) -> Costs:
    """Factors by region and voltage, unless the circuit has its own."""
    ohl_km, cable_km = (
        np.nan_to_num(inputs.column("circuits", name)) for name in ("ohl_km", "cable_km")
    )
    own = inputs.column("circuits", "expansion_factor")
    voltage_kv = circuit_voltages_kv(inputs, np.isnan(own) & (ohl_km + cable_km > 0))
    rows = _factor_rows(inputs, voltage_kv)

    def factor(name: str) -> Array:
        return fill_blanks(own, take_rows(inputs.column("expansion_factors", name), rows))

    spare = inputs.column("circuits", "spare_capacity")
    return Costs(
        voltage_kv=voltage_kv,
        ohl_km=ohl_km,
        cable_km=cable_km,
        ohl_factor=factor("ohl_factor"),
        cable_factor=factor("cable_factor"),
        counted_share=np.where(spare, inputs.parameter("spare_capacity_factor"), 1.0),
    )


def local_costs(inputs: Inputs, network: Network, wider: Costs) -> Costs:
    """Costs with the local overhead line factors, by rating and construction (recalled)."""
    if not inputs.rows("local_expansion_factors"):
        return wider
    site = sites(inputs)
    ends = np.sort([site[network.start], site[network.end]], axis=0).tolist()
    route_kv = np.nan_to_num(circuit_voltages_kv(inputs, np.ones(len(network.start), dtype=bool)))
    route = number_labels(zip(*ends, route_kv.tolist(), strict=True))
    double = np.bincount(route)[route] > 1
    tabled = np.isnan(inputs.column("circuits", "expansion_factor")) & (wider.ohl_km > 0)
    rating_mva = inputs.column("circuits", "rating_mva")
    voltage_kv, from_mva, single_factor, double_factor = (
        inputs.column("local_expansion_factors", name)
        for name in ("voltage_kv", "from_rating_mva", "single_factor", "double_factor")
    )
    factor = np.where(tabled & np.isin(wider.voltage_kv, voltage_kv), np.nan, wider.ohl_factor)
    for row in np.argsort(from_mva):
        here = tabled & (wider.voltage_kv == voltage_kv[row]) & (rating_mva >= from_mva[row])
        factor[here] = np.where(double[here], double_factor[row], single_factor[row])
    return replace(wider, ohl_factor=factor)
