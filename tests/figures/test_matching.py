"""Each way of matching keys gives what a plain search would."""

import numpy as np
import pytest

from gridtariff.figures import Axis, fixed, lowest_where, row_of, total_where

KINDS = {"text": lambda n: n.astype(str), "rows": lambda n: n, "numbers": lambda n: n / 2}


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
@pytest.mark.parametrize("width", [1, 2])
@pytest.mark.parametrize(("rows", "asked"), [(40, 9), (9, 40), (20, 20), (0, 3), (3, 0)])
def test_matches_agree_with_a_plain_search(kind, width, rows, asked):
    random = np.random.default_rng(rows)
    table, askers = Axis("table", "row", range(rows)), Axis("askers", "asker", range(asked))
    have, want = random.integers(0, 4, (width, rows)), random.integers(1, 6, (width, asked))
    keys = tuple(fixed(kind(column), table) for column in have)
    wanted = tuple(fixed(kind(column), askers) for column in want)
    sides = Axis("sides", "side", ("left", "right"), across=True)
    values = fixed(random.integers(1, 99, (rows, 2)) * 1.0, table, sides)

    matches = [np.flatnonzero((one == have.T).all(axis=1)) for one in want.T]
    parts = [values.cells[found] if len(found) else np.zeros((1, 2)) for found in matches]
    assert row_of(wanted, keys).value.tolist() == [max(found, default=-1) + 1 for found in matches]
    assert total_where(values, keys, wanted).value.tolist() == [p.sum(0).tolist() for p in parts]
    assert lowest_where(values, keys, wanted).value.tolist() == [p.min(0).tolist() for p in parts]
