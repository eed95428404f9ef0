"""The numbers of a row that can be averaged, tabulated and drawn."""

from dataclasses import dataclass

from ....inputs.errors import InputError, unknown_name
from ....inputs.units import unit_of
from ...store.views import Results, quote_text

FAMILIES = ("counters", "metrics")
LEVELS = ("objective", "lower_bound", "upper_bound")
"""The measures that are in the problem's own quantity."""
DISTANCES = ("distance", "distance_db")
"""The measures that are proven ranges."""
OUTCOMES = ("unsolved", "missed", "infeasible")
"""The measures that are shares of the instances."""
COSTS = ("seconds", "cpu_seconds", "peak_memory_mb")
BUILT_IN = (*LEVELS, "gap", *DISTANCES, *OUTCOMES, *COSTS)

_FETCHED_ON_REQUEST = ("cpu_seconds", "peak_memory_mb")


@dataclass(frozen=True)
class Measure:
    key: str
    family: str | None = None
    """The JSON column that holds `key`, or None for one of `BUILT_IN`."""

    @property
    def name(self) -> str:
        return f"{self.family}.{self.key}" if self.family else self.key

    @property
    def is_share(self) -> bool:
        """Whether it is a fraction of 1, which people read in per cent."""
        return self.name in ("gap", "distance", *OUTCOMES)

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
        matches = [each for each in stored if name in (each.name, each.key, each.family)]
        if not matches and name not in (*BUILT_IN, *FAMILIES):
            valid = [*(each.key for each in stored), *BUILT_IN, *FAMILIES]
            raise InputError(unknown_name("measure", name, valid))
        found += [Measure(name)] if name in BUILT_IN else matches
    return tuple(dict.fromkeys(found))


def _keys(results: Results, family: str) -> list[str]:
    # Python writes NaN and Infinity into JSON, and DuckDB reads them.
    query = f"SELECT DISTINCT unnest(json_keys({family})) FROM selected ORDER BY 1"
    return [key for (key,) in results.sql.execute(query).fetchall()]
