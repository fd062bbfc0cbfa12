"""Picking out rows of a table of sites, and naming them in a warning."""

from collections.abc import Iterator

import numpy as np

from gridtariff.edcm.schema.sites import AGREED_OUTSIDE, DNO_INTERCONNECTIONS
from gridtariff.numerics.arrays import fill_blanks, split_cells
from gridtariff.schema import Array, Inputs, Problem
from gridtariff.schema.masks import warning
from gridtariff.schema.model import once_per_inputs


def in_edcm(table: str, inputs: Inputs) -> Array:
    """The sites whose charges are not agreed outside the model (23.4)."""
    return np.asarray(inputs.column(table, "connectee_type") != AGREED_OUTSIDE)


def interconnections(table: str, inputs: Inputs) -> Array:
    """The sites that are other DNOs (23.1)."""
    return np.isin(inputs.column(table, "connectee_type"), DNO_INTERCONNECTIONS)


def importing(table: str, inputs: Inputs) -> Array:
    """The sites that have an import tariff."""
    has_capacity = ~np.isnan(inputs.column(table, "max_import_capacity_kva"))
    return np.asarray(in_edcm(table, inputs) & has_capacity)


@once_per_inputs
def list_nodes(inputs: Inputs, table: str) -> tuple[Array, list[str]]:
    """Every node that a site names, in order: the rows of the sites, and the nodes."""
    pairs = split_cells(inputs.column(table, "nodes"))
    return np.array([row for row, _ in pairs], dtype=np.intp), [node for _, node in pairs]


def summed_kva(table: str, inputs: Inputs, *capacities: str) -> Array:
    """Each site's total of some capacities, a blank counting as none."""
    return np.asarray(np.sum([fill_blanks(inputs.column(table, n)) for n in capacities], axis=0))


def site_warning(
    inputs: Inputs, bad: Array, table: str, column: str, message: str
) -> Iterator[Problem]:
    """One warning, at the first bad row, that names the other sites."""
    if bad.any():
        yield from warning(bad, inputs.column(table, "site_id"), table, column, message)
