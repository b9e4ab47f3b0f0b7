"""The tabs and their panels. The layout, a link's keys and the browser's code follow from it."""

from . import (
    collisions,
    convergence,
    distribution,
    lesson_card,
    measure,
    min_gap,
    playback,
    trajectories,
)
from .declaration import Tab
from .notices import notices

LIVE = Tab(
    "live",
    "Live run",
    [[trajectories.PANEL, min_gap.PANEL], [convergence.SUMMARY, collisions.PANEL]],
    "columns",
    above=[lesson_card.welcome(), playback.layout(), notices("accuracy", "run-notes")],
)
TABS = {tab.name: tab for tab in (LIVE, convergence.LAB, distribution.TAB, measure.TAB)}

PANELS = {panel.name: panel for tab in TABS.values() for panel in tab.panels}
JOBS = {panel.job.name: panel.job for panel in PANELS.values() if panel.job}
SETTINGS = {
    each.key: each for job in JOBS.values() for each in (*job.settings, *job.display_settings)
}


def link_versions() -> dict[str, int]:
    """The version that a link needs for each `key` or `key=value` of this table."""
    versions = {key: each.since for key, each in SETTINGS.items()}
    for tab in TABS.values():
        versions[f"view={tab.name}"] = tab.since
        for panel in tab.panels:
            for key in ("hide", "panels", "full"):
                versions[f"{key}={panel.name}"] = max(tab.since, panel.since)
    return versions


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
