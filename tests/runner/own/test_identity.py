"""What is hashed is what runs: a solver's data, its helpers, and links to either."""

import json
import os
import py_compile
import shutil

import pytest

from tests.runner.commands import WHOLE_SLOT, stored, tiny_job, write_job
from wavebound.channel import Streams
from wavebound.runner import run, write_instance
from wavebound.runner.files.file_root import FileRoot
from wavebound.runner.spec.reading import read_job
from wavebound.solvers.problems import find_problem

HEAD = """
import logging, os
from pathlib import Path
import numpy as np
HERE = Path(__file__).parent
"""
SPARING = (
    WHOLE_SLOT
    + """
def spared(instance, rng):
    return schedule(instance, rng, %s)
"""
)


def run_here(job, store, **options):
    return run(job, store, workers=0, quiet=True, **options)


def ids_around_an_edit(folder, code, name, **options):
    """The solver's id without the file, with it, and after an edit of it."""
    job = write_job(
        folder, HEAD + code + WHOLE_SLOT, solvers=[{"name": "mine.py:schedule", **options}]
    )
    ids = [read_job(job).solvers[0].id]
    (folder / name).parent.mkdir(exist_ok=True)
    for content in ("1", "2"):
        (folder / name).write_text(content)
        ids.append(read_job(job).solvers[0].id)
    return ids


@pytest.mark.parametrize(
    ("code", "name"),
    [
        ("np.load('w.npz')", "w.npz"),
        ("np.load(HERE / 'models' / 'w.npz')", "models/w.npz"),
        (
            "MODELS = os.path.join(HERE, 'models')\nopen(os.path.join(MODELS, 'w'), 'rb')",
            "models/w",
        ),
        ("Path(__file__).with_name('w.txt').read_text()", "w.txt"),
        ("np.load(f'{HERE}/w.npz')", "w.npz"),
        ("def get(n): return np.load(f'w_{n}.npz')", "w_4.npz"),
        ("list(HERE.glob('*.npz'))", "w.npz"),
        ("Network('w.onnx')", "w.onnx"),
        ("FILES = {'a': 'w.npz'}", "w.npz"),
        ("W = 'w.npz'\ndef train(): np.savez(W)\ndef get(): return np.load(W)", "w.npz"),
        ("def train(): np.savez('w.npz')\nNetwork('w.npz')", "w.npz"),
        ("np.load('{folder}/w.npz')", "w.npz"),
    ],
)
def test_data_that_the_code_names_is_part_of_its_identity(tmp_path, code, name):
    code = code.replace("{folder}", str(tmp_path))
    assert len(set(ids_around_an_edit(tmp_path, code, name))) == 3


@pytest.mark.parametrize(
    "code",
    [
        "open('run.log', 'a').write('x')",
        "LOG = HERE / 'run.log'\ndef note():\n    with LOG.open(mode='a') as f: print(1, file=f)",
        "LOG = 'run.log'\nif not os.path.exists(LOG): Path(LOG).write_text('')",
        "logging.basicConfig(filename=str(HERE / 'run.log'))",
        "def note(path): np.savetxt(path, [1])\nnote('run.log')",
        "def note(path='run.log'): open(path, 'w')",
        "def where(): return HERE / 'run.log'\nopen(where(), 'a')",
        "def main(): print(open('run.log').read())\nif __name__ == '__main__': main()",
    ],
)
def test_a_file_that_it_only_writes_is_not(tmp_path, code):
    assert len(set(ids_around_an_edit(tmp_path, code, "run.log"))) == 1


@pytest.mark.parametrize(("mode", "count"), [("r", 3), ("a", 1)])
def test_an_option_may_name_either(tmp_path, mode, count):
    code = f"def use(path): open(path, '{mode}')"
    assert len(set(ids_around_an_edit(tmp_path, code, "x.txt", path="x.txt"))) == count


def test_a_retrained_callable_runs_again(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    weights, whole_slot = tmp_path / "spare.txt", {}
    exec(WHOLE_SLOT, whole_slot)
    schedule = whole_slot["schedule"]

    def trained(instance, rng):
        return schedule(instance, rng, int(weights.read_text()))

    powers = []
    for spare in "010":
        weights.write_text(spare)
        powers.append(run_here(tiny_job(), "store", solvers=[trained]).objective[0])
    assert powers[0] == powers[2] != powers[1]


def test_data_that_changes_during_a_job_gives_no_row_under_its_old_name(tmp_path):
    code = SPARING % "int(open('spare.txt').read()) + os.system('echo 1 > spare' + '.txt')"
    job = write_job(tmp_path, HEAD + code, solvers=["mine.py:spared"])
    (tmp_path / "spare.txt").write_text("0")
    rows = run_here(job, tmp_path / "store")
    assert set(rows.status) == {"error"}
    assert "spare.txt changed while the job ran" in rows.message[0]


def test_declared_files_count_by_name_too(tmp_path):
    (tmp_path / "best.txt").write_text("0")
    (tmp_path / "new.txt").write_text("1")
    job = write_job(tmp_path, files=["*.txt"])
    before = read_job(job).solvers[0].id
    (tmp_path / "best.txt").rename(tmp_path / "archived.txt")
    (tmp_path / "new.txt").rename(tmp_path / "best.txt")
    assert read_job(job).solvers[0].id != before


@pytest.mark.parametrize(
    "code",
    [
        "import helper\n" + SPARING % "helper.N",
        SPARING.replace(
            "    return schedule(instance, rng, %s)",
            "    import helper\n    return schedule(instance, rng, helper.N)",
        ),
    ],
    ids=["on loading", "when called"],
)
def test_old_bytecode_never_runs(tmp_path, code):
    job, helper = write_job(tmp_path, code, solvers=["mine.py:spared"]), tmp_path / "helper.py"
    powers = []
    for spare in (0, 1):
        helper.write_text(f"N = {spare}")
        os.utime(helper, (1e9, 1e9))
        if not spare:
            py_compile.compile(helper)
        powers.append(run_here(job, tmp_path / "store").objective[0])
    assert powers[0] != powers[1]


def test_a_step_up_from_a_link_leads_where_the_system_goes(tmp_path):
    (tmp_path / "far/data").mkdir(parents=True)
    (tmp_path / "data").symlink_to(tmp_path / "far/data")
    scenario = find_problem("scfdma").scenario.parse(tiny_job()["scenario"])
    instances = [scenario.draw(Streams(seed)) for seed in (1, 2)]
    write_instance(instances[0], tmp_path / "one.json")
    write_instance(instances[1], tmp_path / "far/one.json")
    (tmp_path / "job.json").write_text(json.dumps({"instances": ["data/../one.json"]}))
    assert read_job(tmp_path / "job.json").points[0].digest == instances[1].digest()


def test_linked_data_travels_under_the_name_of_the_link(tmp_path):
    (tmp_path / "epoch7.txt").write_text("7")
    (tmp_path / "best.txt").symlink_to("epoch7.txt")
    job = read_job(write_job(tmp_path, WHOLE_SLOT + "open('best.txt')"))
    copy = FileRoot.unpack(FileRoot().pack(job.travelling_files()))
    assert (copy / (tmp_path / "best.txt")).read_text() == "7"


def test_a_moved_project_with_a_linked_solver_solves_nothing_again(tmp_path):
    project = tmp_path / "project"
    project.mkdir()
    write_job(project, WHOLE_SLOT + "open('w.txt')")
    (project / "w.txt").touch()
    (project / "mine.py").rename(tmp_path / "shared.py")
    (project / "mine.py").symlink_to(tmp_path / "shared.py")
    run_here(project / "job.json", project / "store")
    moved = tmp_path / "deeper/project"
    shutil.move(project, moved)
    run_here(moved / "job.json", moved / "store")
    assert len(stored(moved / "store")) == 2
