import io

import pandas as pd
import pytest

from tests.runner.analysis.stores import row, store_of, sweep_rows
from tests.runner.commands import invoke
from wavebound.runner import InputError, load, summarise, table


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    return store_of(tmp_path_factory.mktemp("store"), sweep_rows())


def printed(capfd, store, *flags):
    code, output, errors = invoke(capfd, "table", store, *flags)
    assert code == 0, errors
    return output


def test_sweep_values_run_down_and_solvers_across(store):
    frame = table(store, rows="users", value="distance")
    assert (list(frame.index), list(frame.columns)) == ([2, 4], ["exact", "quick"])
    assert list(frame.stack()) == list(summarise(store).distance_high)


def test_several_measures_and_another_key_across(store):
    assert list(table(store, value=["objective", "nodes"])["nodes", "exact"]) == [7, 7]
    assert table(store, columns="users").loc["quick", 4] == pytest.approx(8.8)


def test_the_best_is_marked_in_one_tabular(store, capfd):
    text = printed(capfd, store, "--value", "objective,seconds", "--best", "--format", "latex")
    assert text.count(r"\begin{tabular}") == 1
    assert r"2 & \textbf{4.00} & 4.40 \\" in text
    assert r"\textbf{0.020}" in text or r"\textbf{20}" in text


def test_the_best_of_a_maximum_is_the_largest(tmp_path, capfd):
    store = store_of(tmp_path, [row("a", 1.0, sense="max"), row("b", 2.0, sense="max")])
    assert "| 1 | **2** |" in printed(capfd, store, "--best", "--format", "markdown")


def test_a_range_is_printed_with_both_ends_rounded_outwards(tmp_path, capfd):
    store = store_of(tmp_path, [row("exact", 3.0, 2.7), row("quick", 3.5)])
    assert "16.6–29.7" in printed(capfd, store, "--value", "distance")
    assert table(store, value="distance")["quick"].item() == pytest.approx(0.8 / 2.7)
    ends = load(store, solvers="quick").loc[0, ["distance_low", "distance_high"]]
    assert list(ends) == pytest.approx([0.5 / 3, 0.8 / 2.7])


def test_decibels_of_distance_are_averaged_row_by_row(tmp_path):
    rows = [row("exact", 1.0, 1.0, drop=drop) for drop in (0, 1)]
    store = store_of(tmp_path, [*rows, row("quick", 1.0), row("quick", 100.0, drop=1)])
    assert table(store, value="distance_db")["quick"].item() == pytest.approx(10)


def test_unsolved_is_over_all_instances_and_a_mean_over_the_paired(tmp_path):
    rows = [row("a", 1.0), row("a", 3.0, drop=1), row("b", 2.0), row("b", drop=1)]
    store = store_of(tmp_path, rows)
    assert table(store, value="unsolved").to_numpy().tolist() == [[0, 0.5]]
    assert table(store).to_numpy().tolist() == [[1, 2]]
    assert table(store, paired=False).to_numpy().tolist() == [[2, 2]]


def test_csv_has_full_precision_and_no_formula(store, capfd):
    text = printed(capfd, store, "--format", "csv", "--name", "quick==1+1")
    frame = pd.read_csv(io.StringIO(text), index_col="users")
    assert list(frame["'=1+1"]) == pytest.approx(list(table(store)["quick"]), rel=1e-15)


def test_several_jobs_are_never_pooled(tmp_path):
    store = store_of(tmp_path, [row("a", 1.0), row("a", 2.0, job="other")])
    with pytest.raises(InputError, match="choose one with --job"):
        table(store)
    assert table(store, job="other")["a"].item() == 2


def test_each_value_may_have_its_own_statistic_unit_and_divisor(store):
    values = ["max seconds", "sum optimal", "wins objective", "seconds/nodes", "ratio"]
    frame = table(store, value=values, unit=["ms", "mW"])
    assert list(frame.loc[2, (slice(None), "exact")]) == pytest.approx([1000, 3, 3, 1000 / 7, 1])
    quick = frame.xs("quick", axis="columns", level=1).loc[2]
    assert list(quick.dropna()) == pytest.approx([30, 0, 0, 1.1])


def test_measures_side_by_side_or_as_rows(store, tmp_path):
    keys = {"value": ["objective", "nodes"], "names": {"nodes": "N"}}
    table(store, across=True, out=[tmp_path / "t.md", tmp_path / "t.tex"], **keys)
    header = "| Users | exact: Mean power (W) | exact: N | quick: Mean power (W) |"
    assert header in (tmp_path / "t.md").read_text()
    assert r"\cmidrule(r){2-3}" in (tmp_path / "t.tex").read_text()
    table(store, rows=[], out=tmp_path / "t.md", **keys)
    assert "| N | 7 | - |" in (tmp_path / "t.md").read_text()
    assert list(table(store, "solver", columns=None, **keys).columns) == ["objective", "nodes"]


def test_a_parameter_that_is_not_swept_can_run_down(tmp_path):
    scenario = {"demand_bits": {"uniform": [1, 3]}}
    frame = table(store_of(tmp_path, [row("a", 1.0, scenario=scenario)]), "scenario.demand_bits")
    assert list(frame.index) == ["1 to 3"]


def test_a_key_stays_numeric_beside_a_job_that_has_a_range_there(tmp_path):
    rows = [row("a", 1.0, params={"demand_bits": bits}) for bits in (2, 10)]
    rows.append(row("a", 1.0, job="other", scenario={"demand_bits": {"uniform": [1, 3]}}))
    assert list(table(store_of(tmp_path, rows), job="job").index) == [2, 10]
