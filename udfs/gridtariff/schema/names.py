"""Recognising a table, column or parameter however its name was typed."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache

from gridtariff.schema.declarations import Column, Table
from gridtariff.schema.problems import nearest
from gridtariff.schema.remembering import remember_index

_MISSPELT = 0.82  # how alike two names must be for one to count as a slip for the other
_ORDINARY = frozenset({"note", "notes"})  # a letter away from "node", but meant as typed
_UNITS = r"|[kmg]?(w|wh|va|var|v|m)|pu|pct|gbp|miles|ohms?"


@lru_cache(maxsize=8192)
def folded(name: str) -> str:
    """A name without case, spacing or punctuation. Units stay, so kW never passes for MW."""
    spelt = name.casefold().replace("£", "gbp").replace("%", "pct").replace("/", "per")
    return re.sub(r"[\W_]+", "", spelt)


@remember_index
def spellings(declared: Iterable[Column | Table]) -> dict[str, str]:
    """Each declared name by the folded forms that may stand for it: name, label and heading."""
    items = list(declared)
    uses = Counter(labels := [folded(item.label) for item in items])
    known = {label: i.name for label, i in zip(labels, items, strict=True) if uses[label] == 1}
    known |= {folded(item.heading): item.name for item in items if isinstance(item, Column)}
    return known | {folded(item.name): item.name for item in items}


def slip_for(typed: str, declared: Iterable[Column | Table]) -> str | None:
    """The declared name that this one looks like a mistake for, if any."""
    items = list(declared)
    known = spellings(items)
    if folded(typed) in _ORDINARY:
        return None
    for item in items:
        if isinstance(item, Column) and item.unit and _is_reworded(typed, item.name):
            return item.name
    letters = sorted(folded(typed))
    shuffled = next((spelling for spelling in known if sorted(spelling) == letters), None)
    match = shuffled or nearest(folded(typed), known, _MISSPELT)
    if match:
        return known[match]
    return next((i.name for i in items if _is_a_letter_out(folded(typed), folded(i.name))), None)


def _is_reworded(typed: str, name: str) -> bool:
    """For "cable_km": with its unit missing or changed, or with a word added, as in "cable_m"."""
    stem, _, unit = name.rpartition("_")
    if stem and re.fullmatch(f"{folded(stem)}({_UNITS})", folded(typed)):
        return True
    words = re.findall(r"[^\W_]+", typed.casefold())
    return len(words) > 2 and ("_".join(words[:-2]), words[-1]) == (stem, unit)


def _is_a_letter_out(typed: str, name: str) -> bool:
    """Such a slip is too large a part of a short name for likeness to show it."""
    if typed[:1] != name[:1]:
        return False
    if len(typed) == len(name):
        return sum(a != b for a, b in zip(typed, name, strict=True)) == 1
    return any(typed == name[:at] + name[at + 1 :] for at in range(len(name)))
