import numpy as np
import pytest
from matplotlib.figure import Figure

from wavebound.channel import Streams
from wavebound.solvers import InputError, Violation, check, solve
from wavebound.solvers.interference import Scenario
from wavebound.solvers.problems import find_problem

PAIR = {"problem": "interference", "gain": [[6, 1], [0.5, 14]], "noise_w": 1, "max_power_w": [2, 1]}


def test_the_objective_is_the_weighted_sum_rate():
    assert check(PAIR, {"power_w": [2, 1]}) == pytest.approx(np.log2(7) + 3)
    changed = PAIR | {"weight": [0, 5], "snr_gap": 7}
    assert check(changed, {"power_w": [2, 1]}) == pytest.approx(5)


@pytest.mark.parametrize("on_off", [False, True])
def test_the_slack_buys_no_rate(on_off):
    instance = PAIR | {"on_off": on_off}
    exact = check(instance, {"power_w": [2, 0]})
    assert check(instance, {"power_w": [2 + 1e-6, 1e-7 * on_off]}) == exact


@pytest.mark.parametrize(
    ("power_w", "message"),
    [
        ([1], "shape: power_w has 1 entries for 2 links"),
        ([-1e-9, 1], "power: link 0"),
        ([0, 1.00001], "power: link 1"),
        ([1, 1], "on or off: link 0"),
    ],
)
def test_a_broken_constraint_is_named(power_w, message):
    with pytest.raises(Violation, match=message):
        check(PAIR | {"on_off": True}, {"power_w": power_w})


def test_a_ratio_that_would_overflow_is_refused():
    with pytest.raises(InputError, match="noise_w: must be at least 1e-50"):
        check(PAIR | {"noise_w": 1e-300}, {"power_w": [0, 0]})


@pytest.mark.parametrize("layout", ["independent", "square"])
def test_the_picture_has_a_bar_for_each_rate(layout):
    instance = Scenario(links=4, layout=layout, noise_w=1e-9).draw(Streams(1))
    result, problem, figure = solve(instance, "greedy"), find_problem("interference"), Figure()
    problem.picture(figure, instance, result.solution)
    [rates] = [axes for axes in figure.axes if axes.get_xlabel() == "link"]
    assert sum(bar.get_height() for bar in rates.patches) == pytest.approx(result.objective)
    problem.instance_picture(Figure(), instance)
