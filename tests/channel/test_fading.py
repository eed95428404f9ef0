import numpy as np
import pytest
from scipy import special, stats

from wavebound.channel.deployments.cell import Cell
from wavebound.channel.doppler import clarke_basis
from wavebound.channel.grid import Grid
from wavebound.channel.tap_profiles import TAP_PROFILES
from wavebound.channel.units import from_db, to_db

USERS = 10_000
FOUR_SIGMA = 4 / np.sqrt(USERS)
SIGNIFICANCE = 1e-3


def draw(grid, users=USERS, **model):
    fading = Cell.parse({"fading": model}).fading
    return fading.coefficients(np.random.default_rng(1), users, grid)


def correlation(h):
    """With the first column, over the users."""
    return (h * h[:, :1].conj()).mean(axis=0)


def powers_and_delays(name):
    """The line of sight comes first."""
    profile = TAP_PROFILES[name]
    direct = 0.0 if profile.direct_db is None else from_db(profile.direct_db)
    powers = np.array([direct, *from_db(profile.powers_db)])
    return powers / powers.sum(), np.array([0, *profile.delays])


def fits_rice(h, k):
    """2(K + 1)·|h|² is noncentral chi-square, which for K = 0 makes |h|² exponential."""
    law = stats.ncx2(2, 2 * k) if k else stats.chi2(2)
    return stats.kstest(2 * (k + 1) * np.abs(h) ** 2, law.cdf).pvalue > SIGNIFICANCE


def test_rayleigh_is_circular_and_independent():
    h = draw(Grid(2, slots=2), model="rayleigh").reshape(USERS, -1)
    assert fits_rice(h.ravel(), 0)
    assert stats.kstest(np.angle(h[:, 0]), "uniform", (-np.pi, 2 * np.pi)).pvalue > SIGNIFICANCE
    assert correlation(h) == pytest.approx([1, 0, 0, 0], abs=FOUR_SIGMA)


@pytest.mark.parametrize("k_db", [-5, 6, 20])
def test_rician(k_db):
    h = draw(Grid(), model="rician", k_db=k_db).ravel()
    assert fits_rice(h, from_db(k_db))
    assert not fits_rice(h, from_db(k_db + 3))


def test_no_fading():
    assert (draw(Grid(3, slots=2), users=4, model="none") == np.ones((4, 3, 2))).all()


@pytest.mark.parametrize("name", TAP_PROFILES)
def test_profiles_have_their_nominal_delay_spread(name):
    powers, delays = powers_and_delays(name)
    spread = np.sqrt(powers @ delays**2 - (powers @ delays) ** 2)
    assert spread == pytest.approx({"epa": 43, "eva": 357, "etu": 991}.get(name, 1), rel=0.01)


@pytest.mark.parametrize(("name", "k_db"), [("tdl_d", 13.3), ("tdl_e", 22.0)])
def test_first_taps_have_their_nominal_k_factor(name, k_db):
    powers, _ = powers_and_delays(name)
    assert to_db(powers[0] / powers[1]) == pytest.approx(k_db)


@pytest.mark.parametrize("name", TAP_PROFILES)
def test_delay_lines_over_frequency(name):
    powers, delays = powers_and_delays(name)
    spread = {"delay_spread_s": 300e-9} if name.startswith("tdl") else {}
    h = draw(Grid(12, spacing_hz=360e3), model=name, **spread)[:, :, 0]
    turns = np.outer(360e3 * np.arange(12), delays * spread.get("delay_spread_s", 1e-9))
    assert correlation(h) == pytest.approx(np.exp(-2j * np.pi * turns) @ powers, abs=FOUR_SIGMA)
    assert fits_rice(h[:, 5], powers[0] / (1 - powers[0]))
    assert abs((h[1:, 0] * h[:-1, 0].conj()).mean()) < FOUR_SIGMA


@pytest.mark.parametrize(("name", "doppler_hz"), [("epa", 0), ("etu", 70), ("tdl_d", 900)])
def test_delay_lines_over_time(name, doppler_hz):
    direct = powers_and_delays(name)[0][0]
    h = draw(Grid(slots=12, slot_s=1e-3), model=name, doppler_hz=doppler_hz)[:, 0]
    x = 2 * np.pi * doppler_hz * 1e-3 * np.arange(12)
    expected = (1 - direct) * special.j0(x) + direct * np.exp(0.7j * x)
    assert correlation(h) == pytest.approx(expected, abs=FOUR_SIGMA)


@pytest.mark.parametrize("slots", [1, 2, 15, 300])
@pytest.mark.parametrize("turns", [0, 1e-3, 0.1, 0.5, 0.5001, 40])
def test_the_basis_has_clarkes_correlation(turns, slots):
    basis = clarke_basis(turns, slots)
    lags = np.subtract.outer(np.arange(slots), np.arange(slots))
    assert np.abs(basis.T @ basis.conj() - special.j0(2 * np.pi * turns * lags)).max() < 1e-9


@pytest.mark.parametrize("name", ["rayleigh", "rician", "TDL-E", "EVA"])
def test_more_users_extend_a_sample(name):
    few, many = (draw(Grid(4, slots=3), users=users, model=name) for users in (2, 5))
    np.testing.assert_allclose(few, many[:2], rtol=1e-12)
