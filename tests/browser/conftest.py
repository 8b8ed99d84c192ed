import pytest

from tests import servers
from tests.browser.tab import Tab


@pytest.fixture(scope="session")
def browser():
    with servers.chromium() as browser:
        yield browser


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """The address of a dashboard that has no case data."""
    with servers.dashboard(EPIDASH_DATA_DIR=str(tmp_path_factory.mktemp("data")), EPIDASH_ALLOW_DOWNLOAD="0") as server:
        yield server.url


@pytest.fixture
def new_tab(browser, site):
    """Opens tabs, and fails the test if any of them had a script error or called another host."""
    tabs = []

    def new_tab(url=site, **options):
        tabs.append(Tab(browser, url, **options))
        return tabs[-1]

    yield new_tab
    for tab in tabs:
        tab.context.close()
    assert [problem for tab in tabs for problem in tab.problems] == []


@pytest.fixture(scope="session")
def used_tab(browser, site):
    return Tab(browser, site)


@pytest.fixture
def tab(used_tab):
    """One tab, emptied after each test: a new one spends two seconds on compiling the same scripts again."""
    yield used_tab
    assert used_tab.empty() == []
