from matplotlib.image import imread

from tests.runner.commands import WHOLE_SLOT, invoke, write_job
from wavebound.channel import Streams
from wavebound.runner import load, run
from wavebound.runner.analysis.formats.pictures import draw_side_by_side
from wavebound.solvers import noma, solve

ERRATIC = f"""{WHOLE_SLOT}
def erratic(instance, rng):
    luck = instance.demand_bits[0] % 3
    return [schedule(instance, rng), {{"blocks": []}}, None][int(luck)]
"""


def test_compare_names_the_worst_the_missed_and_the_broken(tmp_path, capfd):
    sweep = {"demand_bits": [30, 31, 32, 240]}
    job = write_job(tmp_path, ERRATIC, solvers=["exact", "mine.py:erratic"], sweep=sweep)
    run(job, store := tmp_path / "store", workers=0, quiet=True)
    flags = ("--solver", "mine.py:erratic", "--top", 1, "--out", tmp_path / "c.png")
    code, output, _ = invoke(capfd, "compare", store, *flags)
    rows = load(store, solvers="mine.py:erratic")
    worst = rows[rows.distance_low == rows.distance_low.max()]
    assert code == 0
    assert any(f"on instance {name}" in output for name in worst.instance_id)
    assert "missed a solution on 4" in output
    assert output.split("Constraints that it broke")[1].splitlines()[3].split()[:2] == [
        "demand",
        "2",
    ]
    assert imread(tmp_path / "c.png").std() > 0


def test_solutions_stand_side_by_side_on_one_scale():
    instance = noma.Scenario(users=4, subcarriers=3).draw(Streams(seed=1, drop=0, sample=0))
    solutions = {name: solve(instance, name).solution for name in ("exact", "random_pairing")}
    left, right = draw_side_by_side(instance, solutions).axes
    assert left.get_ylim() == right.get_ylim()
    assert {bar.get_y() for bar in [*left.patches, *right.patches]} == {left.get_ylim()[0]}
