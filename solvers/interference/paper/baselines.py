"""Full power and random power."""

from typing import Any

import numpy as np

from ...core.progress import Progress
from ..exact.network import network_of, offer, value_at
from ..instance import Instance


def full_power(instance: Instance, progress: Progress, options: Any) -> None:
    level = np.ones(instance.links)
    offer(progress, instance, value_at(network_of(instance), level), level)


def random_power(instance: Instance, progress: Progress, options: Any) -> None:
    level = progress.budget.rng.random(instance.links)
    level = level.round() if instance.on_off else level
    offer(progress, instance, value_at(network_of(instance), level), level)
