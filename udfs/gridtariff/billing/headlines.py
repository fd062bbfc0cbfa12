"""The figures of a study's bills that go on its front page."""

from collections.abc import Iterator

import numpy as np

from gridtariff.billing.schema import BILLS
from gridtariff.edcm.schema.rates import SIDES
from gridtariff.schema.headlines import Headline, Tables


def headlines(tables: Tables) -> Iterator[Headline]:
    """What was billed in all, and how much of that was for exceeding capacity."""
    bills = tables[BILLS.name]
    sites, first, last = bills["site_id"].nunique(), bills["month"].min(), bills["month"].max()
    months = first if first == last else f"{first} to {last}"
    detail = f"{sites:,} site{'' if sites == 1 else 's'}, {months}, before VAT"
    total_gbp = float(bills["total_gbp"].sum())
    yield Headline("EDCM bills", total_gbp, "£", detail=detail, table=BILLS.name, confidential=True)
    breaches = sum(bills[f"{side}_exceeded_capacity_gbp"].to_numpy() for side in SIDES)
    if count := int(np.count_nonzero(breaches)):
        yield Headline(
            "EDCM exceeded capacity billed",
            float(np.sum(breaches)),
            "£",
            detail=f"On {count:,} of {len(bills):,} bills",
            table=BILLS.name,
            confidential=True,
        )
