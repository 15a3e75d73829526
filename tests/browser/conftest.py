from contextlib import suppress

import pytest
from playwright.sync_api import Error as BrowserError
from playwright.sync_api import sync_playwright

from tests.browser.driver import CHROMIUM, LIGHT_CHROMIUM, LIGHT_FLAGS, Visitor, dashboard

# With no GPU, every frame of a spinner or a fade is drawn by the processor that the server needs.
_NO_ANIMATION = """{
    const sheet = new CSSStyleSheet();
    sheet.replaceSync("*, ::before, ::after { animation-duration: 0s !important; transition-duration: 0s !important }");
    document.adoptedStyleSheets.push(sheet);
}"""


@pytest.fixture(scope="module")
def chromium():
    """One for each file of tests, because Playwright holds the thread's event loop while it is open."""
    if CHROMIUM is None:
        reason = "needs Chromium on the PATH (on Debian: apt install chromium)"
        pytest.skip(reason)
    with sync_playwright() as playwright:
        yield playwright.chromium


@pytest.fixture(scope="module")
def browser(chromium):
    return chromium.launch(executable_path=LIGHT_CHROMIUM, args=LIGHT_FLAGS)


@pytest.fixture(scope="module")
def window(chromium, tmp_path_factory):
    """Visitors are its tabs. Its profile outlasts it, so that Streamlit's scripts are fetched and compiled once."""
    profile = tmp_path_factory.getbasetemp() / "chromium"
    context = chromium.launch_persistent_context(profile, executable_path=LIGHT_CHROMIUM, args=LIGHT_FLAGS)
    context.add_init_script(_NO_ANIMATION)
    yield context
    context.close()


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """The dashboard's address, and the file that holds its output."""
    log = tmp_path_factory.mktemp("server") / "log.txt"
    program = ("-m", "tests.browser.served")
    with dashboard(log, "--allow-host=proxy.test", program=program, EIGENBREAK_CACHE=str(log.parent)) as address:
        yield address, log


@pytest.fixture
def visitor(window, server):
    """Makes visitors. Afterwards, none of their pages may have raised or asked anything of another host."""
    address, log = server
    earlier, made = len(log.read_text(encoding="utf-8")), []

    def make(**look):
        made.append(Visitor(window, address, **look))
        return made[-1]

    yield make
    for each in made:
        # Streamlit remembers a shut sidebar there, and the next test has the same profile.
        with suppress(BrowserError):
            each.page.evaluate("localStorage.clear()")
        each.page.close()
    assert "Traceback" not in log.read_text(encoding="utf-8")[earlier:]
    assert "This Streamlit has changed" not in log.read_text(encoding="utf-8")[earlier:]
    assert [url for each in made for url in each.requests if url.startswith("http") and address not in url] == []
