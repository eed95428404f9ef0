"""One self-contained HTML page of a store's tables and figures."""

from .page import report

__all__ = ["report"]
