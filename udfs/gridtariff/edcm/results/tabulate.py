"""The rules' figures, set out as the declared result tables."""

from itertools import compress

import numpy as np
import pandas as pd

from gridtariff.edcm.categories import LEVEL_LABELS
from gridtariff.edcm.results import tables
from gridtariff.edcm.rules import reconciliation, residual
from gridtariff.edcm.rules.capacities import HAS_TARIFF, has_export, has_import, in_edcm
from gridtariff.edcm.rules.forecast import tariff_rates
from gridtariff.edcm.rules.inputs import Edcm
from gridtariff.edcm.rules.levels import LEVEL, uses_level
from gridtariff.edcm.rules.shared_assets import nuf_source
from gridtariff.edcm.schema.rates import RATES_OF, SIDES
from gridtariff.edcm.schema.sites import CHARGE1_OVERRIDES
from gridtariff.figures import Entry, Figure
from gridtariff.figures.formulas import name_figure
from gridtariff.lric.schema.results import UNSOLVED
from gridtariff.numerics.arrays import Columns
from gridtariff.schema import Array


def _identity(m: Edcm) -> dict[str, Figure]:
    return {"site_id": m.site("site_id"), "name": m.site("name")}


def tariffs(m: Edcm) -> pd.DataFrame:
    """The eight rates, which are blank for a type c interconnection (23.4)."""
    rates = {name: Entry(rate, shown_if=in_edcm(m)) for name, rate in tariff_rates(m).items()}
    remarks = caveats(m) if has_caveats(m.inputs.tables["sites"]) else {}
    return m.tabulate(tables.TARIFFS, m.sites, {**_identity(m), **rates, **remarks})


def has_caveats(sites: Columns) -> bool:
    """Whether some site is on network nodes or has an override, so that the columns are of use."""
    overridden = any(not np.isnan(sites[name]).all() for name in CHARGE1_OVERRIDES)
    return overridden or bool((sites["nodes"] != "").any())


def caveats(m: Edcm) -> dict[str, Array]:
    """What a reader of each site's rates should know of the figures behind them."""
    charges = [~np.isnan(m.site(name).value) for name in CHARGE1_OVERRIDES]
    factors = uses_level(m) & (nuf_source(m) == "override")
    words = ["Local charge 1", "Remote charge 1"]
    words += [f"Factor for {label}" for label in LEVEL_LABELS.values()]
    typed = np.column_stack([*charges, factors.cells]).tolist()
    overrides = ["; ".join(compress(words, row)) for row in typed]
    unsolved = m.nodes.unsolved_outages() if m.nodes else {}
    return {
        tables.OVERRIDES.name: np.array(overrides, dtype=object),
        UNSOLVED.name: np.array([unsolved.get(site, "") for site in m.sites.keys], dtype=object),
    }


def annex_2(m: Edcm) -> pd.DataFrame:
    """The tariffs in the column order of a published Schedule of Charges."""
    rates = tariff_rates(m)
    columns = {
        "name": Entry(m.site("name")),
        "residual_band": Entry(residual.site_band(m), shown_if=has_import(m)),
    }
    for side in SIDES:
        applies = HAS_TARIFF[side](m)
        columns[f"{side}_id"] = Entry(m.site("site_id"), shown_if=applies)
        columns |= {name: Entry(m.site(name)) for name in (f"{side}_llfc", f"{side}_mpans")}
        columns |= {name: Entry(rates[name], shown_if=applies) for name in RATES_OF[side]}
    return m.tabulate(tables.ANNEX_2, m.sites, columns, only=has_import(m) | has_export(m))


def site_workings(m: Edcm) -> pd.DataFrame:
    """Each site's elements."""
    return m.tabulate(tables.SITE_WORKINGS, m.sites, _identity(m))


def shared_assets(m: Edcm) -> pd.DataFrame:
    """A row for each level that each site uses."""
    site, level = np.indices((m.sites.size, LEVEL.size)).reshape(2, -1)
    keys = {"site_id": m.site("site_id"), "level": tables.LEVEL_KEYS}
    rows = {m.sites: site, LEVEL: level}
    return m.tabulate(tables.SHARED_ASSETS, rows, keys, only=uses_level(m))


def bands(m: Edcm) -> pd.DataFrame:
    """The four residual bands."""
    return m.tabulate(tables.BANDS, residual.BAND, {"band": residual.BAND_NUMBERS})


def revenue_elements(m: Edcm) -> pd.DataFrame:
    """Forecast revenue by element."""
    (elements,) = reconciliation.revenue_gbp(m).axes
    sources = reconciliation.ELEMENT_SOURCES | {
        name_figure(term): term.declared.citation if term.declared else ""
        for term, _ in reconciliation.other_elements(m)
    }
    columns = {
        "element": np.array(elements.keys, dtype=object),
        "source": np.array([sources[element] for element in elements.keys], dtype=object),
    }
    return m.tabulate(tables.REVENUE_ELEMENTS, elements, columns)


def reconcile(m: Edcm) -> pd.DataFrame:
    """The way from the rounded tariffs back to the target."""
    absent = [] if any(reconciliation.other_elements(m)) else [reconciliation.other_elements_gbp]
    return m.tabulate(tables.RECONCILIATION, columns={line.declared.name: None for line in absent})
