import json

import jsonschema
import numpy as np
import pytest
import yaml

from tests.runner.commands import WHOLE_SLOT, tiny_job
from wavebound.runner import InputError, write_instance
from wavebound.runner.files.file_root import FileRoot
from wavebound.runner.spec.instances import Instances
from wavebound.runner.spec.json_schema import spec_schema
from wavebound.runner.spec.reading import bundled_jobs, read_job


def params(**changes):
    return [json.loads(point.params_json) for point in read_job(tiny_job(**changes)).points]


def instances(spec):
    job = read_job(spec)
    keys = map(job.instance_key, range(job.instance_count))
    return list(map(Instances(job.setting, FileRoot()).make, keys))


def test_cases_pairs_and_lists_multiply():
    sweep = {"subcarriers, slots": [[4, 2], [5, 3]], "demand_bits": [10]}
    assert params(cases={"few": {"users": 1}, "many": {"users": 3}}, sweep=sweep) == [
        {"case": case, "subcarriers": subcarriers, "slots": slots, "demand_bits": 10}
        for case in ("few", "many")
        for subcarriers, slots in [(4, 2), (5, 3)]
    ]


@pytest.mark.parametrize(
    ("given", "values"),
    [
        ({"from": 0.1, "to": 0.3, "step": 0.1}, [0.1, 0.2, 0.3]),
        ({"from": 1, "to": 6, "step": 2}, [1, 3, 5]),
        ({"from": 3, "to": 1, "step": -1}, [3, 2, 1]),
        (np.array([1, 2]), [1, 2]),
    ],
)
def test_a_range_includes_its_end_when_a_step_lands_on_it(given, values):
    assert [point["demand_bits"] for point in params(sweep={"demand_bits": given})] == values


def test_a_nested_key_refines_the_default_model():
    [point] = read_job(tiny_job(sweep={"path_loss.city": ["large"]})).points
    assert (point.scenario.path_loss.model, point.scenario.path_loss.city) == (
        "cost231_hata",
        "large",
    )


def test_a_demand_sweep_changes_the_demand_and_nothing_else():
    low, low_next_sample, high, _ = instances(tiny_job(sweep={"demand_bits": [10, 20]}))
    assert np.array_equal(low.gain_to_noise, high.gain_to_noise)
    assert not np.array_equal(low.gain_to_noise, low_next_sample.gain_to_noise)


def test_tasks_are_named_by_content_and_not_by_spelling():
    def names(**changes):
        job = read_job(tiny_job(**changes))
        return job.points[0].id, job.solvers[0].id

    scenario = tiny_job()["scenario"]
    spelled_out = scenario | {"demand_bits": 50.0, "fading": "Rayleigh"}
    assert names() == names(name="other", problem="SC-FDMA", scenario=spelled_out, samples=9)
    assert names()[0] != names(seed=1)[0] != names(scenario=scenario | {"users": 3})[0]
    assert names()[1] != names(gap=0.5)[1] != names(time_limit_s=1)[1]


def test_swept_options_become_solvers_of_their_own(tmp_path):
    (tmp_path / "mine.py").write_text(WHOLE_SLOT)
    entry = {"name": f"{tmp_path}/mine.py:schedule", "label": "mine", "sweep": {"spare": [0, 1]}}
    solvers = read_job(tiny_job(solvers=[entry])).solvers
    assert [(s.label, s.options) for s in solvers] == [
        ("mine(spare=0)", {"spare": 0}),
        ("mine(spare=1)", {"spare": 1}),
    ]


def test_overrides_reach_wherever_the_spec_had_set_a_key():
    spec = tiny_job(
        cases={"a": {"slots": 3}, "b": {"slots": 4}},
        sweep={"users": [1, 2]},
        solvers=["greedy", {"name": "exact", "time_limit_s": 99, "gap": 0.5}],
    )
    changes = {
        "users": 1,
        "scenario.slots": 5,
        "cases": ["b"],
        "time_limit_s": 2,
        "solvers": "exact",
    }
    job = read_job(spec, changes)
    assert [(p.scenario.users, p.scenario.slots) for p in job.points] == [(1, 5)]
    assert [(s.label, s.time_limit_s, s.gap) for s in job.solvers] == [("exact", 2, 0.5)]


def test_instance_files_are_found_beside_the_spec_and_copies_count_twice(tmp_path):
    (tmp_path / "data").mkdir()
    for name in ("a.json", "b.npz"):
        write_instance(instances(tiny_job())[0], tmp_path / "data" / name)
    (tmp_path / "job.yaml").write_text("instances: [data/*]")
    job = read_job(tmp_path / "job.yaml")
    assert (job.name, job.setting.problem) == ("job", "scfdma")
    assert [point.file_name for point in job.points] == ["data/a.json", "data/b.npz"]
    assert job.points[0].id != job.points[1].id


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sampels: 3", "line 2: sampels: unknown key 'sampels'; did you mean 'samples'?"),
        (
            "scenario:\n  user: 3",
            "line 3: scenario.user: unknown key 'user'; did you mean 'users'?",
        ),
        ("sweep:\n  users:\n  - 1\n  - 0", "line 5: sweep.users[1]: should be greater than"),
        ("sweep: {users: 3}", "sweep.users: needs a list"),
        ("sweep: {users: [3, 3]}", "twice"),
        ("sweep: {users: {from: 1, to: 5, step: -1}}", "never leads from 1 to 5"),
        ("sweep: {demand_bits: {from: 0, to: 1e30}}", "the limit is 100,000"),
        ("sweep: {users: [1]}\ncases: {a: {users: 2}}", "cases.a.users: is swept too"),
        ("sweep: {users: [2, 3]}\nscenario: {demand_bits: [1, 2]}", "(where users = 3)"),
        ("solvers: [exakt]", "solvers[0]: unknown scfdma solver 'exakt'; did you mean 'exact'?"),
        ("solvers: [exact, exact]", "solvers[1]: 'exact' stands twice"),
        ("solvers: [{name: exact, timelimit: 3}]", "did you mean 'time_limit_s'?"),
        ("solvers: [mine.py:shedule]", "did you mean 'schedule'?"),
        ("solvers: [mien.py:schedule]", "did you mean 'mine.py'?"),
        ("solvers: [mine.py: schedule]", "no space after the colon"),
        ("solvers:", "needs at least one solver"),
        ("name: 1.10", "put it in quotes"),
        ("solvers: [mine.py]", "name the function too"),
        ("solvers: [broken.py:f]", "broken.py, line 1"),
        ("solvers: [no.such.module:f]", "no module 'no.such.module'"),
        ("instances: [none/*.json]", "no file matches"),
        ("instances: [a.json]\nsamples: 2", "samples: has no meaning"),
        ("drops: 100000\nsamples: 100000", "the limit is 20,000,000"),
        ("time_limit_s: -1", "time_limit_s: should be greater than 0"),
    ],
)
def test_a_mistake_is_refused_with_its_place(tmp_path, text, message):
    (tmp_path / "mine.py").write_text(WHOLE_SLOT)
    (tmp_path / "broken.py").write_text("def f(:")
    (tmp_path / "job.yaml").write_text(f"problem: scfdma\n{text}\n")
    with pytest.raises(InputError) as error:
        read_job(tmp_path / "job.yaml")
    assert message in str(error.value)


@pytest.fixture(scope="module")
def editor():
    return jsonschema.Draft202012Validator(spec_schema())


@pytest.mark.parametrize("name", bundled_jobs())
def test_every_bundled_job_resolves_and_fits_the_schema(name, editor):
    job = read_job(name)
    assert (job.name, bool(job.spec["description"])) == (name, True)
    editor.validate(json.loads(json.dumps(yaml.safe_load(bundled_jobs()[name].read_text()))))


def test_the_schema_flags_what_a_run_would_refuse(editor):
    assert editor.is_valid(tiny_job(scenario={"fading": "epa"}, solvers=["a.py:f", "exact"]))
    for mistake in (
        {"scenario": {"user": 1}},
        {"solvers": ["exakt"]},
        {"sampels": 1},
        {"figures": [{"kind": "pie"}]},
    ):
        assert not editor.is_valid(tiny_job(**mistake))
