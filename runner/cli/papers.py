"""The command `reproduce`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from .arguments import AddressOption, QuietOption, RetryOption, WaitOption, WorkersOption
from .running import run_options


def reproduce(
    paper: Annotated[str, typer.Argument(metavar="PAPER", help="The name of its problem.")],
    full: Annotated[
        bool, typer.Option("--full", help="With the paper's counts and time limits. Takes hours.")
    ] = False,
    out: Annotated[
        str | None,
        typer.Option(metavar="STORE", help="A folder or s3:// prefix. By default stores/PAPER."),
    ] = None,
    page: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the page here too.")
    ] = None,
    workers: WorkersOption = None,
    address: AddressOption = None,
    retry_failed: RetryOption = False,
    wait: WaitOption = None,
    quiet: QuietOption = False,
) -> None:
    """Run a paper's jobs, and write one page with our figures and tables beside its values."""
    from ..spec.paper import read_paper

    name, chosen = read_paper(paper)
    from ..analysis.formats.markdown import as_markdown
    from ..analysis.formats.table import Section
    from ..analysis.papers.reproduction import reproduce
    from ..files.writing import make_folder, write_file

    options = run_options(workers, address, retry_failed, wait, quiet)
    if page:
        make_folder(page.parent)
    done = reproduce(name, chosen, out or Path("stores", name), options, full=full)
    print(as_markdown([Section([done.claims])]))
    if page:
        write_file(page, done.page)
    for file in [*done.files, *[page] * bool(page)]:
        print(f"Wrote {file}", file=sys.stderr)
    if done.failed:
        print(f"{done.failed:,} tasks failed; --retry-failed runs them again.", file=sys.stderr)
        raise typer.Exit(1)
