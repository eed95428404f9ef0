import json
from pathlib import Path

import numpy as np
import pytest

from tests.inputs.files import MATLAB_WRITERS, mat_v7, npz
from wavebound.channel.streams import Streams
from wavebound.inputs.errors import InputError
from wavebound.runner.files.instances import (
    INSTANCE_SUFFIXES,
    read_instance,
    read_solution,
    write_instance,
)
from wavebound.solvers.problems import PROBLEM_NAMES, find_problem

SMALL = {
    "problem": "SC-FDMA",
    "gain_to_noise": [[1.0, 2.0], [3.0, 4.0]],
    "demand_bits": [5, 6],
    "user_power_w": 0.2,
    "subcarrier_power_w": 0.01,
    "subcarrier_bandwidth_hz": 15000,
    "slot_s": 1e-3,
}


@pytest.fixture
def save(tmp_path):
    def save(write, data):
        path = tmp_path / {npz: "a.npz", json.dumps: "a.json"}.get(write, "a.mat")
        content = write(data)
        path.write_bytes(content.encode("utf-16") if isinstance(content, str) else content)
        return path

    return save


def draw(problem, **scenario):
    return find_problem(problem).scenario.parse(scenario).draw(Streams(1))


@pytest.mark.parametrize("suffix", INSTANCE_SUFFIXES)
@pytest.mark.parametrize(
    ("problem", "scenario"),
    [
        *((name, {}) for name in PROBLEM_NAMES),
        ("scfdma", {"users": 1, "subcarriers": 1, "slots": 1}),
        ("stdma", {"links": 1, "node_sharing": 0.5, "integer": False}),
        ("ofdma_rate", {"users": 3, "subcarriers": 3}),
        ("ofdma_rate", {"users": 3, "subcarriers": 1, "channel": "cell"}),
    ],
)
def test_round_trip(tmp_path, problem, scenario, suffix):
    instance, path = draw(problem, **scenario), tmp_path / f"a{suffix}"
    write_instance(instance, path)
    assert read_instance(path).digest() == instance.digest()
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("write", MATLAB_WRITERS)
@pytest.mark.parametrize("problem", PROBLEM_NAMES)
def test_instances_as_matlab_saves_them(save, problem, write):
    instance = draw(problem)
    assert read_instance(save(write, instance.to_arrays())).digest() == instance.digest()
    assert read_instance(save(write, {"s": instance.to_arrays()})).digest() == instance.digest()


def test_an_empty_matrix_leaves_an_optional_field_out(save):
    data = draw("stdma").to_arrays() | {"nodes": np.empty((0, 0))}
    assert read_instance(save(mat_v7, data)).to_dict().get("nodes") is None


def test_a_column_that_fits_both_ways_is_refused(save):
    instance = draw("ofdma_rate", users=3, subcarriers=3)
    assert read_instance(save(mat_v7, instance.to_arrays())).digest() == instance.digest()
    with pytest.raises(InputError, match="noise_w: could be a vector or a matrix"):
        read_instance(save(mat_v7, instance.to_arrays() | {"bandwidth_hz": 1e6}))


@pytest.mark.parametrize("write", [json.dumps, npz, *MATLAB_WRITERS])
@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"demand_bits": [5, np.nan]}, r"demand_bits\[1\]: must be finite"),
        ({"gain_to_noise": [[1, 2], [-3, 4]]}, r"gain_to_noise\[1\]\[0\].*not -3"),
        ({"demand_bits": [1, 2, 3]}, r"demand_bits: needs .* user \(2\)"),
        ({"slots_s": 1}, "unknown field 'slots_s'; did you mean 'slot_s'"),
    ],
)
def test_errors_name_the_file_and_the_field(save, write, change, message):
    data = SMALL | change
    if write is not json.dumps:
        data = {k: np.array(v) if isinstance(v, list) else v for k, v in data.items()}
    with pytest.raises(InputError, match=rf"a\.\w+: {message}"):
        read_instance(save(write, data))


def test_a_failed_write_keeps_the_old_file(tmp_path, monkeypatch):
    def fill_disk(path, content):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    path = tmp_path / "a.json"
    path.write_text("old")
    monkeypatch.setattr(Path, "write_bytes", fill_disk)
    with pytest.raises(InputError, match="No space"):
        write_instance(draw("scfdma"), path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
    with pytest.raises(InputError, match=r"\.json, \.npz, \.mat"):
        write_instance(draw("scfdma"), tmp_path / "a.csv")


BLOCKS = [
    {"user": 0, "slot": 1, "first": 2, "last": 3},
    {"user": 1, "slot": 0, "first": 0, "last": 0},
]
GROUPS = [
    {"links": [0, 2], "power_w": [0.1, 0.2], "airtime": 3},
    {"links": [1], "power_w": [0.3], "airtime": 1},
]
SOLUTIONS = [
    {"blocks": BLOCKS},
    {"blocks": BLOCKS[:1]},
    {"blocks": []},
    {"groups": GROUPS},
    {"groups": GROUPS[:1]},
    {"assignments": [{"subchannel": 0, "user": 1, "mcs": 4, "transmissions": 2}]},
    {"user": [1, -1], "power_w": [0.5, 0]},
    {"user": [0], "power_w": [0.5]},
    {"rate_bps_hz": [[1, 2]], "power_w": [[3, 4]]},
    {"rate_bps_hz": [[1], [2]], "power_w": [[3], [4]]},
]


def as_arrays(value):
    if isinstance(value, dict):
        return {key: as_arrays(part) for key, part in value.items()}
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return [as_arrays(item) for item in value]
    return np.array(value, dtype=float)


@pytest.mark.parametrize("write", MATLAB_WRITERS)
@pytest.mark.parametrize("solution", SOLUTIONS)
def test_solutions_as_struct_arrays(save, write, solution):
    assert read_solution(save(write, as_arrays(solution))) == solution
    assert read_solution(save(write, {"best": as_arrays(solution)})) == solution


def test_solutions_as_parallel_arrays(save):
    columns = {key: np.array([block[key] for block in BLOCKS]) for key in BLOCKS[0]}
    records = np.rec.fromarrays(list(columns.values()), names=list(columns))
    for write, data in [(npz, columns), (npz, {"blocks": records}), (mat_v7, {"blocks": columns})]:
        assert read_solution(save(write, data)) == {"blocks": BLOCKS}
    cells = {key: [np.array(group[key]) for group in GROUPS] for key in GROUPS[0]}
    assert read_solution(save(mat_v7, cells)) == {"groups": GROUPS}
    with pytest.raises(InputError, match="user has 2, slot has 3"):
        read_solution(save(npz, columns | {"slot": np.arange(3)}))


def test_the_whole_result_or_no_solution(save):
    solution = SOLUTIONS[0]
    assert read_solution(save(json.dumps, solution)) == solution
    assert read_solution(save(json.dumps, {"status": "optimal", "solution": solution})) == solution
    assert read_solution(save(json.dumps, {"status": "unknown", "solution": None})) is None
    assert read_solution(save(mat_v7, {"solution": np.empty((0, 0))})) is None
