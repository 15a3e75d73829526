"""The exchange rates, as the dashboard and the command open, save and leave them."""

import json
from dataclasses import replace

from app import settings_file
from app.dashboard.actions.opening import open_example, open_files
from app.dashboard.actions.restoring import load_saved
from app.dashboard.source import File, example
from app.dashboard.work import Work
from tests.app.cli.commands import succeed
from tests.app.dashboard.panels import BREAK, prices_csv, returns


def test_one_click_opens_them_on_the_correlation_scale_and_a_link_outlives_the_server(visit):
    session = visit(page="checks", date="", splits="1", draws="19").click("try-real")
    work = session.work
    assert (work.panel.name, work.settings.scale) == ("ECB exchange rates", "correlation")
    assert work.dates == work.panel.dates
    assert "European Central Bank" in session.said("caption")
    assert "your data" not in session.said("caption")
    later = visit(page="data", **session.address | {"work": "of-an-earlier-server"}).work
    assert (later.panel.name, later.settings, later.dates) == (work.panel.name, work.settings, work.dates)
    assert visit("--real-example", page="data").work.settings.scale == "correlation"
    assert session.go("data").click("undo").work.settings.scale == "covariance"


def test_their_dates_and_scale_go_with_them_and_the_analysts_dates_wait():
    files = (File("mine.csv", prices_csv(returns())),)
    own = open_files(Work.on_example(), files).with_dates({BREAK: "Mine"})
    visited = open_example(open_example(open_example(own, "currencies")), "currencies")
    assert visited.dates == example("currencies").panel.dates
    back = open_files(visited, files)
    assert (back.dates, back.settings) == (own.dates, own.settings)


def test_work_saved_before_the_package_grew_comes_back_with_the_same_rates(tmp_path):
    cut = open_example(Work.on_example(), "currencies").with_recipe(start="2013-01-01", end="2016-12-30")
    saved = cut.with_dates({"2015-01-14": ""}).with_settings(splits=1, draws=19).saved()
    content = settings_file.dump(replace(saved, recipe=replace(saved.recipe, end=None)))
    restored = load_saved(Work.on_example(), File("settings.json", content))
    assert (restored.source.digest, restored.messages[-1].kind) == (cut.source.digest, "success")
    (tmp_path / "old.json").write_bytes(content)
    succeed("test", "--settings", tmp_path / "old.json", "--out", tmp_path / "new.json")
    assert json.loads((tmp_path / "new.json").read_bytes())["data"]["digest"] == cut.source.digest


def test_the_command_credits_the_bank_and_names_the_scale():
    period = ("--start", "2013-01-01", "--end", "2015-12-31")
    said = succeed("test", "--real-example", *period, "--splits", "1", "--draws", "19")
    assert "CHF" in said.out
    assert "European Central Bank" in said.err
    assert "correlation scale" in said.out + said.err


def test_a_currency_at_its_floor_is_not_said_to_have_missing_values(visit):
    session = visit("--real-example", date="2016-06-23", scale="correlation", splits="1", draws="19")
    assert not session.work.panel.returns["CZK"].isna().any()
    assert "26 of the 27 assets that have data then, and leave out CZK (unchanged for a long stretch)" in session.html()
