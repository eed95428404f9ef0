import math
from pathlib import Path

import pytest

from tests.runner.commands import invoke, stored
from wavebound.runner import run, table
from wavebound.runner.analysis.exhibits.checking import checked
from wavebound.runner.analysis.papers.claims import Finding
from wavebound.runner.spec import paper as papers
from wavebound.runner.spec.paper import Claim, bundled_papers, read_paper

TINY = """
authors = "A & B"
title = "<i>Tiny</i>"
printed = [
  { name = "stdma-figure4", title = "Figure 4", states = "A map." },
  { name = "stdma-table3", title = "Table III", states = "Times.", table = "n | t\\n29 | 31.5" },
]

[[runs]]
job = "stdma-table3"
quick = { drops = 2 }
full = { drops = 3 }

[[claims]]
claim = "Whole slots over fractions"
paper = 100
unit = "%"
job = "stdma-table3"
solver = "bnp_se"
where = "integer"
over = { solver = "exact", where = "NOT integer" }

[[claims]]
claim = "Left open"
paper = 5
job = "stdma-table3"
solver = "exact"
value = "sum undecided"
cause = "a better search"
"""


@pytest.mark.parametrize("name", bundled_papers())
def test_a_papers_exhibits_and_claims_belong_to_its_jobs(name, caplog):
    paper = read_paper(name)[1]
    for full in (False, True):
        jobs = {job.name: job for job in (checked(each.read(full=full)) for each in paper.runs)}
        assert len(jobs) == len(paper.runs)
        exhibits = {each.name for job in jobs.values() for each in job.exhibits}
        assert exhibits == {each.name for each in paper.printed}
        for claim in paper.claims:
            assert claim.solver in [solver.label for solver in jobs[claim.job].solvers]
    assert not caplog.text


def test_one_command_writes_the_page_and_the_full_run_resumes(tmp_path, monkeypatch, capfd):
    (tmp_path / "paper.toml").write_text(TINY)
    monkeypatch.setattr(papers, "bundled_papers", lambda: {"tiny": tmp_path / "paper.toml"})
    monkeypatch.chdir(tmp_path)
    code, output, errors = invoke(capfd, "reproduce", "tiny", "--workers", 0, "--page", "p.html")
    assert code == 0, errors
    assert "| reproduced |" in output
    assert "| Left open | 5 | 0 | differs: a better search |" in output
    page = Path("stores/tiny/figures/tiny.html").read_text()
    assert page == Path("p.html").read_text()
    assert all(part in page for part in ("&lt;i&gt;Tiny", "data:image/svg", "31.5", "B&amp;P-SE"))

    assert invoke(capfd, "reproduce", "tiny", "--workers", 0, "--full")[0] == 0
    assert len(stored(tmp_path / "stores/tiny")) == 3 * 8 * 3


def test_an_unknown_paper_is_refused_with_the_choices(capfd):
    code, _, errors = invoke(capfd, "reproduce", "nomma")
    assert (code, "noma" in errors) == (2, True)


@pytest.mark.parametrize(
    ("stated", "ours", "verdict"),
    [
        ({"paper": 10}, (9, 8, 9.6), "reproduced"),
        ({"paper": 10}, (9, 8, 9.4), "differs, cause unknown"),
        ({"paper": 10}, (2, 0, 30), "too few samples to tell"),
        ({"at_least": 2}, (50, math.nan, math.nan), "reproduced"),
        ({"at_least": 2}, (3, 1, 5), "too few samples to tell"),
        ({"at_most": 2, "cause": "luck"}, (5, 4, 6), "differs: luck"),
        ({"paper": 10}, (math.nan,) * 3, "not measured"),
    ],
)
def test_the_verdict_follows_from_the_interval(stated, ours, verdict):
    assert Finding(Claim(claim="c", job="j", solver="s", **stated), *ours).verdict == verdict


def test_nomas_table_1_comes_out_as_printed(tmp_path):
    run("noma-table1", tmp_path, workers=0, quiet=True)
    seats = table(tmp_path, "item", ["user", "power_dbm", "cancels"], columns=None)
    assert list(seats.user) == [2, 5, 5, 7, 1, 4, 3, 6]
    assert list(seats.user[seats.cancels == 1]) == [2, 7, 4, 6]
    printed = [25.13, 30.35, 31.42, 11.29, 27.69, 26.73, 29.07, 10.46]
    assert list(seats.power_dbm) == pytest.approx(printed, abs=0.03)
    assert "Performs SIC" in (tmp_path / "figures/noma-table1.tex").read_text()
