"""The data of a NOMA instance."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...channel.arrays import Floats
from ...channel.estimation import outage_threshold
from ...inputs.errors import InputError, within
from ..core.fields import Numbers, array, choice
from ..core.instance import BaseInstance, Quantity

_ERROR_MODEL = ("estimated_gain_to_noise", "error_to_noise", "outage")
_EITHER_FORM = "give either threshold, or estimated_gain_to_noise, error_to_noise and outage"


@dataclass(frozen=True, eq=False, kw_only=True)
class Instance(BaseInstance):
    """Users who must each receive their demand, at most two to a subcarrier.

    With γ = 2^rate − 1, the user of a pair with the higher threshold β cancels the other's signal
    and needs p₁ ≥ γ₁/β₁; the other needs p₂ ≥ γ₂·(1/β₂ + p₁).
    """

    problem = "noma"

    threshold: Floats = array("user", "subcarrier", default=None)
    """The SNR per watt that a user can rely on. Computed from the error model if not given."""
    estimated_gain_to_noise: Floats | None = array("user", "subcarrier", default=None)
    """|ĥ|²/σ²."""
    error_to_noise: Floats | None = array("user", "subcarrier", one_for_all=True, default=None)
    """The variance of the estimate's error over σ², as the plan assumes it."""
    outage: Floats | None = array(
        "user", "subcarrier", domain="probability", one_for_all=True, default=None
    )
    """The required probability of outage."""
    true_error_to_noise: Floats | None = array("user", "subcarrier", one_for_all=True, default=None)
    """The real variance, if the plan assumes another. Only the measured outage depends on it."""
    demand_bps_hz: Floats = array("user", one_for_all=True)
    """Over all subcarriers."""
    users_per_subcarrier: int = choice(1, 2, default=2)

    def __post_init__(self) -> None:
        self._check_form()
        super().__post_init__()
        estimate, error, outage = self.estimated_gain_to_noise, self.error_to_noise, self.outage
        if estimate is None or error is None or outage is None:
            return
        with within("threshold"), np.errstate(over="ignore"):
            form = Numbers(("user", "subcarrier"), "non-negative")
            threshold = form.convert(outage_threshold(estimate, error, outage), {})
        # `dataclasses.replace` hands back both forms.
        if self.threshold is not None and not np.array_equal(self.threshold, threshold):
            raise InputError(f"differs from the error model's; {_EITHER_FORM}", ("threshold",))
        object.__setattr__(self, "threshold", threshold)

    def _check_form(self) -> None:
        missing = [name for name in _ERROR_MODEL if getattr(self, name) is None]
        if len(missing) == len(_ERROR_MODEL) and self.true_error_to_noise is None:
            missing = ["threshold"] if self.threshold is None else []
        if missing:
            raise InputError(f"is missing; {_EITHER_FORM}", (missing[0],))

    def to_arrays(self) -> dict[str, Any]:
        """The exchange format, in the form that was given."""
        arrays = super().to_arrays()
        if self.estimated_gain_to_noise is not None:
            del arrays["threshold"]
        return arrays

    @property
    def quantity(self) -> Quantity:
        return Quantity("total power", "W")

    @property
    def users(self) -> int:
        return self.threshold.shape[0]

    @property
    def subcarriers(self) -> int:
        return self.threshold.shape[1]
