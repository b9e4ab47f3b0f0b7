import functools
import inspect
import os
import shutil

import pytest
from click.testing import CliRunner, Result
from hypothesis import HealthCheck, settings

# The settings of whoever runs the tests must not reach the servers that they start.
for name in [name for name in os.environ if name.startswith("NCPS_") and name != "NCPS_CACHE_DIR"]:
    del os.environ[name]

# The tests run on every core already, so OpenBLAS's own threads would only spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# Seeded and quick. `--hypothesis-profile=thorough` searches much longer, with new seeds.
_COMMON = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", derandomize=True, max_examples=150, **_COMMON)
settings.register_profile("thorough", derandomize=False, max_examples=20_000, **_COMMON)
settings.load_profile("quick")

# Before 8.2, click's runner gives either the two streams or their mixture. The tests read both.
if "mix_stderr" in inspect.signature(CliRunner).parameters:
    CliRunner.__init__ = functools.partialmethod(CliRunner.__init__, mix_stderr=False)
    Result.output = property(lambda result: result.stderr + result.stdout)


def pytest_itemcollected(item):
    """A test is marked by the fixtures that it uses, so that none can be forgotten."""
    if "browser" in item.fixturenames:
        item.add_marker("browser")
    if "broker" in item.fixturenames:
        item.add_marker("cluster")
        if not shutil.which("redis-server") and not os.environ.get("CI"):
            item.add_marker(pytest.mark.skip("needs redis-server"))


def pytest_collection_modifyitems(items):
    """The long tests go first, so that the workers end together."""
    marks = ("browser", "cluster", "slow")
    items.sort(key=lambda item: [not item.get_closest_marker(mark) for mark in marks])


def pytest_configure():
    """Compile once, before any other process starts that would compile too."""
    from ncps_core.families import FAMILIES
    from ncps_core.frontend import warm_up

    warm_up(print, families=FAMILIES)
