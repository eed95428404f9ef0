import csv
import io
import json

import pytest

from tests.runner.analysis.stores import row, store_of
from wavebound.inputs.errors import InputError
from wavebound.runner import load, run
from wavebound.runner.cli.reading import Format, export, plot, query, report, summary
from wavebound.runner.files.instances import read_instance, read_solution
from wavebound.solvers import check

FORMULA = "=cmd|'/c calc'!A1"


@pytest.fixture
def store(tmp_path):
    rows = [row("exact", 0.1 / 3, 0.03, drop=drop, params={"gain_db": -5}) for drop in range(2)]
    rows.append(row(FORMULA, 0.04, params={"gain_db": -5}))
    return str(store_of(tmp_path / "it's [a] store", rows))


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("solved")
    scenario = {"users": 2, "subcarriers": 4, "slots": 2, "demand_bits": 50, "extra_gain_db": 60}
    spec = {"name": "j", "problem": "scfdma", "scenario": scenario, "drops": 2}
    run(spec | {"solvers": ["greedy"]}, out=folder, workers=0)
    return str(folder)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_the_table_fits_a_narrow_terminal_in_readable_units(store, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    summary(store, baseline="exact")
    text = capsys.readouterr().out
    assert max(map(len, text.splitlines())) <= 80
    assert all(part in text for part in ("(mW)", "33.33", "20.0 to 33.4", "6.667"))


def test_json_is_in_si_units_at_full_precision_without_nan(store, capsys):
    summary(store, form=Format.JSON)
    records = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)
    exact = next(record for record in records if record["solver"] == "exact")
    assert (exact["objective"], exact["objective_ci_low"], exact["gain_db"]) == (0.1 / 3, None, -5)


def test_csv_marks_formulas_as_text_and_leaves_numbers_alone(store, capsys):
    summary(store, form=Format.CSV)
    first = next(csv.DictReader(io.StringIO(capsys.readouterr().out)))
    assert (first["solver"], first["gain_db"], first["gap"]) == (f"'{FORMULA}", "-5", "")


@pytest.mark.parametrize("form", Format)
def test_an_empty_store_has_an_empty_summary(tmp_path, capsys, caplog, form):
    summary(str(store_of(tmp_path, [])), form=form)
    assert capsys.readouterr().out.strip("\ufeff\n") in ("", "[]", "job,problem,solver")
    assert "no results" in caplog.text


def test_a_query_gives_plain_json_values(store, capsys):
    sql = 'SELECT sum(drop) n, 0.5 n, [1/0] inf, min(stored_at) "at" FROM results'
    query(store, sql, Format.JSON)
    expected = {"n": 1, "n_": 0.5, "inf": [None], "at": "2026-01-01T00:00:00+00:00"}
    assert json.loads(capsys.readouterr().out) == [expected]


@pytest.mark.parametrize(
    "sql",
    ["PIVOT (SELECT solver FROM history) ON solver", "DESCRIBE results", "FROM results LIMIT 0;"],
)
def test_duckdbs_own_kinds_of_query_work(store, capsys, sql):
    query(store, sql)
    assert "---" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("sql", "message"),
    [
        ("SELECT objectiv FROM results", "did you mean 'objective'"),
        ("FROM result", "did you mean 'results'"),
        ("SELEC 1", "syntax error"),
        ("SELECT solver::INT FROM results", "Conversion"),
        ("", "one query"),
        ("COPY (SELECT 1) TO '{part}'", "one query"),
        ("COPY (SELECT 1) TO '{part}'; SELECT 1", "one query"),
        ("EXPLAIN ANALYZE COPY (SELECT 1) TO '{part}'", "one query"),
        ("WITH c AS (COPY (SELECT 'µ') TO '{part}') SELECT 1", "could change the store|CTE needs"),
        ("COPY (PIVOT (SELECT 1 a) ON a) TO '{part}'", "could change the store|one query"),
        ("FROM json_execute_serialized_sql('')", "could change the store"),
        ("FROM read_text('{store}/format.json')", "no other files"),
    ],
)
def test_bad_sql_is_explained_and_changes_nothing(tmp_path, sql, message):
    store_of(tmp_path, [row("a", 1.0)])
    before = contents(tmp_path)
    with pytest.raises(InputError, match=message):
        query(str(tmp_path), sql.format(store=tmp_path, part=next(tmp_path.glob("results/*"))))
    assert contents(tmp_path) == before


def test_an_exported_row_passes_the_check_with_its_objective(solved, tmp_path):
    stored = load(solved).iloc[1]
    export(solved, stored["instance_id"], tmp_path / "i.npz", tmp_path / "s.json")
    objective = check(read_instance(tmp_path / "i.npz"), read_solution(tmp_path / "s.json"))
    assert objective == stored["objective"]


def test_plot_says_which_of_several_rows_it_drew(solved, tmp_path, capsys, caplog):
    plot(solved, out=tmp_path / "p.svg")
    assert "<svg" in (tmp_path / "p.svg").read_text()
    assert "several rows match" in caplog.text
    assert "drop 0" in capsys.readouterr().out


def test_a_report_shows_a_solution_and_its_spec(solved, tmp_path):
    report(solved, tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text("utf-8")
    assert all(part in page for part in ("data:image/png", "extra_gain_db: 60"))


@pytest.mark.parametrize(
    ("instance_id", "name", "message"),
    [("x", "p.png", "no row of the instance"), (None, "p.png", "unknown"), (None, "p.gif", "type")],
)
def test_a_row_that_cannot_be_drawn_is_explained(tmp_path, instance_id, name, message):
    with pytest.raises(InputError, match=message):
        plot(str(store_of(tmp_path, [row("a")])), instance_id, tmp_path / name)
