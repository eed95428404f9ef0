"""What a measure of a study is called on an axis or above a table."""

from ....solvers.core.result import Sense
from ..formats.words import statistic_words, words
from .measures import DISTANCES, OUTCOMES, Measure
from .studies import Study


def measure_words(study: Study, measure: Measure, statistic: str | None = None) -> str:
    name = measure.name
    if name == "objective":
        text = study.quantity
    elif name == "ratio":
        text = f"ratio to {study.reference}"
    elif name in DISTANCES:
        text = f"distance {'above' if study.sense is Sense.MINIMISE else 'below'} {study.reference}"
    elif measure.family == "counters" and name.endswith("_s"):
        text = f"{words(measure.key)} time"
    else:
        text = words(measure.key)
    if measure.per:
        text += f" per {measure.per.key.replace('_', ' ').removesuffix('s')}"
    return text if statistic is None or name in OUTCOMES else f"{statistic_words(statistic)} {text}"
