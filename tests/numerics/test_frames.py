import numpy as np
import pandas as pd

from gridtariff.numerics.frames import frame, list_columns

COLUMNS = {
    "site": np.array(["a", "b"], dtype=object),
    "kw": np.array([1.5, np.nan]),
    "band": np.array(["low", "high"]),
    "count": [1, 2],
    "firm": np.array([True, False]),
    "kva": np.array([3.0, 4.0]),
}
TYPES = {"site": object, "band": object}


def test_a_frame_is_the_one_that_pandas_would_make_and_can_be_edited_like_it():
    ours, theirs = frame(COLUMNS), pd.DataFrame(COLUMNS).astype(TYPES).copy()
    pd.testing.assert_frame_equal(ours, theirs)
    for table in (ours, theirs):
        table.loc[0, ["kw", "site"]] = 9.0, "z"
        table["more"] = table.pop("kva") * 2
    pd.testing.assert_frame_equal(ours, theirs)
    assert COLUMNS["kw"][0] == 1.5 and COLUMNS["site"][0] == "a"
    assert list(frame(COLUMNS)) == list(COLUMNS)


def test_dates_and_single_values_are_left_to_pandas():
    days = np.array(["2027-01-31", "NaT"], dtype="datetime64[s]")
    table = frame(COLUMNS | {"day": days, "method": "single"})
    assert table["method"].tolist() == ["single"] * 2 and table["method"].dtype == object
    assert not np.shares_memory(table["day"].to_numpy(), days)
    pd.testing.assert_frame_equal(table[list(COLUMNS)], frame(COLUMNS))


def test_columns_of_every_kind_are_listed_as_arrays():
    table = pd.DataFrame(COLUMNS | {7: pd.to_datetime(["2027-01-31", None])})
    table = table.astype({"band": "category", "site": "string"}).iloc[::-1]
    for (name, cells), (heading, column) in zip(list_columns(table), table.items(), strict=True):
        assert name == str(heading) and type(cells) is np.ndarray
        np.testing.assert_array_equal(cells, column.to_numpy(), strict=True)
