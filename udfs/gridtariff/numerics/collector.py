"""Keeping Python's garbage collector out of work that makes many small objects and few cycles."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_OBJECTS_BETWEEN_SEARCHES = 20_000  # Python's own figure is 700 or 2,000


def collect_seldom() -> None:
    """For the Python that serves Excel, where each row of a result is one more object.

    The rows have then usually been sent and freed before a search can go through their cells.
    """
    gc.set_threshold(_OBJECTS_BETWEEN_SEARCHES)


@contextmanager
def pausing_collection() -> Iterator[None]:
    """Put off the search for cycles until the block ends. It also serves as a decorator.

    Each search goes through every cell that is held, which is a fifth of a live edit's time.
    Whatever is in no cycle is still freed at once.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
