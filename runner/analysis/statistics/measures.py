"""The further numbers of a row that a summary can average: counters, metrics and costs."""

from dataclasses import dataclass

from ....inputs.errors import InputError, unknown_name
from ...store.views import Results, quote_text

FAMILIES = ("counters", "metrics")
_COSTS = ("cpu_seconds", "peak_memory_mb")


@dataclass(frozen=True)
class Measure:
    key: str
    family: str | None = None
    """The JSON column that holds `key`, or None if `key` is a column itself."""

    @property
    def name(self) -> str:
        return f"{self.family}.{self.key}" if self.family else self.key

    @property
    def expression(self) -> str:
        if self.family is None:
            return self.key
        pointer = "/" + self.key.replace("~", "~0").replace("/", "~1")
        return f"try_cast(json_extract_string({self.family}, {quote_text(pointer)}) AS DOUBLE)"


def find_measures(results: Results, names: tuple[str, ...]) -> tuple[Measure, ...]:
    """The measures of the selected rows that go by these names, keys or families."""
    if not names:
        return ()
    known = [Measure(key, family) for family in FAMILIES for key in _keys(results, family)]
    known += map(Measure, _COSTS)
    found: list[Measure] = []
    for name in names:
        matches = [each for each in known if name in (each.name, each.key, each.family)]
        if not matches and name not in FAMILIES:
            valid = [*FAMILIES, *(each.key for each in known)]
            raise InputError(unknown_name("measure", name, valid))
        found += matches
    return tuple(dict.fromkeys(found))


def _keys(results: Results, family: str) -> list[str]:
    # Python writes NaN and Infinity into JSON, and DuckDB reads them.
    query = f"SELECT DISTINCT unnest(json_keys({family})) FROM selected ORDER BY 1"
    return [key for (key,) in results.sql.execute(query).fetchall()]
