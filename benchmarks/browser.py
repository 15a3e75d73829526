"""How long the dashboard takes to answer in real Chromium, as a ratio to a checkout of an earlier release.

    python -m benchmarks.browser RELEASE "$EIGENBREAK_DATA/us200_prices.csv"

The two take turns. Each round starts a server, and each visitor has an empty browser cache. A step ends when the chart
and the date's card are both on screen, with the verdict where the dashboard gives one.
"""

import argparse
import os
import statistics
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

from tests.browser.driver import CHROMIUM, FLAGS, ROOT, Visitor, dashboard

EXAMPLE_DATE, FIRST_DATE = "2022-12-30", "2020-02-21"
# No two of these share a window, so each is fitted alone.
NEW_DATES = ("2010-06-30", "2013-06-28", "2016-06-30")
_SHOWN = """([date, charts]) => document.querySelectorAll(".st-key-breaks-chart .annotation-text").length >= charts
    && [...document.querySelectorAll(".finding")].some(card => card.textContent.includes(date))"""


def journey(browser: Browser, checkout: Path, file: Path, log: Path) -> Iterator[tuple[str, float]]:
    def since(start: float, visitor: Visitor, date: str, n_dates: int) -> float:
        visitor.page.wait_for_function(_SHOWN, arg=[date, n_dates], polling=20)
        return time.perf_counter() - start

    start = time.perf_counter()
    with dashboard(log, checkout=checkout) as address:
        for step in ("The first page, from the command", "The first page, on a running server"):
            visitor = Visitor(browser, address)
            start = start if "command" in step else time.perf_counter()
            visitor.page.goto(address, wait_until="commit")
            yield step, since(start, visitor, EXAMPLE_DATE, 3)
            visitor.settle()
            if "command" in step:
                visitor.page.close()
        visitor.go("Data")
        visitor.upload(file)
        visitor.go("Breaks")
        visitor.type("add-date", FIRST_DATE)
        for n_dates, date in enumerate(NEW_DATES, 2):
            box = visitor.widget("add-date").locator("input")
            box.fill(date)
            with visitor.settling():
                start = time.perf_counter()
                box.press("Enter")
                yield "A new date", since(start, visitor, date, n_dates)
        visitor.page.close()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("release", type=Path, help="a checkout of the release to compare with")
    parser.add_argument("file", type=Path, help="daily prices from 2009 to 2021")
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()
    if CHROMIUM is None:
        parser.error("Chromium is not on the PATH. On Debian: apt install chromium")
    if not (arguments.release / "app" / "dashboard").is_dir():
        parser.error(f"{arguments.release} is not a checkout of Eigenbreak.")
    times: dict[str, tuple[list[float], list[float]]] = defaultdict(lambda: ([], []))
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=FLAGS)
        for _ in range(arguments.rounds):
            for side, checkout in enumerate((arguments.release.resolve(), ROOT)):
                for step, seconds in journey(browser, checkout, arguments.file, Path(folder) / "log.txt"):
                    times[step][side].append(seconds)
    print(f"{arguments.file.name}, {arguments.rounds} rounds, server and browser sharing {os.cpu_count()} cores\n")
    print("| step | release, median s | now, median s | ratio | range of ratios |\n|---|---|---|---|---|")
    for step, (old, new) in times.items():
        ratios, before, now = [b / a for a, b in zip(old, new, strict=True)], *map(statistics.median, (old, new))
        print(f"| {step} | {before:.2f} | {now:.2f} | {now / before:.2f} | {min(ratios):.2f} to {max(ratios):.2f} |")


if __name__ == "__main__":
    main()
