"""Tables for print: `table`, and the grid behind it."""

from .api import table

__all__ = ["table"]
