"""Each lesson shows what its text claims, on its own seed; and where it matters, on others too."""

import numpy as np
import pytest
from scipy import stats

from components.lessons import LESSONS
from ncps_core import Scenario, convergence_study, simulate, verdict
from ncps_core.frontend import DEFAULTS


def scenario(name, **changes):
    settings = {key: text for key, text in LESSONS[name].settings.items() if key in DEFAULTS}
    return Scenario.parse(settings | changes)


def run(name, second=False, finer=1, paths=1, frames=1001, **changes):
    s = scenario(name, **changes)
    return simulate(s.system, s.T, s.dt / finer, s.schemes[second], paths, s.seed, frames)


def tried(name):
    """The arguments of `run` that the lesson's button stands for."""
    action, value = LESSONS[name].action
    return {"finer": value} if action == "refine" else value


def test_every_lesson_has_a_test():
    assert {f"test_{name.replace('-', '_')}" for name in LESSONS} <= set(globals())


def test_beta():
    gaps = np.array([run("beta", gamma=gamma, paths=50).min_gap for gamma in ("0.5", "1", "2")])
    assert [scenario("beta", **changes).system.beta for changes in ({}, tried("beta"))] == [1, 4]
    assert 0 < gaps[0, 0] < 0.03
    assert np.all(np.diff(gaps, axis=0) > 0)


def test_crossing():
    ours, tamed = run("crossing"), run("crossing", second=True, paths=1000)
    assert not verdict(scenario("crossing").system).can_collide
    assert ours.min_gap[0] >= 2 * 0.001**0.5
    assert tamed.min_gap[0] < 0
    assert 0.2 < tamed.crossed.mean() < 0.32


def test_touch():
    gaps = [run("touch", finer=tried("touch")["finer"] ** k).min_gap[0] for k in range(3)]
    assert verdict(scenario("touch").system).can_collide
    assert 0 < gaps[2] < gaps[1] / 3 < gaps[0] / 9


def test_refine():
    def distance(halvings):
        a, b = (run("refine", second, 2**halvings).x for second in (False, True))
        return abs(a - b).max()

    assert run("refine").steps == 8
    assert distance(0) > 0.3
    assert distance(6) < distance(3) / 2 < distance(0) / 4


def test_too_wide():
    def excess(**changes):
        ours, accurate = (run("too-wide", second, **changes) for second in (False, True))
        assert not ours.crossed[0]
        assert not accurate.crossed[0]
        return np.ptp(ours.x[0, -1]) / np.ptp(accurate.x[0, -1]) - 1

    assert excess() == pytest.approx(1 / 3, abs=0.05)
    assert 0 < excess(**tried("too-wide")) < 0.1


def test_printed():
    lesson = scenario("printed")
    dts = 2.0 ** -np.arange(4, 11)
    ours, printed = convergence_study(lesson.system, 1, dts, lesson.schemes).values()
    assert printed.errors == pytest.approx(0.4, abs=0.06)
    assert ours.errors[-1] < ours.errors[0] / 10
    assert abs(run("printed").x - run("printed", second=True).x).max() > 0.1


def test_semicircle():
    paths = run("semicircle", paths=20)
    late, radius = paths.t > 0.1, 2 * np.sqrt(50)
    for outermost in (-paths.x[0, late, 0], paths.x[0, late, -1]):
        assert outermost == pytest.approx(radius * np.sqrt(paths.t[late]), rel=0.13)
    assert stats.kstest(paths.x[:, -1].ravel(), stats.semicircular(0, radius).cdf).statistic < 0.02


def test_crystal():
    still, shaken = run("crystal"), run("crystal", **tried("crystal"))
    zeros = np.outer(np.sqrt(2 * still.t), np.polynomial.hermite.hermroots([0] * 10 + [1]))
    assert abs(still.x[0] - zeros).max() < 0.01 * zeros.max()  # the first step, from the point
    assert still.x[0, -1] == pytest.approx(zeros[-1], abs=0.002)
    assert 0.1 < abs(shaken.x[0] - zeros).max() < np.diff(zeros[-1]).min() / 2


def test_equilibrium():
    loose, tight = run("equilibrium"), run("equilibrium", **tried("equilibrium"))
    widths = [paths.x[0, paths.t > 2].std(axis=1) for paths in (loose, tight)]
    assert widths[0] == pytest.approx(widths[0].mean(), rel=0.12)
    assert widths[1].mean() / widths[0].mean() == pytest.approx(0.5, abs=0.03)


def test_general():
    shared, separate = (np.diff(run("general", **c).x[0], axis=0) for c in ({}, tried("general")))
    assert np.corrcoef(shared.T)[np.triu_indices(8, 1)] == pytest.approx(0.9, abs=0.03)
    assert np.diff(separate).std() / np.diff(shared).std() == pytest.approx(3, abs=0.3)
