"""How long the dashboard takes to answer in real Chromium, as a ratio to a page with one title and one chart.

    python -m benchmarks.browser "$EIGENBREAK_DATA/us200_prices.csv"

The two take turns. Each round starts a server, and each visitor has an empty browser cache. A step ends when the chart
is on screen, and on the dashboard the date's card too. The floor for a new date is the bare page's redraw plus the
time that the library takes over that date. Processor time is the server's and the browser's together.
"""

import argparse
import os
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil
from playwright.sync_api import Browser, sync_playwright

import core
import data
from app.choices import RECOMMENDED
from benchmarks.replicate import print_table
from core.preparation import prepare
from tests.browser.driver import CHROMIUM, FLAGS, Visitor, dashboard

Steps = Iterator[tuple[str, np.ndarray]]
COLD, WARM, NEW = "The first page, from the command", "The first page, on a running server", "A new date"
EXAMPLE_DATE, FIRST_DATE = "2019-06-28", "2020-02-21"
# No two of these share a window, so each is fitted alone.
NEW_DATES = ("2010-06-30", "2013-06-28", "2016-06-30")
_OURS = """([date, n]) => document.querySelectorAll(".st-key-breaks-chart .annotation-text").length >= n
    && [...document.querySelectorAll(".finding")].some(card => card.textContent.includes(date))"""
_BARE = """date => document.querySelector(".annotation-text")?.textContent === date"""
# The driver adds "app --no-browser --port=N". Streamlit finds the project's own settings in the working folder.
_SERVE_BARE = """import sys; from streamlit.web import cli
cli.main(["run", "benchmarks/bare_page.py", sys.argv[-1].replace("--", "--server.")])"""


def now() -> np.ndarray:
    """The clock, and the processor time of all that this process has started."""
    used = 0.0
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            used += sum(child.cpu_times()[:4])
    return np.array([time.perf_counter(), used])


def since(start: np.ndarray, visitor: Visitor, shown: str, argument: object) -> np.ndarray:
    visitor.page.wait_for_function(shown, arg=argument, polling=20)
    return now() - start


def typed(visitor: Visitor, date: str, shown: str, argument: object) -> np.ndarray:
    box = visitor.widget("add-date").locator("input")
    box.fill(date)
    with visitor.settling():
        start = now()
        box.press("Enter")
        return since(start, visitor, shown, argument)


def journey(browser: Browser, file: Path, n_days: int, log: Path, *, bare: bool) -> Steps:
    first = (_BARE, "No date") if bare else (_OURS, [EXAMPLE_DATE, 3])
    start = now()
    with dashboard(log, program=("-c", _SERVE_BARE)) if bare else dashboard(log) as address:
        for step in (COLD, WARM):
            visitor = Visitor(browser, address)
            start = start if step == COLD else now()
            visitor.page.goto(address, wait_until="commit")
            yield step, since(start, visitor, *first)
            visitor.settle()
            if step == COLD:
                visitor.page.close()
                time.sleep(1)
        if bare:
            visitor.open(f"?days={n_days}")
        else:
            visitor.go("Data")
            visitor.upload(file)
            visitor.go("Breaks")
        visitor.type("add-date", FIRST_DATE)
        for n_dates, date in enumerate(NEW_DATES, 2):
            yield NEW, typed(visitor, date, *((_BARE, date) if bare else (_OURS, [date, n_dates])))
        visitor.page.close()


def computing(panel: data.Panel) -> np.ndarray:
    """(dates, 2): what each new date costs the library, once the first has been tested."""
    prepared, cache, times = prepare(panel), dict[object, object](), []
    for date in (FIRST_DATE, *NEW_DATES):
        start = np.array([time.perf_counter(), time.process_time()])
        core.diagnose(prepared, [date], RECOMMENDED, cache=cache).to_frame()
        times.append([time.perf_counter(), time.process_time()] - start)
    return np.array(times[1:])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("file", type=Path, help="daily prices from 2009 to 2021")
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()
    if CHROMIUM is None:
        parser.error("Chromium is not on the PATH. On Debian: apt install chromium")
    panel = data.read_panel(arguments.file)
    times: dict[str, tuple[list[np.ndarray], list[np.ndarray]]] = defaultdict(lambda: ([], []))
    own = []
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser, log = playwright.chromium.launch(executable_path=CHROMIUM, args=FLAGS), Path(folder) / "log.txt"
        # The browser's own start would fall on whichever page came first.
        Visitor(browser, "").page.close()
        for _ in range(arguments.rounds):
            for side, bare in enumerate((True, False)):
                for step, seconds in journey(browser, arguments.file, len(panel.returns), log, bare=bare):
                    times[step][side].append(seconds)
            own.append(computing(panel))
    rows = []
    for step, (bare, ours) in times.items():
        floors, taken = np.array(bare) + (np.vstack(own) if step == NEW else 0), np.array(ours)
        (floor, floor_cpu), (wall, cpu) = np.median(floors, axis=0), np.median(taken, axis=0)
        ratios = taken[:, 0] / floors[:, 0]
        figures = [f"{each:.2f}" for each in (floor, wall, wall / floor)]
        rows.append([step, *figures, f"{ratios.min():.2f} to {ratios.max():.2f}", f"{cpu / floor_cpu:.2f}"])
    title = f"{arguments.file.name}, {arguments.rounds} rounds, server and browser sharing {os.cpu_count()} cores"
    print_table(title, ["step", "floor, s", "ours, s", "ratio", "range", "ratio of processor time"], rows)


if __name__ == "__main__":
    main()
