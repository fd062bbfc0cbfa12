"""What every TNUoS rule is given, and how one rule serves several methods."""

from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import groupby
from typing import Any, Self

from gridtariff.figures import Axis, ExplainedModel, Figure, Rule, Run, rule
from gridtariff.schema import Basis, Inputs, Table
from gridtariff.schema.words import spell_out
from gridtariff.tnuos.schema.inputs import PUBLISHED_GENERATION
from gridtariff.tnuos.zones import list_network_zones
from gridtariff.transport.calculation import Solution
from gridtariff.transport.methods import (
    CMP213,
    CONVENTIONAL,
    ECM25,
    METHOD,
    SINGLE,
    methods_for,
    source_under,
)
from gridtariff.transport.schema import inputs as network_inputs
from gridtariff.transport.schema.inputs import CARBON, INTERMITTENT, LOW_CARBON

ALL = "all"  # the one class of the 2010 method
SUMMARY = "tnuos_summary"
RECALLED, DERIVED = Basis.RECALLED, Basis.DERIVED
_DECIMALS = {"£/kW": 6, "p/kWh": 6, "£/site/day": 6, "£/year": 0, "km": 2, "MWkm": 0, "MW": 1}
_IN_ZONE = "{figure}, zone {label}"


def _class_axis(method: str, *classes: str) -> Axis:
    labels = [spell_out(name).lower() for name in classes]
    wording = "{figure}, {label}" if len(classes) > 1 else "{figure}"
    return Axis(f"{method}_classes", "class", classes, labels=labels, across=True, wording=wording)


CLASSES = {
    SINGLE: _class_axis(SINGLE, ALL),
    ECM25: _class_axis(ECM25, CONVENTIONAL, INTERMITTENT),
    CMP213: _class_axis(CMP213, CARBON, LOW_CARBON, INTERMITTENT),
}


def describe_substation(voltage_kv: float, is_large: bool, has_redundancy: bool) -> str:
    """Return what sets a substation's tariff, in words."""
    size, with_or_without = (
        "large" if is_large else "not large",
        "with" if has_redundancy else "without",
    )
    return f"{voltage_kv:g} kV, {size}, {with_or_without} redundancy"


class Tnuos(Run):
    """One calculation of the tariffs. It reads the transport model's inputs too, if that runs.

    `under` gives the same run as one method sees it, which is what a `method_rule` needs.
    """

    method = ""
    solution: Solution  # of the transport model; not there without a network, or for checks

    def __init__(self, model: ExplainedModel, inputs: Inputs) -> None:
        network = inputs.upstream.get("transport")
        if network is not None:
            tables = {**network.tables, **inputs.tables}
            parameters = {**network.parameters, **inputs.parameters}
            inputs = replace(inputs, tables=tables, parameters=parameters)
        super().__init__(model, inputs)
        self._tables |= {table.name: table for table in network_inputs.TABLES}
        self.has_network = network is not None
        self.station_table = "generators" if self.has_network else "stations"

    def under(self, method: str) -> Self:
        """This run for one method. The two share all their figures."""
        view = copy(self)
        view.method = method
        return view

    @property
    def methods(self) -> list[str]:
        """The methods that the study allows."""
        return methods_for(self.solution.backgrounds) if self.has_network else [CMP213]

    @property
    def is_today(self) -> bool:
        """Whether the method is CMP213, and not one of 2010."""
        return self.method == CMP213

    @property
    def is_published(self) -> bool:
        """Whether CMP213 takes its elements as given."""
        return self.has(PUBLISHED_GENERATION.name)

    @property
    def classes(self) -> Axis:
        """The method's classes of generator."""
        return CLASSES[self.method]

    @property
    def stations(self) -> Axis:
        return self.rows(self.station_table)

    @property
    def zones(self) -> Axis:
        """The generation zones: those with published elements, or else those of the nodes."""
        if self.is_published:
            return self.rows(PUBLISHED_GENERATION.name)
        if "zones" not in self._axes:
            zones = list_network_zones(self.inputs)
            self._axes["zones"] = Axis("zones", "zone", zones, wording=_IN_ZONE)
        return self._axes["zones"]

    @property
    def network_inputs(self) -> Inputs:
        """The transport model's own, which know what it has worked out from them."""
        return self.inputs.upstream["transport"]

    def has(self, table: str) -> bool:
        """Whether an input table has rows."""
        return self.inputs.rows(table) > 0

    def station(self, name: str) -> Figure:
        """A column of the table that lists the stations."""
        return self.column(self.station_table, name)

    def node(self, name: str) -> Figure:
        """A column of the nodes."""
        return self.column("nodes", name)

    def demand_zone(self, name: str) -> Figure:
        """A column of the demand zones."""
        return self.column("demand_zones", name)

    def make_axis(self, table: Table) -> Axis:
        axis = super().make_axis(table)
        if table.name == "nodes":  # a station may see the nodes behind its zone's km
            return replace(axis, confidential=False, wording="{figure} at {label}")
        if table.name == "station_output":
            years = self.inputs.column(table.name, "year").tolist()
            labels = [f"{year:.0f}/{(year + 1) % 100:02.0f}" for year in years]
            return replace(axis, noun="year", labels=labels)
        if table.name == "substation_tariffs":
            rows = zip(*(self.inputs.column(table.name, name) for name in table.key), strict=True)
            return replace(axis, labels=[describe_substation(*row) for row in rows])
        return replace(axis, wording=_IN_ZONE) if table.key == ("zone",) else axis

    def sections(self) -> Iterator[tuple[str, list[Figure]]]:
        """Where rules are worked out for each method, all of one method's come before the next."""
        titles = self.model.rules.titles
        for is_by_method, group in groupby(titles, lambda one: isinstance(one, MethodRule)):
            sections = [(title, list(rules)) for title, rules in groupby(group, titles.__getitem__)]
            for method in self.methods if is_by_method else [""]:
                for title, rules in sections:
                    used = (r.by_method[method] if isinstance(r, MethodRule) else r for r in rules)
                    if figures := [self.figures[one] for one in used if one in self.figures]:
                        yield f"{title}, {METHOD.label_of(method)}" if method else title, figures


@dataclass(frozen=True, eq=False, kw_only=True)
class MethodRule(Rule[Tnuos]):
    """A rule that gives a figure for each method that calls it, citing that method's source."""

    def __call__(self, run: Tnuos) -> Figure:
        return self.by_method[run.method](run)

    @cached_property
    def by_method(self) -> dict[str, Rule[Tnuos]]:
        return {method: self._declare_under(method) for method in METHOD.choices}

    def _declare_under(self, method: str) -> Rule[Tnuos]:
        declared = replace(
            self.declared,
            name=self.declared.name.replace("{method}", method),
            label=self.declared.label.format(method=METHOD.label_of(method)),
            source=source_under(method, self.declared.source),
        )
        return replace(Rule(**_fields_of(self)), declared=declared)


def _fields_of(one: Rule[Tnuos]) -> dict[str, Any]:
    return {field.name: getattr(one, field.name) for field in fields(one)}


Declare = Callable[[Callable[[Tnuos], Figure]], Rule[Tnuos]]


def common_rule(label: str, unit: str = "", source: str = "", **details: Any) -> Declare:
    """Declare a figure that is the same under every method. Its unit sets the decimals shown."""
    return rule(label, unit, source, **{"decimals": _DECIMALS.get(unit), **details})


def method_rule(label: str, unit: str = "", source: str = "", **details: Any) -> Declare:
    """Declare a figure that belongs to a method. `{method}` in its name or label says which."""
    declare = common_rule(label, unit, source, worded_by=METHOD, **details)
    return lambda function: MethodRule(**_fields_of(declare(function)))
