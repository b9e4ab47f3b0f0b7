"""Drifts that are Python functions, as people write them."""

import functools
import math

import numpy as np
import pytest

from ncps_core import InputError, convergence_study, simulate

from ..models import dyson

PULL = -np.diag([1.0, 2.0, 3.0])


def push_the_first(x, t):
    b = np.zeros_like(x)
    b[0] = -5
    return b


def in_place(x, t):
    x *= -1
    return x


@pytest.mark.parametrize("paths", [1, 3, 70])
@pytest.mark.parametrize(
    ("function", "formula"),
    [
        (push_the_first, ["-5", "0", "0"]),
        (lambda x, t: PULL @ x, "-i x"),
        (lambda x, t: x @ PULL, "-i x"),
        (lambda x, t: [math.sin(position) for position in x], "sin(x)"),
        (lambda x, t: np.array([-x[0], t, 1]), ["-x", "t", "1"]),
        (lambda x, t: -x / len(x), "-x/d"),
        (in_place, "-x"),
        (lambda t, x: t - x, "t - x"),
        (lambda _, y: -y, "-x"),
        (lambda t_i, x_i: -x_i, "-x"),
        (lambda s, x0: s - x0, "t - x"),
        (np.vectorize(lambda t, x: -x), "-x"),
        (lambda x, t_max=3: t_max - x, "3 - x"),
        (lambda x, t, mu=0.0: mu - x, "-x"),
        (lambda q, s: s - q, "t - x"),
        (lambda x, s: np.cos(s), "cos(t)"),
        (lambda s, X: s - X, "t - x"),
        (lambda a, b: b - a, "t - x"),
        (lambda *given: given[1] - given[0], "t - x"),
        (lambda x, t=0: t - x, "t - x"),
        (lambda x, k=2: -k * x, "-2x"),
        (lambda x: -x, "-x"),
        (lambda t: t, "t"),
        (np.sin, "sin(x)"),
        (functools.partial(lambda k, t, y: t - k * y, 3), "t - 3x"),
    ],
)
def test_a_function_gives_the_paths_of_its_formula(function, formula, paths):
    ours, expected = (
        simulate(dyson(3, drift=drift), 0.1, 0.005, paths=paths) for drift in (function, formula)
    )
    assert ours.x == pytest.approx(expected.x, abs=1e-12)
    assert not {"default-overridden", "positions-ignored"} & {d.code for d in ours.diagnostics}


@pytest.mark.parametrize(
    ("part", "code", "words"),
    [
        ({"drift": lambda x, mu=0.0: mu - x}, "default-overridden", "“mu” of drift gets the time"),
        ({"sigma": lambda x, T=0.5: T}, "default-overridden", "“T” of sigma gets the time"),
        ({"drift": lambda x, tau=2: -x / (1 + tau)}, "default-overridden", "“tau”"),
        ({"drift": lambda t, k=0: t + k}, "default-overridden", "“k” of drift gets the positions"),
        ({"drift": lambda s, q: -q}, "positions-ignored", "drift ignores"),
        ({"drift": np.vectorize(lambda a, b: -b)}, "positions-ignored", "drift ignores"),
        ({"drift": lambda *given: -given[1]}, "positions-ignored", "drift ignores"),
    ],
)
def test_a_doubtful_parameter_gets_a_warning(part, code, words):
    system = dyson(3, **part)
    for result in (simulate(system, dt=0.1), convergence_study(system, dts=[0.25], paths=2)):
        (found,) = (each for each in result.diagnostics if each.code == code)
        assert found.level == "warning"
        assert words in found.text


def test_a_mean_is_each_paths_own():
    loose, right = (lambda x, t: x.mean() - x), (lambda x, t: x.mean(axis=-1, keepdims=True) - x)
    ours, expected = (simulate(dyson(3, drift=b), 0.1, 0.005, paths=9).x for b in (loose, right))
    assert ours == pytest.approx(expected, abs=1e-12)


def test_a_function_for_many_paths_is_not_called_path_by_path():
    calls = []
    simulate(dyson(3, drift=lambda x, t: calls.append(t) or -x), dt=0.01, paths=1000)
    assert len(calls) < 1000  # path by path would be 100,000


def test_mixing_that_starts_late_is_refused():
    system = dyson(3, drift=lambda x, t: x.mean() - x if t > 0.5 else -x)
    with pytest.raises(InputError, match=r"t = 0\.51.*mixes the paths.*x\[\.\.\., 0\]"):
        simulate(system, dt=0.01, paths=20)


@pytest.mark.parametrize(
    "function", [lambda x, t: math.sin(x), lambda x, t: x[:, 0], lambda x, t, k: x, lambda: 0]
)
def test_a_function_that_cannot_be_called_shows_how_to_write_it(function):
    with pytest.raises(InputError, match=r"Write it as f\(x, t\)"):
        simulate(dyson(3, drift=function))


def test_an_exception_in_mid_run_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        simulate(dyson(3, drift=lambda x, t: 1 / (t < 0.5)), paths=5)


def test_no_cache_outlives_what_a_function_reads():
    pull, cache = [1], {}
    system = dyson(3, drift=lambda x, t: -pull[0] * x)
    convergence_study(system, dts=[1 / 8], paths=4, cache=cache)
    pull[0] = 5
    again = convergence_study(system, dts=[1 / 8], paths=4, cache=cache)
    expected = convergence_study(dyson(3, drift="-5x"), dts=[1 / 8], paths=4)
    assert again["semi-discrete"].errors == pytest.approx(expected["semi-discrete"].errors)
    assert cache == {}
