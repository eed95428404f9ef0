"""The unit in which a measure is shown. Statistics are always taken in SI units first."""

from collections.abc import Iterable, Sequence

import numpy as np

from ....channel.arrays import Floats
from ....inputs.errors import InputError, unknown_name
from ..formats.units import PER_CENT, Unit, multiples, readable_unit, usual_spelling
from .measures import Measure
from .studies import Study

_OBJECTIVE = Measure("objective")


def units_of(measure: Measure, objective_unit: str) -> dict[str, Unit]:
    return {"%": PER_CENT} if measure.is_share else multiples(measure.si_unit(objective_unit))


def asked_unit(study: Study, name: str | None, measure: Measure = _OBJECTIVE) -> Unit | None:
    """The unit of this name, if the measure can be shown in it."""
    return units_of(measure, study.unit).get(usual_spelling(name)) if name else None


def shown_unit(study: Study, name: str | None) -> Unit:
    """The objective's: the one that was asked for where it fits, or else a readable one."""
    values = study.numbers("objective")
    if not (np.abs(values) > 0).any():
        values = study.numbers(study.bound_column)
    return asked_unit(study, name) or fitting_unit(study.unit, values)


def fitting_unit(si_unit: str, values: Floats) -> Unit:
    sizes = np.abs(values[np.abs(values) > 0])
    typical = float(np.median(sizes)) if sizes.size else 0.0
    return readable_unit(si_unit, min(typical, 1.0) if si_unit == "s" else typical)


def check_unit(studies: Sequence[Study], name: str | None) -> None:
    """Refuse a unit that fits the objective of none of the studies."""
    if studies:
        quantities = " or ".join(dict.fromkeys(study.quantity for study in studies))
        require_unit(
            name, (unit for study in studies for unit in multiples(study.unit)), quantities
        )


def require_unit(name: str | None, valid: Iterable[str], of: str) -> None:
    if name and usual_spelling(name) not in (units := dict.fromkeys(filter(None, valid))):
        raise InputError(unknown_name(f"unit of {of}", name, units))
