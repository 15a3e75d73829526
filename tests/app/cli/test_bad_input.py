import errno
import io
import os
import shlex
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from app.cli import main
from tests.app import samples
from tests.app.cli.commands import QUICK, refusal, run, succeed, write_prices

TEST = f"test prices.csv --date {samples.BREAK}"


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("tset prices.csv", "'tset' is neither a file nor a command"),
        ("test", "No data was given"),
        ("test prices.csv", "No date was given"),
        ("test prices.csv --example", "one or the other"),
        ("test --example --kind log", "--kind says how to read a file"),
        ("test absent.csv --date 2020-12-04", "no file 'absent.csv'"),
        ("test empty.csv --date 2020-12-04", "empty"),
        ("test prices.csv --date 01/02/2021", "could be 2021-02-01 or 2021-01-02"),
        ("test prices.csv --date ''", "--date is empty"),
        (f"{TEST} --windw 1y", "No such option"),
        (f"{TEST} --window soon", "window 'soon' is not understood"),
        (f"{TEST} --alpha 5", "between 0 and 1"),
        (f"{TEST} --alpha five", "'--alpha'"),
        (f"{TEST} --components 99", "from 1 to 8"),
        (f"{TEST} --kind yields", "The flag is --kind"),
        (f"{TEST} --assets S00", "only one asset"),
        (f"{TEST} --assets S00,NOPE", "no asset NOPE"),
        (f"{TEST} --assets ,", "No asset is left"),
        (f"{TEST} --start 2030-01-01", "holds no returns"),
        (f"{TEST} --start '2020-01-01 2020-02-01'", "--start takes one date"),
        (f"{TEST} --index NOPE", "neither a file nor one of the columns"),
        (f"{TEST} --index empty.csv", "index file 'empty.csv'"),
        (f"{TEST} --groups empty.csv", "groups file 'empty.csv'"),
        (f"{TEST} --settings absent.json", "no settings file"),
        (f"{TEST} --settings empty.csv", "not a settings file"),
        (f"{TEST} --out table.docx", "one of .html, .xlsx"),
        (f"{TEST} --out absent/table.csv", "no folder 'absent'"),
        (f"{TEST} --out chart.png", "apt install chromium"),
        (f"{TEST} --scale spearman", "'covariance' or 'correlation'"),
        (f"{TEST} --resample hourly", "weekly"),
        (f"{TEST} --weights absent.csv", "no weights file 'absent.csv'"),
        (f"{TEST} --weights empty.csv", "The weights cannot be used"),
        (f"{TEST} --weights empty.csv --out empty.csv", "would be lost"),
        (f"{TEST} --weights-unit percent", "which was not given"),
        (f"{TEST} --out memo.pdf", "apt install chromium"),
        ("scan prices.csv --window 2y", "longest window that fits"),
        ("fetch AAA", "Missing option '--out'"),
        ("app --port 0", "'--port'"),
    ],
)
def test_bad_input_gets_one_message_and_status_2(prices_file, no_chromium, command, message):
    Path("empty.csv").touch()
    assert message in refusal(*shlex.split(command))
    assert sorted(os.listdir()) == ["empty.csv", "prices.csv"]


def test_an_input_is_never_overwritten_under_any_of_its_names(prices_file):
    before = prices_file.read_bytes()
    names = ["prices.csv", prices_file, "hard.csv"]
    Path("hard.csv").hardlink_to(prices_file)
    with suppress(OSError):  # Windows allows a symbolic link only to some users.
        Path("link.csv").symlink_to(prices_file)
        names.append("link.csv")
    for name in names:
        assert "would be lost" in refusal("inspect", "prices.csv", "--out", name)
        for flag in ("--index", "--groups", "--settings"):
            assert "would be lost" in refusal("scan", "--example", flag, "prices.csv", "--out", name)
    assert prices_file.read_bytes() == before


def test_a_write_that_fails_halfway_leaves_the_old_file_and_no_other(prices_file, monkeypatch):
    def fill_the_disk(path, content):
        path.write_text("half", encoding="utf-8")
        raise OSError(errno.ENOSPC, "No space left on device")

    Path("returns.csv").write_text("old", encoding="utf-8")
    monkeypatch.setattr(Path, "write_bytes", fill_the_disk)
    result = run("inspect", prices_file, "--out", "returns.csv")
    assert (result.status, "No space left" in result.err) == (2, True)
    assert (Path("returns.csv").read_text(encoding="utf-8"), sorted(os.listdir())) == (
        "old",
        ["prices.csv", "returns.csv"],
    )


def test_a_fault_of_the_program_does_not_pass_for_bad_input(prices_file, monkeypatch):
    monkeypatch.setattr("core.diagnose", lambda *_, **__: int("a fault"))
    with pytest.raises(ValueError, match="a fault"):
        run(*TEST.split())


def test_names_are_neither_markup_nor_terminal_escapes(prices_file):
    names = {"=1+1": "[/bold]", "$a$": "[red]x", "A&B_1%": "\x1b[2J:smile:"}
    write_prices(prices_file, samples.returns().rename(columns=names))
    results = [
        succeed("inspect", prices_file),
        succeed("test", prices_file, "--date", f"{samples.BREAK}=[/i]\x1b]0;title\x07", *QUICK),
        run("inspect", prices_file, "--assets", "[/b]\x1b[31m"),
        run("inspect", prices_file, "--[/b]\x1b[31m"),
    ]
    assert not any(letter in result.out + result.err for result in results for letter in "\x1b\x07")
    assert all(name in result.out for result in results[:2] for name in ("[/bold]", "[red]x", "[2J:smile:"))
    assert "[/i]\\x1b]0;title\\x07" in results[1].out


def test_redirected_output_is_utf_8_whatever_the_code_page(prices_file, monkeypatch):
    write_prices(prices_file, samples.returns().rename(columns={"=1+1": "東京 Nestlé"}))
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    monkeypatch.setattr("sys.stdout", file := io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True))
    assert main(["inspect", str(prices_file)]) == 0
    assert "東京 Nestlé" in file.buffer.getvalue().decode()


def test_the_installed_command_copes_with_an_ascii_terminal(prices_file):
    command = [Path(sys.executable).with_name("eigenbreak"), *TEST.split(), *QUICK]
    result = subprocess.run(
        command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "ascii"}, encoding="utf-8"
    )
    assert (result.returncode, "direction turned by" in result.stdout) == (0, True)
