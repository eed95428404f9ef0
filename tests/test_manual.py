"""The code in the manual runs, and its links lead somewhere."""

import re
import shlex
import sys
from pathlib import Path

import pytest

from tests.programs import output_of, required, typeset
from tests.runner.commands import invoke
from wavebound.runner import load, run, table
from wavebound.runner.spec.reading import read_job
from wavebound.solvers.problems import PROBLEM_NAMES

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


@pytest.fixture
def shell(tmp_path, monkeypatch, capfd):
    """Runs a page's commands in an empty folder, and returns what they print."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)

    def execute(text):
        printed = ""
        for program, *words in map(shlex.split, text.splitlines()):
            if program != "wavebound":
                output_of(
                    sys.executable if program == "python" else required(program, program), *words
                )
                continue
            code, output, errors = invoke(capfd, *words, *["--workers", "0"] * (words[0] == "run"))
            assert code == 0, errors
            printed += output
        return " ".join(printed.split())

    return execute


def save(page, **files):
    for language, name in files.items():
        Path(name).write_text(blocks(page, language)[0])


def test_the_readme_leads_to_a_figure_and_quotes_what_is_printed(shell):
    save("README.md", python="mine.py")
    first, _, sentence, second = blocks("README.md", "console")[0].splitlines()
    assert sentence in shell(f"{first[2:]}\n{second[2:]}")
    assert Path("power.pdf").exists()


def test_the_first_tutorial_ends_in_a_paper(shell, capfd):
    page = "docs/tutorials/heuristic.md"
    save(page, python="mine.py", yaml="job.yaml", latex="paper.tex")
    printed = shell("".join(blocks(page, "sh")))
    assert re.search(r"Proposed is [\d.]+% above the optimum", printed)
    assert all(Path(name).exists() for name in ("compare.png", "report.html", "cdf.png"))

    shell("wavebound export store --out instance.json")
    exec(blocks(page, "python")[1], {})
    objective, lower_bound = map(float, capfd.readouterr().out.split())
    assert lower_bound <= objective
    assert typeset(Path("paper.tex").resolve()).count("Proposed") == 2


def test_the_matlab_tutorial_gives_what_the_same_heuristic_gives_in_python(shell):
    required("octave", "octave")
    page = "docs/tutorials/matlab.md"
    save(page, yaml="job.yaml", matlab="solve_all.m")
    shell(blocks(page, "sh")[0])
    save("README.md", python="mine.py")
    shell("wavebound run job.yaml --out store --set solvers=[mine.py:schedule]")
    matlab, python = (load("store", solvers=name) for name in ("matlab", "mine.py:schedule"))
    assert matlab.objective.count() >= 12
    assert list(matlab.objective) == pytest.approx(list(python.objective), nan_ok=True)


def test_the_tutorial_on_a_problem_goes_from_an_empty_folder_to_its_figure(shell):
    page = "docs/tutorials/problem.md"
    save(page, python="association.py", yaml="job.yaml")
    Path("mine.py").write_text(blocks(page, "python")[1])
    printed = shell(blocks(page, "sh")[0].replace("--out store", "--out store --set drops=3"))
    assert re.search(r"Balanced is [\d.]+% above the optimum", printed)
    assert all(Path(name).exists() for name in ("store/figures/load.pdf", "compare.png"))


def test_the_tutorial_on_learning_comes_near_the_optimum_and_imports_the_same_answers(shell):
    page = "docs/tutorials/learning.md"
    names = ("train.yaml", "test.yaml", "learned.py", "answer.py")
    for name, text in zip(names, blocks(page, "yaml") + blocks(page, "python"), strict=True):
        Path(name).write_text(text.replace("samples: 100", "samples: 20"))
    label, judge, exchange = blocks(page, "sh")
    shell(f"{label}python learned.py\n{judge}{exchange}")
    distance = table("store", rows="links", value="distance").loc[8]
    assert distance["Learned"] == distance["Batched"] < 0.15
    assert Path("store/figures/distance.pdf").exists()


def test_the_examples_of_a_channel_a_variant_and_a_class_run(shell):
    page = "docs/reference/own-problems.md"
    _, variant, python = blocks(page, "python")
    exec(python, names := {"__name__": "__main__"})
    assert names["rate"] == 2
    assert names["rows"].distance_high.max() > 0
    save(page, python="channel.py", yaml="job.yaml")
    assert "stdma" in shell("wavebound run job.yaml")

    Path("variant.py").write_text(variant)
    scenario = {"users": 2, "subcarriers": 4, "slots": 3, "demand_ratio": 0.6}
    job = {"problem": "variant.py", "scenario": scenario, "sweep": {"most_slots": [1, 3]}}
    tight, loose = run(job | {"gap": 0}, "variant", workers=0, quiet=True).itertuples()
    assert (tight.status, loose.status) == ("unknown", "optimal")
    assert tight.lower_bound == loose.objective
    assert "slots: user" in tight.message
    shell("wavebound plot variant")


@pytest.mark.parametrize("problem", ["", *PROBLEM_NAMES])
def test_a_new_study_runs_as_it_is(shell, capfd, problem):
    shell(f"wavebound new study {'--problem' * bool(problem)} {problem}")
    printed = shell("wavebound run study/job.yaml --out store --set drops=1")
    assert re.search(r"Proposed (is [\d. to]+% (above|below)|matches) the optimum", printed)
    assert Path("store/figures/study.pdf").exists()
    assert "is left alone" in invoke(capfd, "new", "study")[2]


def test_the_examples_of_figures_and_metrics_run(shell):
    page = "docs/reference/figures.md"
    save(page, yaml="job.yaml")
    save("docs/reference/own-solvers.md", python="metrics.py")
    shell("wavebound run job.yaml --out STORE --set metrics=[metrics.py:jain]")
    assert len(list(Path("STORE/figures").glob("*.*"))) == 5
    assert r"\toprule" in shell(blocks(page, "sh")[0])
    exec(blocks(page, "python")[0], names := {})
    assert list(names["frame"].columns) == ["exact", "greedy"]
    assert 1 / 6 < table("STORE", value="jain").to_numpy().min() <= 1


def test_the_page_on_certificates_runs(shell):
    page = "docs/reference/certificates.md"
    commands = "".join(blocks(page, "sh")).replace("certify=true", "certify=true --set drops=1")
    assert re.search(r"0 failed.* with a certificate.*\"infeasible\": false", shell(commands))
    exec(blocks(page, "python")[0], names := {})
    assert names["bound"] == pytest.approx(names["result"].lower_bound)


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
    assert listed == {*PAGES, *ROOT.glob("docs/**/*.ipynb")} - {index, ROOT / "README.md"}
