import errno
import os
import socket
import tomllib
from pathlib import Path

import pytest

from app.cli.commands import dashboard
from tests.app.cli.commands import refusal, succeed


@pytest.fixture
def started(monkeypatch, prices_file):
    """The arguments that Streamlit is started with."""
    arguments = []
    monkeypatch.setattr(dashboard, "FIRST_PORT", 8700)
    monkeypatch.setattr("streamlit.web.cli.main", lambda given, **_: arguments.extend(given))
    return arguments


@pytest.fixture
def busy_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        yield server.getsockname()[1]


def test_with_no_command_it_serves_this_computer_only_with_the_projects_settings(started):
    succeed()
    assert Path(started[1]).is_file()
    assert "--server.address=127.0.0.1" in started
    config = tomllib.loads(Path(os.getcwd(), ".streamlit", "config.toml").read_text(encoding="utf-8"))
    assert (config["browser"]["gatherUsageStats"], config["client"]["showErrorDetails"]) == (False, "none")


@pytest.mark.parametrize("command", [["app"], []])
def test_files_reach_the_dashboard_by_their_full_paths(started, prices_file, command):
    succeed(*command, "prices.csv")
    assert started[-2:] == ["--", str(prices_file.resolve())]


def test_an_empty_host_does_not_open_every_interface(started):
    succeed("--host", "")
    assert "--server.address=127.0.0.1" in started


def test_a_port_in_use_is_refused_if_it_was_asked_for_and_passed_over_if_not(started, busy_port, monkeypatch):
    assert f"Port {busy_port} is in use" in refusal("--port", busy_port)
    monkeypatch.setattr(dashboard, "FIRST_PORT", busy_port)
    succeed()
    (port,) = [int(flag.partition("=")[2]) for flag in started if flag.startswith("--server.port")]
    assert port > busy_port


def test_a_reserved_port_is_passed_over_unless_it_was_asked_for(started, monkeypatch):
    listen = socket.create_server

    def reserving(address, **options):
        if address[1] == 8700:
            raise PermissionError(errno.EACCES, "Reserved")
        return listen(address, **options)

    monkeypatch.setattr(socket, "create_server", reserving)
    assert "cannot listen on 127.0.0.1, port 8700" in refusal("--port", 8700)
    succeed()
    assert any(flag.startswith("--server.port=87") and flag != "--server.port=8700" for flag in started)


def test_the_real_example_reaches_the_dashboard_and_stands_alone(started):
    succeed("--real-example")
    assert started[-2:] == ["--", "--real-example"]
    assert "--real-example stands in for FILE" in refusal("prices.csv", "--real-example")
    assert "not both" in refusal("test", "--example", "--real-example")


@pytest.mark.parametrize(
    ("flags", "names"),
    [
        ([], ["localhost", "127.0.0.1", "::1"]),
        (["--allow-host", "*.a.test"], ["localhost", "127.0.0.1", "::1", "*.a.test"]),
        (["--host", "192.0.2.1"], ["*"]),
        (["--host", "192.0.2.1", "--allow-host", "a.test"], ["localhost", "127.0.0.1", "::1", "192.0.2.1", "a.test"]),
    ],
)
def test_the_names_that_it_answers_to(started, monkeypatch, flags, names):
    monkeypatch.setattr(dashboard, "_free_port", lambda *_: 8700)
    succeed(*flags)
    assert [flag.partition("=")[2] for flag in started if flag.startswith("--server.allowedHosts")] == names


def test_further_files_reach_the_dashboard_and_a_wrong_one_is_refused(started, prices_file):
    succeed(
        "prices.csv", "--groups", "prices.csv", "--index", "S01", "--weights", "prices.csv", "--weights-column", "B"
    )
    path = prices_file.resolve()
    assert started[-4:] == [
        f"--groups={path}",
        f"--weights={path}",
        '--holdings-choices={"column": "B"}',
        "--index=S01",
    ]
    assert "no file 'absent.json' for --settings" in refusal("--settings", "absent.json")
    assert "with no port" in refusal("--allow-host", "https://a.test:443")
