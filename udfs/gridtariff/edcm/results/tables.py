"""The tariff model's result tables. A column that a rule works out is declared by that rule."""

from gridtariff.edcm.categories import EHV_LEVELS
from gridtariff.edcm.rules.book import RULES
from gridtariff.edcm.rules.forecast import total_gbp
from gridtariff.edcm.rules.levels import LEVEL
from gridtariff.edcm.schema.rates import NAME, RATE_NAMES, RATES, REGISTRATIONS, RESIDUAL_BAND
from gridtariff.figures import keys_of
from gridtariff.lric.schema.results import UNSOLVED
from gridtariff.schema import FRACTION, Chart, Number, Table, Text, summary_table

# fmt: off
LEVEL_KEYS = keys_of(LEVEL)
SITE = Text("site_id", "Site", "The Connectee.", refers_to="sites")
OVERRIDES = Text("overrides", "Overrides",
    "Figures typed in place of those from the site's location or nodes.",
    source="Sch 18, 6.1, 15.12", alert=True)

TARIFFS = Table(
    "tariffs",
    "EDCM tariffs",
    "Every site's eight rates: 0 where one does not apply, blank if agreed outside the EDCM.",
    (SITE, NAME, *RATES, OVERRIDES, UNSOLVED),
    key=("site_id",),
    source="Sch 18, 19",
    charges=RATE_NAMES,
)

ANNEX_2 = Table(
    "annex_2",
    "Annex 2 Designated EHV charges",
    "The tariffs as a Schedule of Charges lays them out, blank where a site has no such tariff.",
    (
        Text("import_id", "Import unique identifier", "The site, if it has an import tariff.",
             group="Import", refers_to="sites"),
        *REGISTRATIONS[:2],
        Text("export_id", "Export unique identifier", "The site, if it has an export tariff.",
             group="Export", refers_to="sites"),
        *REGISTRATIONS[2:],
        NAME,
        RESIDUAL_BAND,
        *RATES,
    ),
    key=("import_id", "export_id"),
    source="Sch 18, 3.2",
)

ANNEX_2_TIME_BAND = Table(
    "annex_2_time_band",
    "Annex 2 time band",
    "The super-red time band, which a Schedule of Charges gives above the Annex 2 tariffs.",
    (
        Text("time_period", "Time periods", "The days and months."),
        Text("super_red", "Super-red time band", "The hours on those days, in UK clock time."),
    ),
    source="Sch 18, 21",
    optional=True,
)

_COMPONENTS = [c for side in ("Import", "Export") for c in RULES.columns("forecast_charges")
               if c.group == side]
_COMPONENT_NAMES = tuple(column.name for column in _COMPONENTS)

FORECAST_CHARGES = Table(
    "forecast_charges",
    "Forecast charges",
    "What each EDCM site is forecast to pay at the rounded rates, highest first.",
    (
        SITE,
        NAME,
        *_COMPONENTS,
        total_gbp.declared,
        Number("previous_total_gbp", "Last year's charge",
               "As typed in sites, or else last year's tariff on this year's volumes.",
               unit="£/year", decimals=0),
        Number("change_gbp", "Change", "This year's charge less last year's.", unit="£/year",
               decimals=0),
        Number("change_share", "Relative change", "The change over the size of last year's charge.",
               unit=FRACTION, decimals=1),
    ),
    key=("site_id",),
    source="Sch 18, 21",
    confidential=True,
    charges=(*_COMPONENT_NAMES, "total_gbp"),
    charts=(
        Chart(
            "The highest annual EDCM charges, by component",
            "name",
            _COMPONENT_NAMES,
            kind="stacked",
            first_rows=20,
        ),
    ),
)

REVENUE_ELEMENTS = Table(
    "revenue_elements",
    "Revenue by element",
    "What makes up the EDCM charges, summed over all sites.",
    (
        Text("element", "Element", "A charge element."),
        *RULES.columns("revenue_elements"),
        Text("source", "Source", "The paragraph that defines it."),
    ),
    key=("element",),
    source="Sch 18, 19",
    charts=(
        Chart("EDCM charges by element", "element", ("revenue_gbp",), kind="bar", first_rows=10),
    ),
)

RECONCILIATION = summary_table(
    "edcm_reconciliation",
    "Reconciliation",
    "From EDCM revenue at the rounded tariffs back to the target: each line adds to those above.",
    RULES.columns("edcm_reconciliation"),
)

TARIFF_DIFFERENCES = Table(
    "tariff_differences",
    "Tariff differences",
    "Each EDCM rate beside the reference tariffs, with any that differ first.",
    (
        SITE,
        NAME,
        Text("rate", "Rate", "Which of the eight rates, with its unit."),
        Number("calculated", "Calculated", "This study's rate.", decimals=3),
        Number("reference", "Reference",
               "The other model's rate; blank if it has no row for the site.", decimals=3),
        Number("difference", "Difference", "Calculated less reference.", decimals=3),
    ),
    key=("site_id", "rate"),
    optional=True,
)

QUOTES = Table(
    "quotes",
    "Quotes",
    "The tariff for each new site, from a run that includes it. No other tariff changes.",
    (
        Text("site_id", "Site", "The new Connectee.", refers_to="new_sites"),
        NAME,
        *RATES,
        total_gbp.declared,
        OVERRIDES,
        UNSOLVED,
    ),
    key=("site_id",),
    source="Sch 18, 22.3",
    confidential=True,
    charges=(*RATE_NAMES, "total_gbp"),
)

SUMMARY = summary_table(
    "edcm_summary",
    "EDCM summary",
    "Company-wide rates and totals. Totals are adjusted for part-year sites.",
    RULES.columns("edcm_summary"),
)

SITE_WORKINGS = Table(
    "site_workings",
    "Site workings",
    "Each EDCM site's charge elements, unrounded. Import workings are blank with no import tariff.",
    (SITE, NAME, *RULES.columns("site_workings", grouped=True)),
    key=("site_id",),
    workings=True,
    confidential=True,
)

SHARED_ASSETS = Table(
    "shared_assets",
    "Shared assets",
    "The assets that each importing EDCM site is deemed to use, level by level.",
    (
        SITE,
        Text("level", "Level", "A level that the site's category uses.", source="Sch 18, 15.9",
             choices=EHV_LEVELS),
        *RULES.columns("shared_assets"),
    ),
    key=("site_id", "level"),
    source="Sch 18, 15, 18.9",
    workings=True,
    confidential=True,
)

BANDS = Table(
    "bands",
    "EDCM bands",
    "How the residual is shared between Final Demand Sites.",
    (
        Number("band", "Band", "The Schedule 32 band.", source="Sch 18, 18.18", whole=True,
               decimals=0),
        *RULES.columns("bands"),
    ),
    key=("band",),
    source="Sch 18, 18.18",
    workings=True,
)
