"""The ids of the page. A scenario field's id is its key, and assets/ uses the same strings."""

from enum import StrEnum


class Id(StrEnum):
    # What Python and the scripts tell each other.
    LINK = "link"  # the query that was opened
    OPENED = "opened"  # what that link sets beside the fields
    REREAD_FORM = "again"  # asks for the form to be read again
    RUN = "run-spec"
    PLAYING = "playing"  # the fields of the run on the screen
    OVERLAY_TRACES = "overlay-traces"
    STUDY_QUESTION = "study-question"
    STUDY_ANSWER = "study-answer"
    ENSEMBLE_QUESTION = "ensemble-question"
    ENSEMBLE_ANSWER = "ensemble-answer"

    # Controls that a link sets. Each id is the link's key.
    SPEED = "speed"
    LAYOUT = "layout"
    OVERLAYS = "overlays"
    SHOW = "show"
    SCHEMES = "schemes"
    DTS = "dts"
    PATHS = "paths"
    STUDY_SEED = "study_seed"
    TARGET_ERROR = "error"
    ENSEMBLE = "ensemble"
    LESSON = "lesson"
    TITLE = "title"
    QUESTION = "question"

    EQUATION = "equation"
    BETA = "beta"
    VERDICT = "verdict"
    THIS_SCHEME = "this-scheme"
    LESSON_CARD = "lesson-card"
    SHARE_OPTIONS = "share-options"
    STUDY_NOTES = "study-notes"
    STUDY_TABLE = "study-table"
    STUDY_ADVICE = "study-advice"

    TRAJECTORIES = "trajectories"
    MIN_GAP = "min-gap"
    COLLISIONS = "collisions"
    CONVERGENCE = "convergence"
    RUN_STATUS = "run-status"


def message_of(field: str) -> str:
    return f"{field}-message"
