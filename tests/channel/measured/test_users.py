import pickle

import numpy as np
import pytest
from scipy.io import savemat

from tests.inputs.files import MATLAB_WRITERS, array_file, data_file, mat_v7, npz, written
from wavebound.channel.fading import complex_normal
from wavebound.channel.noise import noise_power_w
from wavebound.channel.streams import Streams
from wavebound.channel.units import to_db
from wavebound.inputs.data_file import Folder
from wavebound.inputs.errors import InputError
from wavebound.solvers.problems import find_problem
from wavebound.solvers.scfdma.scenario import Scenario

H = complex_normal(np.random.default_rng(0), (2, 3, 4))
POWER = np.abs(H) ** 2
NOISE_W = noise_power_w(15e3)


def spec(values=POWER, **keys):
    defaults = {
        "file": data_file("h.npy", written(np.save, values)),
        "axes": ["user", "subcarrier", "slot"],
        "unit": "linear",
        "quantity": "gain_to_noise",
    }
    return {key: value for key, value in (defaults | keys).items() if value is not None}


def gains(measured, drop=0, sample=0, **scenario):
    parsed = Scenario.parse({"measured": measured, **scenario})
    return parsed.draw(Streams(1, drop, sample)).gain_to_noise


@pytest.mark.parametrize("write", [npz, *MATLAB_WRITERS])
def test_sizes_and_axes_come_from_the_file(write):
    file = array_file(write, {"h": H.transpose(2, 0, 1), "other": 1.0})
    found = gains(
        spec(file=file, variable="h", unit="complex", axes=["slot", "user", "subcarrier"])
    )
    np.testing.assert_allclose(found, POWER)


@pytest.mark.parametrize(
    ("values", "keys", "factor"),
    [
        (np.abs(H), {"unit": "amplitude"}, 1),
        (to_db(POWER), {"unit": "dB", "quantity": "gain"}, 1 / NOISE_W),
        (-to_db(POWER), {"unit": "loss_db", "quantity": None}, 1 / NOISE_W),
        (to_db(POWER), {"unit": "dBm", "quantity": None, "transmit_power_dbm": 10}, 0.1 / NOISE_W),
        (H, {"unit": "complex", "quantity": "snr", "transmit_power_dbm": 20}, 10),
    ],
)
def test_units(values, keys, factor):
    np.testing.assert_allclose(gains(spec(values, **keys), extra_gain_db=10), 10 * factor * POWER)


def test_uncalibrated_fading_goes_on_top_of_the_cell():
    found = gains(spec(1e6 * POWER, quantity="fading"))
    mean = Scenario.parse({"users": 2, "fading": "none"}).draw(Streams(1)).gain_to_noise[:, :1, :1]
    np.testing.assert_allclose(found, mean * POWER / POWER.mean(axis=(1, 2), keepdims=True))


def test_smaller_sizes_take_the_start_and_missing_axes_are_constant():
    np.testing.assert_array_equal(gains(spec(), users=1, slots=2), POWER[:1, :, :2])
    found = gains(spec(axes=["user", "subcarrier", 3]), slots=2)
    np.testing.assert_array_equal(found, POWER[:, :, [3, 3]])
    found = gains(spec(POWER[0, :, :1], axes=["subcarrier"]), slots=1)
    np.testing.assert_array_equal(found, POWER[:1, :, :1])


def test_select():
    found = gains(spec(select={"user": [1], "slot": {"from": 1, "to": 3, "step": 2}}))
    np.testing.assert_array_equal(found, POWER[1:, :, 1::2])


def test_samples_and_drops_are_never_repeated():
    measured = spec(axes=["drop", "user", "sample"])
    np.testing.assert_array_equal(gains(measured, drop=1, sample=2)[:, 0, 0], POWER[1, :, 2])
    with pytest.raises(InputError, match=r"measured: needs 5 samples, and h\.npy gives only 4"):
        gains(measured, sample=4)


@pytest.mark.parametrize("write", MATLAB_WRITERS)
def test_cells_of_unequal_shape_in_structs(write):
    packets = [{"csi": POWER[:1]}, {"csi": POWER}, {"csi": 2 * POWER}]
    keys = {"file": array_file(write, {"log": packets}), "variable": "log.csi"}
    found = gains(spec(axes=["slot", 0, "user", "subcarrier"], **keys))
    np.testing.assert_array_equal(found, POWER[0][:, :, None] * [1, 1, 2])
    keys["axes"] = ["slot", "user", "subcarrier", 0]
    with pytest.raises(InputError, match="0 to 0 are 1 × 3 × 4, 1 to 2 are 2 × 3 × 4"):
        gains(spec(**keys))
    found = gains(spec(select={"slot": {"from": 1}}, **keys))
    np.testing.assert_array_equal(found, POWER[:, :, :1] * [1, 2])


def test_matlab_may_drop_the_last_axis():
    assert gains(spec(file=array_file(mat_v7, {"h": POWER[:, :, 0]}))).shape == (2, 3, 1)


def test_blanks_need_a_rule():
    keys = {"file": data_file("h.csv", "a,b\n0.5,\n1.5,2.5\n"), "axes": ["user", "subcarrier"]}
    with pytest.raises(InputError, match="line 2, column 2 is blank or NaN; specify `blanks`"):
        gains(spec(**keys))
    assert gains(spec(blanks="zero_gain", **keys))[0, 1, 0] == 0
    assert gains(spec(blanks=0.25, **keys))[0, 1, 0] == 0.25


def test_csv_with_one_value_in_each_row():
    rows = [f"{t},{u},{n},{float(value)!r}" for (u, n, t), value in np.ndenumerate(POWER)]
    file = data_file("h.csv", "\n".join(["t,u,n,g", *reversed(rows)]))
    np.testing.assert_array_equal(gains(spec(file=file, variable="g", index=[*"unt"])), POWER)


@pytest.mark.parametrize(
    ("problem", "read"),
    [
        ("ofdma_qos", lambda instance: instance.gain_to_noise),
        ("ofdma_rate", lambda instance: 1 / instance.noise_w),
        ("noma", lambda instance: instance.estimated_gain_to_noise),
    ],
)
def test_problems_without_slots(problem, read):
    scenario = find_problem(problem).scenario
    exact = {"error_variance": 0} if problem == "noma" else {}
    parsed = scenario.parse({"measured": spec(axes=["user", "subchannel", "sample"]), **exact})
    np.testing.assert_allclose(read(parsed.draw(Streams(1, sample=2))), POWER[:, :, 2])
    with pytest.raises(InputError, match=r"measured\.axes: this problem has no slots"):
        scenario.parse({"measured": spec()})


def test_a_scenario_holds_the_content_and_not_the_path(tmp_path):
    def parse(name, values):
        np.save(tmp_path / name, values)
        return Scenario.parse({"measured": spec(file=name)}, Folder(tmp_path))

    first, renamed, edited = parse("a.npy", POWER), parse("b.npy", POWER), parse("a.npy", POWER * 2)
    assert first.model_dump(mode="json") == renamed.model_dump(mode="json")
    assert first.model_dump(mode="json") != edited.model_dump(mode="json")
    copy = pickle.loads(pickle.dumps(first))
    np.testing.assert_array_equal(copy.draw(Streams(1)).gain_to_noise, POWER)


TWO = array_file(mat_v7, {"h": H, "setup": {"gain": 1.0}})


@pytest.mark.parametrize(
    ("scenario", "message"),
    [
        ({"measured": {"file": TWO}}, r"h \(2 × 3 × 4, complex\).*`variable`.*`axes`.*`unit`"),
        ({"measured": spec(unit=None)}, r"h \(2 × 3 × 4, real\). Specify `unit`"),
        ({"measured": spec(quantity=None)}, "Specify `quantity`"),
        ({"measured": spec(quantity="snr")}, "Specify `transmit_power_dbm`"),
        ({"measured": spec(transmit_power_dbm=0)}, "transmit_power_dbm: applies only"),
        ({"measured": spec(file=TWO)}, "specify one as `variable`"),
        ({"measured": spec(file=TWO, variable="H")}, "no variable 'H'; it holds h"),
        ({"measured": spec(file=TWO, variable="setup")}, r"setup\.gain"),
        ({"measured": spec(H)}, "complex numbers"),
        ({"measured": spec(-POWER)}, r"h\[0, 0, 0\]: .* is negative"),
        ({"measured": spec(1e4 * POWER, unit="db")}, "no finite gain"),
        ({"measured": spec(axes=["user", "slot"])}, r"measured\.axes: needs 3 entries"),
        ({"measured": spec(axes=["user", "user", 0])}, "names user twice"),
        ({"measured": spec(axes=["user", "slot", 4])}, r"axes\[2\]: index 4 is outside"),
        ({"measured": spec(select={"slot": {"to": 4}})}, r"select\.slot: index 4 is outside"),
        ({"measured": spec(select={"drop": [0]})}, r"select\.drop: is not among the axes"),
        ({"measured": spec(), "users": 3}, "users: needs 3 users"),
        ({"measured": spec(), "demand_bits": [1, 2, 3]}, "a list of 2"),
        ({"measured": spec(), "fading": "epa"}, "fading: has no effect"),
    ],
)
def test_mistakes_show_when_the_scenario_is_parsed(scenario, message):
    with pytest.raises(InputError, match=message):
        Scenario.parse(scenario)


@pytest.mark.parametrize("write", MATLAB_WRITERS)
@pytest.mark.parametrize("packets", [1, 2])
def test_a_log_of_one_packet_is_read_like_a_longer_one(write, packets):
    file = array_file(write, {"log": [{"csi": POWER[:, :, 0]}] * packets})
    found = gains(
        spec(file=file, variable="log.csi", axes=["sample", "user", "subcarrier"]), slots=1
    )
    np.testing.assert_array_equal(found, POWER[:, :, :1])


def test_a_struct_that_may_be_a_user_is_pointed_out(caplog):
    file = array_file(mat_v7, {"data": {"h": POWER[:, :, 0]}})
    assert gains(spec(file=file, variable="data.h")).shape == (2, 3, 1)
    assert "write 0 for that axis" in caplog.text
    assert gains(spec(file=file, variable="data.h", axes=[0, "subcarrier", "slot"])).shape == (
        1,
        2,
        3,
    )


def cells(*items):
    array = np.empty((1, len(items)), object)
    for index, item in enumerate(items):
        array[0, index] = item
    return array


def saved_by_scipy(**variables):
    return data_file("a.mat", written(savemat, variables))


def test_cells_within_cells_are_axes_too():
    users = cells(*({"channel": row.reshape(1, 1, 3)} for row in POWER[:, :, 0]))
    keys = {
        "file": saved_by_scipy(dataset=cells({"user": users})),
        "variable": "dataset.user.channel",
    }
    found = gains(spec(axes=[0, "user", 0, 0, "subcarrier"], **keys), slots=1)
    np.testing.assert_array_equal(found, POWER[:, :, :1])


def test_an_empty_packet_matters_only_if_it_is_chosen():
    packet = {"csi": POWER[:, :, 0]}
    file = saved_by_scipy(trace=cells(packet, np.empty((0, 0)), packet))
    keys = {"file": file, "variable": "trace.csi", "axes": ["slot", "user", "subcarrier"]}
    assert gains(spec(select={"slot": [0, 2]}, **keys)).shape == (2, 3, 2)
    with pytest.raises(InputError, match=r"trace.csi\[1\] is empty; leave it out with `select`"):
        gains(spec(**keys))


def test_a_real_array_under_the_unit_complex_is_warned_of(caplog):
    gains(spec(np.stack([H.real, H.imag], axis=-1)[:, :, 0], unit="complex"))
    assert "is real" in caplog.text
