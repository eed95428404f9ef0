"""The order in which solvers and swept values are shown."""

import json
import re
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import pandas as pd

from ...store.records import Record

_NUMBER = re.compile(r"((?<![\w.])\d+(?:\.\d+)?(?:e-?\d+)?|\d+)")


def written_orders(records: Sequence[Record]) -> dict[tuple[str, str], list[str]]:
    """For each job and column, the values as its specs list them, the latest spec first."""
    orders = defaultdict(list)
    for record in reversed(records):
        spec = record.get("spec", {})
        listed = {"solver": record.get("solvers", ()), "case": spec.get("cases", ())}
        listed |= {key: each for key, each in spec.get("sweep", {}).items() if type(each) is list}
        for column, values in listed.items():
            texts = (value if isinstance(value, str) else json.dumps(value) for value in values)
            orders[record.get("job"), column] += texts
    return orders


def ordered(values: pd.Series, written: Sequence[str] = ()) -> pd.Categorical:
    """As categories. Numbers ascend; text is as it was written, or else with a.2 before a.10."""
    ranks = {text: rank for rank, text in enumerate(dict.fromkeys(written))}

    def place(value: Any) -> Any:
        if not isinstance(value, str):
            return value
        pieces = enumerate(_NUMBER.split(value))
        natural = [float(piece) if index % 2 else piece for index, piece in pieces]
        return ranks.get(value, len(ranks)), natural, value

    return pd.Categorical(values, sorted(values.dropna().unique(), key=place), ordered=True)
