"""Radio physics: geometry, path loss, shadowing, fading, noise and measured channels."""

from .streams import Streams

__all__ = ["Streams"]
