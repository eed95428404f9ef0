"""Two heuristics for offloading.py, which let devices send in some order while there is time."""

from typing import Any

import numpy as np


def quickest_first(instance: Any, rng: np.random.Generator) -> dict:
    return _in_order(instance, instance.upload_s.argsort())


def hungriest_first(instance: Any, rng: np.random.Generator) -> dict:
    return _in_order(instance, (-instance.local_j).argsort())


def _in_order(instance: Any, devices: np.ndarray) -> dict:
    sends, left_s = np.zeros(len(devices), int), instance.deadline_s
    for device in devices:
        if (time_s := instance.upload_s[device] + instance.server_s[device]) <= left_s:
            sends[device], left_s = 1, left_s - time_s
    return {"sends": sends}
