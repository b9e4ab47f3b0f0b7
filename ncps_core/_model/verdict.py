"""What theory says about a model, before any scheme runs."""

from dataclasses import dataclass

import numpy as np

from .._formula.tree import Node, is_lipschitz
from .._kernels.jit import Floats
from .system import ParticleSystem, coefficients

# σ = √2 with γ = 1 is the borderline β = 1, whatever rounding makes of σ².
_SLACK = 1 + 1e-12
_SIZES = np.concatenate([np.linspace(0.05, 10, 100), np.geomspace(11, 1e4, 20)])
_SAMPLE_POINTS = np.concatenate([-_SIZES[::-1], [0.0], _SIZES])


@dataclass(frozen=True)
class Verdict:
    """Two of the three questions. The third, whether a scheme kept the order, is a run's to answer.

    Each flag is None where we cannot tell.
    """

    can_collide: bool | None  # the true particles
    collisions: str
    assumptions_hold: bool | None  # the paper's
    assumptions: str
    theorem_applies: bool  # as far as its conditions on the model go
    theorem: str

    @property
    def notes(self) -> tuple[str, ...]:
        """The sentences that should go with every run of this model."""
        collisions = [self.collisions] if self.can_collide else []
        return (*collisions, *([self.assumptions] if self.assumptions_hold is False else []))


def verdict(system: ParticleSystem, T: float = 1.0) -> Verdict:
    """Judge a model. A drift that depends on time is sampled up to `T`."""
    model = coefficients(system)
    if isinstance(model.sigma, Node):
        return Verdict(
            None,
            "σ depends on position, so we cannot tell whether the true particles collide: a gap "
            "can close where σ² > 2γ.",
            False,
            "The paper's assumptions fail: it has constant σ, and leaves this case open.",
            False,
            "Its convergence theorem does not cover this model.",
        )
    row_variance, gap_variance = variances(model.sigma, system.d)
    failures, doubts = _drift_findings(system, T)
    gamma = model.gamma
    pairs = np.array([gamma]) if isinstance(gamma, float) else gamma[np.triu_indices(system.d, 1)]
    if row_variance.max() > 2 * pairs.min() * _SLACK:
        failures.insert(
            0,
            f"σ² ≤ 2γ fails (a particle's noise has σ² = {row_variance.max():.4g}, and the "
            f"smallest 2γ is {2 * pairs.min():.4g})",
        )
    hold = False if failures else None if doubts else True
    assumptions = {
        True: "The paper's assumptions hold.",
        False: f"The paper's assumptions fail: {'; '.join(failures)}.",
        None: f"The paper's assumptions may not hold: {'; '.join(doubts)}.",
    }[hold]

    needed = (system.d - 1) * pairs.max()
    if gap_variance.min() * _SLACK < needed:
        obstacle = (
            f"it needs each gap's noise c² ≥ (d − 1)γ = {needed:.4g}, and here "
            f"c² = {gap_variance.min():.4g}"
        )
    elif np.any(np.diff(system.x0) == 0):
        obstacle = "it needs a start without ties"
    else:
        obstacle = "" if hold else "it needs those assumptions"
    theorem = (
        f"Its convergence theorem does not cover this model: {obstacle}."
        if obstacle
        else "Its theorem's conditions hold too, but the theorem is about the printed scheme."
    )
    return Verdict(*_collisions(system, gap_variance), hold, assumptions, not obstacle, theorem)


def variances(sigma: float | Floats, d: int) -> tuple[Floats, Floats]:
    """The variance rate of each particle's noise, and of each gap's."""
    if np.ndim(sigma) == 2:
        return np.sum(np.square(sigma), axis=1), np.sum(np.diff(sigma, axis=0) ** 2, axis=1)
    rows = np.zeros(d) + np.square(sigma)
    return rows, rows[1:] + rows[:-1]


def _collisions(system: ParticleSystem, gap_variance: Floats) -> tuple[bool | None, str]:
    model = coefficients(system)
    ratio = gap_variance / (4 * model.neighbour_gamma)
    i = int(np.argmax(ratio))
    closes = ratio[i] > _SLACK
    if not gap_variance.any():
        return False, "The true particles never collide: no noise acts on the gaps."
    if system.beta is not None:
        beta = f"{system.beta:.4g}"
        if closes:
            beta = repr(system.beta) if beta == "1" else beta
            return True, f"The true particles can collide, because β = {beta} is below 1."
        return False, f"The true particles never collide, because β = {beta} is at least 1."
    if closes:
        return True, (
            f"The true particles {i + 1} and {i + 2} can collide: their gap's noise "
            f"c² = {gap_variance[i]:.4g} is above 4γ = {4 * model.neighbour_gamma[i]:.4g}."
        )
    if system.d == 2:
        return False, "The true particles never collide, because the gap's noise has c² ≤ 4γ."
    return None, (
        "Every pair of neighbours passes the test c² ≤ 4γ against collisions. With unequal γ or "
        "unequal or correlated noise, that is a test of pairs, not a proof."
    )


def _drift_findings(system: ParticleSystem, T: float) -> tuple[list[str], list[str]]:
    """The assumptions on b that fail, and those that we cannot confirm."""
    if callable(system.drift):
        return [], ["we cannot check a drift that is a Python function"]
    model = coefficients(system)
    if model.confinement is not None:
        return [], []
    failures, doubts = [], []
    timed = any("t" in formula.variables for formula in model.formulas)
    if timed:
        doubts.append("the paper's drift does not depend on time")
    x = np.repeat(_SAMPLE_POINTS[:, None], system.d, axis=1)
    b = np.stack([model.drift_values(x, t) for t in np.linspace(0, T, 5 if timed else 1)])
    with np.errstate(all="ignore"):
        rounding = 1e-12 * abs(b)
        inverted = b[..., :-1] - b[..., 1:] > rounding[..., 1:]
        slopes = np.diff(b, axis=1) / np.diff(x, axis=0)
        rises = (np.diff(b, axis=1) > rounding[:, 1:]).any(axis=(0, 1))
    if inverted.any():
        _, point, i = min(np.argwhere(inverted).tolist(), key=lambda at: abs(x[at[1], 0]))
        failures.append(
            f"the drift of particle {i + 1} is above that of particle {i + 2} at x = "
            f"{x[point, 0]:g}"
        )
    proved = np.array([is_lipschitz(formula) for formula in model.formulas])
    if np.isnan(b[:, abs(_SAMPLE_POINTS) <= 10]).any():
        failures.append("the drift has no value at some x")
    elif (unproved := rises & ~proved).any():
        steepness = np.nan_to_num(abs(slopes[..., unproved]), nan=np.inf, posinf=np.inf)
        middle = steepness[:, abs(_SAMPLE_POINTS[1:]) <= 10].max()
        if steepness.max() >= 30 * middle:
            failures.append("the drift is neither Lipschitz nor non-increasing")
        else:
            doubts.append("the drift rises somewhere, and we found no bound on its slope")
    return failures, doubts
