"""The handful of figures that a model puts on a study's front page."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass

import pandas as pd

from gridtariff.numerics.arrays import Array
from gridtariff.numerics.ordering import first_largest
from gridtariff.schema.declarations import Table

Tables = Mapping[str, pd.DataFrame]


@dataclass(frozen=True)
class Headline:
    """One figure, in words that a reader needs no table to follow.

    Several models share a front page, so a label that could be another's says whose it is.
    """

    label: str
    value: float
    unit: str = ""  # none for a count
    _: KW_ONLY
    detail: str = ""  # a few words on what it covers, or whose it is
    table: str = ""  # the result table that has the rest
    confidential: bool = False  # it names a customer, or discloses one's data

    @property
    def decimals(self) -> int:
        """The places to show: none for a count or a sum of money, three for a rate."""
        return 0 if self.unit in WHOLE_UNITS else 3

    @property
    def text(self) -> str:
        """The value with its unit, such as `1,250 £/year`."""
        return f"{round(self.value, self.decimals) + 0.0:,.{self.decimals}f} {self.unit}".strip()


WHOLE_UNITS = ("", "£", "£/year", "MW", "MWkm")

# It reads only its model's result tables, and is called after every edit of a live workbook.
Headlines = Callable[[Tables], Iterable[Headline]]


def summary_values(rows: pd.DataFrame) -> dict[str, float]:
    """The figures of a table of names and values, by name."""
    return dict(zip(rows["name"], rows["value"], strict=True))


def from_summary(
    tables: Tables, summary: Table, name: str, detail: str = "", *, label: str = ""
) -> Headline:
    """One line of a summary, with its own label and meaning unless others are given."""
    entry = summary.entry(name)
    assert entry is not None
    value = float(summary_values(tables[summary.name])[name])
    return Headline(
        label or entry.label, value, entry.unit, detail=detail or entry.meaning, table=summary.name
    )


def largest_movements(
    changes: Array, describe: Callable[[int], str], unit: str, table: Table, *, of: str
) -> Iterator[Headline]:
    """The largest rise and the largest fall, where there are any. A blank change is passed over.

    `describe` says whose change is in the row at a position, and `of` names the charges.
    """
    for label, signed in ((f"Largest {of} rise", changes), (f"Largest {of} fall", -changes)):
        if (signed > 0).any():
            row = int(first_largest(signed))
            yield Headline(
                label,
                float(changes[row]),
                unit,
                detail=describe(row),
                table=table.name,
                confidential=table.confidential,
            )
