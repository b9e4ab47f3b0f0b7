"""What theory says about a model, before any scheme runs."""

import math
from dataclasses import dataclass

import numpy as np

from .._errors import positive_number
from .._formula.tree import Node
from .._kernels.runtime.jit import Floats
from .._model.cache import cached_by_model
from .._model.coefficients import Coefficients, sigma_values
from .._model.system import ParticleSystem, coefficients
from ..families._family import dynamics_of
from .collisions import SLACK, Answer, collisions, compared, variances
from .drift_findings import DriftFindings, drift_findings
from .walls import with_walls


@dataclass(frozen=True)
class Verdict:
    """What theory says of a model, as `verdict` returns it. Each flag has a sentence with reasons.

    In the first two flags, True and False are proved, and None means that we cannot tell. Whether a
    scheme kept the particles in order is another question, which `Run.crossed` answers. "The paper"
    is Stamatiou's, which proposes the semi-discrete scheme; see docs/model.md.

    Attributes:
        can_collide: whether the true particles can collide after time 0, with each other or
            with a wall.
        collisions: the sentence on that.
        assumptions_hold: whether the paper's assumptions on γ, σ and the drift hold.
        assumptions: the sentence on that.
        theorem_applies: whether the conditions of its convergence theorem are proved to hold.
        theorem: the sentence on that.

    Example:
        >>> from ncps_core import ParticleSystem, verdict
        >>> found = verdict(ParticleSystem([0, 1]))
        >>> found.can_collide, found.assumptions_hold, found.theorem_applies
        (False, True, True)
    """

    can_collide: bool | None
    collisions: str
    assumptions_hold: bool | None
    assumptions: str
    theorem_applies: bool
    theorem: str

    @property
    def notes(self) -> tuple[str, ...]:
        """The sentences that should go with every run of this model."""
        collisions = [self.collisions] if self.can_collide else []
        return (*collisions, *([self.assumptions] if self.assumptions_hold is False else []))


_NOT_COVERED = "Its convergence theorem does not cover this model"
_MAYBE_COVERED = "We cannot tell whether its convergence theorem covers this model"


def verdict(system: ParticleSystem, T: float = 1.0) -> Verdict:
    """Say whether the true particles can collide, and whether the paper's theory covers the model.

    Nothing is simulated. In Dyson's family with one γ, one σ and no drift, the particles can
    collide only if β = 2γ/σ² is below 1. In general a small gap, with the repulsion γ and the noise
    c, is a Bessel process of dimension 1 + 4γ/c², which can reach 0 if that is below 2.
    docs/model.md has the rest.

    Args:
        system: the model. Little can be proved of a drift or a σ that is a Python function.
        T: a drift that depends on time is judged from 0 to `T`.

    Returns:
        A `Verdict`, with a flag and a sentence for each question.

    Example:
        >>> from ncps_core import ParticleSystem, verdict
        >>> verdict(ParticleSystem([-1, 0, 1], gamma=0.5)).can_collide  # β = 1
        False
        >>> verdict(ParticleSystem([-1, 0, 1], gamma=0.25)).can_collide  # β = 1/2
        True
    """
    model = coefficients(system)
    is_extreme = isinstance(T, int | float) and T in (0, math.inf)
    T = min(float(T), 1e300) if is_extreme else positive_number("T", T)
    return _judge(model, system.beta, T)


@cached_by_model
def _judge(model: Coefficients, beta: float | None, T: float) -> Verdict:
    if model.is_free or not dynamics_of(model.family).is_the_papers:
        return _beyond_the_paper(model, beta, T)
    if not isinstance(model.sigma, float | np.ndarray):
        return _with_varying_noise(model, T)
    drift = drift_findings(model, T)
    row_variance, gap_variance = variances(model.sigma, model.d)
    gamma = np.asarray(model.gamma)
    pairs = gamma[~np.eye(model.d, dtype=bool)] if gamma.ndim else gamma
    tied = model.has_tie
    hold, assumptions = _assumptions(row_variance.max(), pairs.min(), drift, tied)
    return Verdict(
        *collisions(model, beta, drift, T),
        hold,
        assumptions,
        *_theorem((model.d - 1) * pairs.max(), gap_variance, tied, hold, drift),
    )


def _beyond_the_paper(model: Coefficients, beta: float | None, T: float) -> Verdict:
    drift = drift_findings(model, T, model.family.domain)
    answer = with_walls(model, beta, drift, T)
    if dynamics_of(model.family).is_the_papers:
        failure = "The paper's assumptions fail: it needs γ above 0."
        return Verdict(*answer, False, failure, False, f"{_NOT_COVERED}.")
    other = f"The paper's assumptions do not apply: it treats dyson, and not {model.family.name}."
    return Verdict(*answer, None, other, False, f"{_NOT_COVERED}.")


def _with_varying_noise(model: Coefficients, T: float) -> Verdict:
    is_seen_to_vary, cause = False, "σ is a Python function"
    if isinstance(sigma := model.sigma, Node):
        cause = f"the formula of σ holds {' and '.join(v for v in 'xt' if v in sigma.variables)}"
        start = sigma_values(sigma, model.x0, 0.0)
        trials = zip((-100, -1.7, -0.01, 0.01, 1.3, 100), np.linspace(0.13, 1, 6) * T, strict=True)
        is_seen_to_vary = not all(
            np.allclose(sigma_values(sigma, model.x0 + shift, t), start, rtol=1e-6, atol=1e-9)
            for shift, t in trials
        )
    unknown = f"We cannot tell whether the true particles collide: {cause}."
    if not is_seen_to_vary:
        doubt = f"The paper's assumptions may not hold: it has constant σ, and {cause}."
        return Verdict(None, unknown, None, doubt, False, f"{_MAYBE_COVERED}.")
    failure = "The paper's assumptions fail: it has constant σ, and leaves this case open."
    return Verdict(None, unknown, False, failure, False, f"{_NOT_COVERED}.")


def _assumptions(noise: float, gamma: float, drift: DriftFindings | None, tied: bool) -> Answer:
    failures, doubts = _drift_objections(drift)
    if noise > 2 * gamma * SLACK:
        largest, smallest = compared(noise, 2 * gamma)
        figures = f"a particle's noise has σ² = {largest}, and the smallest 2γ is {smallest}"
        failures.insert(0, f"σ² ≤ 2γ fails ({figures})")
    if failures:
        return False, f"The paper's assumptions fail: {'; '.join(failures)}."
    if doubts:
        return None, f"The paper's assumptions may not hold: {'; '.join(doubts)}."
    return True, f"The paper's assumptions hold{', apart from the tied start' if tied else ''}."


def _drift_objections(drift: DriftFindings | None) -> tuple[list[str], list[str]]:
    """The assumptions on b that fail, and those that we cannot confirm."""
    if drift is None:
        return [], ["we cannot check a drift that is a Python function"]
    failures, doubts = [], ["the paper's drift does not depend on time"] if drift.timed else []
    if drift.inversion:
        i, x, t = drift.inversion
        failures.append(
            f"the drift of particle {i} is above that of particle {i + 1} {drift.place(x, t)}"
        )
    elif not drift.ordered:
        doubts.append("we could not prove that each particle's drift is at most the next one's")
    if drift.regularity.holds is False and (flaw := drift.regularity.flaw):
        failures.append(_irregular(flaw.kind, drift.place(flaw.x, flaw.t)))
    elif not drift.regularity.holds:
        doubts.append("we could not prove that the drift is Lipschitz or non-increasing")
    return failures, doubts


def _irregular(kind: str, place: str) -> str:
    if kind == "hole":
        return f"the drift has no value {place}"
    reason = {
        "pole": f"it has a pole {place}",
        "jump up": f"it jumps up {place}",
        "jump down": f"it jumps {place}, and it rises elsewhere",
        "steep": f"its slope has no bound {place}, and it rises somewhere",
    }[kind]
    return f"the drift is neither Lipschitz nor non-increasing ({reason})"


def _theorem(
    needed: float, gap_variance: Floats, tied: bool, hold: bool | None, drift: DriftFindings | None
) -> tuple[bool, str]:
    lipschitz = drift.regularity.lipschitz if drift else None
    if gap_variance.min() * SLACK < needed:
        bound, least = compared(needed, gap_variance.min())
        lack = f"each gap's noise c² ≥ (d − 1)γ = {bound}, and here c² = {least}"
    elif tied:
        lack = "a start without ties"
    elif hold is False:
        lack = "those assumptions"
    elif lipschitz is False:
        lack = "a Lipschitz drift"
    elif hold and lipschitz:
        return (
            True,
            "Its theorem's conditions hold too, but the theorem is about the printed scheme.",
        )
    else:
        return False, f"{_MAYBE_COVERED}: it needs those assumptions, with a Lipschitz drift."
    return False, f"{_NOT_COVERED}: it needs {lack}."
