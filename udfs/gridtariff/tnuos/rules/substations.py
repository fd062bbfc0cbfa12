"""What a station's connection costs under every method: all but the km of its local circuits."""

from gridtariff.figures import (
    Figure,
    Section,
    blank_unless,
    first_given,
    fixed,
    look_up,
    row_of,
    total_where,
    where,
)
from gridtariff.numerics.arrays import fill_blank_flags
from gridtariff.schema import Flag
from gridtariff.tnuos.rules.run import RECALLED, Tnuos, common_rule
from gridtariff.tnuos.rules.stations import is_chargeable, node_row, pays_local, pays_substation
from gridtariff.transport.local import mits_nodes, redundant_nodes
from gridtariff.transport.network import network_of, node_voltages_kv, number_substations
from gridtariff.transport.schema.inputs import REPORT

_TABLE, _TABLE_4 = "substation_tariffs", f"{REPORT}, table 4"

SUBSTATIONS = Section("The connection")


@common_rule("Voltage", "kV")
def voltage_kv(m: Tnuos) -> Figure:
    """The node's, as given or from the fifth character of its code."""
    known_kv = node_voltages_kv(m.network_inputs)
    return fixed(known_kv, m.rows("nodes"), rests_on=[m.node("voltage_kv")])


@common_rule("Substation's number", "", f"{REPORT}, p. 48", quiet=True)
def substation(m: Tnuos) -> Figure:
    """A substation is the nodes of one site at one voltage."""
    numbers = number_substations(m.network_inputs) + 1
    return fixed(numbers, m.rows("nodes"), rests_on=[m.node("site_name")])


@common_rule("Redundancy", kind=Flag, basis=RECALLED)
def has_redundancy(m: Tnuos) -> Figure:
    """As given, or else whether the node stays on the MITS whichever one circuit is lost."""
    if hasattr(m, "solution"):
        redundant = m.solution.redundant
    else:
        network = network_of(m.inputs)
        derived = redundant_nodes(network, mits_nodes(m.inputs, network))
        redundant = fill_blank_flags(m.inputs.column("nodes", "redundancy"), derived)
    return fixed(redundant, m.rows("nodes"), rests_on=[m.node("redundancy")])


@common_rule("Station's substation", quiet=True)
def station_substation(m: Tnuos) -> Figure:
    """The number of the substation that its node is in."""
    return look_up(substation(m), node_row(m))


@common_rule("Connected TEC", "MW", f"{REPORT}, p. 48")
def substation_tec_mw(m: Tnuos) -> Figure:
    """Of chargeable, directly connected stations at this site and voltage."""
    connected_mw = m.station("tec_mw") * pays_local(m)
    return total_where(connected_mw, station_substation(m), substation(m), listed=False)


@common_rule("Substation is large", "", _TABLE_4, kind=Flag)
def is_large(m: Tnuos) -> Figure:
    """Whether that TEC reaches the threshold."""
    return substation_tec_mw(m) >= m.parameter("large_substation_mw")


@common_rule("Substation tariff's row", quiet=True)
def tariff_row(m: Tnuos) -> Figure:
    """Where the node's voltage, size and redundancy are listed."""
    keys = tuple(m.column(_TABLE, name) for name in ("voltage_kv", "large", "redundancy"))
    return row_of((voltage_kv(m), is_large(m), has_redundancy(m)), keys)


@common_rule("Local substation tariff", "£/kW", _TABLE_4, name="local_substation_tariff_gbp_per_kw")
def nodal_tariff_gbp_per_kw(m: Tnuos) -> Figure:
    """By voltage, size and redundancy."""
    row = tariff_row(m)
    return blank_unless(row > 0, look_up(m.column(_TABLE, "tariff_gbp_per_kw"), row))


@common_rule("Local substation tariff", "£/kW", _TABLE_4)
def local_substation_tariff_gbp_per_kw(m: Tnuos) -> Figure:
    """That of the station's node, or as entered. Embedded and offshore plant pay none."""
    if m.has_network:
        tariff = look_up(nodal_tariff_gbp_per_kw(m), node_row(m))
    else:
        tariff = m.station("local_substation_tariff_gbp_per_kw")
    return where(pays_substation(m), tariff, 0)


@common_rule("Offshore local tariff", "£/kW", f"{REPORT}, table 7")
def offshore_tariff_gbp_per_kw(m: Tnuos) -> Figure:
    """As entered, for a chargeable station."""
    return where(is_chargeable(m), first_given(m.station("offshore_tariff_gbp_per_kw"), 0), 0)


@common_rule("Local security factor", basis=RECALLED, decimals=2)
def local_security_factor(m: Tnuos) -> Figure:
    """1 if losing one circuit would disconnect the node; otherwise the locational security
    factor."""
    return where(has_redundancy(m), m.parameter("locational_security_factor"), 1)
