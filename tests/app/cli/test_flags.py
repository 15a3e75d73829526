import json
import re
import subprocess
import sys
from dataclasses import asdict, fields
from importlib.metadata import version
from pathlib import Path

import pytest
import typer

import core
import data
from app.cli.application import application
from app.cli.flags.reading import ReadingFlags, flag_for
from app.cli.remedies import with_flags
from core.settings import DEFAULTS
from tests.app import samples
from tests.app.cli.commands import succeed

ROOT = Path(__file__).parents[3]
DATA = "--example --real-example --settings --index --index-column --groups --assets --exclude --start --end --resample"
SAVING = "--out --title --comment --verbose"
READING = (
    "--kind --percent --no-percent --date-order --decimal --separator --encoding --sheet --table --layout "
    "--date-column --id-column --value-column --first-date --frequency --keep-columns --no-keep-columns "
    "--drop-suspects --no-drop-suspects"
)
HOLDINGS = (
    "--weights --weights-unit --weights-column --weights-name-column --weights-price-column --weights-portfolio "
    "--weights-table --weights-match"
)
METHOD = (
    "--window --window-before --window-after --factors --components --alpha --seed --folds --splits --threshold "
    "--runs --draws --scale"
)
FLAGS = {
    "app": f"--example --real-example --settings --index --groups {HOLDINGS} "
    "--host --allow-host --port --browser --no-browser",
    "test": f"--date {HOLDINGS} --hedge --check --no-ranks {SAVING} {DATA} {READING} {METHOD} "
    "--paper --inference --holm --no-holm --stop-at-neighbours --pass-neighbours",
    "scan": f"--all {SAVING} {DATA} {READING} {METHOD}",
    "monitor": f"--alarms-per-year --as-of --fail-on-alarm --fail-on-watch --window --scale --components "
    f"{SAVING} {DATA} {READING}",
    "inspect": f"--out {DATA} {HOLDINGS} {READING}",
    "fetch": "--start --end --out --index --paper",
}


def parameters(command):
    return typer.main.get_command(application).commands[command].params


@pytest.mark.parametrize("command", FLAGS)
def test_the_flags_are_stable_and_each_is_in_the_help_and_the_docs(command):
    flags = {flag for p in parameters(command) for flag in (*p.opts, *p.secondary_opts) if flag.startswith("--")}
    assert flags == set(FLAGS[command].split())
    for text in (succeed(command, "--help").out, (ROOT / "docs" / "command-line.md").read_text(encoding="utf-8")):
        assert flags <= set(re.findall(r"--[a-z-]+", text))


def test_every_reading_option_has_a_flag_whose_help_lists_its_choices():
    helps = {p.opts[0]: p.help for p in parameters("inspect")}
    for option in fields(data.ReadOptions):
        assert all(choice in helps[flag_for(option.name)] for choice in option.metadata["choices"])
    every = ReadingFlags(*["given"] * len(fields(ReadingFlags)))
    assert set(every.overrides()) == {option.name for option in fields(data.ReadOptions)}


def test_every_setting_has_a_flag_whose_help_quotes_the_true_default():
    helps = {p.name: p.help for command in ("test", "scan") for p in parameters(command)}
    for name, default in asdict(DEFAULTS).items():
        shown = ("yes" if default else "no") if isinstance(default, bool) else default
        assert helps[name].endswith(f"Default: {shown}.") == (default is not None)


def test_each_method_flag_reaches_the_settings(prices_file):
    flags = (
        "--window 100 --window-after 5m --factors 2 --components 1 --alpha 0.1 --seed 3 --folds 2 --splits 2 "
        "--threshold soft --runs 5 --draws 59 --inference asymptotic --holm --pass-neighbours --no-ranks "
        "--scale correlation"
    )
    succeed("test", prices_file, "--date", samples.BREAK, *flags.split(), "--out", "s.json")
    assert json.loads(Path("s.json").read_text(encoding="utf-8"))["settings"] == {
        **{"window": [100, "5m"], "n_factors": 2, "n_components": 1, "alpha": 0.1, "seed": 3, "folds": 2, "splits": 2},
        **{"threshold": "soft", "runs": 5, "draws": 59, "inference": "asymptotic", "holm": True},
        **{"stop_at_neighbours": False, "scan_draws": core.Settings().scan_draws, "scale": "correlation"},
    }


def test_a_flag_beside_paper_changes_only_its_own_setting(prices_file):
    succeed("test", prices_file, "--date", samples.BREAK, "--paper", "--factors", "2", "--no-ranks", "--out", "s.json")
    assert json.loads(Path("s.json").read_text(encoding="utf-8"))["settings"] == asdict(
        core.Settings.paper(n_factors=2)
    )


def test_whatever_a_remedy_may_change_is_named_by_a_flag_that_exists():
    known = {flag for command in ("test", "scan") for p in parameters(command) for flag in (*p.opts, *p.secondary_opts)}
    changes = asdict(DEFAULTS) | {
        "start": "2020-01-01",
        "end": "2021-01-01",
        "resample": "weekly",
        "date": "2020-02-21",
    }
    for name, value in (*changes.items(), ("window", ("6m", 100)), ("holm", True), ("stop_at_neighbours", False)):
        named = re.findall(r"--[a-z-]+", with_flags("", core.Remedy("Do so", {name: value})))
        assert named
        assert set(named) <= known


def test_the_version_is_the_distributions():
    assert succeed("--version").out == f"eigenbreak {version('eigenbreak')}\n"


def test_help_lists_the_commands_without_importing_anything_heavy():
    code = "import sys; from app.cli import main; main(['--help']); main(['test', '-h']); print(*sys.modules)"
    out = subprocess.run(
        [sys.executable, "-c", code], cwd=ROOT, capture_output=True, check=True, encoding="utf-8"
    ).stdout
    assert all(f"\n  {command} " in out for command in (*FLAGS, "study"))
    assert not {"numpy", "pandas", "scipy", "plotly", "streamlit"} & set(out.splitlines()[-1].split())
