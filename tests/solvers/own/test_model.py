"""A user's model in the MIP solver, against enumeration and in any units."""

import itertools
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from ortools.math_opt.python import mathopt

from wavebound.solvers import Violation, check, solve

SLACK = 1 + 1e-6


def binaries(mip, *shape):
    return np.array([mip.add_binary_variable() for _ in range(np.prod(shape))]).reshape(shape)


class Fair:
    """A continuous variable in the objective's own unit."""

    sense = "max"

    def draw(rng, unit, _):
        return {"rate": unit * (rng.exponential(size=(2, 6)) ** 3 - rng.choice([0, 0, 2]))}

    def answers(instance):
        return ({"owner": owner} for owner in itertools.product(range(2), repeat=6))

    def check(instance, solution):
        return min(row[solution["owner"] == user].sum() for user, row in enumerate(instance.rate))

    def model(instance):
        mip = mathopt.Model()
        owns, least = binaries(mip, 2, 6), mip.add_variable()
        for rivals in owns.T:
            mip.add_linear_constraint(rivals.sum() == 1)
        for own, rate in zip(owns, instance.rate, strict=True):
            mip.add_linear_constraint(least <= own @ rate)
        mip.maximize(least)
        return mip, lambda values: {"owner": [int(values[each]) for each in owns[1]]}


class Cover:
    """Costs over twelve decades, a constant, and a row in a unit of its own."""

    sense = "min"

    def draw(rng, unit, other):
        size = other * rng.random(7)
        cost, need = unit * 10 ** rng.uniform(-6, 6, 7), size.sum() * rng.uniform(0, 1.1)
        return {"cost": cost, "size": size, "need": need, "fixed": unit * rng.choice([0, -3])}

    def answers(instance):
        return ({"on": on} for on in itertools.product(range(2), repeat=7))

    def check(instance, solution):
        if solution["on"] @ instance.size * SLACK < instance.need:
            raise Violation("need", "is not met")
        return solution["on"] @ instance.cost + instance.fixed

    def model(instance):
        mip = mathopt.Model()
        mip.delete_variable(mip.add_variable())
        on = binaries(mip, 7)
        mip.add_linear_constraint(on @ instance.size >= instance.need)
        mip.minimize(on @ instance.cost + instance.fixed)
        return mip, lambda values: {"on": [values[each] for each in on]}


class Switch:
    """Powers behind a big M, with gains and noise as small as they really are."""

    sense = "min"

    def draw(rng, unit, other):
        gain = other * 10 ** rng.uniform(-3, 0, 5)
        return {
            "gain": gain,
            "idle": unit * rng.random(5),
            "most": 1e3 * unit,
            "noise": unit * other / 20,
        }

    def answers(instance):
        return ({"power": row * instance.noise / instance.gain} for row in np.eye(5))

    def check(instance, solution):
        power = solution["power"]
        if power @ instance.gain * SLACK < instance.noise or power.max() > instance.most * SLACK:
            raise Violation("power", "is too little or too much")
        return power.sum() + instance.idle @ (power > 0)

    def model(instance):
        mip = mathopt.Model()
        on, power = binaries(mip, 5), np.array([mip.add_variable(lb=0) for _ in range(5)])
        for each, switch in zip(power, on, strict=True):
            mip.add_linear_constraint(each <= instance.most * switch)
        mip.add_linear_constraint(power @ instance.gain >= instance.noise)
        mip.minimize(power.sum() + on @ instance.idle)
        return mip, lambda values: {"power": [values[each] for each in power]}


class Crosstalk:
    """A quadratic objective."""

    sense = "max"

    def draw(rng, unit, _):
        return {"worth": unit * rng.normal(size=(5, 5))}

    def answers(instance):
        return ({"on": on} for on in itertools.product(range(2), repeat=5))

    def check(instance, solution):
        return solution["on"] @ instance.worth @ solution["on"]

    def model(instance):
        mip = mathopt.Model()
        on = binaries(mip, 5)
        mip.maximize(
            mathopt.fast_sum(w * on[i] * on[j] for (i, j), w in np.ndenumerate(instance.worth))
        )
        return mip, lambda values: {"on": [values[each] for each in on]}


def optimum_of(problem, fields):
    values = []
    for answer in problem.answers(SimpleNamespace(**fields)):
        try:
            values.append(check(fields, answer, problem=problem))
        except Violation:
            continue
    return {"min": min, "max": max}[problem.sense](values, default=None)


def compare(problem, seed, decades, other_decades):
    fields = problem.draw(np.random.default_rng(seed), 10.0**decades, 10.0**other_decades)
    optimum, result = optimum_of(problem, fields), solve(fields, problem=problem, gap=0)
    assert result.status == ("infeasible" if optimum is None else "optimal"), result.message
    assert "MIP solver's" in result.message
    if optimum is not None:
        assert result.lower_bound == result.upper_bound == pytest.approx(optimum, rel=1e-6, abs=0)


@given(
    st.sampled_from([Fair, Cover, Switch, Crosstalk]),
    st.integers(0, 10**6),
    st.integers(-15, 12),
    st.integers(-15, 12),
)
def test_it_finds_the_optimum_in_any_units(problem, seed, decades, other_decades):
    compare(problem, seed, decades, other_decades)


def changed(problem, **parts):
    return {**vars(problem), **parts}


RATES = {"rate": np.arange(1.0, 13.0).reshape(2, 6)}


def test_a_time_limit_leaves_a_bound():
    class Split(Fair):
        def model(instance):
            mip = mathopt.Model()
            owns, least = binaries(mip, *instance.rate.shape), mip.add_variable()
            for rivals in owns.T:
                mip.add_linear_constraint(rivals.sum() == 1)
            for own, rate in zip(owns, instance.rate, strict=True):
                mip.add_linear_constraint(least <= own @ rate)
            mip.maximize(least)
            return mip, lambda values: {"owner": np.vectorize(values.get)(owns).argmax(axis=0)}

    rate = np.tile(np.random.default_rng(0).random(40), (7, 1))
    result = solve({"rate": rate}, problem=Split, gap=0, time_limit_s=0.5)
    assert result.status == "feasible"
    assert result.lower_bound < result.upper_bound == pytest.approx(rate[0].sum() / 7)
    loose = solve({"rate": rate}, problem=Split, gap=0, absolute_gap=1.0)
    assert loose.status == "optimal"
    assert 0 < loose.upper_bound - loose.lower_bound <= 1


def refuse(instance, solution):
    raise Violation("taste", "it is not to mine")


def minimising(instance):
    mip, to_solution = Fair.model(instance)
    mip.objective.is_maximize = False
    return mip, to_solution


def unbounded(instance):
    mip, to_solution = Fair.model(instance)
    mip.maximize(mip.add_variable(lb=0))
    return mip, to_solution


@pytest.mark.parametrize(
    ("parts", "status", "message"),
    [
        ({"check": refuse}, "invalid", "taste: it is not to mine; the model's solution fails"),
        ({"check": lambda *given: 2 * Fair.check(*given)}, "invalid", "must compute the same"),
        ({"check": lambda *given: Fair.check(*given) - 0.01}, "invalid", "must compute the same"),
        ({"check": lambda *_: True}, "error", "check returns True"),
        ({"check": lambda *_: np.nan}, "invalid", "not a finite number"),
        ({"check": lambda _, solution: solution["user"]}, "invalid", "lacks 'user', and has owner"),
        ({"model": minimising}, "error", "the model must maximize"),
        ({"model": unbounded}, "error", "unbounded"),
        ({"model": lambda instance: Fair.model(instance)[0]}, "error", "and a function"),
        ({"bound": lambda _: 3.0}, "invalid", "3.0 excludes a solution"),
        ({"bound": lambda _: np.nan}, "error", "bound returns NaN"),
    ],
)
def test_a_mistake_leaves_no_bound(parts, status, message):
    result = solve(RATES, problem=changed(Fair, **parts))
    assert (result.status, result.upper_bound) == (status, None)
    assert message in result.message


def test_a_relaxation_bounds_any_solver_and_is_marked():
    problem = changed(Fair, bound=lambda instance: instance.rate[0].sum())
    result = solve(RATES, lambda *_: {"owner": [1, 0, 0, 0, 0, 0]}, problem=problem)
    assert (result.status, result.lower_bound, result.upper_bound) == ("feasible", 7, 21)
    assert "problem file's own" in result.message
    assert "MIP solver's" in solve(RATES, problem=problem).message
