"""The eight rates of a tariff, and the tables of tariffs that come from elsewhere."""

from dataclasses import replace

from gridtariff.schema import Number, Table, Text, in_group

# fmt: off
SIDES = ("import", "export")
RATES = (
    *in_group(
        "Import",
        Number("import_super_red_p_per_kwh", "Import super-red unit charge",
               "Paid on units imported in the super-red time band.", unit="p/kWh",
               source="Sch 18, 19.6 to 19.8", decimals=3),
        Number("import_fixed_p_per_day", "Import fixed charge", "Sole use assets and the residual.",
               unit="p/day", source="Sch 18, 19.4", decimals=2),
        Number("import_capacity_p_per_kva_day", "Import capacity charge",
               "Paid on the Maximum Import Capacity.", unit="p/kVA/day",
               source="Sch 18, 19.5, 19.8", decimals=2),
        Number("import_exceeded_capacity_p_per_kva_day", "Import exceeded capacity charge",
               "Paid on import above the capacity, for the month of the breach.", unit="p/kVA/day",
               source="Sch 18, 20.7, 20.9", decimals=2),
    ),
    *in_group(
        "Export",
        Number("export_super_red_p_per_kwh", "Export super-red unit charge",
               "A credit on units exported in the super-red time band.", unit="p/kWh",
               source="Sch 18, 6.5", decimals=3),
        Number("export_fixed_p_per_day", "Export fixed charge", "Sole use assets.", unit="p/day",
               source="Sch 18, 17.1", decimals=2),
        Number("export_capacity_p_per_kva_day", "Export capacity charge",
               "Paid on the Chargeable Export Capacity, net of any exit credit.", unit="p/kVA/day",
               source="Sch 18, 10.3, 12.5", decimals=2),
        Number("export_exceeded_capacity_p_per_kva_day", "Export exceeded capacity charge",
               "Paid on export above the capacity, for the month of the breach.", unit="p/kVA/day",
               source="Sch 18, 20.6", decimals=2),
    ),
)
RATE_NAMES = tuple(rate.name for rate in RATES)
RATES_OF = {side: tuple(n for n in RATE_NAMES if n.startswith(side)) for side in SIDES}

REGISTRATIONS = (
    *in_group(
        "Import",
        Text("import_llfc", "Import LLFC", "The line loss factor class of the import tariff.",
             source="Sch 18, 3.2", default=None),
        Text("import_mpans", "Import MPANs/MSIDs",
             "The import metering points, separated by semicolons.", source="Sch 18, 3.2",
             default=None),
    ),
    *in_group(
        "Export",
        Text("export_llfc", "Export LLFC", "The line loss factor class of the export tariff.",
             source="Sch 18, 3.2", default=None),
        Text("export_mpans", "Export MPANs/MSIDs",
             "The export metering points, separated by semicolons.", source="Sch 18, 3.2",
             default=None),
    ),
)
NAME = Text("name", "Name", "The site's name, which need not be unique.", default=None)
RESIDUAL_BAND = Number("residual_band", "Residual charging band",
    "The Schedule 32 band, 1 to 4, before merging; 0 for a Non-Final Demand Site. Needed "
    "for an import tariff.", source="Sch 18, 18.18, 18.21A", minimum=0, maximum=4, whole=True,
    decimals=0, default=None)


def tariff_list(name: str, label: str, meaning: str) -> Table:
    """Declare a table of tariffs that were made elsewhere."""
    site = Text("site_id", "Site",
        "The site in this study. Rows are also matched by MPAN or, if this is blank, by LLFC.",
        default=None)
    rates = (replace(rate, default=None) for rate in RATES)
    return Table(
        name, label, meaning, (site, NAME, *REGISTRATIONS, RESIDUAL_BAND, *rates), optional=True
    )


PREVIOUS_TARIFFS = tariff_list(
    "previous_tariffs",
    "Previous tariffs",
    "Last year's EDCM tariffs, to price this year's volumes for comparison.",
)
REFERENCE_TARIFFS = tariff_list(
    "reference_tariffs",
    "Reference tariffs",
    "Another model's tariffs for this year, to set beside ours.",
)
