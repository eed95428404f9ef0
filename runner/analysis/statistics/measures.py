"""The numbers of a row that can be averaged, tabulated and drawn."""

import re
from dataclasses import dataclass

from ....inputs.errors import InputError, unknown_name
from ....inputs.units import unit_of
from ...store.views import Results, quote_text

FAMILIES = ("counters", "metrics")
LEVELS = ("objective", "lower_bound", "upper_bound")
"""The measures that are in the problem's own quantity."""
DISTANCES = ("distance", "distance_db", "ratio")
"""The measures that are proven ranges."""
OUTCOMES = ("unsolved", "missed", "infeasible", "optimal", "undecided")
"""The measures that are shares of the instances."""
COSTS = ("seconds", "cpu_seconds", "peak_memory_mb")
BUILT_IN = (*LEVELS, "gap", *DISTANCES, *OUTCOMES, *COSTS)

_FETCHED_ON_REQUEST = ("cpu_seconds", "peak_memory_mb")


@dataclass(frozen=True)
class Measure:
    key: str
    family: str | None = None
    """The JSON column that holds `key`, or None for one of `BUILT_IN`."""
    per: "Measure | None" = None
    """What each row's value is divided by."""

    @property
    def name(self) -> str:
        return f"{self.family}.{self.key}" if self.family else self.key

    @property
    def is_share(self) -> bool:
        """Whether it is a fraction of 1, which people read in per cent."""
        return self.name in ("gap", "distance", *OUTCOMES)

    @property
    def item_of(self) -> tuple[str, str] | None:
        """For `rate[3]`, the metric `rate` and the item 3."""
        found = re.fullmatch(r"(.+?)\[(.*)\]", self.key, re.DOTALL)
        return (found[1], found[2]) if found and self.family == "metrics" else None

    def si_unit(self, objective_unit: str) -> str:
        if self.name in LEVELS:
            return objective_unit
        return "s" if self.name in ("seconds", "cpu_seconds") else unit_of(self.key) or ""

    @property
    def expression(self) -> str | None:
        """The SQL that fetches it, unless every study has it or can work it out."""
        if self.family is None:
            return self.key if self.key in _FETCHED_ON_REQUEST else None
        pointer = "/" + self.key.replace("~", "~0").replace("/", "~1")
        return f"try_cast(json_extract_string({self.family}, {quote_text(pointer)}) AS DOUBLE)"


def find_measures(results: Results, names: tuple[str, ...]) -> tuple[Measure, ...]:
    """The measures of the selected rows that go by these names, keys or families."""
    stored = []
    if not set(names) <= set(BUILT_IN):
        stored = [Measure(key, family) for family in FAMILIES for key in _keys(results, family)]
    found: list[Measure] = []
    for name in names:
        if matches := _matches(name, stored):
            found += matches
        elif "/" in name:
            found += find_measures(results, tuple(name.split("/", 1)))
        elif name not in FAMILIES:
            valid = [*(each.key for each in stored), *BUILT_IN, *FAMILIES]
            raise InputError(unknown_name("measure", name, valid))
    return tuple(dict.fromkeys(found))


def _matches(name: str, stored: list[Measure]) -> list[Measure]:
    def names(each: Measure) -> list[str | None]:
        whole = [each.item_of[0], f"metrics.{each.item_of[0]}"] if each.item_of else []
        return [each.name, each.key, each.family, *whole]

    return [Measure(name)] if name in BUILT_IN else [m for m in stored if name in names(m)]


def _keys(results: Results, family: str) -> list[str]:
    # Python writes NaN and Infinity into JSON, and DuckDB reads them.
    query = f"SELECT DISTINCT unnest(json_keys({family})) FROM selected ORDER BY 1"
    return [key for (key,) in results.sql.execute(query).fetchall()]
