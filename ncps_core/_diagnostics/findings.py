"""What is known of each path once it has been stepped: one record a path, for all its readers."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._kernels.monitors import crossings
from .._kernels.monitors.distance import QUARTERS
from .._model import poles
from .._stepping.stepper import Stepper
from ..schemes._scheme import method_of
from .instability import stable_halvings

Findings = NDArray[Any]

FINDINGS = np.dtype(
    [
        ("path", "<i8"),
        ("min_gap", "<f8"),
        ("crossings", "<i8"),
        ("first_crossing", "<i8", 3),  # the step, and the pair
        ("diverged_step", "<i8"),  # 0 unless it diverged
        ("diverged_cause", "<i8"),
        ("stopped_step", "<i8"),  # after which it met the condition to stop, or −1
        ("implicit_start", "<i8"),  # why its first step was implicit, or 0
        ("flagged", "<i8"),  # the steps that the scheme flagged; see `Method.flag`
        ("pole", "<f8", 2),  # x and t, as `poles.locate` gives them
        ("pole_of_sigma", "?"),
        ("stable_halvings", "<i8"),  # of the step, to make it stable for the drift; 0 if it is
        ("touched", "<f8"),  # the chance that the true particles did, if that was watched
        # The rest is the error estimator's.
        ("checked", "?"),
        ("error", "<f8"),  # the path's own: the largest of its position errors and stretches
        ("position", "<f8", QUARTERS),  # NaN for a quarter that it has not reached
        ("stretch", "<f8", (QUARTERS, 2)),  # the most and the least of any window, likewise
        ("width", "<f8"),  # the largest error of a window's mean gap
        ("peak", "<f8"),  # the largest distance, over the largest spread
        ("quarter", "<i8"),  # the last that it has reached, of which the next two are
        ("shift", "<f8"),  # of the particles' mean, as a share of their standard deviation
        ("gap_rate", "<f8"),  # γ/ḡ², where the gaps are smallest
        ("reference_lost", "?"),
        ("no_spread", "?"),  # the error is a share of 0
        ("singular_end", "?"),  # the error is that of a drift that is singular at T
        ("jump", "<f8", 2),  # if it is that of a jump in t: its time, and the halvings that cure it
        ("reference_step", "<f8"),  # as a multiple of the run's
    ]
)


def examine(stepper: Stepper, h: float | None = None) -> Findings:
    """Of the steps so far, which had the size `h` if that is not the grid's."""
    block, counts = stepper.block, stepper.block.monitor.counts
    found = np.zeros(stepper.paths.size, FINDINGS)
    found["path"], found["implicit_start"] = stepper.paths, stepper.implicit_start
    found["min_gap"], found["crossings"] = block.monitor.smallest, counts[crossings.CROSSINGS]
    found["first_crossing"] = counts[crossings.FIRST_STEP : crossings.FIRST_UPPER + 1].T
    found["flagged"], found["stopped_step"] = block.state.flagged, block.events.step
    found["diverged_step"] = np.where(block.events.step < 0, counts[crossings.DIVERGED_STEP], 0)
    found["diverged_cause"] = np.where(
        np.isnan(stepper.start[:, 0]), crossings.LOST_BEFORE, counts[crossings.DIVERGED_CAUSE]
    )
    if block.touching.apart.size:
        is_known = (found["diverged_cause"] == 0) | (block.events.step >= 0)
        chance = 1 - block.touching.apart
        found["touched"] = np.where(is_known | (chance > 1 - 1e-9), chance, np.nan)
    _locate_poles(stepper, found)
    if not method_of(stepper.setup.scheme).users_step:  # it may treat the drift in any way
        found["stable_halvings"] = stable_halvings(
            stepper, h or stepper.setup.grid.dt, found["diverged_step"] > 0, met_a_pole(found)
        )
    return found


def met_a_pole(findings: Findings) -> NDArray[np.bool_]:
    return np.asarray(~np.isnan(findings["pole"]).all(axis=1))


def _locate_poles(stepper: Stepper, findings: Findings) -> None:
    model, T, pole_steps = stepper.setup.model, stepper.setup.grid.T, stepper.block.pole_steps
    findings["pole"] = np.nan
    if not pole_steps.strength.any():
        return
    particles = np.clip(np.nan_to_num(pole_steps.particle), 0, model.d - 1).astype(int)
    owners = np.where(pole_steps.strength > 0, particles * (len(model.formulas) > 1), -1)
    for n in np.unique(owners[owners >= 0]):
        lanes = np.flatnonzero(owners == n)
        step = (pole_steps.start[:, lanes], pole_steps.end[:, lanes])
        for point in step:
            point[0] = model.position(point[0])
        for place, formula in enumerate(model.singular_formulas(n)):
            x, t = poles.locate(formula, *step, particles[lanes] + 1.0, model.d)
            met = ~np.isnan(x) | (t < T * (1 - 1e-12))  # a run may end at a pole in time
            findings["pole"][lanes[met]] = np.column_stack([x, t])[met]
            findings["pole_of_sigma"][lanes[met]] = place == bool(model.formulas)
