import pytest

from ..processes import Server
from .dashboard import Dashboard, chromium


@pytest.fixture(scope="package")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("page")) as running:
        yield running
    assert "Traceback" not in running.log


@pytest.fixture(scope="package")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture
def visit(server, browser):
    """Opens pages. Whatever the test does, none may throw or ask another origin for anything."""
    opened = []

    def open_page(query="", url=server.url, before=None, **options):
        opened.append(Dashboard(browser, url, **options))
        if before:
            before(opened[-1].page)
        return opened[-1].open(query)

    yield open_page
    for dashboard in opened:
        dashboard.page.unroute_all(behavior="ignoreErrors")
        dashboard.page.context.close()
        assert dashboard.faults == []
