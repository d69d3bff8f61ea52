import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.proxy import Proxy

expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser():
    quiet = [
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--disable-quic",
        "--disable-gpu",
    ]
    program = shutil.which("chromium-headless-shell") or shutil.which("chromium")  # the first is quicker
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=quiet)


def watched_page(browser, **device):
    """Yield a page that must throw no error, break no rule of its policy, and ask no other host."""
    context = browser.new_context(permissions=["clipboard-read", "clipboard-write"], **device)
    page, faults = context.new_page(), []
    page.on("pageerror", faults.append)
    page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
    page.on(
        "request",
        lambda request: "://" in request.url and "://127.0.0.1:" not in request.url and faults.append(request.url),
    )
    yield page
    context.close()
    assert faults == []


@pytest.fixture
def page(browser):
    yield from watched_page(browser, viewport={"width": 1366, "height": 768})


@pytest.fixture
def other_page(browser):
    """The page of a colleague, whose browser shares nothing with the first."""
    yield from watched_page(browser)


@pytest.fixture
def phone(browser):
    yield from watched_page(browser, viewport={"width": 360, "height": 740}, has_touch=True, is_mobile=True)


@pytest.fixture
def proxy(service):
    with Proxy(service) as running:
        yield running
