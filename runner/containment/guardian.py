"""A tiny process that cleans up after one that was killed, and so could not."""

import subprocess


def guardian(
    script: str, lifeline: int, *arguments: str, apart: bool = False
) -> subprocess.Popen[bytes]:
    """Runs a shell script once the other end of the pipe `lifeline` is closed.

    It outlasts the signals that end a job. If `apart`, it is in no process group of ours.
    """
    return subprocess.Popen(
        ["/bin/sh", "-c", f"trap '' INT TERM HUP; read _; {script}", "guardian", *arguments],
        stdin=lifeline,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=apart,
    )
