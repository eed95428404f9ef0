"""The paper's compact model (4): a binary variable for each choice."""

import math

import numpy as np

from ....channel.arrays import Floats
from ...engines.model import LinearModel, ModelBuilder
from ..exact.model import Model

NONZEROS_PER_CHOICE = 4
SCALED_BOUND = 1e3
"""What a lower bound is scaled to, so that a solver's absolute tolerances are small beside it."""
DEAREST = 1e7


def scaled_costs(model: Model, scale: float) -> Floats:
    """Costs may span more than a solver can take, so the dearest are cut down: a relaxation."""
    return np.minimum(model.menu.cost, DEAREST * scale) / scale


def compact_model(model: Model, scale: float) -> LinearModel:
    """Bits are counted in whole units and powers in shares of their limit, so rows are near 1."""
    menu, builder = model.menu, ModelBuilder()
    made = builder.add_variables(scaled_costs(model, scale), integer=True)
    builder.add_terms(
        builder.add_rows(model.instance.subchannels, upper=1.0)[menu.subchannel], made
    )
    demands = builder.add_rows(model.instance.users, lower=menu.demand_units)
    builder.add_terms(demands[menu.user], made, menu.units)
    if model.instance.user_power_w is not None:
        limits = builder.add_rows(model.instance.users, upper=1.0)
        builder.add_terms(limits[menu.user], made, menu.power_w / menu.user_power_w[menu.user])
    if menu.total_power_w < math.inf:
        builder.add_terms(builder.add_rows(1, upper=1.0), made, menu.power_w / menu.total_power_w)
    return builder.build()
