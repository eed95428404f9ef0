"""Keys and measures as a paper would name them."""

import re
from typing import Any

import pandas as pd

from ....inputs.units import unit_of, without_unit
from .numbers import label

_COUNTED = ("users", "subcarriers", "subchannels", "slots", "links", "nodes", "iterations")
_CAPITALS = re.compile(r"\b(sinr|snr|tti|cpu|milp|k)\b")
_PHRASES = {
    "demand_ratio": "load",
    "seconds": "time",
    "cpu_seconds": "processor time",
    "unsolved": "unsolved instances",
    "missed": "missed solutions",
    "infeasible": "infeasible instances",
    "optimal": "instances solved to the gap",
    "undecided": "undecided instances",
    "doppler_hz": "Doppler shift",
}
_STATISTICS = {"min": "least", "max": "greatest", "sum": "total", "wins": "wins on"}
_NAMED_BY_VALUE = ("solver", "case", "instance_file", "instance_id")


def words(key: str) -> str:
    """`fading.k_db` is "fading K", and `users` the "number of users"."""
    key = key.removeprefix("scenario.")
    if key in _COUNTED:
        return f"number of {key}"
    plain = re.sub(r"[_.]+", " ", without_unit(key.removeprefix("param_")))
    return _PHRASES.get(key) or _CAPITALS.sub(lambda word: word[0].upper(), plain)


def sentence_case(text: str) -> str:
    return text[:1].upper() + text[1:]


def axis_label(text: str, unit: str | None) -> str:
    return sentence_case(f"{text} ({unit})" if unit and unit != text else text)


def statistic_words(statistic: str) -> str:
    if not statistic.startswith("p"):
        return _STATISTICS.get(statistic, statistic)
    number = statistic[1:]
    is_teen = number[-2:-1] == "1" or "." in number
    ending = "th" if is_teen else {"1": "st", "2": "nd", "3": "rd"}.get(number[-1], "th")
    return f"{number}{ending} percentile"


def value_text(value: Any) -> str:
    """A swept value, as users write it in `names` and `order`."""
    return "null" if pd.isna(value) else label(value)


def value_words(key: str, value: Any) -> str:
    """A swept value that stands on its own, as in a legend."""
    text = value_text(value)
    if key in _NAMED_BY_VALUE:
        return text
    if key in _COUNTED:
        return f"{text} {key.removesuffix('s') if text == '1' else key}"
    is_number = pd.notna(value) and not isinstance(value, str)
    unit = unit_of(key) if is_number else None
    return f"{words(key)} = {label(value, 4) if unit else text} {unit or ''}".rstrip()
