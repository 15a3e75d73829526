"""A dashboard server, and a visitor who uses it through real Chromium."""

import os
import random
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

from playwright.sync_api import TimeoutError as BrowserTimeout
from playwright.sync_api import expect
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

ROOT = Path(__file__).parents[2]
PORTS = range(8600, 8700)
PATIENCE_MS = 120_000
CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
FLAGS = [
    *("--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"),
    *("--disable-sync", "--no-first-run", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
]
# Tests open many short-lived pages, on which optimising the scripts costs more than it saves. Benchmarks do without
# these, so that they time what a user has.
LIGHT_CHROMIUM = shutil.which("chromium-headless-shell") or CHROMIUM
LIGHT_FLAGS = [
    *("--js-flags=--no-turbofan,--no-maglev,--single-threaded-gc,--min-semi-space-size=64", "--process-per-site"),
    *FLAGS,
]
# Runs are counted from the server's messages, since a quick one can start and end without the page showing it. In
# Streamlit's protocol buffer, `script_finished` follows two short fields. A page switch is two runs in quick
# succession, so the page has settled only after a pause.
_COUNT_RUNS = """
window.runsEnded = 0;
window.WebSocket = class extends WebSocket {
    constructor(...options) {
        super(...options);
        this.addEventListener("message", event => {
            const bytes = new Uint8Array(event.data);
            let place = 0;
            while ([1, 2].includes(bytes[place] >> 3)) place += 2 + bytes[place + 1];
            window.runsEnded += bytes[place] === FINISHED << 3;
            window.lastChange = performance.now();
        });
    }
};
new MutationObserver(() => { window.lastChange = performance.now(); })
    .observe(document, {subtree: true, attributeFilter: ["data-test-script-state"]});
""".replace("FINISHED", str(ForwardMsg.SCRIPT_FINISHED_FIELD_NUMBER))
_SETTLED = """runs => window.runsEnded > runs
    && performance.now() - window.lastChange > 400
    && document.querySelector('[data-test-script-state="notRunning"]')
    && !document.querySelector('[data-stale="true"], [data-testid="stSkeleton"]')"""

expect.set_options(timeout=PATIENCE_MS)


class Address(str):
    """A server's address, with its process number as `pid`."""

    pid: int


@contextmanager
def dashboard(log, *files, checkout=ROOT, program=("-c", "from app.cli import main; main()"), **environment):
    """Start the dashboard as its command does, on a free port, with its output in the path `log`. Gives its address."""
    port = _free_port()
    command = [sys.executable, *program, "app", "--no-browser", f"--port={port}", *files]
    environment = os.environ | {"PYTHONPATH": str(checkout), **environment}
    with open(log, "w", encoding="utf-8") as output:
        server = subprocess.Popen(command, cwd=checkout, env=environment, stdout=output, stderr=subprocess.STDOUT)
    try:
        deadline = time.monotonic() + PATIENCE_MS / 1000
        while f":{port}" not in Path(log).read_text(encoding="utf-8") or not _listening(port):
            if server.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"The dashboard did not start:\n{Path(log).read_text(encoding='utf-8')}")
            time.sleep(0.02)
        address = Address(f"http://127.0.0.1:{port}")
        address.pid = server.pid
        yield address
    finally:
        server.kill()
        server.wait()


def _listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def _free_port():
    """In random order, so that servers which start together seldom choose the same one."""
    for port in random.sample(PORTS, len(PORTS)):
        with socket.socket() as probe, suppress(OSError):
            probe.bind(("127.0.0.1", port))
            return port
    raise RuntimeError(f"No port from {PORTS[0]} to {PORTS[-1]} is free.")


class Visitor:
    """One tab, of a browser or of one of its contexts. Each action returns when the page has settled."""

    def __init__(self, browser, address, scheme="light", height=900, width=1366):
        self.page, self.address = browser.new_page(), address
        self.context = self.page.context
        self.page.set_viewport_size({"width": width, "height": height})
        self.page.emulate_media(color_scheme=scheme)
        self.page.set_default_timeout(PATIENCE_MS)
        self.page.add_init_script(_COUNT_RUNS)
        self.requests = []
        self.page.on("request", lambda request: self.requests.append(request.url))

    @contextmanager
    def settling(self):
        runs = self.page.evaluate("window.runsEnded")
        yield
        self.settle(runs)

    def settle(self, runs=0):
        try:
            self.page.wait_for_function(_SETTLED, arg=runs, polling=50)
        except BrowserTimeout as error:
            ended = self.page.evaluate("window.runsEnded") - runs
            error.add_note(f"{ended} runs ended, and {self.page.url} shows:\n{self.text()}")
            raise

    def open(self, path=""):
        """A path on the server, or a whole address."""
        self.page.goto(self.address + path.removeprefix(self.address))
        self.settle()
        return self

    def reload(self):
        return self.open(self.page.url)

    def go(self, title):
        with self.settling():
            self.page.get_by_test_id("stTopNavLink").filter(has_text=title).click()

    def widget(self, key):
        return self.page.locator(f".st-key-{key}")

    def press(self, key, text=None):
        with self.settling():
            self.widget(key).locator("button:visible").filter(has_text=text).last.click()

    def type(self, key, text):
        """Into a text box, or into a list that takes new values."""
        box = self.widget(key).locator("input")
        box.fill(text)
        with self.settling():
            box.press("Enter")

    def pick(self, key, option):
        self.widget(key).locator("input").click()
        with self.settling():
            self.page.get_by_role("option", name=option, exact=True).click()

    def upload(self, *paths, to="data"):
        control = self.widget(f"upload-{to}")
        used = control.locator("[class*=st-key-files-]").get_attribute("class").split("st-key-")[1].split()[0]
        with self.settling():
            control.locator("input[type=file]").set_input_files(paths)
            expect(self.widget(used)).to_have_count(0)

    def load_settings(self, path):
        if not self.widget("upload-settings").is_visible():
            with self.settling():
                self.page.get_by_text("Load saved settings").click()
        self.upload(path, to="settings")

    def set_dates(self, text):
        self.widget("edit-dates").locator("button:visible").first.click()
        self.widget("date-list").locator("textarea").fill(text)
        with self.settling():
            self.page.get_by_role("button", name="Use these dates").click()
        self.page.keyboard.press("Escape")

    def point_at(self, date, row=0, shift=0):
        """Move the pointer to `date`, or `shift` pixels past it: on the index, or on a row of marks from 1."""
        chart = self.widget("breaks-chart").locator(".js-plotly-plot")
        chart.scroll_into_view_if_needed()
        # A chart that is drawn again forgets what is under the pointer, and then takes no click.
        for _ in range(20):
            chart.evaluate("chart => chart.once('plotly_afterplot', () => { chart.steady = false; })")
            chart.evaluate("chart => { chart.steady = true; }")
            place = chart.locator(f".nsewdrag[data-subplot=xy{row + 1 if row else ''}]").bounding_box()
            x = place["x"] + shift + chart.evaluate("(chart, date) => chart._fullLayout.xaxis.d2p(date)", date)
            self.page.mouse.move(x, place["y"] + place["height"] / 2, steps=2)
            self.page.wait_for_timeout(500)
            if chart.evaluate("chart => chart.steady && chart._hoverdata?.length"):
                break
        hover = chart.locator(".hoverlayer .legend")
        expect(hover).to_be_visible()
        return hover

    def click_chart(self, date, row=0, shift=0):
        self.point_at(date, row, shift)
        with self.settling():
            self.page.mouse.down()
            self.page.mouse.up()

    def focus(self, date):
        """On Breaks, by a click on its row, unless it is in focus already."""
        if not self.widget(f"finding-{date}").count():
            with self.settling():
                self.widget("date-rows").get_by_role("row").filter(has_text=date).first.click()

    def open_export(self):
        if not self.widget("export-csv").locator("button:visible").count():
            self.widget("export").locator("button:visible").first.click()

    def download(self, ending):
        """The file's bytes. Its address is left in `downloaded`, and Export is left shut."""
        self.open_export()
        button = self.widget(f"export-{ending}").locator("button:visible")
        with self.settling(), self.page.expect_download() as started:
            button.click()
        self.page.keyboard.press("Escape")
        expect(button).to_have_count(0)
        self.downloaded = started.value.url
        return Path(started.value.path()).read_bytes()

    def table(self):
        """The p-value table: for each date, each test's deciding p-value and whether it is in bold."""
        return self.page.locator(".table:has(.over) tbody").evaluate(
            """body => Object.fromEntries([...body.rows].map(row => [
                row.cells[0].firstChild.textContent,
                [...row.cells].filter(cell => cell.dataset.over)
                    .map(({firstChild: p}) => [p.textContent, p.tagName === "B"]),
            ]))"""
        )

    def text(self):
        """All the words on the page, without the invisible joiners that keep them from becoming links."""
        return self.page.locator("body").inner_text().replace("\u2060", "")
