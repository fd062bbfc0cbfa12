"""When the security factor is not applied to a flow change (Annex 1, Attachment 1, 5-7)."""

from dataclasses import dataclass

import numpy as np

from gridtariff.lric.changes import Changes
from gridtariff.lric.schema.inputs import SCENARIOS
from gridtariff.numerics.ordering import clearly_above, first_largest
from gridtariff.schema import Array, Inputs

NO_FLOW_MVA = 0.001  # below this a ratio of flows means nothing (project's reading)


@dataclass(frozen=True, kw_only=True)
class KFactor:
    """k, and where the largest flow change is found. Each array is by scenario."""

    value: Array
    point: Array  # this and the next are -1 if no increment changes any flow
    branch: Array


@dataclass(frozen=True, kw_only=True)
class Thresholds:
    """The limits of the three sense checks."""

    low_flow_mva: float
    high_security_factor: float
    k: Array  # by scenario

    def tightened(self, share: float) -> "Thresholds":
        """Return each limit made stricter by a share of itself, or looser by a negative one."""
        return Thresholds(
            low_flow_mva=self.low_flow_mva * (1 + share),
            high_security_factor=self.high_security_factor * (1 - share),
            k=self.k * (1 - share),
        )


def find_k(changes: Changes, increment_mva: Array, margin: float) -> KFactor:
    """Return k for each scenario: max(|flow change| / increment) + margin (Attachment 1, 6).

    Not verified against the text: that the margin is added.
    Our interpretation: all branches share one k in each scenario.
    """
    if not len(changes.point):
        nowhere = np.full(len(SCENARIOS), -1)
        return KFactor(value=np.full(len(SCENARIOS), margin), point=nowhere, branch=nowhere)
    ratio = np.abs(changes.amount) / increment_mva[changes.point]
    first = first_largest(ratio, axis=1)
    return KFactor(
        value=ratio.max(axis=1) + margin, point=changes.point[first], branch=changes.branch[first]
    )


def read_thresholds(inputs: Inputs, k: KFactor) -> Thresholds:
    """Return the study's own thresholds."""
    return Thresholds(
        low_flow_mva=inputs.parameter("low_flow_threshold_mva"),
        high_security_factor=inputs.parameter("high_security_factor"),
        k=k.value,
    )


def fails_sense_check(
    thresholds: Thresholds,
    *,
    base_mva: Array,
    factor: Array,
    change_mva: Array,
    increment_mva: Array,
) -> Array:
    """Return where the security factor would make a flow change implausible (Attachment 1, 6).

    That is where the base flow is low, the factor is high, or the change is above
    k x increment / factor. A figure on a threshold passes, whatever its rounding errors.
    """
    low_flow = clearly_above(np.array(max(thresholds.low_flow_mva, NO_FLOW_MVA)), base_mva)
    high_factor = clearly_above(factor, np.array(thresholds.high_security_factor))
    large_change = clearly_above(np.abs(change_mva), np.outer(thresholds.k, increment_mva) / factor)
    fails: Array = (change_mva != 0) & (low_flow | high_factor | large_change)
    return fails
