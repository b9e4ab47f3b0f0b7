"""What a lesson is made of. All its settings are the keys of a link."""

from dataclasses import dataclass

ACCURATE = {"scheme": "neighbour-implicit", "compare": "none"}
PATHS = {"panels": "trajectories"}
PATHS_AND_GAP = {"panels": "trajectories,min-gap"}


@dataclass(frozen=True)
class Experiment:
    button: str
    changes: dict[str, str]
    result: str
    keeps_ghost: bool = False  # the run before it stays in the picture


@dataclass(frozen=True)
class Lesson:
    title: str
    settings: dict[str, str]
    watch: str
    question: str  # the experiment answers it
    experiment: Experiment
