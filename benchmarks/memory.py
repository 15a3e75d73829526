"""The dashboard server's memory over twenty uploads, and after the kept work has expired.

    python -m benchmarks.memory "$EIGENBREAK_DATA/us200_prices.csv"

Each upload is the file with one more blank line, so that it counts as new data. The tab stays open throughout.
"""

import argparse
import tempfile
import time
from pathlib import Path

import psutil
from playwright.sync_api import expect, sync_playwright

from tests.browser.driver import CHROMIUM, FLAGS, Visitor, dashboard

UPLOADS = 20
# The server gives memory back two seconds after it has dropped something.
SETTLING_SECONDS = 4


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("file", type=Path, help="a text file of prices")
    parser.add_argument("--seconds", type=int, default=20, help="how long work is kept: longer than an upload takes")
    arguments = parser.parse_args()
    file = arguments.file
    if CHROMIUM is None:
        parser.error("Chromium is not on the PATH. On Debian: apt install chromium")
    content = file.read_bytes()
    with (
        tempfile.TemporaryDirectory() as folder,
        dashboard(Path(folder) / "log.txt", EIGENBREAK_KEEP_HOURS=str(arguments.seconds / 3600)) as address,
        sync_playwright() as playwright,
    ):
        visitor = Visitor(playwright.chromium.launch(executable_path=CHROMIUM, args=FLAGS), address).open("/data")

        def report(when: str) -> None:
            time.sleep(SETTLING_SECONDS)
            print(f"| {when} | {psutil.Process(address.pid).memory_info().rss / 1e6:.0f} |", flush=True)

        print(f"{file.name}, {len(content) / 1e6:.0f} MB\n\n| when | resident, MB |\n|---|---|")
        report("On the example")
        for count in range(1, UPLOADS + 1):
            (copy := Path(folder) / file.name).write_bytes(content + b"\n" * count)
            visitor.upload(copy)
            if count in (1, 2, UPLOADS // 2, UPLOADS):
                report(f"After upload {count}")
        expect(visitor.page.get_by_text("Bring your data to go on")).to_be_visible()
        report("After expiry")


if __name__ == "__main__":
    main()
