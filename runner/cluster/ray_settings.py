"""Keeps Ray quiet and at home. Left alone, it reports usage and probes cloud metadata services.

Some of this has no public switch, which is why the version of Ray is pinned.
"""

import importlib
import os
import socket
from collections.abc import Callable, Iterator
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
_UNUSED_PORTS = ("METRICS_AGENT", "METRICS_EXPORT", "DASHBOARD_AGENT_LISTEN")
_OF_OTHER_RAYS = ("RAY_RUNTIME_ENV_HOOK", "RAY_JOB_CONFIG_JSON_ENV_VAR", "RAY_REDIS_ADDRESS")


@contextmanager
def tamed_ray(*, private: bool) -> Iterator[None]:
    """Import Ray, and adjust it for as long as we use it. A private one stays on loopback."""
    with ExitStack() as stack:
        stack.enter_context(environment(QUIET_ENVIRONMENT))
        from ray._private import node, ray_constants, services, utils, worker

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
            # Nor have the agents for metrics and for environments, which take seconds to start.
            # The raylet wants a process and a port for each: ours, on which nothing listens.
            placeholder = stack.enter_context(socket.socket())
            placeholder.bind(("127.0.0.1", 0))
            replace(node.Node, "start_raylet", _with_ports(node.Node.start_raylet, placeholder))
            replace(services, "_build_python_executable_command_memory_profileable", _idle_agent)
            replace(utils, "get_dashboard_dependency_error", ImportError)
            # Nothing of it is worth saving, and it would take a second for each process.
            kill_all = partial(node.Node.kill_all_processes, check_alive=False, wait=True)
            replace(node.Node, "kill_all_processes", lambda own, **_: kill_all(own))
            secret = {"RAY_AUTH_MODE": "token", "RAY_AUTH_TOKEN": os.urandom(32).hex()}
            stack.enter_context(environment({"RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0", **secret}))
            stack.enter_context(environment(dict.fromkeys(_OF_OTHER_RAYS)))
        tokens = importlib.import_module("ray._raylet").AuthenticationTokenLoader.instance()
        tokens.reset_cache()
        stack.callback(tokens.reset_cache)
        yield


def _idle_agent(*_: Any, **__: Any) -> list[str]:
    """It ends with the raylet, which holds its standard input open."""
    return ["/bin/sh", "-c", "read _"]


def _with_ports(start: Callable[..., None], placeholder: socket.socket) -> Callable[..., None]:
    """Announces the agents' ports as they would."""

    def start_raylet(node: Any, *arguments: Any, **keywords: Any) -> None:
        core = importlib.import_module("ray._raylet")
        ports = dict.fromkeys(_UNUSED_PORTS, -1) | {
            "RUNTIME_ENV_AGENT": placeholder.getsockname()[1]
        }
        for agent, port in ports.items():
            name = getattr(core, f"{agent}_PORT_NAME")
            core.persist_port(node.get_session_dir_path(), node.node_id, name, port)
        start(node, *arguments, **keywords)

    return start_raylet
