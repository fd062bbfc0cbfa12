"""A study's headline figures, for the front page, the command line and the pack's cover."""

from gridtariff.schema.collection import WARNINGS, Results
from gridtariff.schema.headlines import Headline


def headlines(results: Results, most: int | None = None) -> list[Headline]:
    """Each model's figures, tariffs before the network behind them, and last the warnings.

    To keep within `most`, a network model gives up all but its first figure, and then whichever
    model has the most gives up its last.
    """
    figures = {n: list(run.model.headlines(run.outcome.tables)) for n, run in results.runs.items()}
    behind = [listed for name, listed in figures.items() if _is_built_on(name, results)]
    by_model = [listed for n, listed in figures.items() if not _is_built_on(n, results)] + behind
    while most is not None and sum(map(len, by_model)) >= most:
        spare = [listed for listed in behind if len(listed) > 1]
        max(reversed(spare or by_model), key=len).pop()
    count = len(results.warnings)
    advice = "Read them before you rely on the results" if count else ""
    warnings = Headline(WARNINGS.label, count, detail=advice, table=WARNINGS.name)
    return [*(headline for listed in by_model for headline in listed), warnings]


def _is_built_on(name: str, results: Results) -> bool:
    """Whether a model that sets charges reads this one's outcome, and it sets no tariffs itself."""
    return not results.runs[name].model.sets_tariffs and any(
        name in run.model.uses and any(table.charges for table in run.model.results)
        for run in results.runs.values()
    )
