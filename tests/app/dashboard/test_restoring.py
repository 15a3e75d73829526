import json
from dataclasses import replace

import pandas as pd
import pytest

import core
import data
from app import settings_file
from app.dashboard.actions import opening
from app.dashboard.actions.restoring import take_fetched, take_files
from app.dashboard.source import File
from app.dashboard.work import Work, choices_of
from app.documents import Context, Memo
from core.settings import DEFAULTS
from tests.app.dashboard.panels import BREAK, prices_csv, returns, zip_of
from tests.app.dashboard.test_actions import FILES, GROUPS, HOLDINGS, INDEX, MINE, QUICK
from tests.app.test_settings_file import FIXTURES


@pytest.fixture(scope="module")
def work():
    made = opening.open_groups(opening.open_index(take_files(Work(name=""), (MINE,)), INDEX), GROUPS)
    return replace(opening.open_weights(made, HOLDINGS[1]), dates={BREAK: "Covid"}, settings=QUICK, hedge=("S2X0",))


def file_of(work):
    return (File("settings.json", settings_file.dump(work.saved())),)


def says(work, words):
    return any(words in message.text for message in work.messages)


def test_an_index_from_a_second_file_is_asked_for_and_success_is_not_claimed(work):
    again = take_files(Work.on_example(), (*file_of(work), MINE))
    assert (again.source.wanted_index.name, again.panel.index) == ("index.csv", None)
    assert not says(again, "saved results")
    assert again.saved() == work.saved()
    assert says(opening.open_index(again, File("index.csv", prices_csv(returns(2, 1) * 2))), "differs from the saved")
    assert list(opening.open_index(again, INDEX).source.index_series) == list(work.source.index_series)


def test_the_zip_with_the_data_brings_all_back_with_holdings_given_by_company_name(work):
    again = take_files(Work.on_example(), (File("all.zip", zip_of(work)),))
    assert says(again, "has the saved results")
    assert (choices_of(again), again.panel.labels["S0X2"]) == (choices_of(work), "Big Oil")
    assert again.source.groups is not None, "restored groups can be removed"


def test_what_the_saved_work_lacked_is_removed(work):
    again = take_files(work, file_of(take_files(Work(name=""), (MINE,))))
    assert (again.weights, again.holdings, again.panel.index, again.panel.groups, again.dates) == (*[None] * 3, {}, {})


def test_a_wrong_file_does_not_cancel_the_restore(work):
    again = take_files(Work.on_example(), file_of(work))
    for wrong in FILES[2:]:
        again = take_files(again, (wrong,))
    assert says(again, "Upload mine.csv")
    assert choices_of(take_files(again, (replace(MINE, name="renamed.csv"),))) == choices_of(work)


def test_a_newer_copy_gets_the_saved_work_with_a_warning(work):
    again = take_files(Work.on_example(), (*file_of(work), FILES[1]))
    assert (again.weights, says(again, "The data differs"), says(again, "saved results")) == (work.weights, True, False)


def test_a_copy_under_another_name_says_how_it_was_read_otherwise():
    logs = opening.open_files(
        Work(name=""), (File("logs.csv", returns(n_assets=5).to_csv().encode()),), {"kind": "log"}
    )
    assert says(take_files(Work.on_example(), (*file_of(logs), MINE)), "kind is prices and was log")


def test_a_window_that_was_lengthened_for_monthly_data_is_not_pinned(work):
    panel = data.Panel(returns(n_assets=4).iloc[:100].set_axis(pd.date_range("2000", periods=100, freq="ME")))
    result = core.diagnose(panel, "2004-01-31", replace(QUICK, window=DEFAULTS.window))
    assert result.settings.window == 36
    written = json.loads(settings_file.dump(Memo([result], Context(panel=panel))))
    assert written["settings"]["window"] == "1y"
    del written["data"]["assets"]
    old = written | {"version": 2, "settings": written["settings"] | {"window": 36}}
    assert take_files(work, (File("old.json", json.dumps(old).encode()),)).settings.window == "1y"


@pytest.mark.parametrize("version", [1, 2, 3])
def test_each_versions_file_opens_whole(version):
    saved, csv = (File(name, (FIXTURES / name).read_bytes()) for name in (f"settings-v{version}.json", "returns.csv"))
    again, loaded = take_files(Work.on_example(), (saved, csv)), settings_file.load(saved.content)
    assert choices_of(again) == choices_of(loaded)
    assert (again.source.recipe, again.panel.groups) == (loaded.recipe, {"A": "Banks", "B": "Banks", "C": "Oil"})
    assert again.as_of == loaded.options.get("as_of")
    assert (again.source.wanted_index is None) == (version < 3)


def test_an_older_file_says_that_its_holdings_by_name_or_its_dates_are_missing(work):
    old = json.loads(file_of(work)[0].content) | {"version": 2, "analysis": "monitor", "dates": []}
    old["data"] = {name: value for name, value in old["data"].items() if name not in ("assets", "labels", "index_file")}
    again = take_files(Work.on_example(), (File("old.json", json.dumps(old).encode()), MINE))
    assert says(again, "match no asset: First Bank and Big Oil")
    assert (says(again, "none of your own dates"), says(again, "saved results")) == (True, False)
    assert again.source.wanted_index.series == "S2X0"


def test_fetched_prices_travel_in_the_zip_with_their_index():
    panel = data.read_panel(MINE.open())
    fetched = take_fetched(Work.on_example(), replace(panel, index=data.read_panel(INDEX.open()).prices["S2X0"]))
    again = take_files(Work.on_example(), (File("all.zip", zip_of(fetched)),))
    assert (again.source.digest, list(again.source.index_series)) == (panel.digest(), list(fetched.source.index_series))
    assert says(again, "has the saved results")
