"""The code in the manual runs, and its links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest

from tests.runner.commands import invoke
from wavebound.runner import load
from wavebound.runner.spec.reading import read_job

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


def test_the_tutorial_runs(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    heuristic, notebook, single = blocks("docs/tutorials/heuristic.md", "python")
    assert heuristic in blocks("README.md", "python")
    Path("mine.py").write_text(heuristic)
    Path("job.yaml").write_text(blocks("docs/tutorials/heuristic.md", "yaml")[0])

    outputs = []
    for line in blocks("docs/tutorials/heuristic.md", "sh")[0].splitlines():
        in_this_process = ["--workers", "0"] if line.startswith("wavebound run") else []
        code, output, errors = invoke(capfd, *shlex.split(line)[1:], *in_this_process)
        assert code == 0, errors
        outputs.append(" ".join(output.split()))
    assert re.search(r"mine.py:schedule is [\d.]+% above the optimum, and missed", outputs[0])
    assert Path("report.html").exists()
    assert Path("solution.png").exists()

    exec(notebook.replace("schedule])", "schedule], workers=0)"), {})
    assert set(load("store").solver) == {"exact", "mine.py:schedule", "schedule"}
    first = load("store").instance_id[0]
    assert invoke(capfd, "export", "store", first, "--out", "instance.json")[0] == 0
    exec(single, {})
    objective, lower_bound = map(float, capfd.readouterr().out.split())
    assert lower_bound <= objective


def test_the_python_example_runs():
    names = {}
    exec(blocks("docs/reference/commands.md", "python")[0], names)
    assert names["result"].status == "optimal"


def test_the_example_specs_resolve(tmp_path):
    counts = []
    for text in blocks("docs/reference/jobs.md", "yaml"):
        (tmp_path / "job.yaml").write_text(text)
        counts.append(len(read_job(tmp_path / "job.yaml").points))
    assert counts == [3, 48]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            titles = re.findall(r"^#+ (.*)", path.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]


def test_the_index_lists_every_page():
    index = ROOT / "docs/README.md"
    listed = {index.parent / target for target in re.findall(r"\]\((.*?)\)", index.read_text())}
    assert listed == set(PAGES) - {index, ROOT / "README.md"}
