"""One server and one browser for all browser tests, and a fresh user for each."""

import os
from contextlib import ExitStack

import pytest
from playwright.sync_api import Error

from tests.browser.driver import Server, Tab, chromium


@pytest.fixture(scope="session")
def browser():
    with ExitStack() as stack:
        try:
            launched = stack.enter_context(chromium())
        except Error:
            if os.environ.get("CI"):
                raise
            pytest.skip("no Chromium: install it, or name one in YEARCLASS_BROWSER")
        yield launched


@pytest.fixture(scope="session")
def server(browser):
    with Server() as running:
        yield running


@pytest.fixture
def tab(browser, server):
    user = Tab(browser, server)
    yield user
    user.context.close()
    assert user.outside == []
