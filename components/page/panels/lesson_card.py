"""The strip above the panels, and the menu of lessons. assets/panels/lesson.js fills the strip."""

from dash import html

from ncps_core._dashboard import DEFAULTS, Limits, completed

from ...lessons import LESSONS, TRACKS
from ..elements import Element, button, div, element
from ..ids import Id

_NAMES = list(LESSONS)


def menu() -> list[Element]:
    return [
        entry
        for track, lessons in TRACKS.items()
        for entry in (
            html.H2(track),
            *(button(lesson.title, "openLesson", name) for name, lesson in lessons.items()),
        )
    ]


def welcome() -> Element:
    sentence: list[Element] = [
        "Each line is a particle's position over time, as noise shakes it and the others repel it",
        html.Span("; each colour is one numerical method's answer", id="welcome-schemes"),
        ".",
    ]
    tools = [
        button("Start the lessons", "openLesson", _NAMES[0], "quiet"),
        button("×", "dismissWelcome", css="quiet", aria_label="Hide this sentence"),
    ]
    return div([html.P(sentence), *tools], id="welcome", hidden=True)


def layout() -> Element:
    def text(name: str) -> Element:
        return html.Span(id=f"lesson-{name}", dir="auto")

    texts = [
        html.P([text("watch"), " ", html.B(text("question"))], id="lesson-before"),
        html.P(text("result"), id="lesson-after"),
    ]
    steps = [
        button("Back", "stepLesson", "back", id="lesson-back"),
        button("Next", "stepLesson", "next", id="lesson-next"),
    ]
    reset = button("The model was changed: reset it", "resetLesson", css="quiet", id="lesson-reset")
    close = button("×", "closeLesson", css="quiet", aria_label="Close the lesson")
    parts = [
        div([html.H2(text("title")), text("place"), reset], "lesson-head"),
        div(texts, "lesson-texts"),
        div([button(None, "tryOrUndo", css="primary", id="lesson-try"), *steps], "lesson-tools"),
        close,
        div(None, "visually-hidden", id="lesson-said", aria_live="polite"),
    ]
    return element(html.Section, parts, id=Id.LESSON_CARD, aria_label="Lesson", hidden=True)


def model_of(name: str) -> dict[str, str]:
    """The text of every field, as the lesson opens."""
    return completed(
        {key: text for key, text in LESSONS[name].settings.items() if key in DEFAULTS}, Limits()
    )


def card(name: str) -> dict[str, object]:
    lesson, n = LESSONS[name], _NAMES.index(name)
    track, names = next((track, [*names]) for track, names in TRACKS.items() if name in names)
    experiment, fields = lesson.experiment, model_of(name)
    return {
        "title": lesson.title,
        "place": f"{track}, {names.index(name) + 1} of {len(names)}",
        "watch": lesson.watch,
        "question": lesson.question,
        "button": experiment.button,
        "result": experiment.result,
        "fields": fields,
        "settings": lesson.settings,
        "changes": experiment.changes,
        "undo": {key: (fields | lesson.settings).get(key, "") for key in experiment.changes},
        "keepsGhost": experiment.keeps_ghost,
        "back": _NAMES[n - 1] if n else None,
        "next": _NAMES[n + 1] if n + 1 < len(_NAMES) else None,
    }
