"""Where each station is, and what it is charged on."""

import numpy as np

from gridtariff.figures import (
    Axis,
    Derivation,
    Figure,
    Position,
    Section,
    Step,
    fixed,
    is_given,
    look_up,
    row_of,
    where,
)
from gridtariff.numerics.arrays import take_rows
from gridtariff.schema import Flag, Text
from gridtariff.tnuos.peaks import find_peaks
from gridtariff.tnuos.rules.run import Tnuos, common_rule
from gridtariff.tnuos.schema.inputs import CLASS, PUBLISHED_GENERATION
from gridtariff.transport.schema.inputs import EXEMPT, REPORT

STATIONS = Section("Stations")


@common_rule("Zone", kind=Text, quiet=True)
def network_zone(m: Tnuos) -> Figure:
    """The generation zones that have nodes."""
    return fixed(np.asarray(m.zones.keys), m.zones)


def zone_codes(m: Tnuos) -> Figure:
    """The key of each generation zone."""
    return m.column(PUBLISHED_GENERATION.name, "zone") if m.is_published else network_zone(m)


@common_rule("Node's row", quiet=True)
def node_row(m: Tnuos) -> Figure:
    """Where the station's node is listed."""
    return row_of(m.station("node"), m.node("node"))


@common_rule("Generation zone", kind=Text)
def node_zone(m: Tnuos) -> Figure:
    """That of the station's node."""
    return look_up(m.node("generation_zone"), node_row(m))


def station_zone(m: Tnuos) -> Figure:
    """Each station's generation zone."""
    return node_zone(m) if m.has_network else m.station("zone")


@common_rule("Zone's row", quiet=True)
def zone_row(m: Tnuos) -> Figure:
    """Where the station's zone is listed."""
    return row_of(station_zone(m), zone_codes(m))


@common_rule("Plant type's row", quiet=True)
def plant_type_row(m: Tnuos) -> Figure:
    """Where the station's plant type is listed."""
    return row_of(m.station("plant_type"), m.column("plant_types", "plant_type"))


@common_rule(
    "Charge class", "", f"{REPORT}, pp. 14-15", kind=Text, choices=CLASS.choices, quiet=True
)
def charge_class(m: Tnuos) -> Figure:
    """That of the station's plant type."""
    return look_up(m.column("plant_types", "charge_class"), plant_type_row(m))


@common_rule("Why nothing is due", "", f"{REPORT}, p. 46", kind=Text, quiet=True)
def exemption(m: Tnuos) -> Figure:
    """Blank for a station that is chargeable."""
    tec_mw = m.station("tec_mw")
    is_small = where(m.station("embedded"), tec_mw < m.parameter("embedded_threshold_mw"), False)
    otherwise = where(
        is_small, "nothing: small and embedded", where(tec_mw == 0, "nothing: no TEC", "")
    )
    return where(charge_class(m) == EXEMPT, "nothing: exempt", otherwise)


@common_rule("Chargeable", "", f"{REPORT}, p. 46", kind=Flag)
def is_chargeable(m: Tnuos) -> Figure:
    """A station is chargeable unless it is exempt, or embedded and small, or has no TEC."""
    return exemption(m) == ""


@common_rule("Directly connected", "", f"{REPORT}, p. 46", kind=Flag, quiet=True)
def is_direct(m: Tnuos) -> Figure:
    """Whether it is neither embedded nor exempt, so that the circuits to it may be local."""
    return ~m.station("embedded") & (charge_class(m) != EXEMPT)


@common_rule("Pays local tariffs", "", f"{REPORT}, p. 46", kind=Flag)
def pays_local(m: Tnuos) -> Figure:
    """Every chargeable station does, unless it is embedded."""
    return is_chargeable(m) & ~m.station("embedded")


@common_rule("Pays a substation tariff", "", f"{REPORT}, p. 48", kind=Flag, quiet=True)
def pays_substation(m: Tnuos) -> Figure:
    """A station with an offshore tariff pays that instead."""
    return pays_local(m) & ~is_given(m.station("offshore_tariff_gbp_per_kw"))


def behind_load_flow(m: Tnuos) -> list[Figure]:
    """The inputs that both the tariffs and the load flow read. A change outdates every km."""
    read = [*map(m.station, ("node", "tec_mw", "plant_type")), is_direct(m), m.node("demand_mw")]
    return [*read, m.node("generation_zone")] if m.has("boundaries") else read


METERING = Section("Metered peaks")
PEAK = Axis("peaks", "peak", ("highest", "second", "third"), across=True)


@common_rule("Winter peak", "MW", f"{REPORT}, p. 50")
def winter_peak_mw(m: Tnuos) -> Figure:
    """The three highest outputs from November to February that are clear of one another."""
    inputs, stations = m.inputs, m.stations
    rows = find_peaks(inputs, m.station("station").value)

    def explain(derivation: Derivation, at: Position) -> Step | None:
        if (row := int(rows[at[stations], at[PEAK]])) < 0:
            return None
        derivation.parameter("peak_clear_days")
        day = np.datetime_as_string(inputs.column("station_metering", "date")[row], "D")
        how = winter_peak_mw.declared.meaning
        return derivation.input(
            "station_metering", row, "output_mw", words=f"Peak on {day}", how=how
        )

    output_mw = take_rows(inputs.column("station_metering", "output_mw"), rows)
    rests_on = [m.parameter("peak_clear_days")] if m.has("station_metering") else []
    return fixed(output_mw, stations, PEAK, explain=explain, rests_on=rests_on)
