"""A store among other files, other stores and odd paths."""

import shutil

import pandas as pd
import pytest

from tests.runner.analysis.stores import row, store_of
from tests.runner.commands import invoke, tiny_job, write_job
from wavebound.runner import InputError, load, read_instance, run, write_instance


def run_here(store):
    return run(tiny_job(solvers=["greedy"]), store, workers=0, quiet=True)


def test_files_that_are_not_ours_stay_as_they_are(tmp_path, capfd):
    store = tmp_path / "study"
    run_here(tmp_path / "other")
    for folder in ("results", "runs"):
        (store / folder).mkdir(parents=True)
    pd.DataFrame({"x": [1]}).to_parquet(store / "results/part-0.parquet")
    (store / "results/broken.parquet").write_text("?")
    shutil.copy(next(tmp_path.glob("other/results/*")), store / "results/my copy.parquet")
    (store / "runs/settings.json").write_text("[1]")
    theirs = {path: path.read_bytes() for path in store.rglob("*.*")}

    assert len(run_here(store)) == 2
    assert invoke(capfd, "merge", tmp_path / "other", "--out", store)[0] == 0
    assert invoke(capfd, "compact", store)[0] == 0
    assert len(load(store)) == 2
    assert {path: path.read_bytes() for path in theirs} == theirs
    assert not (store / "damaged").exists()


def test_another_format_file_is_not_overwritten(tmp_path):
    (tmp_path / "format.json").write_text('{"indent": 2}')
    with pytest.raises(InputError, match="of its own"):
        run_here(tmp_path)
    assert (tmp_path / "format.json").read_text() == '{"indent": 2}'


@pytest.mark.parametrize("name", ["a\\b[1]", "a\\b", "a[1]*?"])
def test_a_store_opens_under_any_name(tmp_path, name):
    assert len(run_here(tmp_path / name)) == len(load(tmp_path / name)) == 2


def test_a_merge_says_which_of_two_versions_is_shown(tmp_path, capfd):
    fast = store_of(tmp_path / "fast", [row("mine", 5, minute=600), row("exact", 3, 3)])
    edited = store_of(tmp_path / "edited", [row("mine", 4, version="v2"), row("exact", 3, 3)])
    [warning] = invoke(capfd, "merge", edited, fast, "--out", tmp_path / "all")[2].splitlines()
    assert "two versions of 1 of the rows of mine" in warning
    assert f"shown: the 1 from {fast}" in warning


def test_a_tilde_is_the_home_folder_everywhere(tmp_path, capfd, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    (tmp_path / "here").mkdir()
    monkeypatch.chdir(tmp_path / "here")
    write_job(tmp_path, solvers=["~/mine.py:schedule"], files=["~/mine.*"])
    for command in (
        "run ~/job.json --out=~/store --workers=0",
        "generate ~/job.json --out=~/instances",
        "export ~/store --out=~/a.json --solution=~/b.json",
        "check ~/a.json ~/b.json",
        "plot ~/store --out=~/a.png",
        "merge ~/store --out=~/merged",
    ):
        assert invoke(capfd, *command.split())[0] == 0, command
    write_instance(read_instance("~/a.json"), "~/a.npz")
    assert (tmp_path / "a.npz").exists()
    assert not list((tmp_path / "here").iterdir())


def test_csv_for_excel_starts_with_a_byte_order_mark(tmp_path, capfd):
    store = store_of(tmp_path, [row("exact", 1, 1, params={"case": "Büro"})])
    text = invoke(capfd, "query", store, 'SELECT "case" FROM results', "--format", "excel-csv")[1]
    assert text == "\ufeffcase\nBüro\n"
