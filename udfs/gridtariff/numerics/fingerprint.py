"""A digest of nested data by content, for recognising inputs that have not changed."""

import hashlib
from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass
from datetime import date, time, timedelta
from enum import Enum
from functools import cache

import numpy as np
import pandas as pd

_SCALARS = (str, bytes, int, float, complex, date, time, timedelta, Enum, np.generic, type(None))
_PLAIN = {str, int, float, bool, type(None)}
_name_type = cache(str)  # numpy takes longer to name a type than to hand over a column


def fingerprint(data: object) -> str:
    """Digest scalars, arrays, DataFrames, and sequences, mappings and dataclasses of them."""
    digest = hashlib.sha256()

    def add(piece: bytes) -> None:
        digest.update(len(piece).to_bytes(8))
        digest.update(piece)

    _add_pieces(data, add)
    return digest.hexdigest()


def _add_pieces(data: object, add: Callable[[bytes], None]) -> None:
    if isinstance(data, np.ndarray):
        add(f"array {_name_type(data.dtype)} {data.shape}".encode())
        if data.dtype == object:
            _add_pieces(data.ravel().tolist(), add)
        else:
            add(data.tobytes())
    elif isinstance(data, _SCALARS):
        add(ascii(data).encode())
    elif isinstance(data, list | tuple):
        add(f"list {len(data)}".encode())
        if set(map(type, data)) <= _PLAIN:
            add(ascii(list(data)).encode())
        else:
            for item in data:
                _add_pieces(item, add)
    elif isinstance(data, pd.DataFrame):
        _add_pieces({name: column.to_numpy() for name, column in data.items()}, add)
    elif isinstance(data, Mapping):
        _add_pieces(("mapping", list(data), list(data.values())), add)
    elif is_dataclass(data):
        _add_pieces((type(data).__name__, [getattr(data, f.name) for f in fields(data)]), add)
    else:
        raise TypeError(f"cannot fingerprint a {type(data).__name__}")
