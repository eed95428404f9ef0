import json

import jsonschema
import pytest

from wavebound.inputs.documents.document import parse_value
from wavebound.inputs.errors import InputError
from wavebound.inputs.units import in_unit_of
from wavebound.runner.spec.json_schema import spec_schema
from wavebound.runner.spec.reading import read_job


@pytest.mark.parametrize(
    ("key", "written", "value"),
    [
        ("power_w", "23 dBm", pytest.approx(0.19952623)),
        ("power_w", "20dBm", 0.1),
        ("power_w", "−10 dBW", 0.1),
        ("power_w", "3 µW", 3e-6),
        ("power_dbm", "100 mW", 20),
        ("bandwidth_hz", "15 kHz", 15e3),
        ("carrier_hz", "3.5 ghz", 3.5e9),
        ("slot_s", "0.07 ms", 7e-5),
        ("time_limit_s", "2 min", 120),
        ("demand_bps", "2 Mbit/s", 2e6),
        ("demand_bps", "2 mbps", 2e6),
        ("demand_bps_hz", "4 bit/s/Hz", 4),
        ("demand_bits", "32 bytes", 256),
        ("density_dbm_hz", "-174 dBm/Hz", -174),
        ("radius_m", "1.2 km", 1200),
        ("sinr_db", {"uniform": ["3 dB", 9]}, {"uniform": [3, 9]}),
        ("memory_mb", "2 GB", 2000),
        ("name", "5 ms", "5 ms"),
    ],
)
def test_a_value_is_converted_to_the_unit_of_its_key(key, written, value):
    assert in_unit_of(key, written) == value


@pytest.mark.parametrize(
    ("key", "written"),
    [
        ("power_w", "23 dB"),
        ("power_w", "5 MW"),
        ("gain_db", "3 dBm"),
        ("bandwidth_hz", "5 mHz"),
        ("slot_s", "5 m"),
        ("demand_bits", "5 KB"),
        ("power_dbm", "0 W"),
        ("power_w", "9e99 dBm"),
    ],
)
def test_a_unit_that_does_not_fit_is_refused(key, written):
    with pytest.raises(InputError, match=written):
        in_unit_of(key, written)


WITH_UNITS = {
    "problem": "scfdma",
    "time_limit_s": "1 min",
    "scenario": {"slot_s": "0.5 ms", "fading": {"model": "epa", "doppler_hz": "0.1 kHz"}},
    "sweep": {
        "user_power_w": {"from": "10 dBm", "to": "1 W", "step": "10 dB"},
        "radius_m": {"from": "500 m", "to": "1 km", "step": "0.5 km"},
        "demand_bits": ["1 kbit", 500],
    },
}


def test_units_name_the_same_tasks_as_plain_numbers():
    plain = {
        "problem": "scfdma",
        "scenario": {"slot_s": 0.0005, "fading": {"model": "epa", "doppler_hz": 100}},
        "sweep": {
            "user_power_w": [0.01, 0.1, 1],
            "radius_m": [500, 1000],
            "demand_bits": [1000, 500],
        },
    }
    jobs = read_job(WITH_UNITS), read_job(plain)
    assert jobs[0].points == jobs[1].points
    assert jobs[0].solvers == jobs[1].solvers
    assert json.loads(jobs[0].points[0].params_json)["user_power_w"] == 0.01
    jsonschema.validate(WITH_UNITS, spec_schema())


@pytest.mark.parametrize(
    ("key", "hint"),
    [
        ("user_power_dbm", "write `user_power_w: 23 dBm`"),
        ("scenario.slot_ms", "write `slot_s: 23 ms`"),
        ("sweep.radius_km", "write `radius_m: 23 km`"),
        ("time_limit_min", "write `time_limit_s: 23 min`"),
        ("user_power", "without a unit is in W"),
        ("usr_power_dbm", "without a unit is in W"),
    ],
)
def test_a_hint_keeps_the_unit(key, hint):
    with pytest.raises(InputError, match=hint):
        read_job({"problem": "scfdma"}, {key: 23})


@pytest.mark.parametrize(
    "text", ["[1,000]", "[1,500, 2,500]", "[500, 1,500]", "[0,5, 1,5]", "[1,500 bit]"]
)
def test_a_comma_inside_a_number_makes_no_second_value(text):
    with pytest.raises(InputError, match="reads as two values"):
        parse_value(text)


@pytest.mark.parametrize("text", ["[100,200,300]", "[1,2,3]", "[[0,7], [2,27]]", "[1,2, 3]"])
def test_lists_without_spaces_are_still_lists(text):
    assert parse_value(text) == json.loads(text)
