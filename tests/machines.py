"""Other machines' conditions, as Python that runs at the start of every process of a command."""

NO_FORK = """
import os
def fork():
    raise OSError("This system cannot fork.")
os.fork = fork
"""
NO_TEMPORARY_FOLDER = """
import tempfile
tempfile._candidate_tempdir_list = list
"""
CLOCK_AHEAD = """
import datetime, time
true_time = time.time
time.time = lambda: true_time() + 40
class Ahead(datetime.datetime):
    now = classmethod(lambda cls, tz=None: cls.fromtimestamp(time.time(), tz))
datetime.datetime = Ahead
"""
LOST_ACKNOWLEDGEMENTS = """
import redis
def drop(*_):
    raise redis.ConnectionError("The connection dropped as a task ended.")
redis.client.Pipeline.zrem = drop
"""
WINDOWS = """
import os, sys
sys.modules.update(dict.fromkeys(["fcntl", "gunicorn"]))
del os.fork, os.sched_getaffinity
os.process_cpu_count = os.cpu_count
"""
# Celery then takes its loop for Windows. It needs fcntl on any other system, so that stays.
WINDOWS_BY_NAME = "import platform; platform.system = lambda: 'Windows'"
# The name changes last, since the libraries have to load Linux's binaries.
MACOS = f"""{NO_FORK}
import sys, components.command
from ncps_core.frontend import warm_up
warm_up(print)
sys.platform = "darwin"
"""


def pretend(folder, *conditions):
    """The variable that brings these conditions about."""
    (site := folder / "conditions").mkdir()
    (site / "sitecustomize.py").write_text("\n".join(conditions))
    return {"PYTHONPATH": str(site)}
