"""A paper's supplement: results with their evidence, and the code that checks it."""

import json
import re
from collections.abc import Iterable
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from ....inputs.errors import InputError
from ....solvers import core
from ....solvers.core.sources import reached_from, source_of
from ....solvers.own.instance import is_own
from ...files.writing import blamed_on, make_folder, whole_file
from ...runtime.version import VERSION
from ...store.recall import Recall
from ...store.views import Results
from ..rows.stored_row import Row
from .evidence import STATED, rows_with_evidence

_CORE = Path(core.__file__).parent
_PACKAGE = "checking"
_SCRIPT = f"""\
import sys
from pathlib import Path

from {_PACKAGE}.solvers.core.audit import audit_supplement

sys.exit(audit_supplement(Path(__file__).parent))
"""
_README = f"""\
# Results with their proofs

With Python 3.11 or later, NumPy and SciPy, run:

    python verify.py

It checks each solution against its instance, and computes each certified bound again from its
certificate. It names every row that fails, and then exits with 1.

| path | holds |
|---|---|
| `rows.json` | what each solver states of each instance, and the names of its files |
| `instances/`, `solutions/`, `certificates/` | those files, as JSON |
| `{_PACKAGE}/solvers/PROBLEM/instance.py` | the model, and the meaning of each field |
| `{_PACKAGE}/solvers/PROBLEM/checker.py` | the constraints and the objective |
| `{_PACKAGE}/solvers/PROBLEM/verifier.py` | the theorem behind the bounds, and its computation |
| `{_PACKAGE}/solvers/core/certificate.py` | the format of a certificate, and the walk of its tree |

In a row, `certified` is true if the certificate proves the row's bound to a relative 1e-6, false if
it proves only `certified_bound`, and null if there is none. No solver is needed, or included.

Written by wavebound {VERSION}.
"""


def write_supplement(results: Results, path: Path) -> list[Row]:
    """Pack the selected rows. Returns what `rows.json` says of them."""
    if path.suffix.lower() != ".zip":
        raise InputError(f"{path}: a supplement is written as a .zip file")
    for (problem,) in results.sql.sql("SELECT DISTINCT problem FROM selected").fetchall():
        if is_own(problem):
            raise InputError(
                f"a supplement runs without wavebound, and so cannot hold {problem}; publish that "
                "file with the store, or with export --dataset"
            )
    make_folder(path.parent)
    with (
        blamed_on(path),
        whole_file(path.resolve()) as unfinished,
        ZipFile(unfinished, "w", ZIP_DEFLATED) as archive,
    ):
        rows = _write_evidence(results, archive)
        archive.writestr("rows.json", json.dumps(rows, indent=1))
        archive.writestr("README.md", _README)
        archive.writestr("verify.py", _SCRIPT)
        for name, source in _code({row["problem"] for row in rows}).items():
            archive.writestr(name, source)
    return rows


def _write_evidence(results: Results, archive: ZipFile) -> list[Row]:
    recall, rows, written = Recall(results.store), [], set()
    for row in rows_with_evidence(results):
        instance_id, task_id = (re.sub(r"\W", "-", row[key]) for key in ("instance_id", "task_id"))
        entry = {key: row[key] for key in (*STATED, "certified", "certified_bound")}
        entry["instance"] = name = f"instances/{instance_id}.json"
        if name not in written:
            written.add(name)
            archive.writestr(name, json.dumps(recall.instance(row).to_dict()))
        while task_id in written:  # Another job or label has a row of the same task.
            task_id += "+"
        written.add(task_id)
        for key in ("solution", "certificate"):
            entry[key] = row[key] and f"{key}s/{task_id}.json"
            if row[key]:
                archive.writestr(entry[key], row[key])
        rows.append(entry | {"params": json.loads(row["params"] or "{}")})
    return sorted(rows, key=lambda row: (row["job"], row["instance_id"], row["solver"]))


def _code(problems: Iterable[str]) -> dict[str, str]:
    """The checkers and verifiers as they are, with all that they import, by name in the archive."""

    def read(module: Path) -> str:
        return source_of(_CORE / "plain_solution.py" if module == _CORE / "solution.py" else module)

    judges = [_CORE.parent / name / f for name in problems for f in ("checker.py", "verifier.py")]
    files = {}
    for module in reached_from([_CORE / "audit.py", *judges], read):
        name = Path(_PACKAGE, module.relative_to(_CORE.parents[1]))
        files[name.as_posix()] = read(module)
        files |= {(folder / "__init__.py").as_posix(): "" for folder in name.parents[:-1]}
    return files
