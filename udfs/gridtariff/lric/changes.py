"""The flow changes that count: those above the thresholds of Annex 1, 6.16."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_matrix

from gridtariff.numerics.units import KVA_PER_MVA
from gridtariff.schema import Array, Inputs


@dataclass(frozen=True, kw_only=True)
class Changes:
    """The pairs of point and branch where an increment changes the flow, in order of point."""

    point: Array
    branch: Array
    amount: Array  # a row for each scenario studied; 0 where below the threshold

    def only(self, pairs: Array) -> "Changes":
        """Return the pairs that a mask marks, or those at some positions."""
        at = np.flatnonzero(pairs) if pairs.dtype == bool else pairs
        return Changes(
            point=self.point[at], branch=self.branch[at], amount=self.amount.take(at, axis=1)
        )

    def largest_at(self, point: Array, branch: Array) -> Array:
        """Return the largest absolute change in any scenario for some pairs; 0 if not listed."""
        shape = (np.append(self.point, point).max() + 1, np.append(self.branch, branch).max() + 1)
        sizes = csr_matrix((np.abs(self.amount).max(axis=0), (self.point, self.branch)), shape)
        return np.asarray(sizes[point, branch]).ravel()


def counts_as_change(inputs: Inputs, change: Array, base_flow: Array) -> Array:
    """Return which changes are over both 1 kVA and 0.01% of the base flow (Annex 1, 6.16).

    Not verified against the text: that the same test is put to MW for network use factors (30.2).
    """
    threshold = np.maximum(
        inputs.parameter("min_flow_change_kva") / KVA_PER_MVA,
        inputs.parameter("min_flow_change_fraction") * np.abs(base_flow),
    )
    counts: Array = np.abs(change) > threshold
    return counts
