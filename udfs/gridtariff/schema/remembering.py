"""Remembering what follows from declarations alone, which never change."""

from collections.abc import Callable, Iterable
from functools import wraps
from typing import TypeVar

D = TypeVar("D")
T = TypeVar("T")

_MOST_REMEMBERED = 512


def remember_index(
    make: Callable[[Iterable[D]], dict[str, T]],
) -> Callable[[Iterable[D]], dict[str, T]]:
    """Make an index of some declarations only once. Each caller gets a copy of its own.

    They are told apart by identity, since hashing them would take longer than the work itself.
    """
    known: dict[tuple[int, ...], tuple[tuple[D, ...], dict[str, T]]] = {}

    @wraps(make)
    def recall(declared: Iterable[D]) -> dict[str, T]:
        held = tuple(declared)  # kept, so that no other can be given one of their ids
        if (found := known.get(key := tuple(map(id, held)))) is None:
            if len(known) >= _MOST_REMEMBERED:
                known.clear()
            found = known[key] = held, make(held)
        return found[1].copy()

    return recall
