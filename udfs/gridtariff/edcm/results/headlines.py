"""The EDCM's figures for the front page."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from gridtariff.edcm.results.tables import FORECAST_CHARGES, RECONCILIATION, TARIFFS
from gridtariff.schema.headlines import (
    Headline,
    Tables,
    from_summary,
    largest_movements,
    summary_values,
)


def headlines(tables: Tables) -> Iterator[Headline]:
    """Revenue against its target, the number of sites, and the movement on last year."""
    lines = summary_values(tables[RECONCILIATION.name])
    outside_gbp = -lines["export_revenue_gbp"] - lines["exit_charges_gbp"]
    rest_gbp = lines["tariff_revenue_gbp"] - outside_gbp - lines["reconciled_gbp"]
    gap = (
        f"After {_pounds(outside_gbp)} of exit and export charges, and {_pounds(rest_gbp)} of "
        "rounding, floors and relief"
    )
    for name, label, detail in (
        ("tariff_revenue_gbp", "EDCM revenue", "At the rounded tariffs, import and export"),
        ("target_gbp", "EDCM demand revenue target", "It leaves out exit and export charges"),
        ("unexplained_gbp", "EDCM unexplained difference", gap),
    ):
        yield from_summary(tables, RECONCILIATION, name, detail, label=label)
    yield Headline("EDCM sites", len(tables[TARIFFS.name]), table=TARIFFS.name)
    yield from _movements(tables[FORECAST_CHARGES.name])


def _movements(forecast: pd.DataFrame) -> Iterator[Headline]:
    change_gbp = forecast["change_gbp"].to_numpy(dtype=float).round(2)
    if not (compared := int(np.isfinite(change_gbp).sum())):
        return

    def describe(row: int) -> str:
        name, share = forecast["name"].iloc[row], forecast["change_share"].iloc[row]
        return f"{name}, {share:+.1%}" if np.isfinite(share) else str(name)

    yield Headline(
        "EDCM change on last year",
        float(np.nansum(change_gbp)),
        "£/year",
        detail=f"Over the {compared:,} of {len(forecast):,} sites that have last year's charge",
        table=FORECAST_CHARGES.name,
        confidential=True,  # it may be one site's
    )
    yield from largest_movements(change_gbp, describe, "£/year", FORECAST_CHARGES, of="EDCM")


def _pounds(amount: float) -> str:
    return f"{'-' if round(amount) < 0 else ''}£{abs(amount):,.0f}"
