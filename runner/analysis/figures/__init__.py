"""Figures for print: `figure`, and the charts behind it."""

from .api import figure

__all__ = ["figure"]
