"""The CDCM: its tables in, its tables out."""

from collections.abc import Iterator

import numpy as np

from gridtariff.cdcm import between
from gridtariff.cdcm.checks import company, end_users, guards, ldno, levels, volumes
from gridtariff.cdcm.components import Components
from gridtariff.cdcm.ldno.model import EXPLAINER
from gridtariff.cdcm.schema import published
from gridtariff.cdcm.schema.discounts import PCDM_COSTS
from gridtariff.cdcm.schema.inputs import END_USERS, LEVELS, VOLUMES
from gridtariff.cdcm.schema.ldno import CDCM_TARIFFS, LDNO_DISCOUNTS, LDNO_TARIFFS
from gridtariff.cdcm.schema.parameters import PARAMETERS
from gridtariff.cdcm.tariffs import (
    adders,
    customers,
    final,
    findings,
    matching,
    names,
    reference,
    results,
)
from gridtariff.cdcm.tariffs.run import Cdcm
from gridtariff.figures import ExplainedModel, Figure, explain_rows, first_given
from gridtariff.schema import Context, Inputs, Outcome
from gridtariff.schema.headlines import Headline, Tables, from_summary, summary_values

_LISTS = (published.PREVIOUS_CDCM_TARIFFS, published.REFERENCE_CDCM_TARIFFS)


class _Calculation(Cdcm):
    """The CDCM, handing its own tariffs to the rules for LDNO tariffs."""

    def end_user_level(self) -> Figure:
        return customers.end_user_level(self)

    def is_generation(self) -> Figure:
        return customers.is_generation(self)

    def is_offered(self) -> Figure:
        return self.user("offered_to_ldnos")

    def rates(self) -> Components:
        if self.inputs.rows(CDCM_TARIFFS.name):
            return final.overridden_rates(self)
        return matching.matched_rates(self)

    def adders(self) -> Figure:
        if self.inputs.rows(CDCM_TARIFFS.name):
            return first_given(final.typed_adders(self), adders.both_adders(self))
        return adders.both_adders(self)


def calculate(inputs: Inputs, context: Context) -> Outcome:
    """The all-the-way and LDNO tariffs, with typical bills, comparisons and workings."""
    m = _Calculation(MODEL, inputs, context)
    findings.require_load(m)
    supplies = between.supply_edcm(m)
    if context.is_trial:
        return Outcome({}, workings=m, supplies=supplies)
    tables, warnings = results.tabulate(m), list(findings.find_warnings(m))
    for listed in _LISTS:
        warnings += names.warn_of_strangers(inputs, listed.name)
    if inputs.rows(published.REFERENCE_CDCM_TARIFFS.name):
        differences = reference.tabulate_differences(inputs, tables)
        tables[reference.DIFFERENCES.name] = differences
        warnings += reference.warn_of_differences(differences)
    return Outcome(tables, warnings, m, supplies)


def _headlines(tables: Tables) -> Iterator[Headline]:
    """The first typical bill, which is a household's, then the revenue."""
    bills, summary = tables[results.TYPICAL_BILLS.name], results.CDCM_SUMMARY
    for _, first in bills[bills["mpans"] > 0].head(1).iterrows():
        detail = f"{first['tariff']}, on {first['average_kwh']:,.0f} kWh"
        if np.isfinite(first["change_gbp"]):
            rise = "up" if first["change_gbp"] >= 0 else "down"
            detail += f": {rise} £{abs(first['change_gbp']):,.2f} on last year"
        table = results.TYPICAL_BILLS.name
        yield Headline("Typical CDCM bill", first["bill_gbp"], "£/year", detail=detail, table=table)
    lines = summary_values(tables[summary.name])
    if abs(lines["unreturned_surplus_gbp"]) >= 1:
        yield from_summary(
            tables, summary, "unreturned_surplus_gbp", label="CDCM surplus not returned"
        )
    if lines["applied_assets_factor"] < 1:
        cut = (1 - lines["applied_assets_factor"]) * 100
        detail = "Under DCP 450, as inferred from published charges"
        yield Headline(
            "Cut in CDCM network model assets", cut, "%", detail=detail, table=summary.name
        )
    yield from_summary(tables, summary, "cdcm_target_revenue_gbp")
    yield from_summary(tables, summary, "cdcm_residual_gbp")


def _carry_forward(tables: Tables) -> Tables:
    return {published.PREVIOUS_CDCM_TARIFFS.name: reference.list_tariffs(tables)}


MODEL = ExplainedModel(
    "cdcm",
    "CDCM tariffs",
    triggers=(END_USERS.name,),
    inputs=(
        END_USERS,
        VOLUMES,
        LEVELS,
        *_LISTS,
        CDCM_TARIFFS,
        LDNO_DISCOUNTS,
        published.TIME_BANDS,
    ),
    parameters=PARAMETERS,
    results=(
        results.ALL_THE_WAY_TARIFFS,
        LDNO_TARIFFS,
        results.TYPICAL_BILLS,
        reference.DIFFERENCES,
        results.CDCM_SUMMARY,
        results.UNROUNDED_TARIFFS,
        results.CDCM_LEVELS,
        results.CDCM_WORKINGS,
    ),
    calculate=calculate,
    checks=(
        *company.CHECKS,
        *levels.CHECKS,
        *end_users.CHECKS,
        *volumes.CHECKS,
        *ldno.FOR_THE_CDCM,
    ),
    uses=("pcdm",),
    feedback=between.TO_CDCM,
    brings={
        PCDM_COSTS.name: (LDNO_TARIFFS.name,),
        LDNO_DISCOUNTS.name: (LDNO_TARIFFS.name,),
        published.REFERENCE_CDCM_TARIFFS.name: (reference.DIFFERENCES.name,),
    },
    headlines=_headlines,
    carry_forward=_carry_forward,
    rules=results.RULES,
    guards=guards.of_cdcm,
    explainers=(
        explain_rows(
            "tariff",
            results.ALL_THE_WAY_TARIFFS.name,
            also=(results.TYPICAL_BILLS.name, results.CDCM_WORKINGS.name),
        ),
        EXPLAINER,
    ),
)
