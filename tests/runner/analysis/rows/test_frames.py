import pytest

from tests.runner.analysis.stores import row, store_of
from wavebound.inputs.errors import InputError
from wavebound.runner import load


def test_load_gives_the_newest_rows_in_a_stable_order(tmp_path):
    rows = [row(s, 1.0, params={"users": users}) for users in (10, 9) for s in "ba"]
    store_of(tmp_path, [*rows, row("a", 2.0, params={"users": 10}, minute=1)])
    frame = load(tmp_path)[["users", "solver", "objective"]]
    assert frame.to_numpy().tolist() == [[9, "a", 1], [9, "b", 1], [10, "a", 2], [10, "b", 1]]


def test_load_picks_rows_and_columns(tmp_path):
    store_of(tmp_path, [row(s, 1.0 + drop, drop=drop) for s in "ab" for drop in range(2)])
    frame = load(tmp_path, solvers="b", where="drop = 1 AND sample = 0", columns=["objective"])
    assert frame.to_dict("records") == [{"objective": 2.0}]
    with pytest.raises(InputError, match="did you mean 'objective'"):
        load(tmp_path, columns="objectiv")


def test_a_large_seed_keeps_its_digits_beside_a_null(tmp_path):
    store_of(tmp_path, [row("a", seed=2**62 + 1), row("a", seed=None)])
    assert load(tmp_path)["seed"][0] == 2**62 + 1


def test_an_empty_store_has_columns(tmp_path):
    frame = load(store_of(tmp_path, []))
    assert frame.empty
    assert "objective" in frame
