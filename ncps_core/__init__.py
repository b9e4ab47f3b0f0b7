"""Non-colliding particle systems: Dyson Brownian motion and its generalisations.

The public names are those in `__all__` here, in `exact`, `families`, `spectra` and `frontend`.
"""

from . import exact, families, spectra
from ._diagnostics.diagnostic import AccuracyWarning, Diagnostic
from ._errors import InputError
from ._jobs.measure import measure
from ._jobs.study import convergence_study
from ._measure.results import Estimate, Measurement
from ._model.system import ParticleSystem
from ._run.noise import increments
from ._run.result import Run
from ._run.simulate import simulate
from ._scenario.scenario import Scenario
from ._scenario.stored import load_scenario
from ._study.results import Study
from ._study.scheme_result import SchemeResult, StepAdvice
from ._theory.verdict import Verdict, verdict
from .schemes import SCHEMES, Scheme

__all__ = [
    "SCHEMES",
    "AccuracyWarning",
    "Diagnostic",
    "Estimate",
    "InputError",
    "Measurement",
    "ParticleSystem",
    "Run",
    "Scenario",
    "Scheme",
    "SchemeResult",
    "StepAdvice",
    "Study",
    "Verdict",
    "convergence_study",
    "exact",
    "families",
    "increments",
    "load_scenario",
    "measure",
    "simulate",
    "spectra",
    "verdict",
]
