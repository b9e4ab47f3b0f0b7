"""What the dashboard takes from the core beside its public names. Private: it may change."""

# ruff: noqa: F401
# mypy: implicit-reexport

from ._diagnostics.diagnostic import concern_of, labelled, remedy_of
from ._diagnostics.number_words import counted, duration, error_words
from ._diagnostics.of_run import VERDICT_CODES
from ._diagnostics.of_step import ERROR_CODES
from ._errors import Ambiguous, Choice, nearest_name, positive_number, quoted, whole_number
from ._folders import cache_folder
from ._formula.doubts import remarks
from ._formula.quantity import read_quantity
from ._io.arrays import shape_words, table_text
from ._io.limits import Limits
from ._io.numbers import number_text, read_number, read_steps, read_whole_number
from ._io.readers.choice import unambiguous
from ._io.readers.files import read_file
from ._io.readers.levels import read_levels
from ._io.readers.tables import SORTED
from ._io.times import read_numbers
from ._jobs.cluster import cluster_engine, redis_client, redis_url
from ._jobs.cluster.protocol import ClusterError
from ._jobs.combined import CombinedPlan
from ._jobs.engines import Engine, Plan, fits
from ._jobs.folder_cache import FolderCache, sealed, unsealed
from ._jobs.settings import check_settings, setting
from ._measure.exact_means import exact_mean
from ._measure.plan import MeasurePlan
from ._measure.quantities import Quantity
from ._measure.results import Measurement, csv_text, measurement_of, rows_of
from ._measure.results import table_rows as estimate_rows
from ._measure.weak_error import WeakError, sampling_error, weak_error
from ._model.grid import Grid
from ._model.system import equation
from ._progress import Report, may_pause, pausing
from ._run.ensemble import EnsemblePlan, ensemble_plan
from ._run.export import WRITERS
from ._run.live import Chunk, Track, every_step, run_chunk, touches_of
from ._run.result import run_words
from ._run.warm_up import compile_in_background, compile_progress, warm_up
from ._scenario.scenario import (
    DEFAULTS,
    KEYS,
    ScenarioError,
    completed,
    defaults_for,
    overlaid,
    read_switch,
)
from ._scenario.snippet import python_snippet
from ._scenario.stored import read_link, read_scenario, write_link, write_scenario
from ._stepping.compiled import computing_seconds, with_cache_fault
from ._stepping.draws import first_start
from ._stepping.hook import watching_steps
from ._study.plan import StudyPlan
from ._study.results import PICTURES, study_words
from ._study.statistics import summarise
from ._study.words import COLUMNS, advice_words, order_words, reference_error_words, table_rows
from ._terminal import Command, exit_on_sigterm
from ._theory.touching import Touches
from .exact._arguments import laws_of, limit_doubt, noise_doubt
from .exact._computed_density import computed_density
from .exact._limits import is_computed
from .exact._matrix_motion import MatrixMotion
from .families._family import dynamics_of
from .schemes._fitting import fitted_scheme, schemes_of
from .spectra._beta import INDEPENDENT_RATIO, estimated
from .spectra._levels import Levels, ratios
from .spectra._unfolding import LEAST_LEVELS, Unfolding, unfolded
