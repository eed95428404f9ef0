"""Prices and branches in the terms of the verifier."""

import math

import numpy as np

from ....channel.arrays import Floats
from ....channel.modulation import SCHEMES
from ...core.certificate import LARGEST_PRICE
from ...core.proof import Step
from ...core.tolerances import CERTIFIED
from .choices import Scope
from .model import Model, Priced


def record_prices(model: Model, step: Step, prices: Floats, priced: Priced) -> None:
    if step:
        bound = math.inf if priced.bound >= model.ceiling > 0 else priced.bound
        step.price(bound, **_fields(model, prices, priced))


def record_scope(model: Model, step: Step, scope: Scope, prices: Floats) -> None:
    """As `record_prices`, where the scope has yet to be priced."""
    if step:
        record_prices(model, step, prices, model.price(scope, prices))


def record_fixing(model: Model, step: Step, prices: Floats, priced: Priced, least: float) -> Step:
    """The step without the choices whose bounds are `least` or more, to within rounding."""
    if not step:
        return step
    rest = least * (1 - CERTIFIED / 100)
    fields = _fields(model, prices, priced)
    return step.split("fix", 1, rest, cutoff=min(rest, LARGEST_PRICE), **fields)[0]


def record_split(model: Model, step: Step, among: range) -> list[Step]:
    """The steps for the two parts of `branching.split`."""
    menu, modes = model.menu, model.menu.mode[among.start : among.stop]
    numbers = (model.modes.transmissions[modes] - 1) * len(SCHEMES) + model.modes.mcs[modes]
    user, subchannel = menu.user[among.start], menu.subchannel[among.start]
    return step.split("mode", user=user, subchannel=subchannel, modes=numbers)


def _fields(model: Model, prices: Floats, priced: Priced) -> dict[str, Floats | float]:
    fields = {"subchannel": prices[:-1], "total_power": prices[-1]}
    if model.instance.user_power_w is not None:
        limit_w = np.minimum(model.menu.user_power_w, LARGEST_PRICE)
        fields |= {"user_power": priced.weights * limit_w, "goal": priced.values}
    return fields
