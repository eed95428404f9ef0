"""Branch and bound for every instance and variant."""

from ...core.problem import NoOptions
from ...core.progress import Progress
from ..instance import Instance
from ..slack import follow_checker
from .most_rate import maximise_rate
from .most_users import maximise_users


def solve(instance: Instance, progress: Progress, options: NoOptions) -> None:
    maximise = maximise_users if instance.objective == "users" else maximise_rate
    follow_checker(instance, progress, lambda system: maximise(system, progress, complete=True))
