"""The tabs and their panels. The layout, a link's keys and the browser's code follow from it."""

from . import collisions, convergence, distribution, lesson_card, min_gap, playback, trajectories
from .declaration import Tab
from .notices import notices

LIVE = Tab(
    "live",
    "Live run",
    [[trajectories.PANEL, min_gap.PANEL], [convergence.SUMMARY, collisions.PANEL]],
    "columns",
    above=[lesson_card.welcome(), playback.layout(), notices("accuracy", "run-notes")],
)
TABS = {tab.name: tab for tab in (LIVE, convergence.LAB, distribution.TAB)}

PANELS = {panel.name: panel for tab in TABS.values() for panel in tab.panels}
JOBS = {panel.job.name: panel.job for panel in PANELS.values() if panel.job}
SETTINGS = [each.key for job in JOBS.values() for each in (*job.settings, *job.display_settings)]


def for_browser() -> dict[str, object]:
    """`Table` in assets/types.d.ts."""
    panels = [
        {
            "name": panel.name,
            "tab": tab.name,
            "job": panel.job and panel.job.name,
            "onProjector": panel.on_projector or tab.arrangement != "columns",
        }
        for tab in TABS.values()
        for panel in tab.panels
    ]
    jobs = [
        {
            "name": job.name,
            "csvName": job.csv_name,
            "settings": [each.key for each in job.settings],
            "displaySettings": [each.key for each in job.display_settings],
            "viewKeys": job.view_keys,
            "ignoredFields": job.ignored_fields,
        }
        for job in JOBS.values()
    ]
    return {"panels": panels, "jobs": jobs}
