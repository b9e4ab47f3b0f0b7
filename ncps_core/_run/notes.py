"""The sentences that go with a run."""

import numpy as np

from .._kernels import watch
from .._kernels.jit import Ints
from .._model.system import ParticleSystem
from ..schemes import Scheme
from .grid import Grid
from .stepper import starts_implicitly

_STOP_CAUSES = {
    watch.OVERFLOWED: (
        "a position stopped being finite. Either the true solution explodes, the drift or σ has "
        "no value there, or this scheme is unstable at this step"
    ),
    watch.UNRESOLVED: (
        "a gap sank under float64's resolution, because the repulsion is far too weak for the "
        "noise or the positions have grown far too large"
    ),
}


def scheme_notes(
    system: ParticleSystem, scheme: Scheme, grid: Grid, counts: Ints, flagged: Ints, steps: int
) -> list[str]:
    """What happened in the first `steps` steps. `counts` is (6, paths), as the watch keeps it."""
    notes = []
    if scheme.name != "semi-implicit" and starts_implicitly(system, scheme, grid.dt):
        tied = np.any(np.diff(system.x0) == 0)
        cause = "Some particles start at one point" if tied else "A gap starts far below its floor"
        notes.append(f"{cause}, so {scheme.name} takes its first step by semi-implicit.")
    paths = counts.shape[1]
    for cause_code, explanation in _STOP_CAUSES.items():
        stops = counts[watch.STOP_STEP, counts[watch.STOP_CAUSE] == cause_code]
        if stops.size:
            which = "" if paths == 1 else f" on {stops.size:,} of {paths:,} paths, first"
            notes.append(
                f"{scheme.name} diverged{which} at t = {grid.times(stops.min()):.6g}: "
                f"{explanation}."
            )
    if scheme._flag_note and (share := flagged.max() / max(steps, 1)) > scheme._flag_share:
        amount = f"{'up to ' if paths > 1 else ''}{share:.0%}"
        notes.append(f"{scheme.name}: {scheme._flag_note.format(share=amount)}")
    return notes
