"""Certificates in a store, from a run to a paper's supplement."""

import json
import shutil
import subprocess
import sys
from pathlib import Path
from zipfile import ZipFile

import numpy
import pyarrow as pa
import pytest
import scipy

from tests.runner.commands import invoke, stored, tiny_job
from wavebound.channel import Streams
from wavebound.runner import report, run, summarise, write_instance
from wavebound.runner.store.parts import decode_part
from wavebound.runner.store.schema import SCHEMAS
from wavebound.runner.store.store import Store
from wavebound.solvers.problems import PROBLEM_NAMES, find_problem

JOB = tiny_job(solvers=["exact", "greedy"], certify=True, samples=3)
ALL_WELL = {"rows": 6, "failed": 0, "solutions": 6, "certified": 3, "faults": []}


def run_here(job, store, **changes):
    return run(job | changes, store, workers=0, quiet=True)


def verified(capfd, store, *flags):
    code, output, _ = invoke(capfd, "verify", store, "--json", "--workers", 0, *flags)
    found = json.loads(output)
    assert code == (found["failed"] > 0)
    return {key: found[key] for key in ALL_WELL}


def edit(path, folder, change):
    """Rewrite the store's parts with sound checksums, as a forger would."""
    store = Store.open(path)
    for part in store.sound_parts(folder):
        rows = decode_part(part.read_bytes(), SCHEMAS[folder]).to_pylist()
        store.add_rows(pa.Table.from_pylist([r | change(r) for r in rows], SCHEMAS[folder]), folder)
        part.unlink()


@pytest.fixture
def store(tmp_path):
    run_here(JOB, tmp_path / "store")
    return tmp_path / "store"


def test_processes_verify_with_progress(store, capfd):
    code, output, errors = invoke(capfd, "verify", store, "--workers", 2)
    assert (code, "6/6" in errors) == (0, True)
    assert output == "Rows: 6 checked, 0 failed. Solutions: 6 feasible. Bounds: 3 certified.\n"


def test_switching_it_on_solves_only_what_lacks_a_certificate(tmp_path, capfd):
    run_here(JOB, tmp_path, samples=1)
    run_here(JOB, tmp_path, certify=False)
    assert verified(capfd, tmp_path) == ALL_WELL | {"certified": 1}
    assert "1 of the 3 bounds of exact" in invoke(capfd, "summary", tmp_path)[1]
    for changes in ({}, {}, {"certify": False}):
        run_here(JOB, tmp_path, **changes)
        assert stored(tmp_path).solver.value_counts().to_dict() == {"exact": 5, "greedy": 3}
    assert verified(capfd, tmp_path) == ALL_WELL


def test_the_summary_the_report_and_sql_count_them(store, tmp_path, capfd):
    assert list(summarise(store).certified) == [3, 0]
    assert "3 of the 3 bounds of exact" in report(store, tmp_path / "page.html").read_text()
    query = "SELECT count(*) FROM results JOIN certificates USING (run_id, task_id) WHERE complete"
    assert invoke(capfd, "query", store, query)[1].split()[-1] == "3"


def test_they_outlast_a_new_label_a_merge_into_s3_and_a_compaction(store, bucket, capfd):
    run_here(JOB, store, solvers=[{"name": "exact", "label": "Optimum"}], samples=4)
    assert verified(capfd, store, "--latest")["certified"] == 4
    for _ in range(2):
        assert invoke(capfd, "merge", store, "--out", bucket)[0] == 0
        assert invoke(capfd, "compact", bucket)[0] == 0
    [part] = Store.open(bucket).part_names("certificates")
    content = Store.open(bucket).location.read(f"certificates/{part}")
    assert decode_part(content, SCHEMAS["certificates"]).num_rows == 4
    assert verified(capfd, bucket) == ALL_WELL | {"rows": 10, "solutions": 10, "certified": 7}


def test_a_damaged_part_fails_its_rows_until_the_job_runs_again(store, capfd):
    [part] = (store / "certificates").iterdir()
    part.write_bytes(part.read_bytes()[:-9])
    assert all("is missing" in fault for fault in verified(capfd, store)["faults"])
    assert verified(capfd, store)["failed"] == 3
    run_here(JOB, store)
    assert verified(capfd, store) == ALL_WELL


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"lower_bound": 1.0}, "and the row states 1"),
        ({"status": "infeasible"}, "the row states infeasible"),
        ({"objective": 1e-9}, "its solution fails: it has the value"),
        ({"solution": '{"blocks": []}'}, "its solution fails: demand"),
        ({"solution": "{"}, "its solution fails"),
        ({"scenario": '{"users": -1}'}, "its instance cannot be made"),
    ],
)
def test_an_edited_row_is_named(store, capfd, change, cause):
    def chosen(row):
        return (row["solver"], row["sample"]) == ("exact", 1)

    edit(store, "results", lambda row: change if chosen(row) else {})
    [fault] = verified(capfd, store)["faults"]
    assert "exact on instance" in fault
    assert "sample 1" in fault
    assert cause in fault


def test_a_partial_certificate_is_held_to_its_own_bound(store, capfd):
    edit(store, "certificates", lambda row: {"complete": False})
    assert "0 certified, 3 in part" in invoke(capfd, "verify", store, "--workers", 0)[1]
    edit(store, "certificates", lambda row: {"bound": 2 * row["bound"]})
    assert verified(capfd, store)["failed"] == 3


def test_one_instance_is_solved_and_verified_from_files(tmp_path, capfd):
    instance, proof = tmp_path / "cell.json", tmp_path / "proof.json"
    write_instance(find_problem("noma").scenario(users=3, subcarriers=2).draw(Streams(1)), instance)
    result = json.loads(invoke(capfd, "solve", instance, "--certificate", proof, "--json")[1])
    verdict = json.loads(invoke(capfd, "verify", instance, proof, "--json")[1])
    assert verdict == {"bound": pytest.approx(result["lower_bound"]), "infeasible": False}
    assert "proven: total power at least" in invoke(capfd, "verify", instance, proof)[1]

    for arguments, cause in (
        (("verify", instance, instance), "cell.json: is no certificate"),
        (("verify", instance), "an instance and its certificate"),
        (("solve", instance, "--certificate", instance), "need a file each"),
        (("solve", instance, "--certificate", proof, "--solver", "greedy"), "gives no certificate"),
    ):
        code, _, errors = invoke(capfd, *arguments)
        assert (code, cause in errors) == (2, True), errors


def with_numpy_and_scipy_alone(folder):
    """Runs the supplement's script without site-packages, but for links to those two."""
    libraries = folder.parent / "libraries"
    shutil.rmtree(libraries, ignore_errors=True)
    libraries.mkdir()
    for library in (numpy, scipy):
        for path in Path(library.__file__).parents[1].glob(f"{library.__name__}*"):
            (libraries / path.name).symlink_to(path)
    command, environment = [sys.executable, "-S", "verify.py"], {"PYTHONPATH": str(libraries)}
    return subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, text=True, check=False
    )


def test_a_supplement_needs_only_numpy_and_scipy(tmp_path, capfd):
    store, archive, folder = tmp_path / "store", tmp_path / "proofs.zip", tmp_path / "unpacked"
    for name in PROBLEM_NAMES:
        scenario = dict(find_problem(name).examples[0])
        run_here(JOB, store, name=name, problem=name, scenario=scenario, samples=1)
    run_here(JOB, store, scenario=JOB["scenario"] | {"demand_bits": 1e9}, samples=1)
    assert "14 rows, 7 with a certificate" in invoke(capfd, "export", store, "--proofs", archive)[1]
    ZipFile(archive).extractall(folder)
    assert not [path for path in folder.rglob("*.py") if {"exact", "engines"} & {*path.parts}]
    done = with_numpy_and_scipy_alone(folder)
    assert done.stdout.endswith("0 failed. Solutions: 12 feasible. Bounds: 7 certified.\n"), (
        done.stderr
    )

    rows = json.loads((folder / "rows.json").read_text())
    noma, stdma = (next(row for row in rows if row["job"] == name) for name in ("noma", "stdma"))
    noma["lower_bound"] *= 1.01
    solution = json.loads((folder / stdma["solution"]).read_text())
    solution["groups"][0]["airtime"] = float("nan")
    (folder / stdma["solution"]).write_text(json.dumps(solution))
    (folder / "rows.json").write_text(json.dumps(rows))
    done = with_numpy_and_scipy_alone(folder)
    assert done.returncode == 1
    assert [noma["instance"] in done.stdout, stdma["instance"] in done.stdout] == [True, True]
    assert "2 failed" in done.stdout
