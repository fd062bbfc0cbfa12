"""What a model is: declarations, checks and one pure calculation."""

from collections.abc import Callable, Iterable, Mapping, MutableMapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property, wraps
from typing import Any, Concatenate, ParamSpec, TypeVar, cast

import numpy as np
import pandas as pd

from gridtariff.numerics.arrays import Array, positions
from gridtariff.numerics.fingerprint import fingerprint
from gridtariff.numerics.frames import frame
from gridtariff.schema.declarations import Column, Number, Table, Text
from gridtariff.schema.headlines import Headlines, Tables
from gridtariff.schema.problems import Problem

T = TypeVar("T")
P = ParamSpec("P")
Progress = Callable[[str, int, int], None]  # what is being done, steps finished, steps in all


class UnusableError(Exception):
    """A check asked for an input whose faults are already reported, so it is skipped."""


class TypedColumns(dict[str, Array]):
    """A validated table's columns. They are never changed, so they are digested only once."""

    @cached_property
    def digest(self) -> str:
        return fingerprint(self)


@dataclass(frozen=True)
class Inputs:
    """A model's validated tables and parameters, with every declared column and default present.

    An absent optional table has no rows. Rows are identified by position. A check should read
    single columns: it then still runs when other columns of the table have errors.
    """

    tables: Mapping[str, Mapping[str, Array]]
    parameters: Mapping[str, Any]
    faulty: frozenset[tuple[str, str]] = frozenset()  # (table, column), or ("parameters", name)
    upstream: Mapping[str, "Inputs"] = field(default_factory=dict)  # of the models it builds on

    @cached_property
    def digest(self) -> str:
        """Tells these tables and parameters from any others, by content."""
        tables = {
            name: columns.digest if isinstance(columns, TypedColumns) else fingerprint(columns)
            for name, columns in self.tables.items()
        }
        return fingerprint((tables, self.parameters))

    def column(self, table: str, name: str) -> Array:
        """One column, which must not be changed in place."""
        if (table, name) in self.faulty:
            raise UnusableError
        return self.tables[table][name]

    def parameter(self, name: str) -> Any:
        """A float, str or bool; None if it may be blank and is."""
        if ("parameters", name) in self.faulty:
            raise UnusableError
        return self.parameters[name]

    def rows(self, table: str) -> int:
        """How many rows a table has."""
        return len(next(iter(self.tables[table].values())))

    def find_rows(self, table: str, column: str, target: str, key: str) -> Array:
        """The row of `target` whose `key` each cell of a column names, or -1. Sought only once."""
        return _find_rows(self, table, column, target, key).copy()

    @cached_property
    def worked_out(self) -> dict[tuple[object, ...], Any]:
        """What `once_per_inputs` keeps."""
        return {}

    def __getitem__(self, table: str) -> pd.DataFrame:
        """A new DataFrame of a whole table, indexed by position."""
        return frame({name: self.column(table, name) for name in self.tables[table]})


def once_per_inputs(
    work: Callable[Concatenate[Inputs, P], T],
) -> Callable[Concatenate[Inputs, P], T]:
    """Let a model's checks and its calculation share an answer, which none of them may change."""
    name = f"{work.__module__}.{work.__qualname__}"

    @wraps(work)
    def recall(inputs: Inputs, /, *arguments: P.args, **named: P.kwargs) -> T:
        if (key := (name, *arguments, *named.items())) not in inputs.worked_out:
            inputs.worked_out[key] = work(inputs, *arguments, **named)
        return cast(T, inputs.worked_out[key])

    return recall


@once_per_inputs
def _find_rows(inputs: Inputs, table: str, column: str, target: str, key: str) -> Array:
    return positions(inputs.column(table, column), inputs.column(target, key))


@dataclass(frozen=True)
class Outcome:
    """What a model gives. `workings` holds intermediates for later models and explanations.

    `supplies` holds figures for a later model to use in place of inputs of the same names.
    """

    tables: Mapping[str, pd.DataFrame]
    warnings: Sequence[Problem] = ()
    workings: Any = None
    supplies: Mapping[str, Any] = field(default_factory=dict)


Passes = tuple[Mapping[str, float], ...]  # what each pass round a loop worked out, by name


MapTasks = Callable[[Callable[[Any], Any], Sequence[Any]], list[Any]]


def map_in_turn(work: Callable[[Any], T], tasks: Sequence[Any]) -> list[T]:
    """Return each task's answer, doing one after another."""
    return [work(task) for task in tasks]


@dataclass(frozen=True)
class Context:
    """What a calculation may use besides its inputs."""

    upstream: Mapping[str, Outcome] = field(default_factory=dict)
    progress: Progress = lambda _doing, _done, _total: None
    cache: MutableMapping[str, Any] | None = None
    passes: Passes = ()  # those made so far, in a study that has `Feedback`
    is_trial: bool = False  # a pass round the loop, which needs no tables or warnings
    # As `map_in_turn`, but perhaps all at once. No task may write where another reads or writes,
    # or report progress. It pays only for work on large arrays.
    map_tasks: MapTasks = map_in_turn

    @property
    def fed_back(self) -> Mapping[str, float]:
        """What the latest pass worked out. The first has nothing to go on."""
        return self.passes[-1] if self.passes else {}

    @property
    def supplied(self) -> Mapping[str, Any]:
        """What the earlier models supply in place of inputs."""
        return {k: v for outcome in self.upstream.values() for k, v in outcome.supplies.items()}

    def reuse(self, stage: Callable[..., T], *arguments: object) -> T:
        """Call a pure stage, or recall its answer if the caller keeps a cache.

        Arguments are told apart by content (see `fingerprint`). The answer must not be changed.
        """
        if self.cache is None:
            return stage(*arguments)
        key = fingerprint((stage.__module__, stage.__qualname__, arguments))
        if key not in self.cache:
            self.cache[key] = stage(*arguments)
        return cast(T, self.cache[key])


Check = Callable[[Inputs], Iterable[Problem]]


@dataclass(frozen=True, kw_only=True)
class Feedback:
    """A number that a model needs, but that is known only once it, or a later model, has run."""

    declared: Number
    givers: tuple[str, ...]  # the models that it comes from, of which at least one must run
    is_wanted: Callable[[Inputs], bool]  # given the needing model's inputs: not if it is typed
    work_out: Callable[[Mapping[str, Outcome]], float]  # from a pass's outcomes, by model
    tolerance: float  # it has settled when a pass moves it by less than this


@dataclass(frozen=True)
class Model:
    """One calculation over tables. It raises InputError for a fault that only solving reveals."""

    name: str
    label: str
    _: KW_ONLY
    triggers: tuple[str, ...]  # it runs when any of these tables has rows
    inputs: tuple[Table, ...]
    parameters: tuple[Column, ...]
    results: tuple[Table, ...]
    calculate: Callable[[Inputs, Context], Outcome]
    checks: tuple[Check, ...] = ()
    needs: tuple[str, ...] = ()  # earlier models that must run too
    uses: tuple[str, ...] = ()  # earlier models whose outcomes it reads if they ran
    unless: tuple[str, ...] = ()  # models that do its work too, so that it stands aside for them
    feedback: tuple[Feedback, ...] = ()
    # It builds on no other model, and a live workbook keeps its many cells out of tariff edits.
    is_network: bool = False
    on_request: tuple[str, ...] = ()  # results so long that they are live only if asked for
    # The optional results that an input table brings. Their sheets are made when its own is.
    brings: Mapping[str, tuple[str, ...]] = field(default_factory=dict, compare=False)
    headlines: Headlines = lambda _tables: ()  # for the front page, the most important first
    # From its result tables, the input tables that hold them as last year's in next year's study.
    carry_forward: Callable[[Tables], Tables] = lambda _tables: {}

    @property
    def sets_tariffs(self) -> bool:
        """Whether it sets a year's tariffs, which then become last year's."""
        return self.carry_forward is not Model.carry_forward


def summary_table(name: str, label: str, meaning: str, entries: Iterable[Column]) -> Table:
    """Declare a result table of single named figures."""
    columns = (
        Text("label", "Figure", "The figure in words."),
        Column("value", "Value", "Its value."),
        Text("unit", "Unit", "Its unit."),
        Text("source", "Source", "The paragraph that defines it."),
        Text("name", "Name", "The figure's name, for look-ups."),
    )
    return Table(name, label, meaning, columns, key=("name",), entries=tuple(entries))


def summarise(table: Table, values: Mapping[str, object]) -> pd.DataFrame:
    """Fill a table declared with `summary_table`."""
    entries = []
    for name in values:
        if (entry := table.entry(name)) is None:
            raise KeyError(f"{table.name} declares no {name}")
        entries.append(entry)
    return frame(
        {
            "label": [entry.label for entry in entries],
            "value": [v.item() if isinstance(v, np.generic) else v for v in values.values()],
            "unit": [entry.unit for entry in entries],
            "source": [entry.citation for entry in entries],
            "name": list(values),
        }
    )
