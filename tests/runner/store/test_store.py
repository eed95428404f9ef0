import errno
import json
import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime

import duckdb
import numpy as np
import pytest

from tests.runner.commands import invoke, part_count, stored, tiny_job, write_job
from wavebound.channel import Streams
from wavebound.runner import InputError, load, run, write_instance
from wavebound.runner.store import upkeep
from wavebound.runner.store.location import LocalFolder
from wavebound.runner.store.recall import Recall
from wavebound.runner.store.store import Store
from wavebound.runner.store.writer import RowWriter
from wavebound.solvers.scfdma import Scenario


def nothing(instance, rng):
    return None


def fill(store, **changes):
    return run(tiny_job(**{"solvers": [nothing]} | changes), store, workers=0, quiet=True)


def test_more_samples_another_solver_or_another_name_run_only_what_is_new(tmp_path):
    fill(tmp_path)
    fill(tmp_path, samples=3, solvers=[nothing, {"name": nothing, "label": "b", "time_limit_s": 1}])
    assert stored(tmp_path).groupby("run_id").size().sort_values().tolist() == [2, 4]

    renamed = fill(tmp_path, name="renamed", sweep={"users": [2]})
    assert (renamed.job.tolist(), renamed.users.tolist()) == (["renamed"] * 2, [2, 2])
    assert stored(tmp_path).run_id.nunique() == 2
    assert duckdb.sql(f"SELECT count(*) FROM '{tmp_path}/results/*.parquet'").fetchall() == [(8,)]


def test_a_scenario_that_was_edited_between_runs_becomes_a_column(tmp_path):
    fill(tmp_path)
    fill(tmp_path, scenario=tiny_job()["scenario"] | {"users": 3})
    assert sorted(load(tmp_path).users) == [2, 2, 3, 3]


@pytest.mark.parametrize("damage", ["truncated", "one byte", "empty"])
def test_a_damaged_part_is_named_and_its_tasks_run_again(tmp_path, caplog, damage):
    fill(tmp_path, samples=1)
    [part] = tmp_path.glob("results/*")
    fill(tmp_path, samples=3)
    content = part.read_bytes()
    flipped = content.replace(b"scfdma", b"scfdmb")
    part.write_bytes({"truncated": content[:-9], "one byte": flipped, "empty": b""}[damage])

    assert len(load(tmp_path)) == 2
    assert part.name in caplog.text
    assert len(fill(tmp_path, samples=3)) == len(stored(tmp_path)) == 3
    assert (tmp_path / "damaged" / part.name).exists()


def test_a_full_disk_stops_the_run_and_harms_nothing(tmp_path, monkeypatch):
    fill(tmp_path)
    real_fsync = os.fsync

    def fsync(descriptor):
        if "/results/" in os.readlink(f"/proc/self/fd/{descriptor}"):  # noqa: PTH115
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        real_fsync(descriptor)

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fsync)
        with pytest.raises(InputError, match=r"No space left on device.*same command resumes"):
            fill(tmp_path, samples=5)
    assert len(list((tmp_path / "results").iterdir())) == 1
    assert len(fill(tmp_path, samples=5)) == len(stored(tmp_path)) == 5


def test_two_writers_at_once_lose_nothing_and_readers_see_each_task_once(tmp_path):
    fill(tmp_path / "source", samples=20)
    rows = stored(tmp_path / "source").drop(columns=["trace", "stored_at"])
    rows = json.loads(rows.to_json(orient="records"))

    def write(_):
        with RowWriter(Store.create(tmp_path / "both"), datetime.now(UTC)) as writer:
            for row in rows:
                writer.add(row)

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(write, range(2)))
    assert (len(stored(tmp_path / "both")), len(load(tmp_path / "both"))) == (40, 20)


def test_an_interrupted_compaction_loses_no_row_and_the_next_one_tidies_up(tmp_path, monkeypatch):
    for samples in (1, 2, 3):
        fill(tmp_path, samples=samples)
    before = load(tmp_path)

    def interrupt(self, path):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(LocalFolder, "delete", interrupt)
        with pytest.raises(KeyboardInterrupt):
            upkeep.compact(Store.open(tmp_path))
    assert load(tmp_path).equals(before)
    assert upkeep.compact(Store.open(tmp_path)) == (4, 1)
    assert load(tmp_path).equals(before)
    assert len(stored(tmp_path)) == 3


def test_stores_merge_to_s3_and_resume_and_compact_there(tmp_path, bucket, capfd):
    fill(tmp_path / "a")
    fill(tmp_path / "b", seed=1)
    for _ in range(2):
        assert invoke(capfd, "merge", tmp_path / "a", tmp_path / "b", "--out", bucket)[0] == 0
    fill(bucket, samples=3)
    assert invoke(capfd, "compact", bucket)[1] == "3 parts are now 1\n"
    assert len(load(bucket)) == 5
    assert len(Store.open(bucket).runs()) == 3


def test_an_unwritable_store_is_refused_before_any_task(tmp_path, bucket):
    (tmp_path / "file").touch()
    for store in (tmp_path / "file" / "store", f"{bucket}-missing/store"):
        with pytest.raises(InputError, match=r"cannot .* the store"):
            fill(store)


def test_a_store_of_a_newer_format_is_refused_and_left_alone(tmp_path):
    fill(tmp_path)
    (tmp_path / "format.json").write_text('{"format": 2}')
    for use in (load, fill):
        with pytest.raises(InputError, match=r"newer.*upgrade wavebound"):
            use(tmp_path)
    assert part_count(tmp_path) == 1


def test_any_rows_instance_comes_back_after_its_files_are_gone(tmp_path, capfd):
    data, store = tmp_path / "data", tmp_path / "store"
    data.mkdir()
    np.save(data / "h.npy", np.arange(1.0, 17).reshape(2, 4, 2))
    measured = {"file": str(data / "h.npy"), "axes": ["user", "subcarrier", "slot"]}
    measured |= {"unit": "linear", "quantity": "gain_to_noise"}
    (data / "job.json").write_text(json.dumps(tiny_job(scenario={"measured": measured}, samples=1)))
    assert invoke(capfd, "generate", data / "job.json", "--out", data / "files")[0] == 0
    for job in (data / "job.json", {"instances": f"{data}/files/*"}):
        run(job, store, solvers=[nothing], workers=0, quiet=True)
    shutil.rmtree(data)

    rows = stored(store).to_dict("records")
    assert [Recall(Store.open(store)).instance(row).gain_to_noise.sum() for row in rows] == [
        136,
        136,
    ]


def test_copied_and_new_rows_with_traces_share_a_part(tmp_path):
    job = write_job(tmp_path)
    run(job, tmp_path / "store", workers=0, quiet=True)
    run(job, tmp_path / "store", workers=0, quiet=True, overrides={"name": "b", "samples": 3})
    assert stored(tmp_path / "store").trace.map(len).tolist() == [1] * 5


def test_an_instance_file_that_is_edited_or_renamed_is_shown_once(tmp_path):
    def ids_after_writing(name, seed):
        for old in tmp_path.glob("*.json"):
            old.unlink()
        write_instance(Scenario(users=1).draw(Streams(seed)), tmp_path / name)
        job = {"instances": f"{tmp_path}/*.json", "solvers": [nothing]}
        run(job, tmp_path / "store", workers=0, quiet=True)
        return load(tmp_path / "store").instance_id.tolist()

    [first], [edited] = ids_after_writing("a.json", 1), ids_after_writing("a.json", 2)
    assert first != edited
    assert ids_after_writing("b.json", 2) == [edited]
