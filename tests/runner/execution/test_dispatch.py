"""The dispatcher against a pool whose nodes a task can kill."""

from types import SimpleNamespace
from unittest import mock

import numpy as np
import pyarrow as pa
import pytest

from tests.runner.commands import write_job
from wavebound.runner.execution.backlog import Backlog
from wavebound.runner.execution.dispatch import Dispatcher
from wavebound.runner.execution.pool import Loss, Member, Pool
from wavebound.runner.spec.reading import read_job
from wavebound.runner.store.schema import SCHEMA
from wavebound.runner.worker.actor import Reply
from wavebound.runner.worker.rows import RowMaker


class FragilePool:
    """In each turn, every node that holds a killer dies with all its workers, and is replaced."""

    rest, size = Pool.rest, property(lambda self: len(self.idle) + len(self.busy))

    def __init__(self, nodes, workers_per_node, killers, announced_losses=0, bad_starts=0):
        self.idle, self.busy, self.finished, self.turns = [], set(), [], 0
        self._killers, self._announced = killers, announced_losses
        self._bad_starts = bad_starts
        for node in [*range(nodes)] * workers_per_node:
            self._add(str(node))

    def _add(self, node):
        self.idle.append(Member(SimpleNamespace(run=mock.Mock()), node))

    def follow_cluster(self, *_):
        self.turns += 1
        assert self.turns < 1000

    def call(self, *_):
        pass

    def answers(self, _):
        busy, announced = list(self.busy), self.turns <= self._announced
        doomed = {each.node for each in busy if announced or self._killers & {*each.lot.positions}}
        if self.turns <= self._bad_starts:
            doomed |= {each.node for each in busy if not each.is_warm}
        for member in busy:
            if member.node in doomed:
                self.busy.remove(member)
                yield member, Loss(announced)
            else:
                self.finished += member.lot.positions.tolist()
                rows = pa.RecordBatch.from_pylist([], SCHEMA).serialize().to_pybytes()
                yield member, Reply(rows, member.lot.positions.size, [], [], None, 0.01, {})
        for member in busy:
            if member.node in doomed:
                self._add(member.node)


def blamed_by(pool, folder):
    job, writer = read_job(write_job(folder, samples=200)), mock.Mock()
    backlog, rows = Backlog([np.arange(200)]), RowMaker(job.setting, "run")
    Dispatcher(job, backlog, pool, writer, mock.Mock(), rows).run()
    return [call.args[0] for call in writer.add.call_args_list if type(call.args[0]) is dict]


@pytest.mark.parametrize(("nodes", "workers"), [(1, 1), (1, 4), (3, 8)])
def test_a_task_that_kills_its_node_gets_an_error_and_its_neighbours_none(tmp_path, nodes, workers):
    pool = FragilePool(nodes, workers, killers={3, 150, 151})
    rows = blamed_by(pool, tmp_path)
    assert sorted(row["sample"] for row in rows) == [3, 150, 151]
    assert all(row["status"] == "error" and "there alone" in row["message"] for row in rows)
    assert sorted([*pool.finished, 3, 150, 151]) == list(range(200))


@pytest.mark.parametrize("trouble", ["announced_losses", "bad_starts"])
def test_no_task_is_blamed_for_pre_emptions_or_for_workers_that_die_as_they_start(
    tmp_path, trouble
):
    pool = FragilePool(1, 2, killers=set(), **{trouble: 20})
    assert (blamed_by(pool, tmp_path), sorted(pool.finished)) == ([], list(range(200)))
