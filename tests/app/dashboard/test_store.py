import pytest

import data
from app.dashboard.keeping.store import MOST_KEPT, Entry, Store
from app.dashboard.source import File, Source
from app.dashboard.work import Work
from app.recipe import Recipe
from tests.app.dashboard.panels import returns

PANEL = data.Panel(returns().iloc[:5, :2])


def lot(megabytes=0):
    source = Source(original=PANEL, recipe=Recipe(), files=(File("a.csv", bytes(megabytes * 10**6)),))
    return Entry(Work(loaded=source, name="a.csv", title="Mine"))


def test_work_expires_by_its_last_use_and_is_emptied_for_all_who_hold_it():
    now, told = [0], []
    store, used, idle = Store(hours=2, dropped=told.append, clock=lambda: 3600 * now[0]), lot(), lot()
    for now[0], each in ((0, used), (0, idle), (1.5, used)):
        store.keep(each)
    idle.work.cache["fit"], now[0] = 1, 3
    assert (store.find(used.token), store.find(idle.token), told) == (used, None, [idle])
    assert (idle.work.missing, idle.work.title, idle.work.size) == (True, "", 0)
    store.keep(idle)
    assert store.find(idle.token) is None


def test_the_bound_on_size_drops_what_was_used_longest_ago_but_never_the_latest():
    store, lots = Store(megabytes=2.5), [lot(1), lot(1), lot(1), lot(3)]
    for i in (0, 1, 0, 2):
        store.keep(lots[i])
    assert [bool(store.find(each.token)) for each in lots] == [True, False, True, False]
    store.keep(lots[3])
    assert [bool(store.find(each.token)) for each in lots] == [False, False, False, True]


def test_the_number_is_bounded_and_tokens_are_long_and_distinct():
    store, lots = Store(), [lot() for _ in range(MOST_KEPT + 1)]
    for each in lots:
        store.keep(each)
    assert [each.work.missing for each in lots] == [True] + [False] * MOST_KEPT
    assert len({each.token for each in lots if len(each.token) >= 32}) == len(lots)
    assert store.find("") is None


@pytest.mark.parametrize("text", ["0", "soon", "nan", "inf"])
def test_a_bound_that_is_not_a_positive_number_is_named(monkeypatch, text):
    monkeypatch.setenv("EIGENBREAK_KEEP_HOURS", text)
    with pytest.raises(data.DataError, match="EIGENBREAK_KEEP_HOURS must be a number above 0"):
        Store.from_environment(print)


def test_replaced_data_lasts_as_long_as_the_work_that_replaced_it():
    now = [0]
    store, old, new = Store(hours=2, clock=lambda: 3600 * now[0]), lot(), lot()
    new.earlier = (old,)
    for now[0], each in ((0, old), (1.5, new), (3, new)):
        store.keep(each)
    assert store.find(old.token) is old
    now[0] = 6
    assert (store.find(old.token), store.find(new.token)) == (None, None)
