"""Numba kernels with a disk cache that cannot go stale.

Numba checks only a kernel's own file, so it keeps old machine code when a callee or a constant
changes in another. Here a kernel's cache folder is named by the content of its module and of
every module that it imports from this package, directly or not.
"""

import functools
import hashlib
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import caching, config, event, types
from numba.extending import intrinsic

from ..core import clock
from ..core.cache import cache_folder, claim_compiling
from ..core.sources import reached_from, source_of

_Function = TypeVar("_Function", bound=Callable[..., Any])


class ContentLocator(caching.UserProvidedCacheLocator):
    """Ignores where the source lies, so that code sent to a cluster finds an image's kernels."""

    def get_cache_path(self) -> str:
        return str(cache_folder() / source_digest(Path(self._py_file)))


class _SharedCache(caching.FunctionCache):
    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """Another process may be compiling what is missing."""
        if (found := super().load_overload(sig, target_context)) is None:
            claim_compiling()
            return super().load_overload(sig, target_context)
        return found


def kernel(function: _Function) -> _Function:
    """Compile `function` on its first call, with IEEE arithmetic: 1/0 is infinity."""
    settings: Any = vars(config)
    ours = {"CACHE_DIR": str(cache_folder()), "CACHE_LOCATOR_CLASSES": f"{__name__}.ContentLocator"}
    usual = {name: settings[name] for name in ours}
    settings.update(ours)
    try:
        compiled: Any = numba.njit(nogil=True, error_model="numpy")(function)
        compiled._cache = _SharedCache(function)
        return compiled
    finally:
        settings.update(usual)


@functools.cache
def source_digest(module: Path) -> str:
    """A hash of a module and of all that it reaches by relative imports."""
    digest = hashlib.blake2b(f"{numba.__version__} {np.__version__}".encode(), digest_size=12)
    for path in reached_from([module]):
        digest.update(source_of(path).encode())
    return digest.hexdigest()


class _PauseClock(event.Listener):
    """Keeps compilation that no warm-up reached out of the solver's time."""

    def on_start(self, event: event.Event) -> None:
        clock.pause()

    def on_end(self, event: event.Event) -> None:
        clock.resume()


event.register("numba:compiler_lock", _PauseClock())

_clock_gettime: Any = types.ExternalFunction("clock_gettime", types.intc(types.intc, types.voidptr))
_CLOCK_MONOTONIC = time.CLOCK_MONOTONIC

STEPS_PER_LOOK_AT_CLOCK = 64
"""For a loop whose steps are short in a small instance: a look costs as much as a few of those."""


@kernel
def monotonic_s() -> float:
    """The time inside a kernel. Pass it the seconds that remain, and add them to this."""
    timespec = np.empty(2, np.int64)
    _clock_gettime(_CLOCK_MONOTONIC, timespec.ctypes.data)
    return timespec[0] + 1e-9 * timespec[1]


def _type_trailing_zeros(_: Any, bits: Any) -> tuple[Any, Any]:
    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(types.boolean, False))

    return types.int64(types.uint64), generate


trailing_zeros: Callable[[Any], int] = cast(Any, intrinsic(_type_trailing_zeros))
"""Inside a kernel, the position of the lowest bit that is set in a word."""
