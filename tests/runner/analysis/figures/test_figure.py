import re
import struct

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from tests.runner.analysis.stores import row, store_of, sweep_rows
from tests.runner.commands import invoke
from wavebound.runner import InputError, figure, summarise, table
from wavebound.runner.analysis.figures.distributions import cumulative


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    return store_of(tmp_path_factory.mktemp("store"), sweep_rows())


def drawn(store, **keys):
    return figure(store, ax=Figure().add_subplot(), **keys)


def curves(store, **keys):
    return {line.get_label(): line.get_xydata().T for line in drawn(store, **keys).get_lines()}


def test_a_line_for_each_solver_with_words_on_the_axes(store):
    axes = Figure().add_subplot()
    assert figure(store, "users", "objective", ax=axes) is axes
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("Number of users", "Mean power (W)")
    exact, quick = axes.get_lines()
    assert exact.get_xydata().tolist() == [[2, 4], [4, 8]]
    assert quick.get_ydata() == pytest.approx([4.4, 8.8])
    assert exact.get_marker() != quick.get_marker()
    assert exact.get_linestyle() != quick.get_linestyle()


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"y": "objective", "unit": "dBm"}, 10 * np.log10([4400, 8800])),
        ({"y": "objective", "statistic": "worst"}, [6.6, 13.2]),
        ({"y": "objective", "statistic": "p25"}, [3.3, 6.6]),
        ({"y": "distance"}, [0.1, 0.1]),
        ({"y": "distance_db"}, 10 * np.log10([1.1, 1.1])),
        ({"y": "seconds", "statistic": "median", "unit": "ms"}, [20, 20]),
        ({"y": "unsolved"}, [0, 0]),
    ],
)
def test_figure_and_table_give_the_same_worked_out_numbers(store, keys, expected):
    assert curves(store, x="users", **keys)["quick"][1] == pytest.approx(expected)
    measure, others = keys["y"], {key: value for key, value in keys.items() if key != "y"}
    assert list(table(store, "users", measure, **others)["quick"]) == pytest.approx(expected)


def test_the_csv_has_the_plotted_numbers_which_are_the_summarys(store, tmp_path):
    drawn(store, x="users", out=tmp_path / "f.csv")
    plotted = pd.read_csv(tmp_path / "f.csv").sort_values(["users", "line"])
    summary = summarise(store)
    for own, theirs in [("objective",) * 2, ("ci_low", "objective_ci_low")]:
        assert list(plotted[own]) == pytest.approx(list(summary[theirs]))


def test_labels_names_order_styles_scales_and_limits_can_be_replaced(store, tmp_path):
    axes = drawn(
        store,
        xlabel="K",
        ylabel=r"$\nonsense$",
        names={"quick": "_Ours"},
        order="quick",
        styles={"quick": {"color": "red", "marker": "x"}},
        yscale="log",
        xlim=(1, None),
    )
    assert [text.get_text() for text in axes.get_legend().get_texts()] == ["_Ours", "exact"]
    assert (axes.get_lines()[0].get_color(), axes.get_lines()[0].get_marker()) == ("#ff0000", "x")
    assert (axes.get_xlabel(), axes.get_yscale(), axes.get_xlim()[0]) == ("K", "log", 1)
    axes.figure.savefig(tmp_path / "f.png")  # Fails if the label is read as mathematics.


def test_an_open_optimum_is_a_band_and_a_distance_a_range(tmp_path):
    rows = [row("exact", 10.0 * n, 8.0 * n, params={"users": n}) for n in (1, 2)]
    store = store_of(tmp_path, rows + [row("quick", 12.0 * n, params={"users": n}) for n in (1, 2)])
    drawn(store, out=tmp_path / "f.csv")
    band = pd.read_csv(tmp_path / "f.csv").query("line == 'optimum'")
    assert (list(band.least), list(band.objective)) == ([8, 16], [10, 20])
    drawn(store, y="distance", solvers="quick", out=tmp_path / "f.csv")
    ends = pd.read_csv(tmp_path / "f.csv").loc[0, ["least", "distance"]]
    assert list(ends) == pytest.approx([0.2, 0.5])


def test_another_key_gets_lines_or_is_said_to_be_pooled(tmp_path, caplog):
    points = [{"users": users, "rate": rate} for users in (10, 20) for rate in (1, 2)]
    store = store_of(tmp_path, [row("a", 1.0 * p["users"] * p["rate"], params=p) for p in points])
    assert curves(store, x="users", lines="rate")["rate = 2"][1].tolist() == [20, 40]
    assert not caplog.text
    assert curves(store, x="users")["a"][1].tolist() == [15, 30]
    assert "rate are pooled" in caplog.text


def test_a_swept_null_has_its_place_on_the_axis(tmp_path):
    rows = [row("a", z, params={"limit_w": limit}) for z, limit in ((1.0, None), (2.0, 0.5))]
    axes = drawn(store_of(tmp_path, rows))
    assert [tick.get_text() for tick in axes.get_xticklabels()] == ["null", "0.5"]
    assert axes.get_lines()[0].get_ydata().tolist() == [1, 2]


def test_bars_histograms_scatter_plots_and_bounds(store):
    heights = [bar.get_height() for bar in drawn(store, kind="bar", x="users").patches]
    assert heights == pytest.approx([4, 8, 4.4, 8.8])
    shares = curves(store, kind="histogram", solvers="exact", bins=2)["exact"][1]
    assert shares == pytest.approx([0, 4 / 6, 2 / 6, 0])
    x, y = curves(store, kind="scatter", x="seconds", y="objective", where="users = 2")["quick"]
    assert y == pytest.approx(220 * x)
    bound = curves(store, kind="bounds", x="iteration")["exact (bound)"]
    assert bound.tolist() == [[0, 1, 2, 3, 4], [0.5, 0.5, 0.5, 0.5, 2]]


def test_a_thinned_cdf_is_exact_at_its_steps():
    values = np.random.default_rng(1).normal(size=10_000).round(2)
    x, y = cumulative(values)
    assert len(x) < 300
    assert y[1:] == pytest.approx([np.mean(values <= step) for step in x[1:]])


@pytest.mark.parametrize(("sense", "ends"), [("min", [0, 0.5]), ("max", [0.5, 1])])
def test_a_cdf_counts_a_miss_as_infinitely_bad(tmp_path, sense, ends):
    store = store_of(tmp_path, [row("a", 1.0, sense=sense), row("a", drop=1, sense=sense)])
    assert curves(store, kind="cdf")["a"][1][[0, -1]].tolist() == ends


def test_a_fast_but_poor_solve_does_not_count_in_the_time_profile(tmp_path):
    rows = [row("exact", 1.0, 1.0, drop=drop, seconds=4.0) for drop in range(2)]
    store = store_of(tmp_path, [*rows, row("quick", 1.0), row("quick", 1.5, drop=1)])
    assert curves(store, kind="profile")["quick"][:, -1].tolist() == [0.5, 1]
    time = curves(store, kind="profile", y="seconds")
    assert time["quick"][1, -1] == 0.5
    assert time["exact"][:, 1:3].tolist() == [[1, 4], [0.5, 1]]


def test_the_command_writes_files_of_a_columns_width(store, tmp_path, capfd):
    files = [part for kind in ("pdf", "png", "svg") for part in ("--out", tmp_path / f"f.{kind}")]
    keys = (
        "--y",
        "distance",
        "--ylim",
        "0,20%",
        "--name",
        "quick=a=b",
        "--style",
        "quick={color: b}",
    )
    code, output, _ = invoke(capfd, "figure", store, "--x", "users", *keys, *files)
    assert (code, "Over the 3 instances" in output) == (0, True)
    pdf = (tmp_path / "f.pdf").read_bytes()
    assert re.search(rb"/MediaBox \[ 0 0 250.99", pdf)
    assert b"/Type3" not in pdf
    assert struct.unpack(">I", (tmp_path / "f.png").read_bytes()[16:20]) == (1045,)
    assert "a=b" in (tmp_path / "f.svg").read_text()


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"x": "user"}, "users"),
        ({"y": "distanse"}, "distance"),
        ({"unit": "Mbit/s"}, "dBm"),
        ({"colour": "red"}, "colour"),
        ({"names": {"quik": "Q"}}, "quick"),
        ({"styles": {"quick": {"color": "reddish"}}}, "no colour"),
        ({"y": "unsolved", "statistic": "median"}, "has no median"),
        ({"xlabel": r"$\nonsense$", "math": True}, "not valid mathematics"),
        ({"xlim": (4, "x")}, "xlim"),
        ({"ylim": (0, 5), "yscale": "log"}, "logarithmic"),
        ({"out": "f.gif"}, "pdf"),
    ],
)
def test_mistakes_are_explained(store, keys, message):
    with pytest.raises(InputError, match=message):
        drawn(store, **keys)


def test_traces_are_averaged_from_where_each_has_a_value(tmp_path):
    def trace(*points):
        names = ("iteration", "lower_bound", "upper_bound")
        return [dict(zip(names, point, strict=True), seconds=0.1) for point in points]

    first = row("a", 2.0, 2.0, trace=trace((0, 1, 4), (2, 2, 2)))
    second = row("a", 4.0, 4.0, drop=1, trace=trace((1, 2, 6), (3, 4, 4)))
    store, keys = store_of(tmp_path, [first, second]), {"kind": "bounds", "x": "iteration"}
    assert curves(store, **keys, instance="all")["a"].tolist() == [[1, 2, 3], [5, 4, 3]]
    assert curves(store, **keys, instance="all", y="gap")["a"][1].tolist() == [2.5, 1, 0]
    distances = curves(store, **keys, instance="all", y="distance", sides="bound")
    assert distances["a"][1].tolist() == [0.5, 0.25, 0]


def test_metrics_with_a_number_for_each_item_run_along_an_axis(tmp_path):
    def metrics(scale):
        return {
            f"{name}[{at}]": scale * at * size
            for name, size in (("a", 1), ("b", 2))
            for at in (2, 10)
        }

    store = store_of(tmp_path, [row("s", 1.0, drop=d, metrics=metrics(1 + 2 * d)) for d in (0, 1)])
    lines = curves(store, x="item", y=["a", "b"], names={"s": "S"})
    assert {name: xy.tolist() for name, xy in lines.items()} == {
        "S, a": [[2, 10], [4, 20]],
        "S, b": [[2, 10], [8, 40]],
    }
    assert table(store, value="a[10]")["s"].item() == 20
    with pytest.raises(InputError, match="for each item"):
        table(store, value="a")


def test_a_density_has_the_area_one(store):
    x, y = curves(store, kind="histogram", density=True)["exact"]
    assert np.diff(x) @ y[:-1] == pytest.approx(1)
