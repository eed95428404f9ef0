"""Makes a few of a job's instances, since some mistakes show only in a draw."""

from ...inputs.errors import InputError
from ...solvers.core.instance import BaseInstance
from ...solvers.own.drawing import Unrepeatable, require_same
from ..files.file_root import FileRoot
from ..own.trial import Trial
from .instances import Instances
from .job import InstanceKey, Job, Setting


def try_instances(job: Job, trial: Trial) -> frozenset[str]:
    """Returns the units of their objectives."""
    instances, per_point = Instances(job.setting, FileRoot()), job.drops * job.samples
    # A file with too few measurements for some point fails at that point's last sample.
    ends = range(per_point - 1, job.instance_count, per_point)
    keys = [job.instance_key(at) for at in (ends if job.data_files else {ends[0], ends[-1]})]
    made = [instances.make(key) for key in keys if not key.point.draws]

    drawn: dict[str, list[int]] = {}
    for start, point in zip(range(0, job.instance_count, per_point), job.points, strict=True):
        if point.draws:
            drawn.setdefault(point.draws[0].name, []).append(start)
    for name, starts in drawn.items():
        positions = dict.fromkeys(
            [starts[0], starts[-1] + per_point - 1, starts[len(starts) // 2] + per_point // 2]
        )
        made.append(_first_drawn(job, name, list(map(job.instance_key, positions)), trial))
    return frozenset(instances.problem.quantity_of(instance).unit for instance in made)


def _first_drawn(job: Job, name: str, keys: list[InstanceKey], trial: Trial) -> BaseInstance:
    """A draw that fails on some costs only their rows. One that fails on all is refused."""
    faults = []
    for key in keys:
        try:
            instance = trial.call(_make, job.setting, key)
        except Unrepeatable:
            raise
        except InputError as fault:
            faults.append(fault)
            continue
        trial.close()  # Such things as hash("text") differ only between processes.
        require_same(instance, trial.call(_make, job.setting, key), name)
        return instance
    raise faults[0]


def _make(setting: Setting, key: InstanceKey) -> BaseInstance:
    return Instances(setting, FileRoot()).make(key)
