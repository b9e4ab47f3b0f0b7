"""Which compiled pieces a run needs, and getting them ahead of it."""

import sys
from collections.abc import Callable, Iterable, Sequence

from .._kernels.block import take_step
from .._kernels.driver import advance
from .._kernels.forces import direct
from .._kernels.forces.multipole import adapter
from .._kernels.forces.multipole.summation import assist
from .._model.coefficients import Coefficients
from .._model.system import ParticleSystem, coefficients
from .._scenario.scenario import DEFAULTS, Scenario
from .._stepping.compiled import Piece, announce_once, is_loaded, is_ready, load, step_of
from .._stepping.helper_threads import helper_threads_for
from .._stepping.layout import LINE_KERNELS, force_kernels, kernel_for_size
from .._stepping.setup import Setup
from .._stepping.starts import implicit_draws, implicit_starts
from ..families import FAMILIES
from ..families._family import dynamics_of
from ..schemes import SCHEMES, Scheme
from ..schemes._fitting import fitted
from ..schemes._lookup import IMPLICIT, REFERENCE_SCHEME, find_scheme
from .compilers import COMPILERS
from .threads import thread_count

_MOST_PROCESSES = 4  # each takes some 300 MB, and the longest piece bounds the gain
_SECONDS: dict[Piece, int] = {  # roughly, to compile
    step_of(IMPLICIT): 17,
    take_step: 9,
    advance: 9,
    step_of(REFERENCE_SCHEME): 8,
    adapter.kernel: 8,
}
_USUAL_SECONDS = 3
_ALWAYS: list[Piece] = [take_step, advance, direct.kernel]


def _seconds(piece: Piece) -> int:
    return _SECONDS.get(piece, _USUAL_SECONDS)


def _processes() -> int:
    return min(thread_count(None), _MOST_PROCESSES)


def _missing(pieces: Iterable[Piece]) -> list[Piece]:
    """The longest first, so that the processes end together."""
    missing = [piece for piece in dict.fromkeys(pieces) if not is_ready(piece)]
    return sorted(missing, key=_seconds, reverse=True)


def _load_all(pieces: Sequence[Piece], announce: Callable[[str], object] | None = None) -> None:
    if missing := _missing(pieces):
        announce_once(missing, announce)
        COMPILERS.share(missing, _processes() - 1)
    for piece in pieces:
        load(piece)


def _pieces_of_run(model: Coefficients, schemes: Sequence[Scheme], dt: float) -> list[Piece]:
    """Semi-implicit is among them only if it is sure to be needed. Else a step loads it."""
    pieces = [*_ALWAYS, *force_kernels(model), *map(step_of, schemes)]
    if not is_loaded(step_of(IMPLICIT)):
        start = model.coordinate(model.x0[None])
        starts = (
            implicit_draws(model, scheme)
            if model.starts_in_equilibrium
            else implicit_starts(model, scheme, start, dt).any()
            for scheme in schemes
        )
        if len(model.wall_strengths) or any(starts):
            pieces.append(step_of(IMPLICIT))
    return pieces


def _pieces_by_name(schemes: Iterable[str], families: Iterable[str], d: int | None) -> list[Piece]:
    pieces = [*_ALWAYS, *(step_of(find_scheme(name)) for name in [*schemes, REFERENCE_SCHEME.name])]
    for name in families:
        dynamics = dynamics_of(FAMILIES[name])
        pieces.append(dynamics.kernel)
        if dynamics.sums_on_the_line:
            pieces += [kernel_for_size(d)] if d else LINE_KERNELS.values()
            if helper_threads_for(d or sys.maxsize, 2):
                pieces.append(assist)
    return pieces


def prepare(setups: Sequence[Setup], is_checked: bool) -> None:
    """Load what these setups of one model need, compiling what is missing side by side."""
    model, schemes = setups[0].model, [setup.scheme for setup in setups]
    if is_checked:
        schemes.append(fitted(REFERENCE_SCHEME, model))
    _load_all(_pieces_of_run(model, schemes, setups[0].grid.dt))


def warm_up(
    announce: Callable[[str], object],
    schemes: Iterable[str] = tuple(SCHEMES),
    families: Iterable[str] = (),
    d: int | None = None,
) -> None:
    """Compile or load the kernels of `schemes` now. `announce` gets a sentence if any is compiled.

    The default family is always among them. Any other is compiled when it is first used, and so
    are the pair sums for many particles. One named in `families` gets those for `d`, or for any d.
    Child processes share the work, on up to four cores.

    Example:
        >>> from ncps_core import frontend
        >>> sentences = []
        >>> frontend.warm_up(sentences.append, schemes=["euler"])
    """
    _load_all(_pieces_by_name(schemes, families, d), announce)


def compile_in_background() -> bool:
    """Start compiling what the default page needs, and then the rest. Returns at once.

    True if `warm_up` would have to wait. It compiles nothing in this process, which may then fork.
    """
    first = _missing(_pieces_by_name([DEFAULTS["scheme"], DEFAULTS["compare"]], (), None))
    rest = _missing(_pieces_by_name(SCHEMES, FAMILIES, None))
    COMPILERS.put_first(first, _processes())
    COMPILERS.put_last([piece for piece in rest if piece not in first], _processes())
    return bool(_missing(_pieces_by_name(SCHEMES, (), None)))


def compile_progress(scenario: Scenario) -> float | None:
    """A rough share of the compiling that `scenario` waits for, or None if it need not wait.

    What it waits for goes first in line.
    """
    model, names = coefficients(scenario.system), [*scenario.schemes, REFERENCE_SCHEME.name]
    schemes = [fitted(SCHEMES[name], model) for name in names]
    pieces = dict.fromkeys(_pieces_of_run(model, schemes, scenario.T / scenario.steps))
    if not (missing := _missing(pieces)):
        return None
    COMPILERS.put_first(missing, _processes())
    if not COMPILERS.compile_here(missing):
        return None  # the run will meet the same error, and show it
    return 1 - sum(map(_seconds, missing)) / sum(map(_seconds, pieces))


def is_warm(system: ParticleSystem) -> bool:
    """Whether this process has the force of `system` at hand. If not, it may have to compile it.

    Example:
        >>> from ncps_core import ParticleSystem, frontend, simulate
        >>> run = simulate(ParticleSystem([0, 1]), check=False)
        >>> frontend.is_warm(run.system)
        True
    """
    return all(map(is_loaded, force_kernels(coefficients(system))))
