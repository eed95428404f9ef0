"""Job specs, the Ray driver, the store, analysis and the command line."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ..inputs.errors import InputError
    from .analysis.figures import figure
    from .analysis.report import report
    from .analysis.summary.frame import summarise
    from .analysis.summary.loading import load
    from .analysis.tables import table
    from .api import run
    from .files.instances import write_instance
    from .own.problems import read_instance

__all__ = [
    "InputError",
    "figure",
    "load",
    "read_instance",
    "report",
    "run",
    "summarise",
    "table",
    "write_instance",
]

# Imported on first use, so that the command line and the workers start without pandas.
_HOMES = {
    "InputError": "..inputs.errors",
    "figure": ".analysis.figures",
    "load": ".analysis.summary.loading",
    "read_instance": ".own.problems",
    "report": ".analysis.report",
    "run": ".api",
    "summarise": ".analysis.summary.frame",
    "table": ".analysis.tables",
    "write_instance": ".files.instances",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(_HOMES[name], __name__), name)
