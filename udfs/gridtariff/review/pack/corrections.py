"""Every change that a release made to the results of the same inputs.

A pack from an earlier release may differ from a fresh calculation only as these entries allow. Any
other difference is what a forger would leave, so it fails. Whoever corrects a result adds an entry
here and a line to docs/upgrading.md. A new parameter, column, table, label or warning needs none.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from fnmatch import fnmatchcase

import numpy as np

from gridtariff.lric.sense_checks import fails_sense_check, read_thresholds
from gridtariff.lric.windings import find_junctions
from gridtariff.schema.collection import ModelRun, Results
from gridtariff.transport.scaling import is_year_round_floored
from gridtariff.version import EARLIER_RELEASES, __version__

WHOLE_ROWS = "(rows)"  # stands for a column in `Correction.only`, where rows come or go
_BEYOND_A_TIE = 2e-7  # as a share of a threshold

# These models take nothing from the other but its result tables. So they can still be checked after
# it is corrected, by starting from the tables in the pack.
READS_ONLY_THE_TABLES_OF = {"edcm": "lric"}


@dataclass(frozen=True, kw_only=True)
class Correction:
    """One change of results. Make it as narrow as is true: what it excuses goes unchecked."""

    release: str  # the first to have it
    model: str
    summary: str  # a clause for the verdict
    # The parameters that give the former result. With them nothing is excused: the pack's figures
    # are calculated again in the former way, and must agree.
    former: Mapping[str, object] = field(default_factory=dict)
    applies: Callable[[ModelRun], bool] = lambda _: True  # whether it can touch this study
    # Patterns of "table.column", if nothing else moves. Otherwise any result of the model may,
    # and of the models that build on it.
    only: tuple[str, ...] = ()


def _is_on_a_threshold(run: ModelRun) -> bool:
    """Whether a costed flow change passes its sense checks by no more than a tie."""
    workings = run.outcome.workings
    costs, security = workings.costing.costs, workings.costing.security
    fails = fails_sense_check(
        read_thresholds(run.inputs, workings.k).tightened(_BEYOND_A_TIE),
        base_mva=security.base_mva[:, costs.branch],
        factor=security.factor[:, costs.branch],
        change_mva=costs.change_mva,
        increment_mva=np.abs(workings.demand.points.increment_mva)[costs.point],
    )
    return bool((fails != costs.sense_checked).any())


CORRECTIONS: tuple[Correction, ...] = (
    Correction(
        release="0.2.0",
        model="lric",
        summary="of outages that load a branch equally, the first is named as the worst",
        only=("*.*worst_outage_group", "reinforcements.scenario", "reinforcements.rating_mva"),
    ),
    Correction(
        release="0.2.0",
        model="lric",
        summary="generators' outputs are fixed during increments",
        former={"increment_generators": "held_voltage"},
        applies=lambda run: bool(
            np.isfinite(run.inputs.column("generators", "target_voltage_pu")).any()
        ),
    ),
    Correction(
        release="0.2.0",
        model="lric",
        summary="the three windings of a transformer are classed together",
        former={"combine_windings": False},
        applies=lambda run: any(junction.is_star for junction in find_junctions(run.inputs)),
    ),
    Correction(
        release="0.2.0",
        model="lric",
        summary="an outage whose voltages are far from physical is left out",
        applies=lambda run: any(
            scenario.outage_unphysical.any() for scenario in run.outcome.workings.flows.scenarios
        ),
    ),
    Correction(
        release="0.2.0",
        model="lric",
        summary="a figure on a sense check's threshold passes",
        applies=_is_on_a_threshold,
    ),
    Correction(
        release="0.2.0",
        model="bills",
        summary="meters that are listed on one tariff get one bill",
        former={"sites_sharing_a_tariff": "separate"},
        applies=lambda run: (
            len(set(payers := run.outcome.workings.metered.payers.tolist())) < len(payers)
        ),
    ),
    Correction(
        release="0.2.0",
        model="bills",
        summary="a site with days to bill and no readings pays its fixed and capacity charges",
        only=(f"bills.{WHOLE_ROWS}",),
        applies=lambda run: (
            not set(run.inputs.column("billed_sites", "site_id"))
            <= set(run.inputs.column("metering", "site_id"))
        ),
    ),
    Correction(
        release="0.2.0",
        model="transport",
        summary="variable plant has a floor in the Year Round background",
        former={"year_round_variable_floor": 0.0},
        applies=lambda run: is_year_round_floored(run.inputs),
    ),
)


def corrections_since(version: str, results: Results) -> list[Correction]:
    """Return the corrections made after an earlier release that can touch these results."""
    later = (*EARLIER_RELEASES, __version__)[EARLIER_RELEASES.index(version) + 1 :]
    return [
        correction
        for correction in CORRECTIONS
        if correction.release in later
        and correction.model in results.runs
        and correction.applies(results.runs[correction.model])
    ]


def models_moved(corrections: Iterable[Correction], results: Results) -> set[str]:
    """Return the models any of whose former results may be beyond this release to reproduce."""
    moved = {one.model for one in corrections if not one.former and not one.only}
    for name, run in results.runs.items():
        if moved & (run.inputs.upstream.keys() - {READS_ONLY_THE_TABLES_OF.get(name)}):
            moved.add(name)
    return moved


def excuses(correction: Correction, results: Results, table: str, column: str) -> bool:
    """Return whether a correction can have moved a column in a way that cannot be undone."""
    if correction.only and not correction.former:
        return any(fnmatchcase(f"{table}.{column}", pattern) for pattern in correction.only)
    moved = models_moved([correction], results)
    return any(table in results.runs[model].outcome.tables for model in moved)
