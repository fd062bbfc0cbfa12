"""Finding each site's nodes in the power flow's results, and reading them as fixed figures."""

from dataclasses import dataclass
from itertools import compress

import numpy as np

from gridtariff.edcm.categories import NUF_COLUMNS
from gridtariff.edcm.checks.rows import in_edcm, interconnections, list_nodes, summed_kva
from gridtariff.edcm.schema.sites import EXPORT_COLUMNS
from gridtariff.figures import Axis, Derivation, Figure, Position, Step, fixed
from gridtariff.lric import explanations
from gridtariff.lric.explanations.demand import explain_power
from gridtariff.lric.model import LRIC
from gridtariff.lric.schema.inputs import DEMAND, GENERATION
from gridtariff.lric.schema.results import UNSOLVED
from gridtariff.numerics.arrays import fill_blank_flags, positions, split_cell, take_rows, total_by
from gridtariff.numerics.frames import list_columns
from gridtariff.schema import Array, InputError, Inputs, Outcome, Problem

NETWORK_MODEL = LRIC.name


@dataclass(frozen=True, kw_only=True)
class SiteNodes:
    """A row for each node of each site that takes its figures from the power flow (2.30, 30.11)."""

    power_flow: Outcome
    axis: Axis
    site_ids: Array
    charge_rows: Array  # in LRIC's `charges`
    nuf_rows: Array  # in LRIC's `nufs`; -1 for generation
    generates: Array  # for each site, on nodes or not

    def _charges(self, column: str) -> Array:
        return self.power_flow.tables["charges"][column].to_numpy()[self.charge_rows]

    def _nufs(self, column: str) -> Array:
        return take_rows(self.power_flow.tables["nufs"][column].to_numpy(float), self.nuf_rows)

    def _is_in(self, derivation: Derivation) -> bool:
        """A quote's own power flow is not among the study's results, so it cannot be opened."""
        return derivation.results.runs[NETWORK_MODEL].outcome is self.power_flow

    def charge(self, column: str) -> Figure:
        """Read a part of charge 1, or a flow."""

        def explain(derivation: Derivation, at: Position) -> Step | None:
            if not self._is_in(derivation):
                return None
            row, node = int(self.charge_rows[at[self.axis]]), self.axis.label(at[self.axis])
            if "charge1" in column:
                role = self._charges("demand_type")[at[self.axis]]
                return explanations.charge1(derivation, node, role, column.split("_")[0])
            if column.endswith("_kw"):
                explain_power(derivation, row)
            return derivation.result("charges", row, column, words=f"Reactive power at {node}")

        return fixed(self._charges(column), self.axis, explain=explain)

    def demand_kw(self) -> Figure:
        """Read the demand by which network use factors are averaged."""
        return fixed(self._nufs("demand_kw"), self.axis)

    def nufs(self, levels: Axis) -> Figure:
        """Read the network use factors."""

        def explain(derivation: Derivation, at: Position) -> Step | None:
            node, level = self.axis.label(at[self.axis]), levels.keys[at[levels]]
            return explanations.nuf(derivation, node, level) if self._is_in(derivation) else None

        factors = np.column_stack([self._nufs(name) for name in NUF_COLUMNS])
        return fixed(factors, self.axis, levels, explain=explain)

    def unsolved_outages(self) -> dict[str, str]:
        """List the outages that are missing from the power flow behind any site's tariff."""
        found: dict[str, set[str]] = {}
        for site, outages in zip(self.site_ids, self._charges(UNSOLVED.name), strict=True):
            if outages:
                found.setdefault(site, set()).add(outages)
        return {site: "; ".join(sorted(outages)) for site, outages in found.items()}


def _find_charge_rows(power_flow: Outcome, nodes: list[str]) -> tuple[Array, Array]:
    """Each node's row in LRIC's `charges` as demand and as generation, or -1."""
    charges = dict(list_columns(power_flow.tables["charges"]))
    roles = (np.flatnonzero(charges["demand_type"] == role) for role in (DEMAND, GENERATION))
    demand, generation = (take_rows(r, positions(nodes, charges["node"][r]), -1) for r in roles)
    return demand, generation


def _role_problem(cell: str, wanted: str, row: int, *, could_be_both: bool) -> Problem:
    where = " and ".join(nodes := split_cell(cell))
    if could_be_both:
        message = (
            f"is blank, and the network has both EDCM demand and generation at {where}. "
            "Say which of them this site is."
        )
        return Problem(message, "sites", row, "generation_dominated")
    where = f"each of {where}" if len(nodes) > 1 else where
    message = (
        f"the network models no {wanted} at {where}. Add the site "
        "to loads or generators, or correct its nodes or generation_dominated."
    )
    return Problem(message, "sites", row, "nodes")


def _find_generating(inputs: Inputs, lacks_demand: Array, lacks_generation: Array) -> Array:
    """Whether each site on nodes is generation there, and not demand (15.13; Annex 1, 5.7).

    It cannot have a role that the network lacks at any of its nodes.
    """
    cells, flags = (inputs.column("sites", name) for name in ("nodes", "generation_dominated"))
    on_nodes = (cells != "") & in_edcm("sites", inputs)
    exports = (summed_kva("sites", inputs, *EXPORT_COLUMNS) > 0) & ~interconnections(
        "sites", inputs
    )
    may_import, may_generate = ~flags.astype(bool), fill_blank_flags(flags, exports)
    imports, generates = may_import & ~lacks_demand, may_generate & ~lacks_generation
    problems = []
    for row in np.flatnonzero(on_nodes & (imports == generates)).tolist():
        roles = {"EDCM demand": may_import[row], "generation": may_generate[row]}
        wanted = " or ".join(role for role, is_wanted in roles.items() if is_wanted)
        problems.append(_role_problem(cells[row], wanted, row, could_be_both=imports[row]))
    if problems:
        raise InputError(problems)
    return np.asarray(on_nodes & generates)


def find_site_nodes(inputs: Inputs, power_flow: Outcome | None) -> SiteNodes | None:
    """Find the sites' nodes, if any has some. Raises InputError for one that the network lacks."""
    if power_flow is None or not (inputs.column("sites", "nodes") != "").any():
        return None
    rows, nodes = list_nodes(inputs, "sites")
    is_charged = in_edcm("sites", inputs)[rows]
    rows, nodes = rows[is_charged], list(compress(nodes, is_charged))
    as_demand, as_generation = _find_charge_rows(power_flow, nodes)
    nuf_rows = positions(nodes, power_flow.tables["nufs"]["node"].to_numpy())
    generates = _find_generating(
        inputs,
        lacks_demand=total_by(rows, (nuf_rows < 0) | (as_demand < 0), inputs.rows("sites")) > 0,
        lacks_generation=total_by(rows, as_generation < 0, inputs.rows("sites")) > 0,
    )
    site_ids = inputs.column("sites", "site_id")[rows]
    return SiteNodes(
        power_flow=power_flow,
        axis=Axis(
            "site_nodes",
            "site's node",
            list(map(" / ".join, zip(site_ids.tolist(), nodes, strict=True))),
            labels=nodes,
            confidential=True,
            wording="{figure} at {label}",
        ),
        site_ids=site_ids,
        charge_rows=np.where(generates[rows], as_generation, as_demand),
        nuf_rows=np.where(generates[rows], -1, nuf_rows),
        generates=generates,
    )
