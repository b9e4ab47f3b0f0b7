"""The course. tests/components/lessons checks each lesson's claims against its numbers."""

from . import dyson, families, measuring, numerics

TRACKS = {
    "Dyson's motion": dyson.LESSONS,
    "Bridges and other families": families.LESSONS,
    "The numerics": numerics.LESSONS,
    "Measuring": measuring.LESSONS,
}
# Links name these keys, so none can be removed.
LESSONS = {name: lesson for track in TRACKS.values() for name, lesson in track.items()}
