"""The commands that go through a cluster's Jobs API."""

import sys
from typing import TYPE_CHECKING, Annotated

import typer

from .arguments import JobArgument, RetryOption, SetOption, WaitOption, job_from

if TYPE_CHECKING:
    from ..submission.jobs_api import JobsApi

AddressOption = Annotated[
    str,
    typer.Option(
        metavar="URL", envvar="WAVEBOUND_ADDRESS", help="The Jobs API, such as http://head:8265."
    ),
]
IdArgument = Annotated[str, typer.Argument(metavar="ID", help="As submit printed it.")]


def submit(
    job: JobArgument,
    address: AddressOption,
    out: Annotated[
        str, typer.Option(metavar="STORE", help="An absolute path on the head, or s3://.")
    ],
    no_wait: Annotated[
        bool, typer.Option("--no-wait", help="Print the job's id and return at once.")
    ] = False,
    workers: Annotated[int | None, typer.Option(min=1, help="At most so many.")] = None,
    settings: SetOption = None,
    retry_failed: RetryOption = False,
    wait: WaitOption = None,
) -> None:
    """Run a job on a cluster, and follow it. The job's files and wavebound itself are sent."""
    resolved = job_from(job, settings)
    from ..cluster.session import DEFAULT_WAIT_S, INSIDE_JOB
    from ..execution.driver import RunOptions
    from ..submission.jobs_api import JobsApi
    from ..submission.upload import Submission, staged

    options = RunOptions(
        workers, INSIDE_JOB, retry_failed, DEFAULT_WAIT_S if wait is None else wait
    )
    with staged(Submission(resolved, out, options)) as folder:
        api = JobsApi(address)
        job_id = api.submit(folder, resolved.name, out)
    if no_wait:
        print(job_id)
        return
    print(f"Submitted as {job_id}", file=sys.stderr)
    _follow(api, job_id)


def status(
    address: AddressOption,
    job_id: Annotated[str | None, typer.Argument(metavar="[ID]", help="By default all.")] = None,
) -> None:
    """Show the state and the progress of submitted jobs."""
    from ..submission.jobs_api import JobsApi

    api = JobsApi(address)
    for job in [api.job(job_id)] if job_id else api.jobs():
        print(f"{job.id}  {job.state}  {job.name}  {job.store}")
    if job_id and (progress := api.latest_progress(job_id)):
        print(progress)


def logs(
    job_id: IdArgument,
    address: AddressOption,
    follow: Annotated[bool, typer.Option("--follow", help="Until the job ends.")] = False,
) -> None:
    """Print what a submitted job has printed."""
    from ..submission.jobs_api import JobsApi

    api = JobsApi(address)
    if follow:
        _follow(api, job_id)
    else:
        print("".join(line for line, _ in api.log_lines(job_id)), end="")


def stop(job_id: IdArgument, address: AddressOption) -> None:
    """Stop a submitted job. What has finished stays in its store."""
    from ..submission.jobs_api import JobsApi

    job = JobsApi(address).stop(job_id)
    print(f"{job.id}  {job.state}  finished rows are in {job.store}")


def _follow(api: "JobsApi", job_id: str) -> None:
    try:
        for line, is_result in api.follow(job_id):
            print(line, end="", file=sys.stdout if is_result else sys.stderr, flush=True)
    except KeyboardInterrupt:
        print(f"The job goes on; wavebound stop {job_id} ends it.", file=sys.stderr)
        raise
    raise typer.Exit(api.exit_code(job_id))
