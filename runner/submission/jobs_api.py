"""A client of the Ray Jobs API, whose every call ends soon, with an answer or a cure."""

import logging
import os
import re
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from ..cluster.errors import ClusterError
from ..cluster.joining import CONNECT_TIMEOUT_S, TOKEN_CURE, require_reachable
from ..cluster.ray_settings import QUIET_ENVIRONMENT
from ..runtime.environment import environment
from ..runtime.secrets import redacted
from .scheduler import STOP_GRACE_S, Line, Scheduler, SubmittedJob, lines_of

FALLBACK_PREFIX = "WAVEBOUND_FALLBACK_"
"""Marks a variable of the submitter's that the driver uses only if the head has none."""

_FORWARDED = ("AWS_ENDPOINT_URL", "AWS_ENDPOINT_URL_S3", "AWS_REGION", "AWS_DEFAULT_REGION")
"""Never keys: Ray logs a job's environment, and shows it to every client."""
_ENTRYPOINT = (
    # The Python that Ray's workers use, since the `python` on the head's PATH may be another.
    # It stands in the command line of the raylet, which is the parent of this shell's parent.
    r"""raylet=$(sed -n 's/^PPid:\s*//p' /proc/$PPID/status 2>/dev/null); """
    r"""python=$(tr '\0' '\n' 2>/dev/null < /proc/$raylet/cmdline | """
    r"""sed -n 's/^--python_worker_command=\([^ ]*\).*/\1/p'); """
    r"""[ -x "$python" ] || python=python; exec "$python" -u -m wavebound.runner.cli.submitted"""
)
_ANSWER_TIMEOUT_S = 15.0
_UPLOAD_TIMEOUT_S = 300.0
_PORT_CURE = "is the head running with its dashboard, and is this its port (usually 8265)?"
_RAYS_OWN_LINE = re.compile(r"\d{4}-\d\d-\d\d \S+\s+INFO |Running entrypoint for job ")


class JobsApi(Scheduler):
    poll_s = 0.5

    def __init__(self, address: str) -> None:
        self._address = _checked_address(address)
        # Either variable would silently replace the address that the user gave.
        unset = dict.fromkeys(("RAY_ADDRESS", "RAY_API_SERVER_ADDRESS"))
        with environment(QUIET_ENVIRONMENT | unset), self._explained():
            self._client = _client(self._address)

    def submit(self, folder: Path, name: str, store: str) -> str:
        self._require_same_ray()
        variables = {
            FALLBACK_PREFIX + key: os.environ[key] for key in _FORWARDED if key in os.environ
        }
        variables |= QUIET_ENVIRONMENT | {"RAY_JOB_STOP_WAIT_TIME_S": str(STOP_GRACE_S)}
        with self._explained():
            return self._client.submit_job(
                entrypoint=_ENTRYPOINT,
                submission_id=f"wavebound-{uuid.uuid4().hex[:10]}",
                runtime_env={"working_dir": str(folder), "env_vars": variables},
                metadata={"wavebound_job": name, "wavebound_store": store},
            )

    def job(self, job_id: str) -> SubmittedJob:
        with self._explained(job_id):
            return _described(self._client.get_job_info(job_id))

    def jobs(self) -> list[SubmittedJob]:
        with self._explained():
            ours = [
                job for job in self._client.list_jobs() if "wavebound_job" in (job.metadata or {})
            ]
        return [_described(job) for job in ours if job.submission_id]

    def logs(self, job_id: str) -> list[list[Line]]:
        with self._explained(job_id):
            lines = lines_of(self._client.get_job_logs(job_id))
        return [[line for line in lines if line.is_result or not _RAYS_OWN_LINE.match(line.text)]]

    def _cancel(self, job_id: str) -> None:
        with self._explained(job_id):
            self._client.stop_job(job_id)

    def _failure(self, job: SubmittedJob) -> int:
        if missing := re.search(r"No module named '[\w.]+'", job.message):
            raise ClusterError(f"{missing[0]} on the head; install wavebound's dependencies there")
        if job.exit_code in (1, 2):
            return job.exit_code
        reason = job.message.partition("last available logs")[0].strip(", \n")
        raise ClusterError(f"the job's driver failed: {reason}. Submit it again to resume")

    def _require_same_ray(self) -> None:
        import ray

        with self._explained():
            theirs = self._client._do_request("GET", "/api/version").json()["ray_version"]
        if theirs.split(".")[:2] != ray.__version__.split(".")[:2]:
            raise ClusterError(
                f"the cluster runs Ray version {theirs}, but this wavebound needs "
                f"{ray.__version__}; install that on every node"
            )

    @contextmanager
    def _explained(self, job_id: str | None = None) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            text = redacted(" ".join(str(error).split()))
            if re.search(r"uthenticat|\b40[13]\b", f"{type(error).__name__} {text}"):
                cause = f"{self._address} refused the token; {TOKEN_CURE}"
            elif job_id and "does not exist" in text:
                cause = f"{self._address} has no job {job_id}; wavebound status lists its jobs"
            elif "version" in text.lower() and "/api/version" not in text:
                cause = f"the cluster's version of Ray does not match this one: {text}"
            else:
                cause = f"no usable answer from a Ray Jobs API at {self._address}; {_PORT_CURE}"
                cause += f" ({text[:300]})"
            raise ClusterError(cause) from None


def _checked_address(address: str) -> str:
    address = (address if "://" in address else f"http://{address}").rstrip("/")
    try:
        parts = urlsplit(address)
        port = parts.port or {"http": 80, "https": 443}[parts.scheme]
    except (ValueError, KeyError):
        parts = port = None
    if not parts or not port or not parts.hostname or parts.scheme not in ("http", "https"):
        raise ClusterError("--address takes the URL of the Jobs API, such as http://head:8265")
    if parts.username or parts.query:
        raise ClusterError(f"a secret in the address would end up in logs; {TOKEN_CURE}")
    require_reachable(parts.hostname, port, _PORT_CURE)
    return address


def _client(address: str) -> Any:
    from ray.job_submission import JobSubmissionClient

    class PromptClient(JobSubmissionClient):
        """Ray's own client waits for ever."""

        def _do_request(self, method: str, endpoint: str, **arguments: Any) -> Any:
            answer_s = _UPLOAD_TIMEOUT_S if method == "PUT" else _ANSWER_TIMEOUT_S
            arguments["timeout"] = (CONNECT_TIMEOUT_S, answer_s)
            return super()._do_request(method, endpoint, **arguments)

    for name in ("ray", "ray.dashboard.modules.dashboard_sdk", "ray.dashboard.modules.job.sdk"):
        logging.getLogger(name).setLevel(logging.ERROR)
    return PromptClient(address)


def _described(details: Any) -> SubmittedJob:
    metadata = details.metadata or {}
    return SubmittedJob(
        id=details.submission_id,
        state=details.status.value.lower(),
        name=metadata.get("wavebound_job", ""),
        store=metadata.get("wavebound_store", ""),
        exit_code=details.driver_exit_code,
        message=redacted(details.message or ""),
    )
