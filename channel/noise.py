"""Thermal noise."""

from .units import dbm_to_w

THERMAL_NOISE_DBM_HZ = -174.0
"""kT at 290 K, rounded as link budgets do."""


def noise_power_w(
    bandwidth_hz: float, figure_db: float = 0.0, density_dbm_hz: float = THERMAL_NOISE_DBM_HZ
) -> float:
    """Noise power in a band, behind a receiver with the given noise figure."""
    return float(dbm_to_w(density_dbm_hz + figure_db)) * bandwidth_hz
