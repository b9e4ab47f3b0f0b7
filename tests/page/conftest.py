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


@pytest.fixture(scope="package")
def warm_tab(server, browser):
    """A tab that has compiled the page's scripts before opens it in about half the time."""
    return Dashboard(browser, server.url)


@pytest.fixture
def visit(server, browser, warm_tab):
    """Opens pages. Whatever the test does, none may throw or ask another origin for anything.

    A test's first page opens in the warm tab. Any other, and one with its own `url`, `before` or
    `color_scheme`, gets a browser profile that has never seen the page.
    """
    opened = []

    def open_page(query="", url=server.url, before=None, **options):
        if opened or before or url != server.url or "color_scheme" in options:
            opened.append(Dashboard(browser, url, **options))
        else:
            opened.append(warm_tab.emulate(**options))
        if before:
            before(opened[-1].page)
        return opened[-1].open(query)

    yield open_page
    faults = []
    for dashboard in opened:
        dashboard.page.unroute_all(behavior="ignoreErrors")
        faults += dashboard.faults
        if dashboard is warm_tab:
            dashboard.reset()
        else:
            dashboard.page.context.close()
    assert faults == []
