"""The sentences that go with a run."""

import math

import numpy as np

from .._kernels.monitors import crossings
from .._model.grid import Grid
from .._model.system import ParticleSystem, coefficients
from .._stepping.starts import OPENINGS
from ..schemes._scheme import Scheme, method_of
from .findings import Findings, met_a_pole

_STOP_CAUSES = {
    crossings.OVERFLOWED: (
        "a position stopped being finite. Either the true solution explodes, the drift or σ has "
        "no value there, or this scheme is unstable at this step"
    ),
    crossings.UNRESOLVED: (
        "a gap sank under float64's resolution. Either the repulsion is far too weak for the "
        "noise or the drift, or the positions have grown far too large"
    ),
}


def scheme_notes(
    system: ParticleSystem, scheme: Scheme, grid: Grid, findings: Findings, steps: int
) -> list[str]:
    """What happened in the first `steps` steps."""
    notes, method, model = [], method_of(scheme), coefficients(system)
    for opening, cause in OPENINGS.items():
        if (opened := findings["opening"] == opening).any() and not method.solves_all_pairs:
            which = "" if opened.all() else f" on {_some(opened)}"
            notes.append(f"{cause}{which}, so {scheme.name} takes its first step by semi-implicit.")
    if method.is_implicit and 0 in model.wall_strengths and model.sigma != 0:
        notes.append(
            f"A wall has no strength here (k = 0), so {scheme.name} stops a particle on it, where "
            "the true one is reflected. That biases the nearest particle towards the wall, by an "
            "amount of the order of √Δ."
        )
    notes += [*hazard_notes(grid, findings), *_divergences(scheme, grid, findings)]
    share = findings["flagged"].max() / max(steps, 1)
    if method.flag_note and share > method.flag_share:
        amount = f"{'up to ' if len(findings) > 1 else ''}{share:.0%}"
        notes.append(f"{scheme.name}: {method.flag_note.format(share=amount)}")
    crossed, checked = findings["crossings"] > 0, findings["checked"]
    if not model.is_free and crossed.any() and checked.any() and not crossed[checked].any():
        notes.append(
            f"{scheme.name} crossed on {_some(crossed)}, and none of those was checked, so their "
            "error is not in the estimate."
        )
    return notes


def hazard_notes(grid: Grid, findings: Findings) -> list[str]:
    """The poles and the unstable steps, which spoil a path whatever the scheme."""
    notes, met_any = [], met_a_pole(findings)
    for field, of_sigma in (("the drift", False), ("σ", True)) if met_any.any() else ():
        met = met_any & (findings["pole_of_sigma"] == of_sigma)
        if met.any():
            notes.append(_pole_note(field, findings["pole"][met], met))
    unstable = findings["stable_halvings"] > 0
    if unstable.any():
        stable = math.ldexp(grid.dt, -int(findings["stable_halvings"].max()))
        which = "" if len(findings) == 1 else f" on {_some(unstable)}"
        notes.append(
            f"The step Δ = {grid.dt:.6g} is unstable for this drift{which}: the pull is so steep "
            f"that each step overshoots. Δ = {stable:.6g} is stable where that began."
        )
    return notes


def _some(which: Findings) -> str:
    return f"{which.sum():,} of {which.size:,} paths"


def _pole_note(field: str, places: Findings, met: Findings) -> str:
    names = [
        " and ".join(f"{v} = {at:.6g}" for v, at in zip("xt", place, strict=True) if at == at)
        for place in places.tolist()
    ]
    pole = max(dict.fromkeys(names), key=names[:1000].count)
    others = ", among others" if len(set(names)) > 1 else ""
    who = "The path" if met.size == 1 else _some(met)
    way_out = "End the run there or before" if pole[0] == "t" else "Keep the particles away from it"
    return (
        f"{who} stepped through a pole of {field} at {pole}{others}, where it is infinite. "
        f"What follows such a step cannot be trusted. {way_out}, or change {field}."
    )


def _divergences(scheme: Scheme, grid: Grid, findings: Findings) -> list[str]:
    lost = findings["stop_cause"] == crossings.LOST_BEFORE
    if not np.count_nonzero(lost | findings["stop_step"]):
        return []
    explanations = {
        **_STOP_CAUSES,
        -1: "the step is unstable for the drift",
        -2: "that came after a step through a pole",
    }
    causes = np.where(findings["stable_halvings"] > 0, -1, findings["stop_cause"])
    causes = np.where(met_a_pole(findings), -2, causes)
    notes = [f"{scheme.name} had diverged before this run, on {_some(lost)}."] * bool(lost.any())
    for cause, explanation in explanations.items():
        stopped = (causes == cause) & (findings["stop_step"] > 0)
        if stopped.any():
            which = "" if len(findings) == 1 else f" on {_some(stopped)}, first"
            t = grid.times(findings["stop_step"][stopped].min())
            notes.append(f"{scheme.name} diverged{which} at t = {t:.6g}: {explanation}.")
    return notes
