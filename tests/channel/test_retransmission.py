import csv
import dataclasses
import math
from pathlib import Path

import pytest

from wavebound.channel.modulation import SCHEMES
from wavebound.channel.retransmission import Link

ARQ = Link("arq", 384, max_transmissions=5, beta=32.0, outage=0.01, tti_s=0.002, round_trip_s=0.01)
HARQ = dataclasses.replace(ARQ, protocol="harq")


def test_required_snr_of_every_mode():
    rows = list(
        csv.DictReader(Path(__file__).with_name("required_snr.csv").read_text().splitlines())
    )
    assert len(rows) == 80
    for row in rows:
        link, scheme = {"arq": ARQ, "harq": HARQ}[row["protocol"]], SCHEMES[int(row["mcs"])]
        snr = link.required_snr(scheme, int(row["transmissions"]))
        assert snr == pytest.approx(float(row["snr"]), rel=1e-9)
        assert link.packet_symbols * scheme.bits_per_symbol == int(row["bits"])


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("transmissions", [1, 3])
def test_the_required_snr_just_keeps_the_outage(scheme, transmissions):
    def error(link):
        return link.packet_error(scheme, transmissions, link.required_snr(scheme, transmissions))

    assert error(ARQ) ** transmissions == pytest.approx(0.01)
    assert error(HARQ) == pytest.approx(0.01)


def test_below_the_cutoff_rate_every_packet_is_lost():
    assert ARQ.packet_error(SCHEMES[7], 1, 1.0) == 1.0


def test_success_probabilities():
    assert ARQ.success_probabilities(2) == pytest.approx([0.9, 0.09])
    assert HARQ.success_probabilities(3) == pytest.approx([0, 0, 0.99])


def test_latency_has_a_round_trip_between_transmissions():
    assert [ARQ.latency_s(count) for count in (1, 2, 5)] == pytest.approx([0.002, 0.014, 0.05])


def test_a_code_that_is_too_short_has_no_snr():
    assert dataclasses.replace(ARQ, beta=1.0).required_snr(SCHEMES[7], 1) == math.inf
    assert dataclasses.replace(ARQ, packet_symbols=1).required_snr(SCHEMES[0], 1) == math.inf
