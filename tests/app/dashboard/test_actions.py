"""Random runs of the dashboard's actions in two tabs, without Streamlit."""

from dataclasses import replace

import pytest
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

import core
from app import settings_file
from app.dashboard import address
from app.dashboard.actions import opening, restoring, shaping
from app.dashboard.keeping.store import Entry, Store
from app.dashboard.source import File
from app.dashboard.tab import Tab
from app.dashboard.work import OWN, Work, choices_of
from core.studies import LabDesign
from tests.app.dashboard.panels import BREAK, prices_csv, returns, zip_of

SHORT = returns(n_assets=5).loc["2020-02-01":"2020-11-30"]
MINE = File("mine.csv", prices_csv(SHORT))
FILES = [
    MINE,
    File("mine (1).csv", prices_csv(SHORT.iloc[5:, 1:])),
    File("other.csv", prices_csv(returns(1, 3).loc["2020-02-01":"2020-11-30"])),
    File("bad.csv", b"\0\1"),
]
INDEX = File("index.csv", prices_csv(returns(2, 1).loc["2020"]))
GROUPS = File("groups.csv", b"ticker,name,sector\nS0X1,First Bank,Banks\nS0X2,Big Oil,Oil\n")
HOLDINGS = [File("a.csv", b"S0X1,60%\nS0X3,40%\n"), File("b.csv", b"First Bank,70%\nBig Oil,30%\n")]
DATES = ["2020-05-15", BREAK, "2020-08-14"]
QUICK = core.Settings(window=60, n_factors=1, n_components=1, splits=1, draws=19, stop_at_neighbours=False)
CHANGES = {
    **{"title": "Q3", "comment": "Long\n" * 9, "parts": ("scan",), "with_data": True, "component": 2, "focus": BREAK},
    **{"as_of": BREAK, "alarms_per_year": 2, "hedge": ("S0X2", "S2X0"), "pair": ("S0X1", "S0X3"), "lab": LabDesign()},
}
DATA_ACTIONS = [
    *((restoring.take_files, ((file,),), {}) for file in FILES),
    (opening.open_index, (INDEX,), {}),
    (opening.open_index, (FILES[-1],), {}),
    (opening.open_groups, (GROUPS,), {}),
    *((opening.open_weights, (file,), {}) for file in HOLDINGS),
    (replace, (), opening.NO_WEIGHTS),
    *((shaping.with_assets, (), {way: [name]}) for way in ("leave_out", "bring_back") for name in ("S0X1", "S0X4")),
    *((shaping.with_index_column, (name,), {}) for name in ("S0X0", None)),
    *((shaping.with_steps, (), {"start": day}) for day in ("2020-03-02", "2030-01-01", None)),
]
OWN_ACTIONS = [
    *(
        (Work.with_added, ({date: label}, origin), {})
        for date, label, origin in zip(DATES, ("A", "", "C"), (None, "alarm", None), strict=True)
    ),
    *((Work.without_dates, ([date],), {}) for date in DATES),
    (Work.with_found, ({DATES[2]: 0.01},), {}),
    *((Work.with_settings, (), change) for change in ({"window": 50}, {"holm": True}, {"alpha": 5})),
    *((replace, (), {name: value}) for name, value in CHANGES.items()),
    (replace, (), {"title": "Never", "component": 99}),
]


def figures(work):
    """The p-values at its first date, and all that the other figures are made from."""
    tested = (
        core.diagnose(work.source.prepared, list(work.dates)[:1], work.settings, cache=None) if work.dates else None
    )
    table = tested and tested.to_frame().to_csv()
    return table, work.source.digest, list(work.source.index_series), work.panel.groups, work.panel.labels, work.found


@settings(
    max_examples=12,
    stateful_step_count=15,
    deadline=None,
    derandomize=True,
    database=None,
    phases=[Phase.generate],
    suppress_health_check=list(HealthCheck),
)
class Actions(RuleBasedStateMachine):
    @initialize(additions=st.permutations(DATA_ACTIONS[len(FILES) :]))
    def start(self, additions):
        """Short runs would seldom build up work that has much to lose."""
        self.store = Store()
        self.tab = Tab(self.store)
        self.tab.start(Entry(replace(restoring.take_files(Work(name="mine.csv"), (MINE,)), settings=QUICK)))
        self.history = []
        for each in additions[:9]:
            self.act(*each)

    def teardown(self):
        if hasattr(self, "tab"):
            self.saving_and_loading_gives_an_equal_value(with_data=True)

    @rule(chosen=st.sampled_from(DATA_ACTIONS))
    def change_the_data(self, chosen):
        self.act(*chosen)

    @rule(chosen=st.lists(st.sampled_from(OWN_ACTIONS), min_size=1, max_size=4))
    def choose(self, chosen):
        for each in chosen:
            self.act(*each)

    def act(self, action, arguments, keywords):
        tab = self.tab
        before, state = tab.work, (tab.entry, tab.undoable, list(tab.messages))
        try:
            after = tab.apply(action, *arguments, **keywords)
        except core.EigenbreakError:
            assert (tab.work, tab.entry, tab.undoable, tab.messages) == (before, *state)
            return
        tab.keep()
        assert tab.work == after
        looking = {
            name: getattr(before, name) for name in ("focus", "component", "pair", "parts", "with_data", "unread")
        }
        if replace(after, **looking) == before:
            # Where the analyst is looking is not a step, so earlier values are no longer what Undo gives.
            self.history = []
        else:
            self.history.append(before)

    @precondition(lambda self: self.history and self.tab.undoable)
    @rule()
    def undo_gives_the_value_before(self):
        self.tab.undo()
        assert self.tab.work == self.history.pop()

    @rule(chosen=st.sampled_from(DATA_ACTIONS))
    def any_change_to_the_data_can_be_undone_at_once(self, chosen):
        before, steps = self.tab.work, len(self.history)
        self.act(*chosen)
        if len(self.history) > steps:
            self.tab.undo()
            assert self.tab.work == self.history.pop() == before

    @rule(with_data=st.booleans())
    def saving_and_loading_gives_an_equal_value(self, with_data):
        work = self.tab.work
        content = zip_of(work) if with_data else settings_file.dump(work.saved())
        again = restoring.take_files(Work(name="gone"), (File("saved", content),))
        if not with_data:
            again = restoring.take_files(again, work.source.files)
            again = opening.open_index(again, INDEX) if work.source.index else again
        assert choices_of(again) == choices_of(work)
        assert again.saved() == work.saved()
        assert figures(again) == figures(work)
        assert not with_data or again.holdings == work.holdings

    @rule(asset=st.sampled_from(["S0X2", "S0X3"]))
    def a_second_tab_shares_the_data_and_keeps_its_own_dates(self, asset):
        other, before = Tab(self.store), self.tab.work
        other.start(self.tab.entry, replace(before, dates={}))
        if asset in before.panel.returns and before.panel.returns.shape[1] > 2:
            other.apply(shaping.with_assets, leave_out=[asset])
            assert self.tab.work.source.left_out == before.source.left_out | {asset}
            assert (self.tab.work.dates, other.work.dates) == (before.dates, {})
            other.undo()
            assert self.tab.work.source.digest == before.source.digest
            self.history = []

    @invariant()
    def the_address_holds_the_tabs_own_choices(self):
        work = self.tab.work
        choices, problems = address.read(address.write(work))
        assert (choices_of(choices, OWN), problems) == (choices_of(work, OWN), [])


TestActions = Actions.TestCase


@pytest.fixture
def tabs():
    first, second = Tab(store := Store()), Tab(store)
    first.apply(restoring.take_files, (MINE,))
    second.start(first.entry)
    return first, second


def test_undo_takes_back_only_this_tabs_change(tabs):
    first, second = tabs
    first.apply(shaping.with_assets, leave_out=["S0X1"])
    second.apply(shaping.with_assets, leave_out=["S0X2"])
    second.apply(opening.open_groups, GROUPS)
    first.undo()
    assert (second.work.source.left_out, second.work.panel.groups) == ({"S0X2"}, {"S0X1": "Banks"})


def test_a_scans_p_value_belongs_to_its_tab_its_data_and_its_settings(tabs):
    first, second = tabs
    found = first.apply(Work.with_found, {BREAK: 0.004})
    assert found.with_settings(holm=True).found == {BREAK: 0.004}
    assert second.apply(Work.with_added, {BREAK: ""}).context().origins == second.work.found == {}
    for changed in (found.with_settings(window="6m"), found.with_recipe(start="2020-03-02")):
        assert (changed.found, changed.context().origins) == ({}, {BREAK: "scan"})
    assert found.without_dates([BREAK]).with_added({BREAK: ""}).origins == {}


def test_a_date_from_another_page_arrives_in_focus_with_its_origin(tabs):
    work = tabs[0].work.with_added({DATES[0]: ""}).with_added({BREAK: "Alarm"}, "alarm")
    assert (work.chosen, work.context().origins) == (BREAK, {BREAK: "alarm"})
    assert work.with_found({DATES[2]: 0.01}).chosen == DATES[2]


def test_a_copy_of_the_file_keeps_what_applies_and_names_what_does_not(tabs):
    work = opening.open_groups(opening.open_index(tabs[0].work, INDEX), GROUPS)
    work = opening.open_weights(work.with_recipe(index_column="S0X0", start="2020-03-02"), HOLDINGS[1])
    work = replace(shaping.with_assets(work, leave_out=["S0X4"]), title="Q3")
    copy = restoring.take_files(work, (FILES[1],))
    assert (list(copy.panel.returns), copy.source.recipe.start) == (["S0X1", "S0X2", "S0X3"], "2020-03-02")
    assert (copy.panel.index.name, copy.panel.groups, copy.title) == ("S2X0", work.panel.groups, "Q3")
    assert copy.weights == work.weights
    assert "do not apply to this data: the index column." in copy.messages[-1].text

    other = restoring.take_files(work, (FILES[2],))
    assert (other.weights, other.source.groups, other.source.index, other.title) == (None, None, None, "")
    assert all(words in other.messages[-1].text for words in ("the weights", "the groups", "the index", "the period"))


def test_reading_options_go_with_a_copy_and_with_no_other_file():
    logs = File("r.csv", SHORT.to_csv().encode())
    work = opening.open_files(Work(name="r.csv"), (logs,), {"kind": "log"})
    newer = restoring.take_files(work, (File("r (1).csv", SHORT.iloc[3:].to_csv().encode()),))
    prices = restoring.take_files(work, (MINE,))
    assert (newer.panel.choices["kind"], prices.panel.choices["kind"]) == ("log", "prices")
    assert "the reading options" in prices.messages[-1].text


def test_leaving_out_all_suspects_keeps_the_ticks_outside_the_period():
    faulty = returns(n_assets=5)
    faulty.iloc[[100, 101], 0] = faulty.iloc[[500, 501], 1] = [4.6, -4.6]
    work = opening.open_files(Work(name=""), (File("f.csv", prices_csv(faulty)),))
    cells = sorted(shaping.suspect_cells(work.source.original.suspects))
    early, late = [cell for cell in cells if cell[1] < "2020"], [cell for cell in cells if cell[1] > "2020"]
    work = shaping.with_suspects(work, early[:1], True).with_recipe(start="2020-01-01")
    work = shaping.with_suspects(shaping.with_suspects(work, late, True), late, False)
    assert late
    assert shaping.suspects_left_out(work.source) == {early[0]}
