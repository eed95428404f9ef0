"""Arguments that several commands take."""

import sys
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ...inputs.errors import InputError, in_file

if TYPE_CHECKING:
    from ..spec.job import Job

JobArgument = Annotated[
    str, typer.Argument(metavar="JOB", help="A spec file, or the name of a bundled job.")
]
SetOption = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help="Change the spec, as in samples=5, time_limit_s=10 or scenario.users=20. Repeatable.",
    ),
]
OutOption = Annotated[
    str | None,
    typer.Option(metavar="STORE", help="A folder or s3:// prefix. By default stores/JOBNAME."),
]
WorkersOption = Annotated[
    int | None,
    typer.Option(help="By default one for each CPU. 0 runs in this process, for a debugger."),
]
AddressOption = Annotated[
    str | None,
    typer.Option(metavar="HOST:PORT", help="Join a running Ray cluster; auto finds one here."),
]
QuietOption = Annotated[bool, typer.Option("--quiet", help="Show no progress.")]
RetryOption = Annotated[
    bool, typer.Option("--retry-failed", help="Also run tasks that ended in error or invalid.")
]
WaitOption = Annotated[
    float | None,
    typer.Option(metavar="SECONDS", help="How long to wait for a cluster with no room (20)."),
]


def key_values(flag: str, pairs: list[str] | None) -> dict[str, Any]:
    """KEY=VALUE pairs, each value read as YAML."""
    from ...inputs.documents.document import parse_value

    values = {}
    for pair in pairs or []:
        key, equals, text = pair.partition("=")
        with in_file(f"{flag} {pair}"):
            if not equals or not key.strip():
                raise InputError("needs the form KEY=VALUE")
            values[key.strip()] = parse_value(text)
    return values


def job_from(
    source: str, settings: list[str] | None, *, quiet: bool = False, in_process: bool = False
) -> "Job":
    from ..spec.reading import read_job

    job = read_job(source, key_values("--set", settings), in_process=in_process)
    for note in () if quiet else job.notes:
        print(note, file=sys.stderr)
    if job.exhibits:  # The analysis is slow to import.
        from ..analysis.exhibits.checking import checked

        return checked(job)
    return job
