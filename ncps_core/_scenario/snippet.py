"""A scenario as a Python program."""

import numpy as np

from .._kernels.runtime.jit import Floats
from ..families import Dyson
from .scenario import Scenario

_LARGEST_INLINE = 2500  # entries of an array in a snippet


def _literal(value: object) -> str:
    return repr(value.tolist() if isinstance(value, np.ndarray) else value)


def _start_literal(x0: Floats | str) -> str:
    if isinstance(x0, str):
        return repr(x0)
    if np.array_equal(x0, np.linspace(x0[0], x0[-1], x0.size)):
        return f"np.linspace({float(x0[0])!r}, {float(x0[-1])!r}, {x0.size})"
    return _literal(x0)


def python_snippet(scenario: Scenario, frames: int) -> str:
    """A program that gives the same bits as `scenario`, and saves at most `frames` steps.

    User text enters only through `repr`.

    Example:
        >>> from ncps_core import Scenario, frontend
        >>> exec(frontend.python_snippet(Scenario.parse({"d": "2", "compare": "none"}), frames=11))
        >>> run.x.shape
        (1, 11, 2)
    """
    system = scenario.system
    if max(getattr(part, "size", 1) for part in (system.gamma, system.sigma)) > _LARGEST_INLINE:
        setup = (
            "from ncps_core import load_scenario, simulate\n\n"
            "# The matrices are too large to print: download the scenario file first.\n"
            'system = load_scenario("scenario.json").system\n'
        )
    else:
        start = _start_literal(system.x0)
        is_default = system.family == Dyson()
        family = "" if is_default else f"    family=families.{system.family!r},\n"
        size = f"    d={system.d},\n" if isinstance(system.x0, str) else ""
        numpy = "import numpy as np\n" if start.startswith("np.") else ""
        setup = (
            f"{numpy}from ncps_core import ParticleSystem, {family and 'families, '}simulate\n\n"
            f"system = ParticleSystem(\n    x0={start},\n{size}"
            f"    gamma={_literal(system.gamma)},\n"
            f"    sigma={_literal(system.sigma)},\n    drift={system.drift!r},\n{family})\n"
        )
    settings = f"T={scenario.T!r}, dt={scenario.dt!r}, seed={scenario.seed}, frames={frames}"
    settings += ", milstein=True" if scenario.milstein else ""
    return setup + "".join(
        f"{name} = simulate(system, scheme={scheme!r}, {settings})\n"
        for name, scheme in zip(("run", "second"), scenario.schemes, strict=False)
    )
