"""Names that release 0.2 gave to front ends: text, chunks, batches and exports.

They keep working, and none is added. The dashboard itself uses `_dashboard`.
"""

from ._diagnostics.accuracy import Accuracy
from ._diagnostics.number_words import duration, error_words
from ._errors import nearest_name, positive_number, quoted, whole_number
from ._folders import cache_folder
from ._io.arrays import table_text
from ._io.limits import Limits
from ._io.numbers import read_number, read_steps, read_whole_number
from ._io.readers.files import read_file
from ._io.readers.reading import describe
from ._jobs.cluster import cluster_engine, redis_client, redis_url
from ._jobs.cluster.protocol import ClusterError
from ._jobs.engines import Engine, LocalEngine, Plan, fits
from ._jobs.folder_cache import FolderCache, sealed, unsealed
from ._jobs.settings import NUMBERS, check_settings, setting
from ._model.system import equation
from ._run.ensemble import EnsemblePlan, ensemble_plan
from ._run.export import WRITERS
from ._run.live import Chunk, Track, run_chunk
from ._run.result import run_words
from ._run.warm_up import is_warm, warm_up
from ._scenario.scenario import DEFAULTS, ScenarioError, completed, defaults_for, read_switch
from ._scenario.snippet import python_snippet
from ._scenario.stored import read_link, read_scenario, write_link, write_scenario
from ._stepping.hook import watching_steps
from ._study.plan import StudyPlan
from ._study.results import PICTURES, study_words
from ._study.statistics import summarise
from ._study.words import COLUMNS, advice_words, order_words, reference_error_words, table_rows
from ._terminal import Command, exit_on_sigterm
from .exact._arguments import laws_of, limit_doubt
from .exact._matrix_motion import MatrixMotion
from .families._family import dynamics_of
from .schemes._fitting import fitted_scheme, schemes_of

__all__ = [
    "COLUMNS",
    "DEFAULTS",
    "NUMBERS",
    "PICTURES",
    "WRITERS",
    "Accuracy",
    "Chunk",
    "ClusterError",
    "Command",
    "Engine",
    "EnsemblePlan",
    "FolderCache",
    "Limits",
    "LocalEngine",
    "MatrixMotion",
    "Plan",
    "ScenarioError",
    "StudyPlan",
    "Track",
    "advice_words",
    "cache_folder",
    "check_settings",
    "cluster_engine",
    "completed",
    "defaults_for",
    "describe",
    "duration",
    "dynamics_of",
    "ensemble_plan",
    "equation",
    "error_words",
    "exit_on_sigterm",
    "fits",
    "fitted_scheme",
    "is_warm",
    "laws_of",
    "limit_doubt",
    "nearest_name",
    "order_words",
    "positive_number",
    "python_snippet",
    "quoted",
    "read_file",
    "read_link",
    "read_number",
    "read_scenario",
    "read_steps",
    "read_switch",
    "read_whole_number",
    "redis_client",
    "redis_url",
    "reference_error_words",
    "run_chunk",
    "run_words",
    "schemes_of",
    "sealed",
    "setting",
    "study_words",
    "summarise",
    "table_rows",
    "table_text",
    "unsealed",
    "warm_up",
    "watching_steps",
    "whole_number",
    "write_link",
    "write_scenario",
]
