"""`tolerance=` picks the step."""

import numpy as np
import pytest
from click.testing import CliRunner

from ncps_core import InputError, ParticleSystem, families, simulate
from ncps_core._cli import main

from ...diagnostics import codes
from ..diagnostics.sweep import BEST, position_and_stretch
from ..models import dyson


@pytest.mark.parametrize("scheme", [{}, {"scheme": "semi-discrete"}])
@pytest.mark.parametrize("system", [dyson(5), ParticleSystem([0] * 6 + [50], 0.5, 0.5, "-x")])
def test_the_run_is_about_as_accurate_as_was_asked(system, scheme):
    run = simulate(system, dt=1 / 16, frames=257, tolerance=0.01, **scheme)
    assert run.scheme == scheme.get("scheme", BEST)
    assert run.error_estimate < 0.01 <= simulate(system, 1, 2 * run.dt, run.scheme).error_estimate
    truth = simulate(system, 1, min(run.dt, 2**-16), BEST, times=run.t, check=False)
    figures = position_and_stretch(run.x[0, 1:], truth.x[0, 1:])
    assert max(abs(figure).max() for figure in figures) < 0.02
    assert np.array_equal(run.x, simulate(system, 1, run.dt, run.scheme, frames=257).x)


def test_the_gaps_are_resolved_however_loose_the_tolerance():
    system = ParticleSystem(np.arange(40) * np.pi / 20, family=families.Circle())
    run = simulate(system, dt=0.05, paths=60, frames=2, tolerance=0.5)
    gaps = np.diff(run.x[:, -1])
    ratios = gaps[:, 1:] / gaps[:, :-1]
    assert np.minimum(ratios, 1 / ratios).mean() == pytest.approx(0.6, abs=0.03)
    assert codes(run, "warning") == []


def test_a_stop_on_a_small_gap_is_reached():
    """The gap is a Bessel process of dimension 3, which reaches a from b with the chance a/b."""
    run = simulate(
        ParticleSystem([0, 0.4]), 4, 0.1, paths=1500, frames=2, stop="min_gap < 0.2", tolerance=0.5
    )
    assert np.isfinite(run.stop_time).mean() == pytest.approx(0.47, abs=0.1)


def test_starts_of_their_own_and_an_extension_keep_it():
    starts = np.linspace(0, 20, 40)[:, None] + [-1, 1]
    run = simulate(ParticleSystem([-1, 1], drift="-x"), dt=0.25, x0=starts, tolerance=0.02)
    assert max(run.error_estimate, run.extend(2).error_estimate) < 0.02


@pytest.mark.parametrize(
    ("system", "settings", "cause"),
    [
        (dyson(8), {"tolerance": 1e-12}, "out of reach"),
        (dyson(2), {"scheme": "semi-discrete-printed"}, "out of reach"),
        (dyson(8, drift="x^3"), {}, "diverged"),
        (dyson(2, drift="1/(t - 0.5)"), {}, "a pole"),
        (dyson(2), {"tolerance": 0}, "above 0"),
        (dyson(2), {"dt": 0.5, "dW": np.ones((1, 2, 2))}, "dW fixes it"),
    ],
)
def test_what_cannot_be_reached_is_refused(system, settings, cause):
    with pytest.raises(InputError, match=cause) as caught:
        simulate(system, **{"tolerance": 0.01, **settings})
    assert caught.value.field == "tolerance"


@pytest.mark.parametrize("scheme", [None, "semi-discrete"])
def test_the_command_takes_it(scheme, tmp_path):
    flags = ["--d", "4", "--dt", "0.25", "--tolerance", "0.01", "--out", tmp_path / "run.npz"]
    flags += ["--scheme", scheme] if scheme else []
    assert CliRunner().invoke(main, ["simulate", *map(str, flags)]).exit_code == 0
    run = simulate(dyson(4), dt=0.25, scheme=scheme or BEST, tolerance=0.01)
    assert np.array_equal(np.load(tmp_path / "run.npz")["x"], run.x)


def test_a_first_step_that_is_unstable_is_no_reason_to_give_up():
    run = simulate(ParticleSystem([-1, 1], sigma=0, drift="-100x"), dt=0.1, tolerance=0.01)
    assert np.ptp(run.x[0, -1]) == pytest.approx(np.sqrt(2 / 100), rel=0.01)
