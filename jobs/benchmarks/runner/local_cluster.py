"""A real Ray cluster on loopback, with its Jobs API and a token, in a process of its own."""

import json
import os
import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from ....runner.cluster.ray_settings import QUIET_ENVIRONMENT
from ....solvers.core.cache import cache_folder

NODE_MEMORY_BYTES = 100 << 20


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class LocalCluster:
    """A head with one CPU. `environment` is what a client needs in order to use it."""

    def __init__(
        self, process: subprocess.Popen[str], environment: dict[str, str], jobs_url: str
    ) -> None:
        assert process.stdin is not None
        assert process.stdout is not None
        self._commands, self._answers = process.stdin, process.stdout
        self.environment, self.jobs_url = environment, jobs_url
        self.address: str = self._answer()

    def add_node(self) -> None:
        self._ask("add")

    def kill_node(self) -> None:
        """The newest node dies without warning."""
        self._ask("kill")

    def actors(self) -> list[tuple[str, int]]:
        """The state and process id of each worker actor that there has been."""
        return self._ask("actors")

    def _ask(self, command: str) -> Any:
        print(command, file=self._commands, flush=True)
        return self._answer()

    def _answer(self) -> Any:
        line = next(line for line in self._answers if line.startswith("answer "))
        return json.loads(line.removeprefix("answer "))


@contextmanager
def local_cluster(extra_environment: Mapping[str, str] | None = None) -> Iterator[LocalCluster]:
    with tempfile.TemporaryDirectory(prefix="wb", dir="/tmp", ignore_cleanup_errors=True) as home:
        # With this file in its home, a head does not probe for cloud metadata services.
        Path(home, "ray_bootstrap_config.yaml").write_text("{}")
        environment = QUIET_ENVIRONMENT | {
            "HOME": home,
            "RAY_TMPDIR": home,
            "WAVEBOUND_CACHE_DIR": str(cache_folder()),
            "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
            "RAY_AUTH_MODE": "token",
            "RAY_AUTH_TOKEN": os.urandom(16).hex(),
            "AWS_EC2_METADATA_DISABLED": "true",
        }
        port = free_port()
        with subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, home, str(port)],
            env=os.environ | environment | dict(extra_environment or {}),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        ) as process:
            yield LocalCluster(process, environment, f"http://127.0.0.1:{port}")


def _serve(home: str, dashboard_port: int) -> None:
    from ray._private.state import GlobalState
    from ray._raylet import GcsClientOptions  # pyright: ignore[reportAttributeAccessIssue]
    from ray.cluster_utils import Cluster

    size: dict[str, Any] = {"num_cpus": 1, "object_store_memory": NODE_MEMORY_BYTES}
    head = size | {
        "include_dashboard": True,
        "dashboard_port": dashboard_port,
        "_system_config": {"enable_metrics_collection": False, "worker_niceness": 0},
    }
    cluster, nodes = Cluster(initialize_head=True, head_node_args=head), []

    def actors() -> list[tuple[str, int]]:
        state = GlobalState()
        options = GcsClientOptions.create(cluster.address, None, True, False)
        state._initialize_global_state(options)
        found = state.actor_table(None).values()
        return [(a["State"], a["Pid"]) for a in found if a["ActorClassName"] == "Worker"]

    def add() -> None:
        # Nodes that share a folder unpack their uploads over each other's.
        nodes.append(cluster.add_node(**size, temp_dir=tempfile.mkdtemp(dir=home)))

    commands = {
        "add": add,
        "kill": lambda: cluster.remove_node(nodes.pop(), allow_graceful=False),
        "actors": actors,
    }
    try:
        print("answer", json.dumps(cluster.address), flush=True)
        with suppress(KeyboardInterrupt):
            for line in sys.stdin:
                print("answer", json.dumps(commands[line.strip()]()), flush=True)
    finally:
        cluster.shutdown()


if __name__ == "__main__":
    _serve(sys.argv[1], int(sys.argv[2]))
