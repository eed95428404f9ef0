import re
import struct
from html.parser import HTMLParser

import numpy as np
import pytest

from tests.runner.analysis.stores import row, store_of
from wavebound.inputs.errors import InputError
from wavebound.runner import report
from wavebound.runner.analysis.formats.units import Unit
from wavebound.runner.analysis.report import gallery
from wavebound.runner.analysis.report.chart import Axis, Chart, Line, Panel
from wavebound.runner.analysis.report.distributions import cdf_charts, cumulative, profile_charts
from wavebound.runner.analysis.report.drawing import render
from wavebound.runner.analysis.report.sweeps import sweep_charts
from wavebound.runner.analysis.statistics.aggregation import aggregate
from wavebound.runner.analysis.statistics.studies import read_studies
from wavebound.runner.store.store import Store
from wavebound.runner.store.views import open_results

HOSTILE = r"_<script>$\x$"


def study_of(tmp_path, rows):
    return read_studies(open_results(Store.open(store_of(tmp_path, rows)))).studies[0]


def curves(chart):
    return {(line.label, line.variant): line for panel in chart.panels for line in panel.lines}


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.text += data


def test_the_page_is_whole_offline_and_keeps_text_as_text(tmp_path):
    trace = [
        {"seconds": 0.1, "iteration": 0, "lower_bound": 0.0, "upper_bound": 9.0},
        {"seconds": 0.5, "iteration": 4, "lower_bound": 0.9, "upper_bound": 1.0},
    ]
    rows = [row("liar", status="infeasible", params={"users": 2})]
    for users in (2, 4):
        for drop in range(2):
            point = {"params": {"users": users}, "drop": drop, "job": "../j"}
            rows.append(row("exact", 1.0 + drop, 0.9, trace=trace, **point))
            failure = {"status": "error", "message": f"{HOSTILE} {users}", "traceback": "<img>"}
            rows.append(row(HOSTILE, 3.0, **point) if drop else row(HOSTILE, **failure, **point))
    store = store_of(tmp_path / "store", rows)
    Store.open(store).add_run("r", {"job": "../j", "host": "</dd>lab", "spec": {"seed": 17}})

    page = Page(
        report(store, tmp_path / "new" / "r.html", figures=tmp_path / "figures", job="../j")
    )

    assert "script" not in {tag for tag, _ in page.tags}
    links = [value for _, named in page.tags for k, value in named.items() if k in ("src", "href")]
    assert all(link.startswith(("data:", "#")) for link in links)
    for text in ("CONTRADICTION", f"{HOSTILE}: 2 × error", "<img>", "</dd>lab", "seed: 17"):
        assert text in page.text
    names = {path.name for path in (tmp_path / "figures").iterdir()}
    assert len(names) == sum(tag == "img" for tag, _ in page.tags)
    wanted = ["objective-by-users", "gap-by-users", "distance-by-users", "cdf-objective"]
    wanted += ["profile-quality", "bounds-by-time", "bounds-by-iteration"]
    assert names >= {f"j-{name}.pdf" for name in wanted}


def test_a_full_page_says_what_it_leaves_out(tmp_path, monkeypatch):
    monkeypatch.setattr(gallery, "_PAGE_BYTES", 0)
    page = Page(report(store_of(tmp_path, [row("a", 1.0)]), tmp_path / "r.html"))
    assert "no room for 2 of the figures" in page.text


def test_a_job_in_which_everything_failed_has_a_page(tmp_path):
    failed = {"status": "error", "quantity": None, "unit": None, "seconds": None}
    rows = [row("a", params={"users": users}, **failed) for users in (1, 2)]
    assert "a: 2 × error" in Page(report(store_of(tmp_path, rows), tmp_path / "r.html")).text


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("r.pdf", {}, "a report is a .html file"),
        ("r.html", {"width_in": 0}, "inches wide"),
        ("r.html", {"figure_format": "gif"}, "unknown figure format"),
        ("r.html", {}, "no results"),
    ],
)
def test_mistakes_are_explained(tmp_path, name, options, message):
    with pytest.raises(InputError, match=message):
        report(store_of(tmp_path, []), tmp_path / name, **options)


def test_figures_have_the_width_of_a_column_and_no_type_3_fonts():
    line = Line("a", np.arange(2.0), np.array([1.0, 900.0]), 0, 0, (np.ones(2), np.full(2, 1e3)))
    x = Axis("case", categories=["small", "large"])
    chart = Chart("name", "title", "caption", x, Axis("y", log=True), [Panel([line], "p")] * 3)
    pdf, png = render(chart, 3.5, "pdf", "png")
    assert re.search(rb"/MediaBox \[ 0 0 252 ", pdf)
    assert b"/Type3" not in pdf
    assert struct.unpack(">I", png[16:20]) == (1050,)


@pytest.mark.parametrize(("rates", "pooled"), [(2, False), (7, True)])
def test_other_swept_keys_get_their_own_lines_or_are_said_to_be_pooled(tmp_path, rates, pooled):
    rows = [
        row(solver, scale * users * rate, params={"users": users, "rate": rate})
        for solver, scale in (("a", 1.0), ("b", 2.0))
        for users in (10, 20)
        for rate in range(1, rates + 1)
    ]
    charts = sweep_charts(aggregate(study_of(tmp_path, rows)), Unit("mW", 1e-3))
    chart = next(chart for chart in charts if chart.name == "objective-by-users")
    assert ("rate are pooled" in chart.caption) == pooled
    line = curves(chart)["b", "" if pooled else "rate = 2"]
    assert line.x.tolist() == [10, 20]
    assert line.y == pytest.approx([80e3, 160e3] if pooled else [40e3, 80e3])


def test_a_swept_null_has_its_place_on_the_axis(tmp_path):
    rows = [row("a", z, params={"limit_w": limit}) for z, limit in ((1.0, None), (2.0, 0.5))]
    chart = next(sweep_charts(aggregate(study_of(tmp_path, rows)), Unit("W")))
    assert chart.x.categories == ["null", "0.5"]
    assert curves(chart)["a", ""].y.tolist() == [1, 2]


def test_a_thinned_cdf_is_exact_at_its_steps():
    values = np.random.default_rng(1).normal(size=10_000).round(2)
    x, y = cumulative(values)
    assert len(x) < 300
    assert y[1:] == pytest.approx([np.mean(values <= step) for step in x[1:]])


@pytest.mark.parametrize(("sense", "ends"), [("min", [0, 0.5]), ("max", [0.5, 1])])
def test_a_cdf_counts_a_miss_as_infinitely_bad(tmp_path, sense, ends):
    study = study_of(tmp_path, [row("a", 1.0, sense=sense), row("a", drop=1, sense=sense)])
    (chart,) = cdf_charts(study, Unit("W"))
    assert curves(chart)["a", ""].y[[0, -1]].tolist() == ends


def test_a_fast_but_poor_solve_does_not_count_in_the_time_profile(tmp_path):
    rows = [row("exact", 1.0, 1.0, drop=drop, seconds=4.0) for drop in range(2)]
    rows += [row("quick", 1.0), row("quick", 1.5, drop=1)]
    quality, time = map(curves, profile_charts(study_of(tmp_path, rows)))
    assert (quality["quick", ""].x[-1], quality["quick", ""].y[-1]) == (50, 1)
    assert time["quick", ""].y[-1] == 0.5
    assert time["exact", ""].x[1:3].tolist() == [1, 4]
    assert time["exact", ""].y[1:3].tolist() == [0.5, 1]
