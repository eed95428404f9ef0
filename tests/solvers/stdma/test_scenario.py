import numpy as np
import pytest

from tests.solvers.stdma.oracle import drawn
from wavebound.channel.units import to_db
from wavebound.solvers import InputError, Status, solve
from wavebound.solvers.stdma import Scenario


def edges(instance):
    return np.count_nonzero(np.triu(instance.gain, 1))


def test_the_defaults_are_the_papers():
    instance = drawn(links=300)
    assert set(instance.demand_slots) == set(range(1, 20, 2))
    assert 10 <= to_db(instance.sinr).min() < 10.5 < 19.5 < to_db(instance.sinr).max() <= 20
    assert ((instance.gain.diagonal() >= 200.0**-4) & (instance.gain.diagonal() <= 1e-8)).all()
    assert (instance.max_power_w == 0.1).all()
    assert instance.nodes is None
    assert instance.integer


def test_a_sweep_of_the_demand_changes_nothing_else():
    usual, other = drawn(), drawn(demand_slots={"one_of": [2, 40]})
    assert set(other.demand_slots) == {2, 40}
    assert (usual.gain == other.gain).all()
    assert (usual.sinr == other.sinr).all()


def test_links_that_fading_cuts_off_can_be_skipped():
    faded = {"fading": "rayleigh", "shadowing_db": 8, "node_sharing": 0.5}
    assert solve(drawn(**faded)).status is Status.INFEASIBLE
    assert solve(drawn(**faded, skip_unreachable=True)).status is Status.OPTIMAL


def test_a_measured_network_replaces_the_random_one(tmp_path):
    (tmp_path / "loss.csv").write_text("0,60,90\n61,0,70\n91,71,0\n")
    measured = {"unit": "loss_db", "transmitters": "rows", "links": [[0, 1], [1, 2]]}
    instance = drawn(measured=measured | {"file": tmp_path / "loss.csv"}, demand_slots=[2, 3])
    assert to_db(instance.gain.diagonal()) == pytest.approx([-60, -70])
    assert solve(instance).objective == 5


@pytest.mark.parametrize(
    ("graph", "vertices", "edge_count"),
    [
        ("mycielski", 11, 20),
        ({"model": "mycielski", "order": 5}, 47, 236),
        ("queen", 25, 160),
        ({"model": "queen", "size": 7}, 49, 476),
        ({"model": "geometric", "vertices": 6, "reach": 2}, 6, 15),
    ],
)
def test_graphs_have_their_known_sizes(graph, vertices, edge_count):
    instance = drawn(graph=graph)
    assert (instance.links, edges(instance)) == (vertices, edge_count)
    assert (instance.gain == instance.gain.T).all()


def dimacs(folder, text):
    (folder / "graph.col").write_text(text)
    return {"model": "dimacs", "file": folder / "graph.col"}


def test_a_dimacs_file_gives_edges_and_demands(tmp_path):
    graph = dimacs(tmp_path, "c a path\np band 3 4\ne 1 1 10\ne 1 2 3\ne 2 1\n\ne 3 2\nn 3 5\n")
    assert edges(drawn(graph=graph)) == 2
    assert solve(drawn(graph=graph)).objective == 6
    assert solve(drawn(graph=graph, demand_slots=2)).objective == 4


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "line 1: needs 'p edge"),
        ("c\ne 1 2", "line 2: needs 'p edge"),
        ("p edge 2 1\ne 1 3", "line 2: vertex 3 is outside 1 to 2"),
        ("p edge 2 1\nn 1 -2", "line 2: needs 'e U V'"),
        ("p edge 900000 1", "too large"),
    ],
)
def test_a_mistake_in_a_dimacs_file_is_placed(tmp_path, text, message):
    with pytest.raises(InputError, match=f"graph.col: .*{message}"):
        Scenario.parse({"graph": dimacs(tmp_path, text)})


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"max_length_m": 50}, "max_length_m: must be at least"),
        ({"side_m": 150}, "side_m: must be at least twice"),
        ({"links": 50_000}, "too large"),
        ({"sinr_db": [10, 12]}, "sinr_db: needs one number or a list of 18"),
        ({"graph": "queen", "demand_slots": [1, 2]}, "a list of 25"),
        ({"graph": "quen"}, "did you mean 'queen'"),
        ({"demand_slots": {"one_of": []}}, "demand_slots.one_of: .*at least 1"),
        ({"demand_slots": {"uniform": [3, 1]}}, "lower end first"),
    ],
)
def test_mistaken_parameters_are_refused(parameters, message):
    with pytest.raises(InputError, match=message):
        Scenario.parse(parameters)
