"""The garbage collector, in the processes that are wavebound's own."""

import gc

_NEW_OBJECTS_PER_COLLECTION = 100_000


def collect_rarely() -> None:
    """At its usual 700, scanning the libraries as they load takes a fifth of a start."""
    gc.set_threshold(_NEW_OBJECTS_PER_COLLECTION)
