"""The list of commands, and how each way of ending becomes an exit code."""

import atexit
import functools
import gc
import logging
import os
import signal
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from ...inputs.errors import InputError
from ...inputs.paths import user_path
from ..runtime.collector import collect_rarely
from ..runtime.version import VERSION
from . import catalogue, exhibits, instances, papers, proofs, reading, remote, running, upkeep

EXIT_BAD_INPUT = 2
EXIT_INTERRUPTED = 130

_COMMANDS = {
    "Run jobs": {
        "new": catalogue.new,
        "run": running.run,
        "reproduce": papers.reproduce,
        "list": catalogue.list_all,
        "schema": catalogue.schema,
    },
    "Read a store": {
        "summary": reading.summary,
        "figure": exhibits.figure,
        "table": exhibits.table,
        "compare": exhibits.compare,
        "report": reading.report,
        "query": reading.query,
        "plot": reading.plot,
        "export": reading.export,
        "verify": proofs.verify,
    },
    "Instances and solutions as files": {
        "solve": instances.solve,
        "check": instances.check,
        "generate": instances.generate,
        "import": instances.import_solutions,
    },
    "Use a cluster's Jobs API": {
        "submit": remote.submit,
        "status": remote.status,
        "logs": remote.logs,
        "stop": remote.stop,
    },
    "Upkeep": {"merge": upkeep.merge, "compact": upkeep.compact, "compile": upkeep.compile_kernels},
}


def _at_home(command: Callable[..., None]) -> Callable[..., None]:
    """With ~ as the home folder in every path: a shell leaves it alone in --out=~/x."""

    @functools.wraps(command)
    def expanded(**arguments: Any) -> None:
        command(**{k: user_path(v) if isinstance(v, Path) else v for k, v in arguments.items()})

    return expanded


# Pretty exceptions would print local variables, and with them tokens.
app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
for _panel, _commands in _COMMANDS.items():
    for _name, _function in _commands.items():
        # SQL may begin with a `--` comment, which is no option.
        _settings = {"ignore_unknown_options": _name == "query"}
        app.command(_name, rich_help_panel=_panel, context_settings=_settings)(_at_home(_function))


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"wavebound {VERSION}")
        raise typer.Exit


@app.callback()
def _about(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version.")
    ] = False,
) -> None:
    """How far is a scheduling heuristic from the optimum? wavebound answers with proven bounds."""


def main() -> None:
    run_command_line(app)


def run_command_line(application: typer.Typer) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(logging.Formatter("warning: %(message)s"))
    logging.getLogger("wavebound").addHandler(handler)
    for number in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) is not signal.SIG_IGN:  # As under nohup.
            signal.signal(number, signal.default_int_handler)
    # Collecting the libraries' objects one last time would add up to a second to every command.
    atexit.register(gc.freeze)
    collect_rarely()
    try:
        application(prog_name="wavebound")
    except InputError as error:
        _refuse(str(error))
    except BrokenPipeError:  # As after `| head`. Python would complain again when it flushes.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        if error.filename is None:
            raise
        _refuse(f"{error.filename}: {error.strerror}")
    except KeyboardInterrupt:
        sys.exit(EXIT_INTERRUPTED)
    except Exception as error:
        duckdb = sys.modules.get("duckdb")
        if duckdb is None or not isinstance(error, duckdb.IOException):
            raise
        _refuse(f"{str(error).splitlines()[0]}. If the store was being compacted, try again")


def _refuse(message: str) -> None:
    print(f"error: {message}", file=sys.stderr)
    sys.exit(EXIT_BAD_INPUT)
