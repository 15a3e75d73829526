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

# The new environment loads this into every Python process. A refusal may be caught, so each is also written down.
OFFLINE = """
import pathlib, sys

def refuse(event, arguments):
    if event in ("socket.connect", "socket.sendto") and isinstance(arguments[1], tuple):
        host = arguments[1][0]
    elif event in ("socket.getaddrinfo", "socket.gethostbyname"):
        host = arguments[0]
    else:
        return
    if host not in (None, "127.0.0.1", "::1", "localhost"):
        with pathlib.Path(sys.prefix, "refused.txt").open("a", encoding="utf-8") as log:
            print(event, host, file=log)
        raise OSError("There is no network.")

sys.addaudithook(refuse)
"""
REAL_EXAMPLE = ("ECB exchange rates", "European Central Bank", "On the correlation scale", "CHF")


def install(source: str, folder: Path) -> Path:
    """The command, in a new environment that has the pinned dependencies and none of the development tools."""
    uv, python = [sys.executable, "-m", "uv", "--quiet"], folder / "env" / "bin" / "python"
    subprocess.run([*uv, "venv", "--python", sys.executable, folder / "env"], check=True)
    subprocess.run([*uv, "pip", "install", "--python", python, "-c", ROOT / "requirements.txt", source], check=True)
    return python.with_name("eigenbreak")


def shut_off(command: Path, folder: Path) -> Path:
    """The file in which any attempt to reach another host is then written. Chromium has flags of its own for that."""
    (packages,) = (folder / "env").glob("lib/*/site-packages")
    (packages / "offline.py").write_text(OFFLINE, encoding="utf-8")
    (packages / "offline.pth").write_text("import offline\n", encoding="utf-8")
    # Only the event is raised, to show that it would be refused. No name is looked up.
    trial = "import sys; sys.audit('socket.getaddrinfo', 'elsewhere.invalid')"
    assert subprocess.run([command.with_name("python"), "-c", trial], capture_output=True).returncode
    (refused := folder / "env" / "refused.txt").unlink()
    return refused


def check_memo(memo: bytes) -> None:
    lacking = [text for text in REAL_EXAMPLE if text.encode() not in memo]
    assert not lacking, f"The real example's memo lacks {lacking}"


def check_exports(command: Path, folder: Path) -> None:
    flags = ["--real-example", "--no-ranks", "--date", "2015-01-14", "--out", "all.zip"]
    subprocess.run([command, "test", *flags], cwd=folder, check=True)
    with zipfile.ZipFile(folder / "all.zip") as archive:
        check_memo(archive.read("report.html"))
        assert archive.read("charts/breaks.png").startswith(b"\x89PNG")


def check_readme(command: Path, folder: Path) -> None:
    example = re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text(encoding="utf-8"), re.S)[1]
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
    """It shows both examples in the project's theme, exports a memo, and asks nothing of any other host."""
    config = tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text(encoding="utf-8"))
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
        page.get_by_role("button", name="Try real exchange rates").click()
        expect(page.locator(".finding").filter(has_text="Lehman fails")).to_be_visible()
        expect(page.locator('[data-test-script-state="notRunning"]')).to_be_attached()
        page.locator(".st-key-export button:visible").first.click()
        with page.expect_download(timeout=1000 * PATIENCE_SECONDS) as download:
            page.locator(".st-key-export-html button:visible").click()
        check_memo(Path(download.value.path()).read_bytes())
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
        refused = shut_off(command, folder)
        check_readme(command, folder)
        check_exports(command, folder)
        check_dashboard(command, folder, arguments.port or free_port())
        assert not refused.exists(), f"It reached for the network: {refused.read_text(encoding='utf-8')}"
    print(f"{arguments.source} installs, and with no network it opens both examples and exports their memos.")


if __name__ == "__main__":
    main()
