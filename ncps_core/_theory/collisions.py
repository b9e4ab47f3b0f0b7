"""Whether the true particles collide.

A drift that is bounded on bounded ranges, with jumps or without, cannot change the answer: by
Girsanov's theorem where there is noise, and because γ/gap outgrows it where there is none.
"""

import numpy as np

from .._kernels.runtime.jit import Floats
from .._model.coefficients import Coefficients
from ..families._family import dynamics_of
from .drift_findings import DriftFindings
from .meetings import bridge_time, sink_time

# σ = √2 with γ = 1 is the borderline β = 1, whatever rounding makes of σ².
SLACK = 1 + 1e-12
_LARGEST_RANK_TEST = 200

Answer = tuple[bool | None, str]


def compared(one: float, other: float, least: int = 4) -> tuple[str, str]:
    """Both as text, with enough digits to differ, unless they do so only by rounding."""
    differ = max(one, other) > SLACK * min(one, other)
    texts = ((f"{one:.{n}g}", f"{other:.{n}g}") for n in range(least, 18))
    return next(pair for pair in texts if pair[0] != pair[1] or not differ)


def variances(sigma: float | Floats, d: int) -> tuple[Floats, Floats]:
    """The variance rate of each particle's noise, and of each gap's."""
    if np.ndim(sigma) == 2:
        return np.sum(np.square(sigma), axis=1), np.sum(np.diff(sigma, axis=0) ** 2, axis=1)
    rows = np.zeros(d) + np.square(sigma)
    return rows, rows[1:] + rows[:-1]


def collisions(
    model: Coefficients,
    beta: float | None,
    drift: DriftFindings | None,
    T: float,
    collide: str = "collide",
) -> Answer:
    """Of the pairs alone. `collide` is the verb for that."""
    sigma = model.sigma
    if not isinstance(sigma, float | np.ndarray):
        text = "We cannot tell whether the true particles collide: σ is not constant."
        if model.is_free:
            text += " With γ = 0 nothing keeps them apart, so no crossing is a scheme's fault."
        return None, text
    gap_variance = variances(sigma, model.d)[1]
    if model.family.is_ring:
        ends = sigma[[0, -1]] if isinstance(sigma, np.ndarray) else sigma
        gap_variance = np.append(gap_variance, variances(ends, 2)[1])
    if model.is_free:
        return _without_repulsion(gap_variance, drift)
    if drift and not drift.has_values and dynamics_of(model.family).is_the_papers:
        if time := bridge_time(model, T):
            return True, (
                f"The true particles all meet at t = {time:.6g}, where the drift's pull has no "
                "bound. The model ends there."
            )
        if time := sink_time(model):
            return True, f"The true particles meet at t = {time:.6g}, at the drift's pole."
    closes, who, reason = _without_drift(model, beta, gap_variance)
    if closes and drift and drift.bounded_at_start:
        return True, f"The true particles {who}can collide, because {reason}."
    if closes is False and drift and drift.no_escape:
        after = " after their tied start" if model.has_tie else ""
        until = f" up to t = {T:.15g}" if drift.timed else ""
        return False, f"The true particles never {collide}{after}{until}, because {reason}."
    if closes is None:
        return None, f"We cannot tell whether the true particles {collide}: {reason}."
    alone = f"Without it they {'can' if closes else 'stay apart'}, because {reason}."
    return None, f"We cannot tell whether the true particles {collide}: {_doubt(drift)}. {alone}"


def _without_repulsion(gap_variance: Floats, drift: DriftFindings | None) -> Answer:
    if gap_variance.any() and drift and drift.bounded_at_start:
        return True, (
            "With γ = 0 nothing repels, so the true particles can cross. No scheme is to blame for "
            "that."
        )
    return None, (
        "With γ = 0 nothing repels, so a crossing may be real. We cannot tell whether this drift "
        "and noise bring the true particles together."
    )


def _doubt(drift: DriftFindings | None) -> str:
    if drift is None:
        return "we cannot check a drift that is a Python function"
    if drift.has_values:
        return "the drift may carry them to infinity in a finite time"
    flaw = drift.regularity.flaw
    if flaw and flaw.kind in ("pole", "hole"):
        trouble = "a pole" if flaw.kind == "pole" else "no value"
        return f"the drift has {trouble} {drift.place(flaw.x, flaw.t)}"
    return "we could not prove that the drift has a finite value everywhere"


def _without_drift(
    model: Coefficients, beta: float | None, gap_variance: Floats
) -> tuple[bool | None, str, str]:
    """Whether a gap can close, whose it is, and the reason."""
    gamma = model.strengths[1 : 1 + gap_variance.size]
    ratio = gap_variance / (4 * gamma)
    i = int(np.argmax(ratio))
    closes = bool(ratio[i] > SLACK)
    if not gap_variance.any():
        return False, "", "no noise acts on the gaps"
    if beta is not None:
        shown = compared(beta, 1)[0] if closes else f"{beta:.4g}"
        return closes, "", f"β = {shown} is {'below' if closes else 'at least'} 1"
    if closes:
        noise = "c² = {}, above 4γ = {}".format(*compared(gap_variance[i], 4 * gamma[i]))
        if _closes_alone(model, i):
            return True, f"{i + 1} and {(i + 1) % model.d + 1} ", f"their gap's noise has {noise}"
        return None, "", f"gap {i + 1} has {noise}, but its noise may close other gaps first"
    if model.d == 2:
        return False, "", "the gap's noise has c² ≤ 4γ"
    passes = "all neighbours pass the test c² ≤ 4γ"
    return None, "", f"{passes}, but with unequal γ or unequal or correlated noise that is no proof"


def _closes_alone(model: Coefficients, i: int) -> bool:
    """Whether the noise can close gap i while the others stay open, as the test of pairs needs."""
    if np.ndim(np.asarray(model.sigma)) < 2:
        return True
    sigma, count = np.asarray(model.sigma), model.d - 1 + model.family.is_ring
    noise, gaps = np.diff(sigma, axis=0, append=sigma[:1])[:count], model.gaps(model.x0)[1:][:count]
    shares = np.delete(noise @ noise[i] / (noise[i] @ noise[i]), i)
    if np.all((shares <= 0) | (np.delete(gaps, i) > shares * gaps[i] * SLACK) & (gaps[i] > 0)):
        return True
    return model.d <= _LARGEST_RANK_TEST and bool(np.linalg.matrix_rank(noise) == model.d - 1)
