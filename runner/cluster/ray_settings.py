"""Keeps Ray quiet and at home. Left alone, it reports usage and probes cloud metadata services.

Some of this has no public switch, which is why the version of Ray is pinned.
"""

import importlib
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any

from ..runtime.environment import environment

QUIET_ENVIRONMENT = {
    "RAY_USAGE_STATS_ENABLED": "0",
    "RAY_USAGE_STATS_REPORT_URL": "",
    # Under `uv run`, Ray would upload the current folder and build each worker an environment.
    "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
    "RAY_ACCEL_ENV_VAR_OVERRIDE_ON_ZERO": "0",
}


@contextmanager
def tamed_ray(*, private: bool) -> Iterator[None]:
    """Import Ray, and adjust it for as long as we use it. A private one stays on loopback."""
    with ExitStack() as stack:
        stack.enter_context(environment(QUIET_ENVIRONMENT))
        from ray._private import node, ray_constants, worker

        def replace(owner: Any, name: str, value: Any) -> None:
            stack.callback(setattr, owner, name, getattr(owner, name))
            setattr(owner, name, value)

        # Ray may have been imported earlier, and then has read the environment already.
        replace(ray_constants, "RAY_ENABLE_UV_RUN_RUNTIME_ENV", False)
        # It prints a page on standard output for each lost worker, which the pool deals with.
        replace(worker, "listen_error_messages", lambda *_, **__: None)
        if private:
            replace(ray_constants, "ENABLE_RAY_CLUSTER", False)
            # The API server is what probes the metadata services, even with no dashboard. The
            # autoscaler and the log forwarder have nothing to do here, and slow the start.
            for starter in ("start_api_server", "start_monitor", "start_log_monitor"):
                replace(node.Node, starter, lambda *_, **__: None)
            # Nothing of it is worth saving, and it would take a second for each process.
            kill_all = partial(node.Node.kill_all_processes, check_alive=False, wait=True)
            replace(node.Node, "kill_all_processes", lambda own, **_: kill_all(own))
            secret = {"RAY_AUTH_MODE": "token", "RAY_AUTH_TOKEN": os.urandom(32).hex()}
            stack.enter_context(environment({"RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0", **secret}))
        tokens = importlib.import_module("ray._raylet").AuthenticationTokenLoader.instance()
        tokens.reset_cache()
        stack.callback(tokens.reset_cache)
        yield
