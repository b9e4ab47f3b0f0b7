import pytest
from numba.core import caching

from ncps_core._kernels.runtime import disk_cache
from ncps_core._kernels.runtime.jit import entry


@pytest.mark.parametrize("lost", [None, "cache_path", "load_overload"])
def test_internals_that_have_moved_cost_only_the_cache(tmp_path, monkeypatch, lost):
    def double(x):
        return 2 * x

    monkeypatch.setattr(disk_cache, "KERNEL_FOLDER", tmp_path)
    if lost:
        monkeypatch.setattr(caching.Cache, lost, property())
    assert entry(double)(21) == 42
    assert any(tmp_path.rglob("*.nbc")) == (lost is None)
