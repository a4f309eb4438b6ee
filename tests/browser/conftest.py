import pytest

from tests.browser.driving import chromium, watched_page


@pytest.fixture(scope="package")
def browser():
    """Not for the session: Playwright keeps an event loop running, which other tests' loops would clash with."""
    with chromium() as launched:
        yield launched


@pytest.fixture
def page(browser, stack):
    with watched_page(browser, stack) as opened:
        yield opened
