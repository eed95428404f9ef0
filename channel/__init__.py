"""Radio physics: geometry, path loss, shadowing, fading, noise and measured traces."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .streams import Streams

__all__ = ["Streams"]


def __getattr__(name: str) -> Any:
    # On first use, so that the command line can import its errors from here without NumPy.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(".streams", __name__), name)
