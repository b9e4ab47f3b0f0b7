"""A scheme as it runs on one model, or the reason why it cannot."""

from dataclasses import replace

from .._errors import InputError
from .._model.coefficients import Coefficients
from .._model.system import ParticleSystem, coefficients
from ..families._family import Family, dynamics_of
from . import SCHEMES
from ._lookup import find_scheme
from ._scheme import Method, Scheme, method_of

_EULER = SCHEMES["euler"]


def fitted_scheme(system: ParticleSystem, name: str) -> Scheme:
    """The scheme `name`, with the formula, description and guarantees that hold for `system`.

    Example:
        >>> from ncps_core import ParticleSystem
        >>> from ncps_core.frontend import fitted_scheme
        >>> fitted_scheme(ParticleSystem([0, 1], gamma=0), "semi-discrete").keeps_order
        False
    """
    return fitted(find_scheme(name), coefficients(system))


def _suits(scheme: Scheme, family: Family) -> bool:
    return dynamics_of(family).is_the_papers or not method_of(scheme).is_for_the_line


def schemes_of(family: Family) -> list[str]:
    """The names of the schemes that run in `family`.

    Example:
        >>> from ncps_core import families
        >>> from ncps_core.frontend import schemes_of
        >>> "semi-discrete-printed" in schemes_of(families.Circle())
        False
    """
    return [name for name, scheme in SCHEMES.items() if _suits(scheme, family)]


def fitted(scheme: Scheme, model: Coefficients, field: str = "scheme") -> Scheme:
    method, family, dynamics = method_of(scheme), model.family, dynamics_of(model.family)
    if method.users_step:
        return scheme
    if not _suits(scheme, family):
        raise InputError(
            field,
            f"{scheme.name} is defined only for the dyson family, and not for {family.name}. "
            f"Choose one of {', '.join(schemes_of(family))}.",
        )
    if model.is_free:
        return replace(
            scheme,
            formula=r"x' = x + \Delta\, b(x) + n",
            source=_EULER.source,
            changes="With γ = 0 nothing repels, so every scheme takes Euler's step.",
            keeps_order=False,
            _method=Method(method_of(_EULER).step, is_implicit=True, least_order=0.5),
        )
    if method.slows_where_weak and isinstance(model.sigma, float) and model.sigma**2:
        has_adjacent_gaps = (
            model.d > 2 or not dynamics.is_the_papers
        )  # a lone gap has no adjacent one
        ratios = 2 * model.strengths[model.strengths > 0] / model.sigma**2
        if has_adjacent_gaps and ratios.min() < 1:
            method = replace(method, least_order=method.least_order * float(ratios.min()))
            scheme = replace(scheme, _method=method)
    if method.elsewhere and not dynamics.is_the_papers:
        formula, changes = method.elsewhere
        keeps_floor = not (family.is_ring or dynamics.chart)
        method = replace(method, has_floor=method.has_floor and keeps_floor)
        scheme = replace(scheme, formula=formula, changes=changes, _method=method)
    if dynamics.chart:
        coordinate = (
            f"The step acts on y, where the position is {dynamics.chart.words} and the noise is "
            "additive: read x in the formula as y, and b as b/(dx/dy)."
        )
        scheme = replace(scheme, changes=f"{scheme.changes} {coordinate}")
    return scheme


def check_milstein(model: Coefficients, milstein: bool) -> None:
    if milstein and model.has_milstein_term is None:
        raise InputError(
            "milstein",
            "The Milstein term needs a diagonal σ, given as a formula without j. Turn it off.",
        )
