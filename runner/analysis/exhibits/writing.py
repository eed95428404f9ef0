"""Makes the figures and tables of a job, and writes them under STORE/figures."""

import json
import logging
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, TypeAlias

from ....inputs.errors import InputError
from ...spec.exhibits import FigureSpec, Listed
from ...spec.job import Job
from ...store.store import Store
from ...store.views import Results
from ..statistics.cells import read_study
from ..tables.grid import Grid, make_grid
from ..tables.typesetting import encode_grid

if TYPE_CHECKING:
    from ..figures.chart import Chart, Picture

Made: TypeAlias = "Chart | Picture | Grid | None"

_LEDGER = "figures/.wavebound.json"
"""The names of the files there that wavebound wrote. It overwrites no other."""
_log = logging.getLogger(__name__)


def file_stem(job: str, spec: Listed) -> str:
    """One that LaTeX's \\input and \\includegraphics take as it is."""
    return spec.name or re.sub(r"[^A-Za-z0-9]+", "-", f"{job}-{spec.stem}").strip("-")[-150:]


def make_exhibits(
    results: Results, job: str, specs: Sequence[Listed]
) -> Iterator[tuple[str, Listed, Made]]:
    """Each with the stem of its files. One that these rows cannot give is None, with a warning."""
    stems: list[str] = []
    for spec in specs:
        stems.append(stem := file_stem(job, spec))
        if not spec.name and stems.count(stem) > 1:
            stem = f"{stem}-{stems.count(stem)}"
        try:
            own = spec.model_copy(update={"job": job})
            study = read_study(results, own, spec.keys, spec.measures, warn=False)
            if isinstance(spec, FigureSpec):
                from ..figures.charts import make_chart  # Matplotlib is slow to import.

                made = make_chart(results, study, spec)
            else:
                made = make_grid(study, spec)
            for note in made.pooling:
                _log.warning(f"{stem}: {note}")
        except InputError as error:
            _log.warning(f"{stem} is left out: {error}")
            made = None
        yield stem, spec, made


def write_exhibits(
    results: Results, job: Job, exhibits: Sequence[tuple[str, Listed, Made]] = ()
) -> list[str]:
    """Returns the files that it wrote. It makes the exhibits, unless they are given."""
    if not job.exhibits:
        return []
    contents = {}
    for stem, spec, made in exhibits or make_exhibits(results, job.name, job.exhibits):
        if made is None:
            files = dict.fromkeys(spec.formats)
        elif isinstance(made, Grid):
            files = {kind: encode_grid(made, kind) for kind in spec.formats}
        else:
            from ..figures.charts import encode_chart

            files = encode_chart(made, *spec.formats)
        contents |= {f"{stem}.{kind}": content for kind, content in files.items()}
    return store_files(results.store, contents)


def store_files(store: Store, contents: Mapping[str, bytes | None]) -> list[str]:
    """Write them under STORE/figures, or for None delete them. Returns those that it wrote."""
    written = []
    for name in _claim(store, list(contents)):
        if (content := contents[name]) is None:  # An older one must not pass for this run's.
            with store.access("write"):
                store.location.delete(f"figures/{name}")
        else:
            store.write(f"figures/{name}", content)
            written.append(f"{store.name}/figures/{name}")
    return written


def _claim(store: Store, names: list[str]) -> list[str]:
    """Those of the names that are free or wavebound's own."""
    ours: set[str] = set()
    with store.access("read"):
        with suppress(FileNotFoundError, ValueError, TypeError):
            ours = set(json.loads(store.location.read(_LEDGER)))
        foreign = set(store.location.names("figures")) - ours
    for name in foreign.intersection(names):
        _log.warning(f"{store.name}: figures/{name} is not wavebound's, so it is not overwritten")
    claimed = [name for name in names if name not in foreign]
    store.write(_LEDGER, json.dumps(sorted({*ours, *claimed})).encode())
    return claimed
