"""How long the dashboard takes to answer, from an analyst's action to the result on screen in real Chromium.

    python -m benchmarks.browser "$EIGENBREAK_DATA/us200_prices.csv"

Each round is a new visitor with an empty cache. The settings are the defaults.
"""

import argparse
import os
import statistics
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path

from playwright.sync_api import Locator, sync_playwright

from data.yahoo.preset import PAPER_STUDY
from tests.browser.driver import CHROMIUM, FLAGS, Visitor, dashboard

# No window of the seven dates reaches this one, so it alone is fitted.
NEW_DATE = "2018-06-29"
_SHOWN = "([selector, text]) => [...document.querySelectorAll(selector)].some(e => e.textContent.includes(text))"


def journey(visitor: Visitor, file: Path) -> Iterator[tuple[str, float]]:
    page, last = visitor.page, max(PAPER_STUDY.dates)

    def timed(action: Callable[[], object], *results: tuple[str, str]) -> list[float]:
        """Seconds until each (selector, text) is on the page."""
        seconds = []
        with visitor.settling():
            start = time.perf_counter()
            action()
            for result in results:
                page.wait_for_function(_SHOWN, arg=result)
                seconds.append(time.perf_counter() - start)
        return seconds

    def enter(key: str, text: str) -> Callable[[], None]:
        box = visitor.widget(key).locator("input")
        box.fill(text)
        return lambda: box.press("Enter")

    def link(title: str) -> Locator:
        return page.get_by_test_id("stTopNavLink").filter(has_text=title)

    def drawn(date: str) -> tuple[str, str]:
        return ".st-key-breaks-chart .annotation-text", date

    start = time.perf_counter()
    page.goto(visitor.address)
    page.wait_for_function(_SHOWN, arg=drawn(""))
    yield "Open on the example", time.perf_counter() - start

    visitor.open("/data")
    upload = visitor.widget("upload-data").locator("input[type=file]")
    yield "Upload and read the file", timed(lambda: upload.set_input_files(file), ("h2", file.stem))[0]
    visitor.go("Breaks")
    seven = enter("add-date", ", ".join(PAPER_STUDY.dates))
    _, shown, ranked = timed(seven, drawn(last), (".p-values", last), (".finding .rank", "than at"))
    yield "Seven dates", shown
    yield "Seven dates, with their ranks", ranked
    yield "One new date", timed(enter("add-date", NEW_DATE), drawn(NEW_DATE), (".p-values", NEW_DATE))[1]
    yield "A change of level", timed(enter("alpha", "2%"), ("[data-testid=stCaptionContainer]", "2% level"))[0]
    yield "Explain", timed(link("Explain").click, (".st-key-movers .ytick text", ""))[0]
    yield "Scan", timed(link("Scan").click, (".st-key-scan-evidence .legend", ""))[0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("file", type=Path, help="daily prices from 2007 to 2024")
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()
    if CHROMIUM is None:
        parser.error("Chromium is not on the PATH. On Debian: apt install chromium")
    times = defaultdict(list)
    with (
        tempfile.TemporaryDirectory() as folder,
        dashboard(Path(folder) / "log.txt") as address,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=FLAGS)
        for _ in range(arguments.rounds):
            visitor = Visitor(browser, address)
            for step, seconds in journey(visitor, arguments.file):
                times[step].append(seconds)
            visitor.context.close()
    print(f"{arguments.file.name}, {arguments.rounds} rounds, server and browser sharing {os.cpu_count()} cores\n")
    print("| step | median, s | fastest | slowest |\n|---|---|---|---|")
    for step, each in times.items():
        print(f"| {step} | {statistics.median(each):.1f} | {min(each):.1f} | {max(each):.1f} |")


if __name__ == "__main__":
    main()
