"""The commands for a job that runs elsewhere: through a cluster's Jobs API, or on SLURM."""

import sys
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ...inputs.errors import InputError
from .arguments import JobArgument, RetryOption, SetOption, WaitOption, job_from
from .running import run_options

if TYPE_CHECKING:
    from ..submission.scheduler import Scheduler

_DEFAULT_SHARDS = 4

AddressOption = Annotated[
    str | None,
    typer.Option(
        metavar="URL", envvar="WAVEBOUND_ADDRESS", help="The Jobs API, such as http://head:8265."
    ),
]
SlurmOption = Annotated[bool, typer.Option("--slurm", help="Ask SLURM, as without an address.")]
IdArgument = Annotated[str, typer.Argument(metavar="ID", help="As submit printed it.")]


def _of_slurm(text: str, *flags: str, **settings: Any) -> Any:
    return typer.Option(*flags, help=text, rich_help_panel="SLURM", show_default=False, **settings)


def submit(
    job: JobArgument,
    address: AddressOption = None,
    out: Annotated[
        str | None,
        typer.Option(
            metavar="STORE",
            help="An absolute path on the head, or s3://. With --slurm as for run.",
        ),
    ] = None,
    no_wait: Annotated[
        bool, typer.Option("--no-wait", help="Print the job's id and return at once.")
    ] = False,
    workers: Annotated[int | None, typer.Option(min=1, help="At most so many.")] = None,
    settings: SetOption = None,
    retry_failed: RetryOption = False,
    wait: WaitOption = None,
    slurm: Annotated[bool, _of_slurm("Send an array of shards to SLURM.", "--slurm")] = False,
    shards: Annotated[
        int | None, _of_slurm(f"How many; by default {_DEFAULT_SHARDS}.", min=1)
    ] = None,
    cpus: Annotated[
        int | None, _of_slurm("For each shard; by default one worker's.", min=1)
    ] = None,
    memory: Annotated[
        str | None, _of_slurm("For each shard, such as 16G.", "--memory", "--mem")
    ] = None,
    time: Annotated[str | None, _of_slurm("The wall time, such as 2:00:00.")] = None,
    partition: Annotated[str | None, _of_slurm("As for sbatch.")] = None,
    account: Annotated[str | None, _of_slurm("As for sbatch.")] = None,
    sbatch: Annotated[
        list[str] | None, _of_slurm("Any other, such as --sbatch=--qos=high.", metavar="OPTION")
    ] = None,
    print_script: Annotated[
        bool, _of_slurm("Print the scripts, and submit nothing.", "--print-script", "--dry-run")
    ] = False,
) -> None:
    """Run a job on a Ray cluster or on SLURM, and follow it. The job's files are sent with it."""
    named = {"partition": partition, "account": account, "time": time, "mem": memory}
    extra = [f"--{key}={value}" for key, value in named.items() if value is not None] + (
        sbatch or []
    )
    if not slurm and (extra or shards or cpus or print_script):
        raise InputError("the options for SLURM need --slurm")
    resolved = job_from(job, settings)
    from ...inputs.paths import user_path
    from ..cluster.session import INSIDE_JOB
    from ..execution.driver import default_store
    from ..submission.frozen import Submission

    options = run_options(workers, None if slurm else INSIDE_JOB, retry_failed, wait, quiet=False)
    if slurm:
        from ..submission.sbatch import Request
        from ..submission.slurm import Slurm, job_folder

        out = out or str(default_store(resolved))
        out = out if "://" in out else str(user_path(out).absolute())
        least_cpus = (workers or 1) * resolved.setting.cpus_per_task
        if cpus and cpus < least_cpus:
            raise InputError(f"--cpus {cpus} is too few: each shard's workers need {least_cpus}")
        shards = min(shards or _DEFAULT_SHARDS, resolved.task_count)
        request = Request(resolved.name, shards, cpus or least_cpus, extra)
        if print_script:
            folder = job_folder(out)
            print(request.shards_script(folder), request.summary_script(folder), sep="\n", end="")
            return
        scheduler = Slurm()
        job_id = scheduler.submit(Submission(resolved, out, options), request)
    elif address and out:
        from ..submission.jobs_api import JobsApi
        from ..submission.upload import staged

        with staged(Submission(resolved, out, options)) as folder:
            scheduler = JobsApi(address)
            job_id = scheduler.submit(folder, resolved.name, out)
    else:
        raise InputError("give --address and --out for a Ray cluster, or --slurm")
    if no_wait:
        print(job_id)
        return
    print(f"Submitted as {job_id}", file=sys.stderr)
    _follow(scheduler, job_id)


def status(
    job_id: Annotated[str | None, typer.Argument(metavar="[ID]", help="By default all.")] = None,
    address: AddressOption = None,
    slurm: SlurmOption = False,
) -> None:
    """Show the state and the progress of submitted jobs."""
    scheduler = _scheduler(address, slurm)
    for job in [scheduler.job(job_id)] if job_id else scheduler.jobs():
        print(f"{job.id}  {job.state}  {job.name}  {job.store}")
    for line in scheduler.progress(job_id) if job_id else ():
        print(line)


def logs(
    job_id: IdArgument,
    address: AddressOption = None,
    slurm: SlurmOption = False,
    follow: Annotated[bool, typer.Option("--follow", help="Until the job ends.")] = False,
) -> None:
    """Print what a submitted job has printed."""
    scheduler = _scheduler(address, slurm)
    if follow:
        _follow(scheduler, job_id)
    else:
        print("".join(line.text for log in scheduler.logs(job_id) for line in log), end="")


def stop(job_id: IdArgument, address: AddressOption = None, slurm: SlurmOption = False) -> None:
    """Stop a submitted job. What has finished stays in its store."""
    job = _scheduler(address, slurm).stop(job_id)
    print(f"{job.id}  {job.state}  finished rows are in {job.store}")


def _scheduler(address: str | None, slurm: bool) -> "Scheduler":
    from ..submission.jobs_api import JobsApi
    from ..submission.slurm import Slurm

    return JobsApi(address) if address and not slurm else Slurm()


def _follow(scheduler: "Scheduler", job_id: str) -> None:
    try:
        for line in scheduler.follow(job_id):
            print(line.text, end="", file=sys.stdout if line.is_result else sys.stderr, flush=True)
    except KeyboardInterrupt:
        print(f"The job goes on; wavebound stop {job_id} ends it.", file=sys.stderr)
        raise
    raise typer.Exit(scheduler.exit_code(job_id))
