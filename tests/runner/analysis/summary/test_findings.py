import pytest

from tests.runner.analysis.stores import row, store_of
from wavebound.runner.analysis.statistics.studies import read_studies
from wavebound.runner.analysis.summary.findings import findings
from wavebound.runner.store.store import Store
from wavebound.runner.store.views import open_results


def said_of(tmp_path, rows):
    (study,) = read_studies(open_results(Store.open(store_of(tmp_path, rows)))).studies
    return findings(study)


def test_the_sentence_on_a_heuristic_does_not_depend_on_its_rivals(tmp_path):
    rows = [row("exact", 100.0, 99.92, drop=drop, status="optimal") for drop in range(25)]
    rows += [row("mine", 103.1 if drop else None, drop=drop) for drop in range(25)]
    mine, _ = said_of(tmp_path, [*rows, row("weak", 200.0)])
    assert mine.startswith(
        "mine is 3.1 to 3.2% above the optimum, and missed a feasible schedule in 4% of the "
        "samples. That is the mean over the 24 samples that it solved"
    )


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([row("x", 10.0, 10.0, sense="max"), row("a", 9.0, sense="max")], "a is 10% below the"),
        ([row("x", 1.0, 1.0), row("a", 1.0)], "a matches the optimum, and never missed"),
        ([row("x", 1.0), row("a", 2.0)], "a is at least 100% above"),
        ([row("a", 2.0)], "add the solver exact"),
        ([row("x", 0.0, 0.0), row("a", 2.0)], "the optimum may be 0"),
        ([row("x", 1.0, 1.0), row("a", None, 0.5)], "a gave bounds, and no solution."),
        ([row("x", 1.0, 1.0), row("a", status="invalid")], "It gave 1 invalid answer."),
        ([row("a", 2.0, 1.0), row("a", 3.0, 1.0, sample=1)], "for this one drop"),
    ],
)
def test_each_kind_of_solver_is_described(tmp_path, rows, expected):
    assert expected in said_of(tmp_path, rows)[0]
