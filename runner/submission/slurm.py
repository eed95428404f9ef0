"""Jobs on SLURM. Its queue says what still runs, and each job's folder says how it ended."""

import json
import os
import shutil
import subprocess
import uuid
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ...inputs.paths import user_path
from ..cluster.errors import ClusterError
from ..store.store import Store
from .frozen import Submission, freeze
from .sbatch import EXIT_FILE, SUMMARY_LOG, Request, shard_log
from .scheduler import Line, Scheduler, SubmittedJob, lines_of

_STOPPED_FILE = "stopped"
_ANSWER_TIMEOUT_S = 60.0


class _Record(NamedTuple):
    """What this user's machine remembers of a job. SLURM itself forgets it within minutes."""

    id: str
    """That of the array."""
    summary_id: str
    cluster: str
    name: str
    store: str
    folder: str
    shards: int


def job_folder(out: str) -> Path:
    """A new name for where a job's scripts, files and logs go, which all nodes can reach."""
    return (Path.cwd() if "://" in out else Path(out)) / "slurm" / uuid.uuid4().hex[:10]


class Slurm(Scheduler):
    poll_s = 3.0

    def __init__(self) -> None:
        if not shutil.which("sbatch"):
            raise ClusterError(
                "this machine has no sbatch; use a login node of the SLURM cluster, or give "
                "--address for a Ray cluster's Jobs API"
            )
        state = user_path(os.environ.get("XDG_STATE_HOME") or "~/.local/state")
        self._records = state / "wavebound" / "slurm"

    def submit(self, submission: Submission, request: Request) -> str:
        """Both steps are queued, or neither."""
        folder = job_folder(submission.out)
        scripts = {
            "shards.sh": request.shards_script(folder),
            "summary.sh": request.summary_script(folder),
        }
        contents = freeze(submission) | {name: os.fsencode(text) for name, text in scripts.items()}
        Store.create(submission.out)
        queued: list[str] = []
        cluster = ""
        try:
            self._records.mkdir(parents=True, exist_ok=True)
            folder.mkdir(parents=True)
            for name, content in contents.items():
                (folder / name).write_bytes(content)
            for script in scripts:
                after = [f"--dependency=afterany:{each}" for each in queued]
                answer = _ask(
                    "sbatch", "--parsable", f"--chdir={folder}", *after, str(folder / script)
                )
                job_id, _, cluster = answer.strip().rpartition("\n")[2].partition(";")
                queued.append(job_id)
            record = _Record(
                queued[0],
                queued[1],
                cluster,
                request.name,
                submission.out,
                str(folder),
                request.shards,
            )
            (self._records / f"{record.id}.json").write_text(json.dumps(record._asdict()))
        except BaseException:
            if queued:
                _ask("scancel", *queued, cluster=cluster)
            shutil.rmtree(folder, ignore_errors=True)
            raise
        return record.id

    def job(self, job_id: str) -> SubmittedJob:
        record = self._record(job_id)
        return _described(record, _queue(record.cluster))

    def jobs(self) -> list[SubmittedJob]:
        files = sorted(self._records.glob("*.json"), key=os.path.getmtime)
        records = [self._record(file.stem) for file in files]
        records = [record for record in records if Path(record.folder).is_dir()]
        queues = {cluster: _queue(cluster) for cluster in {record.cluster for record in records}}
        return [_described(record, queues[record.cluster]) for record in records]

    def logs(self, job_id: str) -> list[list[Line]]:
        record = self._record(job_id)
        names = [*map(shard_log, range(record.shards)), SUMMARY_LOG]
        return [lines_of(_text(Path(record.folder, name))) for name in names]

    def _cancel(self, job_id: str) -> None:
        if not self.job(job_id).ended:
            record = self._record(job_id)
            with suppress(OSError):
                Path(record.folder, _STOPPED_FILE).touch()
            for each in (record.summary_id, record.id):  # Or the summary would start.
                _ask("scancel", each, cluster=record.cluster)

    def _failure(self, job: SubmittedJob) -> int:
        if job.exit_code in (1, 2):
            return job.exit_code
        raise ClusterError(
            f"the last step of job {job.id} was cancelled or killed. Its logs are in "
            f"{self._record(job.id).folder}; submit it again to resume"
        )

    def _record(self, job_id: str) -> _Record:
        text = _text(self._records / f"{job_id}.json") if job_id.isdecimal() else ""
        try:
            return _Record(**json.loads(text))
        except (ValueError, TypeError):
            raise ClusterError(
                f"no job {job_id} was submitted to SLURM from here; wavebound status lists them. "
                "For a Ray cluster give --address"
            ) from None


def _described(record: _Record, queue: set[tuple[str, str]]) -> SubmittedJob:
    folder = Path(record.folder)
    states = {state for job_id, state in queue if job_id in (record.id, record.summary_id)}
    exit_code = int(text) if (text := _text(folder / EXIT_FILE).strip()).isdecimal() else None
    if states:
        state = "pending" if states == {"PENDING"} and not any(folder.glob("*.log")) else "running"
    elif exit_code == 0:
        state = "succeeded"
    else:
        state = "stopped" if (folder / _STOPPED_FILE).exists() else "failed"
    return SubmittedJob(record.id, state, record.name, record.store, exit_code, "")


def _queue(cluster: str) -> set[tuple[str, str]]:
    """This user's jobs that have not ended, as the ids of their arrays and their states."""
    listed = _ask(
        "squeue", "--all", "--noheader", f"--user={os.getuid()}", "--format=%F %T", cluster=cluster
    )
    return {(line.split()[0], line.split()[-1]) for line in listed.splitlines() if line.strip()}


def _ask(program: str, *arguments: str, cluster: str = "") -> str:
    command = [program, *[f"--clusters={cluster}"] * bool(cluster), *arguments]
    # These would hide jobs, or hold sbatch until a job has ended.
    hidden = ("SQUEUE_", "SCANCEL_", "SBATCH_WAIT", "SBATCH_ARRAY", "SBATCH_OUTPUT", "SBATCH_ERROR")
    variables = {name: value for name, value in os.environ.items() if not name.startswith(hidden)}
    try:
        done = subprocess.run(
            command,
            env=variables,
            capture_output=True,
            text=True,
            timeout=_ANSWER_TIMEOUT_S,
            check=False,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise ClusterError(f"no answer from {program}: {error}") from None
    if done.returncode:
        raise ClusterError(f"SLURM refuses: {' '.join(done.stderr.split())}")
    return done.stdout


def _text(path: Path) -> str:
    with suppress(OSError):
        return path.read_text(errors="replace")
    return ""
