"""Local circuit tariffs, and the local tariffs that each station pays."""

from gridtariff.figures import Derivation, Figure, Position, Section, Step, fixed, look_up, where
from gridtariff.numerics.units import KW_PER_MW
from gridtariff.tnuos.rules.run import RECALLED, Tnuos, method_rule
from gridtariff.tnuos.rules.stations import behind_load_flow, node_row, pays_local
from gridtariff.tnuos.rules.substations import (
    local_security_factor,
    local_substation_tariff_gbp_per_kw,
    offshore_tariff_gbp_per_kw,
)
from gridtariff.transport.explanations import explain_local_km
from gridtariff.transport.methods import cite
from gridtariff.transport.schema.inputs import REPORT, SECTION_4

LOCAL_SOURCE = cite(f"{REPORT}, p. 49", SECTION_4)
_CIRCUIT = "local_circuit_tariff_gbp_per_kw"

CIRCUITS = Section("Local tariffs")


@method_rule("Local km", "km", LOCAL_SOURCE)
def local_km(m: Tnuos) -> Figure:
    """The node's charged local km, from the transport model."""
    nodes, km = m.rows("nodes"), m.solution.local.by_node(m.solution.local_km[m.method].km)
    method = m.method

    def explain(derivation: Derivation, at: Position) -> Step:
        return explain_local_km(derivation, at[nodes], method)

    return fixed(km, nodes, explain=explain, rests_on=behind_load_flow(m))


@method_rule("Local circuit tariff", "£/kW", LOCAL_SOURCE, basis=RECALLED, name=_CIRCUIT)
def nodal_tariff_gbp_per_kw(m: Tnuos) -> Figure:
    """Local km x expansion constant x local security factor."""
    constant = m.parameter("expansion_constant_gbp_per_mwkm")
    return local_km(m) * constant * local_security_factor(m) / KW_PER_MW


@method_rule("Local circuit tariff", "£/kW", LOCAL_SOURCE)
def local_circuit_tariff_gbp_per_kw(m: Tnuos) -> Figure:
    """That of the station's node, or as entered. Embedded plant pays none."""
    tariff = (
        look_up(nodal_tariff_gbp_per_kw(m), node_row(m)) if m.has_network else m.station(_CIRCUIT)
    )
    return where(pays_local(m), tariff, 0)


def onshore_tariffs(m: Tnuos) -> Figure:
    """A station's circuit and substation tariffs together."""
    return local_circuit_tariff_gbp_per_kw(m) + local_substation_tariff_gbp_per_kw(m)


@method_rule("Local tariffs", "£/kW", LOCAL_SOURCE)
def local_tariffs_gbp_per_kw(m: Tnuos) -> Figure:
    """The three together."""
    return onshore_tariffs(m) + offshore_tariff_gbp_per_kw(m)
