"""Shares of a job, run apart."""

import pytest

from tests.runner.commands import WHOLE_SLOT, invoke, stored, write_job
from wavebound.runner import InputError, run
from wavebound.runner.execution.plan import make_plan
from wavebound.runner.execution.shard import Shard
from wavebound.runner.spec.reading import read_job
from wavebound.runner.store.store import Store

CODE = f"{WHOLE_SLOT}\ndef blocks(instance, solution): return len(solution.blocks)"
KEYS = {
    "solvers": ["greedy", "mine.py:schedule"],
    "sweep": {"demand_bits": [40, 50, 60]},
    "drops": 2,
    "metrics": ["mine.py:blocks"],
    "tables": [{"name": "t", "rows": "demand_bits", "value": "blocks", "formats": "csv"}],
}


def pending(job, store, shard):
    plan = make_plan(job, store, shard)
    return {(solver, int(at)) for solver, each in enumerate(plan.pending) for at in each}


@pytest.mark.parametrize("shards", [2, 5, 25])
def test_the_shares_are_even_and_do_not_follow_what_is_stored(tmp_path, shards):
    job = read_job(path := write_job(tmp_path, CODE, **KEYS))
    shares = [pending(job, None, Shard(number, shards)) for number in range(shards)]
    assert sum(map(len, shares)) == len(set().union(*shares)) == job.task_count
    assert max(map(len, shares)) - min(map(len, shares)) <= 1

    run(path, tmp_path / "s", workers=0, quiet=True, shard="1/3")
    store, done = Store.find(tmp_path / "s"), pending(job, None, Shard(1, 3))
    for number, share in enumerate(shares):
        assert pending(job, store, Shard(number, shards)) == share - done


def test_the_shard_that_completes_a_job_writes_its_summary(tmp_path, capfd):
    job, store = write_job(tmp_path, CODE, **KEYS), tmp_path / "s"
    command = ("run", job, "--out", store, "--workers", 0, "--shard")
    for shard in ("2/3", "0/3", "2/3"):
        code, summary, errors = invoke(capfd, *command, shard)
        assert (code, summary, "left to other shards" in errors) == (0, "", True)
    assert not (store / "figures").exists()
    code, summary, _ = invoke(capfd, *command, "1/3")
    assert (code, "mine.py:schedule" in summary) == (0, True)
    assert len(stored(store)) == stored(store).task_id.nunique() == 24

    run(job, tmp_path / "whole", workers=0, quiet=True)
    assert (store / "figures/t.csv").read_text() == (tmp_path / "whole/figures/t.csv").read_text()


@pytest.mark.parametrize("text", ["3/3", "1", "-1/2", "0/0", "a/b", "1/2/3"])
def test_a_shard_that_does_not_exist_is_refused(text):
    with pytest.raises(InputError, match="from 0 to N - 1"):
        Shard.parse(text)
