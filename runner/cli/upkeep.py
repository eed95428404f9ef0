"""The commands that look after stores and the kernel cache."""

import sys
from typing import Annotated

import typer


def merge(
    stores: Annotated[list[str], typer.Argument(help="The stores to copy from.")],
    out: Annotated[str, typer.Option(metavar="STORE", help="The store to copy to, new or not.")],
) -> None:
    """Copy the rows of several stores into one. It is safe to interrupt and to repeat."""
    from ..store import upkeep
    from ..store.store import Store

    sources = [Store.open(name) for name in stores]
    target = Store.create(out)
    for source in sources:
        print(f"{source.name}: copied {upkeep.merge(source, target):,} parts to {target.name}")


def compact(store: Annotated[str, typer.Argument(help="A folder or s3:// prefix.")]) -> None:
    """Rewrite a store's many small parts as a few large ones. It is safe to interrupt."""
    from ..store import upkeep
    from ..store.store import Store

    before, after = upkeep.compact(Store.open(store))
    print(f"{before:,} parts are now {after:,}")


def compile_kernels(
    problems: Annotated[list[str] | None, typer.Argument(help="By default all.")] = None,
) -> None:
    """Compile the kernels now, as for an image. Otherwise each compiles on its first use."""
    from ...solvers.problems import PROBLEM_NAMES, find_problem
    from ...solvers.solving import warm_up

    for problem in [find_problem(name) for name in problems or PROBLEM_NAMES]:
        print(f"Compiling {problem.name}", file=sys.stderr)
        for method in problem.methods:
            warm_up(problem, problem.solver(method.name))
