import json
import os
import re
from html.parser import HTMLParser

import pytest

from tests.programs import output_of, required
from tests.runner.analysis.stores import row, store_of
from tests.runner.commands import write_job
from wavebound.inputs.errors import InputError
from wavebound.runner import report, run
from wavebound.runner.analysis.report import gallery
from wavebound.runner.store.store import Store

HOSTILE = r"_<script>$\x$"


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


@pytest.fixture(scope="module")
def study_page(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    job = write_job(
        folder,
        solvers=["exact", {"name": "mine.py:schedule", "label": HOSTILE}],
        figures=[{"kind": "bar", "y": "distance_db"}],
        tables=[{"value": "unsolved"}],
    )
    run(job, folder / "store", workers=0, quiet=True)
    return report(folder / "store", folder / "r.html")


def test_the_specs_own_figures_lead_and_the_worst_instance_is_shown(study_page):
    text = Page(study_page).text
    parts = ["Figures and tables of tiny", "(%)", "Job tiny", f"Where {HOSTILE} loses"]
    places = [text.index(part) for part in [*parts, "The worst instance"]]
    assert places == sorted(places)


def test_a_browser_shows_every_image_and_nothing_sticks_out(study_page, tmp_path):
    probe = """<script>onload = () => document.title = JSON.stringify({
        widths: [...document.images].map(image => image.naturalWidth),
        overflow: document.documentElement.scrollWidth - innerWidth})</script>"""
    page = re.sub(r"<meta http-equiv[^>]*>", "", study_page.read_text("utf-8"))
    (tmp_path / "r.html").write_text(page + probe, "utf-8")
    switches = ["background-networking", "component-update", "sync", "quic", "gpu"]
    dom = output_of(
        required("chromium", "chromium"),
        *(f"--disable-{name}" for name in switches),
        *["--no-sandbox"] * (os.geteuid() == 0),
        *("--headless", "--no-first-run", "--host-resolver-rules=MAP * ~NOTFOUND"),
        *(f"--user-data-dir={tmp_path / 'profile'}", "--window-size=700,900", "--dump-dom"),
        (tmp_path / "r.html").as_uri(),
    )
    seen = json.loads(re.search(r"<title>(.*?)</title>", dom)[1])
    assert min(seen["widths"]) > 100
    assert seen["overflow"] <= 0
