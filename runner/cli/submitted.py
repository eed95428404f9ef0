"""The driver of a submitted job. It runs on the head, in the folder that was uploaded."""

import io
import os
import pickle
import sys
import zlib
from contextlib import redirect_stdout
from pathlib import Path

import typer

from ..files.file_root import FileRoot
from ..submission.jobs_api import FALLBACK_PREFIX, RESULT_MARK
from ..submission.upload import FILES_FILE, SUBMISSION_FILE, Submission, require_lasting
from .app import run_command_line
from .running import run_and_summarise

_app = typer.Typer(pretty_exceptions_enable=False)


@_app.command()
def _drive() -> None:
    for name, value in list(os.environ.items()):
        if name.startswith(FALLBACK_PREFIX):
            os.environ.setdefault(name.removeprefix(FALLBACK_PREFIX), value)
    submission: Submission = pickle.loads(zlib.decompress(Path(SUBMISSION_FILE).read_bytes()))
    if "://" not in submission.out:  # Only here can links be followed.
        require_lasting(str(Path(submission.out).resolve()))
    root = FileRoot.unpack(Path(FILES_FILE).read_bytes())
    # The Jobs API joins both streams in one log, so results are marked for the reader to part them.
    results = io.StringIO()
    try:
        with redirect_stdout(results):
            run_and_summarise(submission.job, submission.out, submission.options, root)
    finally:
        sys.stdout.writelines(RESULT_MARK + line for line in results.getvalue().splitlines(True))


if __name__ == "__main__":
    run_command_line(_app)
