"""What travels with a submitted job, and what comes back about other people's."""

import zlib
from types import SimpleNamespace

import pytest

from tests.runner.commands import write_job
from wavebound.runner.cluster.errors import ClusterError
from wavebound.runner.execution.driver import RunOptions
from wavebound.runner.spec.reading import read_job
from wavebound.runner.submission import jobs_api
from wavebound.runner.submission.frozen import Submission, freeze, thaw


def test_a_frozen_job_names_no_class_that_moves_between_versions_of_python(tmp_path):
    job = read_job(write_job(tmp_path))
    for name, content in freeze(Submission(job, "/out", RunOptions())).items():
        (tmp_path / name).write_bytes(content)
    assert thaw(tmp_path)[0].job.setting == job.setting
    packed = (tmp_path / "submission.pickle").read_bytes().partition(b"\n")[2]
    assert b"pathlib" not in zlib.decompress(packed)


def test_a_job_that_cannot_be_read_is_refused_with_both_versions(tmp_path):
    content = b"wavebound 9 on Python 3.99\n" + zlib.compress(b"cpathlib._future\nPath\n.")
    (tmp_path / "submission.pickle").write_bytes(content)
    with pytest.raises(
        ClusterError, match=r"by wavebound 9 on Python 3\.99, and wavebound .* cannot"
    ):
        thaw(tmp_path)


def test_a_job_without_metadata_is_passed_over(monkeypatch):
    client = SimpleNamespace(list_jobs=lambda: [SimpleNamespace(metadata=None, submission_id="a")])
    monkeypatch.setattr(jobs_api, "_checked_address", str)
    monkeypatch.setattr(jobs_api, "_client", lambda address: client)
    assert jobs_api.JobsApi("head").jobs() == []
