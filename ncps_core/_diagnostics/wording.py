"""The words of every diagnostic, by its code. The `of_…` and `diagnose` files decide.

A template is filled in with the diagnostic's data. A function is called with it.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._errors import quoted
from .._kernels.monitors.crossings import OVERFLOWED, UNRESOLVED
from .._model.grid import Grid
from .._stepping.starts import BELOW_FLOOR, DRAWN, ON_A_WALL, TIED
from ..schemes._lookup import REFERENCE_SCHEME
from .error_estimate import Errors
from .number_words import counted

# Two more causes of divergence, beside those that the kernel can tell.
UNSTABLE, AFTER_A_POLE = -1, -2
TO_PROBE = ", to see whether the step or the model is to blame"
TO_STABILISE = ", which is stable; the error may then ask for less"


class Remedy(NamedTuple):
    """What to try. The page offers each part as a button."""

    scheme: str | None = None
    grid: Grid | None = None
    halvings: int = 0  # of the run's step, which give that grid
    purpose: str = ""  # where it may not be the cure
    is_out_of_reach: bool = False  # a step would cure it, but none that one could wait for


class Paths(NamedTuple):
    """Some of a run's paths."""

    some: int
    total: int

    @classmethod
    def of(cls, which: NDArray[np.bool_]) -> Paths:
        return cls(int(which.sum()), which.size)

    def __str__(self) -> str:
        return f"{self.some:,} of {counted(self.total, 'path')}"

    @property
    def on(self) -> str:
        return "" if self.total == 1 else f" on {self}"


def _percent(share: float) -> str:
    return f"{float(f'{share:.2g}'):.0%}"


def _bound(share: float) -> str:
    return f"{max(math.ceil(100 * share), 1)}%"


def _share(error: float) -> str:
    rounded = float(f"{error:.2g}")
    amount = f"{_percent(error)} of" if rounded < 10 else f"{rounded:,.0f} times"
    amount = f"{rounded:.2g} times" if rounded >= 1e6 else amount
    return f"about {amount} the particles' spread"


def _so_far(until: float | None) -> str:
    return "" if until is None else f"Up to t = {until:.3g}, "


def _reference(step_ratio: float) -> str:
    ratio = "twice" if step_ratio == 2 else f"1/{1 / step_ratio:.0f} of"
    return f"{REFERENCE_SCHEME.name} at {ratio} the step on the same noise"


def _against(step_ratio: float, checked: Paths) -> str:
    which = f", on {checked.some} of the {checked.total:,} paths"
    return f"(against {_reference(step_ratio)}{which if checked.some < checked.total else ''})"


def _how_far(scheme: str, until: float | None, errors: Errors, **check: Any) -> str:
    how = _share(errors.position)
    if abs(errors.stretch) > errors.position:
        how = (
            f"about {_percent(abs(errors.stretch))} in some neighbouring gaps, which it makes too "
        )
        how += "wide" if errors.stretch > 0 else "narrow"
    return f"{_so_far(until)}{scheme} is off by {how} {_against(**check)}."


def _far_off(errors: Errors, **rest: Any) -> str:
    concern = "the spread as well as single paths: distrust histograms and means too"
    if errors.position < abs(errors.stretch) / 4:
        concern = (
            "the spread of those particles, and any histogram that shows it. As a whole, the "
            f"positions are within {_bound(errors.position)} of the particles' spread"
        )
    return f"{_how_far(errors=errors, **rest)} That concerns {concern}."


def _paths_off(errors: Errors, **rest: Any) -> str:
    return (
        f"{_how_far(errors=errors, **rest)} That is the error of single paths, not of the "
        "histograms at the end, where the particles' centre and spread agree within "
        f"{_bound(errors.at_end)}."
    )


def _gaps_off(scheme: str, until: float | None, errors: Errors, **check: Any) -> str:
    return (
        f"{_so_far(until)}{scheme} is off by about {_percent(abs(errors.stretch))} in how the gaps "
        f"fluctuate {_against(**check)}. The positions are within {_bound(errors.position)} of the "
        "particles' spread."
    )


def _gaps_unresolved(scheme: str, ratio: float, limit: float, position: float | None) -> str:
    """`position` is the error of the positions, unless another warning is about that."""
    text = (
        f"This step does not resolve the gaps: γΔ/gap² is {ratio:.2g} where they are smallest, and "
        f"{scheme} needs at most {limit:g}. Distrust spacings, gap ratios and the smallest gap."
    )
    if position is None:
        return text
    return f"{text} The positions are within about {_bound(position)} of the particles' spread."


def _briefly_off(scheme: str, until: float | None, errors: Errors, **check: Any) -> str:
    return (
        f"{_so_far(until)}{scheme} is briefly off by {_share(errors.peak)} {_against(**check)}. "
        "That concerns single paths at those moments; over time they are within "
        f"{_bound(errors.estimate)}."
    )


def _stop_unresolved(level: float, least: float) -> str:
    if not level:
        return (
            "stop asks for a gap of 0, which this scheme never reaches, though the true particles "
            "may. The paths can be trusted, but not which of them stop. Use touch_probability."
        )
    return (
        f"stop asks for a gap of about {level:.1g}, but this step resolves gaps only down to about "
        f"{least:.2g}. So too few paths stop, or too late. Until then, the paths are not affected."
    )


def _touches_unknown(is_by_drift: bool) -> str:
    cause = "we cannot tell whether the true particles of this model can touch"
    if is_by_drift:
        cause = "it counts the touches that the noise causes, and here the drift causes a meeting"
    return f"There is no touch probability: {cause}."


def _singular_end(scheme: str, error: float, T: float) -> str:
    how_far = "may be far off" if math.isinf(error) else f"is off by {_share(error)}"
    return (
        f"{scheme} {how_far} at its end: the drift is singular at t = {T:.6g}, or nearly so, and "
        "there the error falls slowly with Δ, if at all. End the run earlier."
    )


def _pole(of_sigma: bool, places: Sequence[Sequence[float]], paths: Paths) -> str:
    """`places` has the x and the t of each path's pole; NaN for the one that plays no part."""
    field = "σ" if of_sigma else "the drift"
    names = [
        " and ".join(f"{v} = {at:.6g}" for v, at in zip("xt", place, strict=True) if at == at)
        for place in places
    ]
    commonest = max(dict.fromkeys(names), key=names[:1000].count)
    others = ", among others" if len(set(names)) > 1 else ""
    is_in_time = math.isnan(places[names.index(commonest)][0])
    way_out = "End the run there or before" if is_in_time else "Keep the particles away from it"
    return (
        f"{'The path' if paths.total == 1 else paths} stepped through a pole of {field} at "
        f"{commonest}{others}, where it is infinite. What follows such a step cannot be trusted. "
        f"{way_out}, or change {field}."
    )


def _diverged(scheme: str, cause: int, paths: Paths, t: float) -> str:
    explanation = {
        OVERFLOWED: "a position stopped being finite. Either the true solution explodes, the "
        "drift or σ has no value there, or this scheme is unstable at this step",
        UNRESOLVED: "float64 could no longer tell two particles apart. Either the positions have "
        "exploded, or the repulsion is far too weak for the noise or the drift",
        UNSTABLE: "the step is unstable for the drift",
        AFTER_A_POLE: "that came after a step through a pole",
    }[cause]
    which = paths.on and f"{paths.on}, first"
    return f"{scheme} diverged{which} at t = {t:.6g}: {explanation}."


def _implicit_start(scheme: str, cause: int, paths: Paths) -> str:
    reason = {
        TIED: "Some particles start at one point",
        ON_A_WALL: "A particle starts on a wall",
        BELOW_FLOOR: "A gap starts far below its floor",
        DRAWN: "A start in equilibrium may have a gap far below its floor",
    }[cause]
    which = "" if paths.some == paths.total else paths.on
    return f"{reason}{which}, so {scheme} takes its first step by semi-implicit."


def _step_rounded(asked: float, grid: Grid) -> str:
    steps = counted(grid.steps, "step")
    span = f"T − t0 = {grid.duration:g}" if grid.t0 else f"T = {grid.T:g}"
    refines = asked / 2 < grid.duration / (2 * grid.steps - 1)  # it rounds to twice the steps
    halving = "" if refines else "Halving this dt gives another noise. "
    return (
        f"dt = {asked:.9g} does not divide {span}, so the run takes {steps} of {grid.dt:.9g} and "
        f"ends exactly at T. {halving}Δ = {grid.duration:.15g}/{2 * grid.steps} refines this run "
        "on the same noise."
    )


def _of_the_steps(share: float, paths: int) -> str:
    return f"{'up to ' if paths > 1 else ''}{share:.0%} of the steps"


_OF_A_RUN: dict[str, str | Callable[..., str]] = {
    "far-off": _far_off,
    "paths-off": _paths_off,
    "briefly-off": _briefly_off,
    "missed-jump": lambda scheme, until, error, t: (
        f"{_so_far(until)}{scheme} is off by {_share(error)}: the drift or σ changes abruptly at "
        f"t = {t:.6g}, between two steps, and the run misses that. From then on, distrust single "
        "paths and histograms alike."
    ),
    "gaps-off": _gaps_off,
    "gaps-unresolved": _gaps_unresolved,
    "stop-unresolved": _stop_unresolved,
    "stop-late": lambda dt: (
        "stop is tested only at the steps, so paths stop too late or too seldom: as if the level "
        f"were further away by {0.58 * math.sqrt(dt):.2g} times the noise of what is tested. The "
        "error estimate does not count that."
    ),
    "earlier-warning": "This run goes on from one that had a warning, so its start may be far off. "
    "Its own error estimate covers only its own steps.",
    "touches-unknown": _touches_unknown,
    "touches-need-implicit": "There is no touch probability: it needs an implicit scheme, such as "
    "neighbour-implicit, since {scheme} does not follow a gap as it closes.",
    "touches-too-high": "A gap starts so small that one step can close it, so the touch "
    "probability may be too high, by up to about 0.08. A step under {dt:.2g} avoids that.",
    "step-chosen": "For a tolerance of {tolerance:g}, {scheme} takes {grid.steps:,} steps of "
    "{grid.dt:.6g}.",
    "infinite-error": lambda scheme, until: (
        f"{_so_far(until)}{scheme} has an infinite error, because it diverged."
    ),
    "reference-lost": lambda scheme, until, step_ratio: (
        f"{_so_far(until)}{scheme} may be far off. We cannot tell: its check "
        f"({_reference(step_ratio)}) broke down."
    ),
    "no-spread": "We cannot tell the error as a share of the particles' spread, because that is 0.",
    "singular-end": _singular_end,
    "pole": _pole,
    "unstable-step": lambda dt, stable_dt, paths: (
        f"The step Δ = {dt:.6g} is unstable for this drift{paths.on}: the pull is so steep that "
        f"each step overshoots. Δ = {stable_dt:.6g} is stable where that began"
        f"{', on at least half of them' if paths.some > 1 else ''}."
    ),
    "diverged": _diverged,
    "diverged-earlier": "{scheme} had diverged before this run, on {paths}.",
    "default-overridden": lambda field, name, is_time: (
        f"The parameter “{name}” of {field} gets the {'time' if is_time else 'positions'}, and not "
        f"its default. If that is meant, name it {'t' if is_time else 'x'}. If not, write the "
        f"function as f(x, t, {name}=…)."
    ),
    "positions-ignored": "{field} ignores the positions, which are its first argument, and changes "
    "with the time, its second. If it takes them the other way round, name its parameters (t, x). "
    "If not, name them (x, t).",
    "increments-unscaled": lambda size, dt: (
        f"dW has a root mean square of {size:.3g}, but Brownian increments at this step have √Δ = "
        f"{math.sqrt(dt):.3g}. Multiply standard normals by √Δ, and leave the noise's size to σ."
    ),
    "step-rounded": _step_rounded,
    "unordered-starts": "{paths} start out of order, where the true particles never are. We cannot "
    "tell their error, and it is not in the estimate.",
    "implicit-start": _implicit_start,
    "no-repulsion": "With γ = 0 all schemes take the same steps. The crossings are real.",
    "wall-bias": "A wall has no strength here (k = 0), so {scheme} stops a particle on it, where "
    "the true one is reflected. That biases the nearest particle towards the wall, by an amount of "
    "the order of √Δ.",
    "tamed": lambda scheme, share, paths: (
        f"{scheme}: Taming cut the drift by more than half on {_of_the_steps(share, paths)}, so "
        "the paths move too slowly there, and may stay finite where the true solution explodes. "
        "Try a smaller step."
    ),
    "fell-back": lambda scheme, share, paths: (
        f"{scheme}: The particles were too close for an explicit step of the distant pairs on "
        f"{_of_the_steps(share, paths)}, so those were taken by semi-implicit, which is slower."
    ),
    "unchecked-crossings": "{scheme} crossed on {paths}, and none of those was checked, so their "
    "error is not in the estimate.",
    "can-collide": "{verdict.collisions}",
    "assumptions-fail": "{verdict.assumptions}",
}

_OF_A_STUDY: dict[str, str | Callable[..., str]] = {
    "steps-moved": lambda dts: (
        "To share one Brownian path, the steps were moved to nested grids: "
        f"{', '.join(f'{dt:.6g}' for dt in dts)}."
    ),
    "reference-diverged": "The reference diverged on {paths}, so no error can be measured. The "
    "true solution may explode: try a smaller T.",
    "scheme-diverged": "{scheme} diverged at {some} of {steps} steps, on up to {paths}. Its error "
    "there is infinite, so it has no slope.",
    "no-slope": "{scheme} has no slope: {reason}.",
    "finite-for-two": "To see the flat error of {scheme}, use d = 2, where it stays finite.",
    "unstable-steps": "At {some} of {steps} steps, down to Δ = {dt:.6g}, {scheme} is unstable for "
    "this drift. No slope is fitted there.",
    "dominated": lambda scheme, some, steps: (
        f"A few paths dominate the error of {scheme} at "
        f"{'all or nearly all' if some == steps > 2 else f'{some} of {steps}'} steps. There the "
        "intervals do not hold, and no slope is fitted. More paths may settle it."
    ),
    "near-reference": "At {some} of {steps} steps, the error of {scheme} is within {factor} times "
    "the reference's own (about {error:.2g}).",
    "few-paths": "With fewer than {needed:,} paths, the intervals may be too narrow.",
}


def _which(quantity: str, times: Sequence[float], of_times: int) -> str:
    """An estimate, at some of its times."""
    when = f" at {len(times):,} times from t = {min(times):.6g} to {max(times):.6g}"
    when = f" at t = {times[0]:.6g}" if len(times) == 1 else when
    return f"{quoted(quantity)}{when if len(times) < of_times else ''}"


def _no_value(paths: Paths, is_lost: bool, **which: Any) -> str:
    cause = "diverged" if is_lost else "give it no finite value"
    count = f"up to {paths}" if len(which["times"]) > 1 else paths
    return (
        f"We cannot give the mean of {_which(**which)}, because {count} {cause}. To leave them out "
        "would bias it."
    )


def _gaps_unseen(ratio: float, is_sure: bool, **which: Any) -> str:
    need = "depends on them" if is_sure else "is a function, which may depend on them"
    return (
        f"This step does not resolve the gaps (γΔ/gap² is {ratio:.2g} where they are smallest), "
        f"and {_which(**which)} {need}. So its step error may be more than we can see."
    )


def _shift_unseen(shift: float, is_sure: bool, **which: Any) -> str:
    what = "makes a comparison" if is_sure else "is a function, which may make a comparison"
    return (
        f"This step shifts the particles by {shift:.2g} times their scatter from path to path, and "
        f"{_which(**which)} {what}. That can come out alike at a finer step, and still be wrong."
    )


_OF_A_MEASUREMENT: dict[str, str | Callable[..., str]] = {
    "no-value": _no_value,
    "gaps-unseen": _gaps_unseen,
    "shift-unseen": _shift_unseen,
    "rerun-lost": lambda **which: (
        f"We cannot tell the step error of {_which(**which)}: at a finer step, some paths diverged "
        "or gave it no finite value."
    ),
    "one-value": lambda paths, **which: (
        f"{_which(**which)} has the same value on all {paths:,} paths, so we cannot tell what a "
        "rarer path would add to its mean."
    ),
    "heavy-tail": lambda some, **which: (
        f"The {some:,} most extreme paths make most of the variance of {_which(**which)}, so "
        "its interval may be too narrow. More paths may settle it, unless its variance is infinite."
    ),
    "times-moved": "A time falls between two steps of {dt:.6g}, so the nearest step was measured: "
    "t = {used:.9g} for {asked:.9g}. Choose a step that divides the times.",
    "singular-time": "The drift is singular at t = {T:.6g}, or nearly so. There the bias falls "
    "slowly with Δ, if at all, and the step error is no bound. Measure at an earlier time.",
    "unseen-jump": "The drift or σ changes quickly near t = {t:.6g}, and the finer step misses "
    "much of what this one does. From then on, the step error is no bound.",
    "paths-chosen": "For a half-width of {tolerance:g}, {scheme} took {paths:,} paths, with "
    "{grid.steps:,} steps of {grid.dt:.6g}.",
}
WORDS = _OF_A_RUN | _OF_A_STUDY | _OF_A_MEASUREMENT
# What a warning concerns, where that is less than the spread and all that follows from it.
CONCERNS = {
    **dict.fromkeys(("paths-off", "briefly-off"), "paths"),
    **dict.fromkeys(("gaps-off", "gaps-unresolved", "stop-unresolved"), "gaps"),
}


def worded(code: str, data: Mapping[str, Any], remedy: Remedy) -> str:
    words = WORDS[code]
    text = words.format(**data) if isinstance(words, str) else words(**data)
    ways = [remedy.scheme] if remedy.scheme else []
    if remedy.grid:
        ways.append(f"a step {2**remedy.halvings:,} times smaller, Δ = {remedy.grid.dt:.6g}")
    if remedy.is_out_of_reach:
        return f"{text} A step that would do is too small to wait for: change the model, or T."
    return f"{text} Try {', or '.join(ways)}{remedy.purpose}." if ways else text
