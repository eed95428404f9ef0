import numpy as np
import pytest

from tests.inputs.files import array_file, data_file, mat_v73
from wavebound.channel.measured.nodes import RssiNetwork
from wavebound.channel.streams import Streams
from wavebound.channel.units import from_db
from wavebound.inputs.errors import InputError

MATRIX = """\
tx\\rx,10,20,30,40
10,,-50,-71,-80
20,-51,,-72,-81
30,-70,,,-60
40,-82,-83,-61,
"""
GAIN = from_db(np.array([[-50, -91], [-80, -60]]) - 10)


def network(text=MATRIX, **keys):
    defaults = {
        "file": data_file("rssi.csv", text),
        "unit": "dbm",
        "transmit_power_dbm": 10,
        "transmitters": "rows",
        "links": [[10, 20], [30, 40]],
        "blanks": -91,
    }
    return RssiNetwork.parse({k: v for k, v in (defaults | keys).items() if v is not None})


def gain(*arguments, **keys):
    return network(*arguments, **keys).link_gains(Streams(0))[0]


def test_gains_run_from_the_column_link_to_the_row_link():
    found, nodes = network().link_gains(Streams(0))
    np.testing.assert_allclose(found, GAIN)
    assert nodes.tolist() == [[0, 1], [2, 3]]
    swapped = gain(transmitters="columns", links=[[20, 10], [40, 30]])
    np.testing.assert_allclose(swapped, GAIN.T)


def test_other_forms_of_the_same_measurement():
    cells = [line.split(",") for line in MATRIX.splitlines()]
    shuffled = "\n".join(";".join([row[0], *row[:0:-1]]) for row in cells)
    np.testing.assert_allclose(gain(shuffled), GAIN)

    rows = [
        f"{row[0]},{rx},{x}"
        for row in cells[1:]
        for rx, x in zip(cells[0][1:], row[1:], strict=True)
        if x
    ]
    listed = "\n".join(["tx,rx,rssi", *rows])
    np.testing.assert_allclose(gain(listed, variable="rssi", index=["tx", "rx"]), GAIN)

    values = np.array([[float(x or "nan") for x in row[1:]] for row in cells[1:]])
    file = array_file(mat_v73, {"loss": 10 - values})
    keys = {"unit": "loss_db", "transmit_power_dbm": None, "blanks": 101}
    np.testing.assert_allclose(gain(file=file, links=[[0, 1], [2, 3]], **keys), GAIN)


@pytest.mark.parametrize(
    ("text", "link"),
    [
        (",,\n,,-50\n,-51,\n", [1, 2]),
        (",a,b,c\na,,,\nb,,,-50\nc,,-51,\n", ["b", "c"]),
        (",a,b,c\na,,-50,\nb,-51,,\nc,,,\n", ["a", "b"]),
    ],
)
def test_a_node_that_nobody_hears_keeps_its_place(text, link):
    np.testing.assert_allclose(gain(text, links=[link]), [[1e-6]])


def test_blanks_need_a_rule_only_where_they_matter():
    with pytest.raises(InputError, match="from node 30 to node 20 is blank; specify `blanks`"):
        network(blanks=None)
    assert gain(blanks="zero_gain")[0, 1] == 0
    assert gain(blanks=None, links=[[10, 20], [40, 30]]).all()
    assert gain(blanks=None, links=[[20, 30], [30, 40]])[0, 1] == 0


def test_drawn_links_are_measured_and_belong_to_the_drop():
    drawn = network(links={"count": 3, "min_gain_db": -75})
    nodes = [drawn.link_gains(Streams(1, *key))[1].tolist() for key in [(0, 0), (0, 1), (1, 0)]]
    assert nodes[0] == nodes[1] != nodes[2]
    assert drawn.link_count == len({*map(tuple, nodes[0])} & {(0, 1), (1, 0), (2, 3), (3, 2)}) == 3


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"unit": None, "transmitters": None}, r"\(4 × 4, real\). Specify `unit`.*`transmitters`"),
        ({"transmit_power_dbm": None}, "Specify `transmit_power_dbm`"),
        ({"unit": "linear", "transmit_power_dbm": None, "blanks": 0}, "line 2, column 3: -50"),
        ({"blanks": "floor"}, "blanks: needs a number"),
        ({"links": [[10, 20], [1, 20]]}, r"links\[1\]: unknown node '1'"),
        ({"links": [[10, 10]]}, "two different nodes"),
        ({"links": [[30, 20]]}, "a measured gain of its own"),
        ({"links": {"count": 12}}, "only 11 such links"),
        ({"text": ",70,85\n70,,60\n85,60,\n"}, "line 1 may be a header or data"),
        ({"text": MATRIX.rpartition("40,-82")[0]}, "not 3 × 4"),
        ({"text": MATRIX.replace("\n40", "\n50")}, "'50' has a row but no column"),
        ({"text": MATRIX.replace("\n40", "\n30")}, "'30' is there twice"),
    ],
)
def test_mistakes_are_named(keys, message):
    with pytest.raises(InputError, match=message):
        network(**keys)


def test_names_may_stand_at_the_right():
    text = "d,c,b,a,node\n-53,-52,-51,,a\n-63,-62,,-61,b\n-73,,-72,-71,c\n,-83,-82,-81,d\n"
    found = gain(text, links=[["a", "b"], ["c", "d"]], transmit_power_dbm=0)
    np.testing.assert_allclose(found, from_db([[-51, -72], [-53, -73]]))


@pytest.mark.parametrize("names", [("ap", "sta"), ("tx", "rx")])
def test_rows_and_columns_that_hear_their_own_number_are_different_nodes(names):
    text = ",{1}1,{1}2\n{0}1,-40,-70\n{0}2,-75,-45\n".format(*names)
    links = [[f"{name}{number}" for name in names] for number in (1, 2)]
    found, nodes = network(text, links=links, blanks=None).link_gains(Streams(0))
    np.testing.assert_allclose(found, from_db(np.array([[-40, -75], [-70, -45]]) - 10))
    assert nodes.tolist() == [[0, 2], [1, 3]]
    drawn = network(text, links={"count": 4}, blanks=None).link_gains(Streams(0))[1]
    assert sorted(drawn.tolist()) == [[0, 2], [0, 3], [1, 2], [1, 3]]


@pytest.mark.parametrize("itself", ["", "10", "-100"])
def test_rows_and_columns_that_do_not_are_the_same_nodes(itself):
    text = f",rx1,rx2\ntx1,{itself},-70\ntx2,-75,{itself}\n"
    np.testing.assert_allclose(gain(text, links=[["tx1", "tx2"]]), [[1e-8]])


def test_more_power_received_than_sent_is_warned_of(caplog):
    text = MATRIX.replace("-70,,", "-70,100,")
    np.testing.assert_allclose(gain(text, blank_mark=100, blanks="-91 dBm"), GAIN)
    assert not caplog.text
    network(text)
    assert "line 4, column 3: a gain of 90 dB" in caplog.text
