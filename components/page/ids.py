"""The ids of the page. A scenario field's id is its key, and assets/ uses the same strings."""

from enum import StrEnum


class Id(StrEnum):
    # Controls that a link sets. Each id is the link's key.
    SPEED = "speed"
    LAYOUT = "layout"
    OVERLAYS = "overlays"
    SHOW = "show"
    SCHEMES = "schemes"
    LESSON = "lesson"
    TITLE = "title"
    QUESTION = "question"

    EQUATION = "equation"
    BETA = "beta"
    VARIES = "varies"
    VERDICT = "verdict"
    THIS_SCHEME = "this-scheme"
    LESSON_CARD = "lesson-card"
    SHARE_OPTIONS = "share-options"
    TRAJECTORIES = "trajectories"
    RUN_STATUS = "run-status"


def message_of(field: str) -> str:
    return f"{field}-message"
