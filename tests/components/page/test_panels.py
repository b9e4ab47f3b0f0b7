import math

from components.page.panels.notices import estimate
from components.page.panels.polling import settings_row
from components.page.panels.table import JOBS


def test_an_estimate_in_words():
    errors = [0, 0.00123, 0.0449, 0.86, 2.34, 9.99, math.inf, math.nan]
    words = ["< 0.01%", "0.12%", "4.5%", "86%", "230%", "≥ 1,000%", "cannot tell", "cannot tell"]
    assert list(map(estimate, errors)) == words


def test_a_job_that_has_not_started_does_not_look_busy():
    """A bar without a value moves to and fro, as it did for good under a refused link."""
    for job in JOBS.values():
        assert settings_row(job, [])[f"{job.name}-progress"].value == "0"
