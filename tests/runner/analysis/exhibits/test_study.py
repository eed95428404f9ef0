"""A spec that lists its figures and tables."""

import re
from pathlib import Path

import pytest

from tests.runner.commands import invoke, stored, tiny_job
from wavebound.runner import InputError, run
from wavebound.solvers.core import progress

SWEPT = {"sweep": {"demand_bits": [40, 50]}, "solvers": ["exact", "greedy"]}


def study(store, **changes):
    return run(tiny_job(**SWEPT | changes), store, workers=0, quiet=True)


def test_a_change_of_label_is_drawn_and_solves_nothing(tmp_path):
    for label in ("First", "Second"):
        named = {"names": {"greedy": label}}
        study(tmp_path, figures=[named | {"name": "f", "formats": ["svg", "pdf"]}], tables=[named])
        assert label in (tmp_path / "figures/f.svg").read_text()
        assert label in (tmp_path / "figures/tiny-table-objective.tex").read_text()
        assert len(stored(tmp_path)) == 8


def test_rows_of_an_earlier_spec_are_not_drawn(tmp_path):
    study(tmp_path)
    study(tmp_path, sweep={"demand_bits": [60]}, tables=[{"name": "t", "formats": "csv"}])
    assert re.findall(r"^\d+", (tmp_path / "figures/t.csv").read_text(), re.MULTILINE) == ["60"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"figures": [{"x": "demand"}]}, r"figures\[0\].*demand_bits"),
        ({"figures": [{"y": "outage"}]}, "unknown measure"),
        ({"figures": [{"kind": "pie"}]}, "kind"),
        ({"figures": [{"unit": "ms"}]}, "dBm"),
        ({"figures": [{"x_unit": "dBm"}]}, "kbit"),
        ({"figures": [{"names": {"gredy": "G"}}]}, "greedy"),
        ({"figures": [{"styles": {"exact": {"color": "reddish"}}}]}, "no colour"),
        ({"figures": [{"ylim": [0, 1], "yscale": "log"}]}, "logarithmic"),
        ({"figures": [{"where": "demand = 3"}]}, "where"),
        ({"figures": [{"name": "../up"}]}, "names a file"),
        ({"figures": [{"name": "f"}, {"name": "f"}]}, "f.pdf"),
        ({"tables": [{}, {"solvers": "mine"}]}, r"tables\[1\].*solver"),
        ({"tables": [{"value": "distance", "statistic": "p900"}]}, "percentile"),
    ],
)
def test_a_mistake_is_found_before_anything_is_solved(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        study(tmp_path / "store", **changes)
    assert not (tmp_path / "store").exists()


def test_set_keeps_working_on_a_spec_with_figures(tmp_path, caplog):
    figures = [{"name": "kept", "names": {"greedy": "G"}}, {"name": "lost", "solvers": "greedy"}]
    job = tiny_job(**SWEPT, figures=figures)
    run(job, tmp_path, solvers=["exact"], workers=0, quiet=True)
    assert [path.name for path in tmp_path.glob("figures/*.pdf")] == ["kept.pdf"]
    assert "figures[1]" in caplog.text


def test_a_users_own_file_among_the_figures_is_not_overwritten(tmp_path, caplog):
    study(tmp_path)
    (tmp_path / "figures").mkdir()
    (tmp_path / "figures/t.tex").write_text("mine")
    study(tmp_path, tables=[{"name": "t"}])
    assert (tmp_path / "figures/t.tex").read_text() == "mine"
    assert "not overwritten" in caplog.text


def test_the_quick_start_ends_with_a_figure_in_which_the_heuristics_lose(tmp_path, capfd):
    code, output, errors = invoke(capfd, "run", "quickstart", "--out", tmp_path, "--workers", 0)
    assert (code, "figures/power.png" in errors) == (0, True)
    distances = dict(re.findall(r"(\w+) is ([\d.]+)% above the optimum", output))
    assert float(distances["rme"]) > 10 > float(distances["greedy"]) > 0


def test_a_spec_can_name_every_counter():
    sources = Path(progress.__file__).parents[1].rglob("*.py")
    counted = {n for path in sources for n in re.findall(r'\.count\(\s*"(\w+)"', path.read_text())}
    assert counted <= set(progress.COUNTERS)
