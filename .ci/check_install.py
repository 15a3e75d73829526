"""Install Eigenbreak outside the checkout, and use it as a newcomer would.

python .ci/check_install.py dist/eigenbreak-0.1.0-py3-none-any.whl
python .ci/check_install.py git+file://$PWD
"""

import argparse
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import tomllib
import zipfile
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).resolve().parents[1]
PATIENCE_SECONDS = 240
BROWSER_FLAGS = [
    *("--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"),
    *("--disable-sync", "--no-first-run", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
]


def install(source: str, folder: Path) -> Path:
    """The command, in a new environment that has the pinned dependencies and none of the development tools."""
    uv, python = [sys.executable, "-m", "uv", "--quiet"], folder / "env" / "bin" / "python"
    subprocess.run([*uv, "venv", "--python", sys.executable, folder / "env"], check=True)
    subprocess.run([*uv, "pip", "install", "--python", python, "-c", ROOT / "requirements.txt", source], check=True)
    return python.with_name("eigenbreak")


def check_exports(command: Path, folder: Path) -> None:
    subprocess.run(
        [command, "test", "--example", "--no-ranks", "--date", "2019-06-28", "--out", "all.zip"], cwd=folder, check=True
    )
    with zipfile.ZipFile(folder / "all.zip") as archive:
        assert b"Example (simulated)" in archive.read("report.html")
        assert archive.read("charts/breaks.png").startswith(b"\x89PNG")


def check_readme(command: Path, folder: Path) -> None:
    example = re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text(), re.S)[1]
    said = subprocess.run([command.with_name("python"), "-c", example], cwd=folder, check=True, stdout=subprocess.PIPE)
    assert b"2019-06-28: A break" in said.stdout
    assert b"Market factor strengthens" in (folder / "memo.html").read_bytes()


def check_dashboard(command: Path, folder: Path, port: int) -> None:
    server = subprocess.Popen([command, "--no-browser", "--port", str(port)], cwd=folder)
    try:
        wait_for(server, port)
        check_page(f"http://127.0.0.1:{port}")
    finally:
        server.kill()
        server.wait()


def wait_for(server: subprocess.Popen[bytes], port: int) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while server.poll() is None and time.monotonic() < deadline:
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.2)
    raise SystemExit("The dashboard did not start.")


def check_page(address: str) -> None:
    """It shows the example's results, in the project's theme, and asks nothing of any other host."""
    config = tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text())
    colour = "rgb({}, {}, {})".format(*bytes.fromhex(config["theme"]["dark"]["backgroundColor"][1:]))
    expect.set_options(timeout=1000 * PATIENCE_SECONDS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=BROWSER_FLAGS)
        page, requests = browser.new_page(color_scheme="dark"), []
        page.on("request", lambda request: requests.append(request.url))
        page.goto(address)
        expect(page.get_by_text("share of variation").first).to_be_visible()
        expect(page.locator(".js-plotly-plot").first).to_be_visible()
        expect(page.get_by_test_id("stApp")).to_have_css("background-color", colour, timeout=5000)
        expect(page.get_by_test_id("stAppDeployButton")).to_have_count(0, timeout=5000)
        outside = [url for url in requests if url.startswith("http") and not url.startswith(address)]
        assert not outside, f"The page asked for {outside}"


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("source", help="a wheel, or a git URL")
    parser.add_argument("--port", type=int, help="a free one, unless given")
    arguments = parser.parse_args()
    os.environ.pop("PYTHONPATH", None)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        command = install(arguments.source, folder)
        check_readme(command, folder)
        check_exports(command, folder)
        check_dashboard(command, folder, arguments.port or free_port())
    print(f"{arguments.source} installs, runs the README's example, exports and serves its dashboard.")


if __name__ == "__main__":
    main()
