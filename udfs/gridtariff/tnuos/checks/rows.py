"""Names in one table that another should list."""

from collections.abc import Iterator

from gridtariff.schema import Array, Problem, did_you_mean


def unknown_names(
    table: str, column: str, names: Array, known: Array, listed_in: str
) -> Iterator[Problem]:
    """One problem for each name that is not in another table, at its first row."""
    listed = {*known.tolist(), ""}
    if listed.issuperset(names.tolist()):
        return
    first_rows = {
        name: row for row, name in reversed(list(enumerate(names.tolist()))) if name not in listed
    }
    for name, row in reversed(first_rows.items()):
        remedy = did_you_mean(name, known, f"Add it to {listed_in} or correct it.")
        yield Problem(f'"{name}" is not in {listed_in}. {remedy}', table, row, column)
