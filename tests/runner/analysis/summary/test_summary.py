import numpy as np
import pytest
from scipy import stats

from tests.runner.analysis.stores import row, store_of
from wavebound.inputs.errors import InputError
from wavebound.runner import summarise
from wavebound.runner.store.store import Store


@pytest.fixture
def summary_of(tmp_path):
    def summary(rows, **options):
        return summarise(store_of(tmp_path, rows), **options).set_index("solver")

    return summary


def values(summary, solver, *columns):
    return pytest.approx(summary.loc[solver, list(columns)].tolist(), nan_ok=True)


def upper_t(means):
    return stats.ttest_1samp(means, 0).confidence_interval().high


DISTANCE = ("distance_low", "distance_high")
RAGGED = [
    *(row("exact", z, z, drop=drop) for drop, z in enumerate([1.0, 3.0, 50.0])),
    row("exact", status="infeasible", drop=3),
    row("mine", 1.1, drop=0),
    row("mine", 3.9, drop=1),
    row("mine", status="error", drop=2, quantity=None, unit=None, seconds=7.0),
    row("mine", drop=3),
]


@pytest.mark.parametrize(
    ("sense", "found", "bound", "mine", "expected"),
    [("min", 10.0, 8.0, 11.0, [0.1, 0.375]), ("max", 10.0, 12.0, 9.0, [0.1, 0.25])],
)
def test_distance_spans_the_best_bounds(summary_of, sense, found, bound, mine, expected):
    weaker = bound * (0.5 if sense == "min" else 2)
    rows = [row("a", found, weaker, sense=sense), row("b", None, bound, sense=sense)]
    summary = summary_of([*rows, row("mine", mine, sense=sense)])
    assert values(summary, "mine", *DISTANCE) == expected
    assert values(summary, "mine", "best_lower_bound", "best_upper_bound") == sorted([found, bound])


def test_bounds_of_other_jobs_and_of_replaced_rows_count(summary_of):
    rows = [row("exact", 12.0, 8.0, job="other"), row("mine", 10.0), row("mine", 11.0, minute=1)]
    summary = summary_of(rows, job="job")
    assert list(summary.index) == ["mine"]
    assert values(summary, "mine", "objective", *DISTANCE) == [11, 0.1, 0.375]


def test_means_are_paired_and_misses_are_not(summary_of):
    summary = summary_of(RAGGED)
    assert values(summary, "exact", "objective", "paired", "left_out", "infeasible") == [2, 2, 2, 1]
    assert values(summary, "mine", "objective", *DISTANCE) == [2.5, 0.2, 0.2]
    assert values(summary, "mine", "missed_share", "error", "seconds_max") == [1 / 3, 1, 7]


@pytest.mark.parametrize("options", [{"paired": False}, {"solvers": "exact"}])
def test_a_solver_can_be_averaged_over_its_own_instances(summary_of, options):
    assert values(summary_of(RAGGED, **options), "exact", "objective", "left_out") == [18, 1]


def test_solvers_without_solutions_cost_the_others_nothing(summary_of):
    idle = [row("broken", status="error", drop=drop) for drop in range(4)]
    bounds = [row("lp", None, 0.5, drop=drop) for drop in range(3)]
    summary = summary_of([*RAGGED, *idle, *bounds, row("patchy", None, 2.9, drop=1)])
    assert values(summary, "exact", "paired", "objective") == [2, 2]
    assert values(summary, "broken", "paired", "objective", "missed_share") == [0, np.nan, 1]
    assert values(summary, "lp", "paired", "lower_bound") == [2, 0.5]
    # Its one bound lies above the mean optimum, and must not pass for a mean.
    assert values(summary, "patchy", "paired", "lower_bound") == [1, np.nan]


def test_an_optimum_of_zero_is_matched_or_left_out(summary_of):
    rows = [row("exact", z, z, drop=drop) for drop, z in enumerate([0.0, 0.0, 2.0])]
    rows += [row("mine", z, drop=drop) for drop, z in enumerate([0.0, 5.0, 3.0])]
    summary = summary_of(rows)
    assert values(summary, "mine", "paired", "distance_instances", *DISTANCE) == [3, 2, 0.25, 0.25]
    assert summary.loc["exact", "distance_instances"] == 2


def test_without_any_bound_the_distance_has_only_a_lower_end(summary_of):
    summary = summary_of([row("a", 2.0), row("b", 3.0)])
    assert values(summary, "b", *DISTANCE) == [0.5, np.nan]


@pytest.mark.parametrize(
    ("sense", "claim", "named"),
    [
        ("min", {"bound": 11.0}, "the bound 11,"),
        ("max", {"bound": 9.0}, "the bound 9,"),
        ("min", {"status": "infeasible"}, "infeasibility"),
    ],
)
def test_a_refuted_proof_is_named_and_not_used(summary_of, caplog, sense, claim, named):
    summary = summary_of([row("liar", sense=sense, **claim), row("mine", 10.0, sense=sense)])
    assert f"liar claims {named}" in caplog.text
    assert "mine has a solution of 10" in caplog.text
    assert values(summary, "mine", "contradicted", "objective", "distance_high") == [1, 10, np.nan]


def test_a_solution_may_pass_a_bound_by_the_checkers_slack(summary_of, caplog):
    summary = summary_of([row("exact", 10.0, 10.0), row("mine", 10.0 * (1 - 9e-7))])
    assert not caplog.text
    assert values(summary, "mine", "contradicted", *DISTANCE) == [0, 0, 0]


def test_a_drop_is_one_cluster_across_pooled_sweep_points(summary_of):
    objective = np.random.default_rng(1).uniform(1, 2, (3, 2, 4))
    rows = [
        row("a", z, drop=drop, sample=sample, params={"users": users})
        for (drop, users, sample), z in np.ndenumerate(objective)
    ]
    summary = summary_of(rows, by="solver")
    expected = [3, upper_t(objective.mean(axis=(1, 2)))]
    assert values(summary, "a", "clusters", "objective_ci_high") == expected


@pytest.mark.parametrize(
    ("kind", "column"), [("sample", "sample"), ("file", "instance_file"), ("drop", "seed")]
)
def test_what_counts_as_a_cluster(summary_of, kind, column):
    objectives = [1.0, 2.0, 6.0]
    cast = str if kind == "file" else int
    summary = summary_of([row("a", z, **{column: cast(z)}) for z in objectives])
    assert values(summary, "a", "clustered_by", "objective_ci_high") == [kind, upper_t(objectives)]


def test_jobs_and_quantities_are_never_pooled(summary_of):
    energy = {"params": {"objective": "energy"}}
    rows = [
        row("a", 1.0, params={"objective": "power"}),
        row("a", 2.0, quantity="energy", unit="J", **energy),
        row("a", status="error", quantity=None, unit=None, drop=1, **energy),
        row("a", 4.0, job="other", params={"users": 3}),
    ]
    pooled = summary_of(rows, by=[])[["job", "unit", "objective", "instances"]]
    assert pooled.to_numpy().tolist() == [
        ["job", "J", 2, 2],
        ["job", "W", 1, 1],
        ["other", "W", 4, 1],
    ]
    apart = summary_of([])
    assert apart["param_objective"].tolist()[:2] == ["energy", "power"]
    assert apart["users"].dropna().tolist() == [3]


def test_a_mixture_of_versions_is_warned_of(summary_of, caplog):
    summary_of([row("mine", 1.0), row("mine", 1.0, drop=1, version="v2")])
    assert "mine come from 2 versions" in caplog.text


def test_counters_and_metrics(summary_of):
    rows = [
        row("a", 1.0, counters={"pricing_s": 3.0}, metrics={"it's/odd": 0.2}),
        row("a", 1.0, drop=1, metrics={"it's/odd": 0.9}),
        row("a", status="error", drop=2),
        row("b", 1.0),
    ]
    summary = summary_of(rows, measures=["pricing_s", "metrics"])
    assert values(summary, "a", "counters.pricing_s", "metrics.it's/odd") == [1.5, 0.2]
    assert np.isnan(summary.loc["b", "counters.pricing_s"])


def test_differences_from_a_baseline_are_paired(summary_of):
    summary = summary_of(RAGGED, baseline="mine")
    columns = ("difference", "difference_ci_high", "wins", "ties", "losses")
    assert values(summary, "exact", *columns) == [-0.5, upper_t([-0.1, -0.9]), 2, 0, 0]


def test_decibels_are_taken_of_the_mean(summary_of):
    summary = summary_of([row("a", 0.001), row("a", 0.199, drop=1)], unit="dbm")
    assert values(summary, "a", "unit", "objective", "objective_ci_low") == ["dBm", 20, np.nan]


def test_text_is_in_the_order_of_the_spec_or_else_in_natural_order(tmp_path):
    cases = ["a.10", "a.2", "large", "small"]
    store_of(tmp_path, [row(s, 1.0, params={"case": case}) for s in "yz" for case in cases])
    record = {"job": "job", "solvers": {"z": "", "y": ""}, "spec": {"cases": ["small", "large"]}}
    Store.open(tmp_path).add_run("run", record)
    summary = summarise(tmp_path)
    assert summary["case"].tolist()[::2] == ["small", "large", "a.2", "a.10"]
    assert summary["solver"].tolist()[:2] == ["z", "y"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"by": "dorp"}, "did you mean 'drop'"),
        ({"solvers": "exat"}, "did you mean 'exact'"),
        ({"baseline": "mien"}, "did you mean 'mine'"),
        ({"measures": "countres"}, "did you mean 'counters'"),
        ({"where": "secnds > 1"}, "did you mean 'seconds'"),
        ({"where": "seconds > 99"}, "no row meets"),
        ({"where": "true; DROP VIEW results"}, "where: "),
        ({"unit": "Mbit/s"}, "unknown unit of power"),
    ],
)
def test_mistakes_are_explained(summary_of, options, message):
    with pytest.raises(InputError, match=message):
        summary_of(RAGGED, **options)
