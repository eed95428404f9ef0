"""The unit in which a study's objective is shown. Means are always taken in SI units first."""

from collections.abc import Sequence

import numpy as np

from ....inputs.errors import InputError, unknown_name
from ..formats.units import Unit, multiples, readable_unit, usual_spelling
from .studies import Study


def asked_unit(study: Study, name: str | None) -> Unit | None:
    """The unit of this name, if the study's objective can be shown in it."""
    return multiples(study.unit).get(usual_spelling(name)) if name else None


def shown_unit(study: Study, name: str | None) -> Unit:
    """The unit that was asked for where it fits, or else a readable one."""
    values = np.abs(study.numbers("objective"))
    if not (values > 0).any():
        values = np.abs(study.numbers(study.bound_column))
    typical = float(np.median(values[values > 0])) if (values > 0).any() else 0.0
    return asked_unit(study, name) or readable_unit(study.unit, typical)


def check_unit(studies: Sequence[Study], name: str | None) -> None:
    """Refuse a unit that fits none of the studies."""
    if name and studies and not any(asked_unit(study, name) for study in studies):
        valid = {unit: None for study in studies for unit in multiples(study.unit)}
        quantities = " or ".join(dict.fromkeys(study.quantity for study in studies))
        raise InputError(unknown_name(f"unit of {quantities}", name, valid))
