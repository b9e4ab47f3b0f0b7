"""`stop`, on particles that stand still at −3 and 1."""

import numpy as np
import pytest

from ncps_core import InputError, ParticleSystem, simulate

STILL = ParticleSystem([-3, 1], gamma=0, sigma=0)


def stop_time(stop, T=1.0, t0=0.0):
    return simulate(STILL, T, 0.01, "euler", stop=stop, t0=t0, frames=2, check=False).stop_time[0]


@pytest.mark.parametrize(
    ("stop", "holds"),
    [
        ("|mean| > 0.3", True),
        ("|mean| > 1", False),
        ("|mean| >= 1", True),
        ("max > 2 | min < -2", True),
        ("max > 2 | min < -4 | t > 5", False),
        ("max > 2 | (min < 0) | t > 5", True),
        ("|max| > 2 || |min| > 2", True),
        ("min_gap > 3|mean|", True),
        ("min_gap > 2|min| | max > 2", False),
        ("max > 0 | min > 0 & t > 5", True),
        ("(Max > 0 OR min > 0) && t > 5", False),
        ("(max > 0) + (min < 0) >= 2", True),
        ("log(min) < 0", False),
    ],
)
def test_bars_and_words(stop, holds):
    assert np.isfinite(stop_time(stop)) == holds


@pytest.mark.parametrize(("T", "t0"), [(3, 0), (0.7, 0), (1.3, 0.1)])
def test_a_time_on_the_grid_is_met_despite_rounding(T, t0):
    for step in range(11, 60):
        t = step / 100
        for stop in (f"t >= {t}", f"{2 * step}/100 <= 2t", f"{t} <= t <= {t}"):
            assert stop_time(stop, T, t0) == pytest.approx(t)
        assert stop_time(f"t > {t}", T, t0) == pytest.approx(t + 0.01)


@pytest.mark.parametrize(
    ("stop", "words"),
    [
        ("max > ", "min, max, mean.*found the end"),
        ("max", "not a condition"),
        ("max == 1", "exact value"),
        ("max > 1 or 3", "a comparison on each side"),
        ("(t+" * 20 + "t" + ">1)" * 20, "Simplify"),
    ],
)
def test_a_bad_condition(stop, words):
    with pytest.raises(InputError, match=words) as caught:
        stop_time(stop)
    assert not any(inner in str(caught.value) for inner in ("Min", "Max", "Its side"))
