import json
from dataclasses import replace

import pytest

import core
import data
from app import settings_file
from app.analysis import Analysis, Recipe
from core.settings import DEFAULTS
from tests.app.dashboard.panels import BREAK, prices_csv, returns

SETTINGS = core.Settings(window=("6m", 200), seed=7, alpha=0.1)


@pytest.fixture
def file(tmp_path):
    """Log returns, which the reader would take for simple ones."""
    path = tmp_path / "r.csv"
    returns().to_csv(path)
    return path


@pytest.fixture
def saved(file):
    recipe = Recipe(files=(file.name,), reading={"kind": "log"}, index_column="S0X0", start="2019-06-03")
    panel = replace(recipe.apply(data.read_panel(file, kind="log")), groups={"S0X1": "Banks"})
    result = core.diagnose(panel.returns, BREAK, SETTINGS)
    dates, found = {BREAK: "Saved"}, {BREAK: 0.004}
    return Analysis(panel=panel, settings=SETTINGS, dates=dates, found=found, diagnosis=result, recipe=recipe)


def assert_restored(session, saved):
    work = session.work
    assert (work.source.digest, work.settings, work.dates) == (saved.panel.digest(), SETTINGS, saved.dates)
    assert (work.found, work.panel.groups) == (saved.found, saved.panel.groups)
    assert "the data is the same" in session.said("success")


def test_settings_loaded_after_the_data_read_it_again_as_saved(visit, file, saved):
    assert_restored(visit(file, page="data").upload("s.json", settings_file.dump(saved), to="settings"), saved)


def test_settings_loaded_before_the_data_wait_for_it(visit, file, saved):
    session = visit(page="data").upload("s.json", settings_file.dump(saved), to="settings")
    assert "Upload r.csv" in session.said("info")
    assert session.work.missing
    assert_restored(session.upload("r.csv", file.read_bytes()), saved)


def test_settings_keep_waiting_through_a_bad_upload(visit, file, saved):
    session = visit(page="data").upload("s.json", settings_file.dump(saved), to="settings").upload("bad.csv", b"\0\1")
    assert_restored(session.upload("r.csv", file.read_bytes()), saved)


def test_one_changed_cell_is_warned_of(visit, file, saved):
    changed = returns()
    changed.iloc[400, 3] += 1e-4
    changed.to_csv(file)
    session = visit(file, page="data").upload("s.json", settings_file.dump(saved), to="settings")
    assert "The data differs" in session.said("warning")
    assert (session.work.settings, session.work.found) == (SETTINGS, {})


def test_other_data_is_not_read_in_the_saved_way(visit, tmp_path, saved):
    (tmp_path / "other.csv").write_bytes(prices_csv(returns()))
    session = visit(tmp_path / "other.csv").upload("s.json", settings_file.dump(saved), to="settings")
    assert "differs" in session.said("warning")
    assert session.work.panel.choices["kind"] == "prices"
    assert session.work.dates == saved.dates


def test_a_newer_file_is_refused_and_changes_nothing(session, saved):
    newer = json.loads(settings_file.dump(saved)) | {"version": settings_file.VERSION + 1}
    session.upload("s.json", json.dumps(newer).encode(), to="settings")
    assert "newer Eigenbreak" in session.said("error")
    assert (session.work.settings, session.work.dates) == (DEFAULTS, {BREAK: "Planted"})


def test_the_commands_flags_bring_the_settings_index_groups_and_holdings(visit, file, saved, tmp_path):
    contents = {
        "settings": settings_file.dump(saved),
        "index": prices_csv(returns(1, 1)),
        "groups": b"ticker,name,sector\nS0X2,Big Oil,Oil\n",
        "weights": b"Big Oil,100%\n",
    }
    for name, content in contents.items():
        (tmp_path / name).write_bytes(content)
    work = visit(file, *(f"--{name}={tmp_path / name}" for name in contents), page="data").work
    assert (work.settings, work.dates, work.source.digest) == (SETTINGS, saved.dates, saved.panel.digest())
    assert (work.panel.index.name, work.panel.groups, dict(work.weights)) == ("S1X0", {"S0X2": "Oil"}, {"Big Oil": 1})
    session = visit(file, "--index=NOPE", f"--groups={tmp_path / 'groups'}", page="data")
    assert "--index was not used" in session.said("error")
    assert session.work.panel.groups == {"S0X2": "Oil"}
