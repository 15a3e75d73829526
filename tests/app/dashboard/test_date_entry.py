import pandas as pd
import pytest

import data
from app.dashboard import date_entry, remedies
from app.dashboard.keeping.shelf import Kept
from app.dashboard.source import Source
from app.dashboard.state import Workspace
from app.recipe import Recipe
from tests.app.dashboard.panels import returns


def entered(text, frame=None, **steps):
    source = Source(original=data.Panel(returns() if frame is None else frame), recipe=Recipe(**steps))
    work = Workspace(kept=Kept(source, "mine.csv"))
    date_entry.add(date_entry.read(text, work, "here"), work, "here")
    return work


@pytest.mark.parametrize(
    ("text", "dates", "kind", "words"),
    [
        ("2008-09-12, 2020-06-30 B", {"2020-06-30": "B"}, "error", "2008-09-12 is outside the data, which runs from"),
        ("2020-06-28 A", {"2020-06-26": "A"}, "info", "2020-06-28 is a Sunday, so Friday 2020-06-26 is used."),
        ("2021-12-27", {"2021-12-27": ""}, "warning", "2021-12-27 cannot be tested. The window after has 4 rows"),
    ],
)
def test_a_date_is_answered_where_it_was_entered(text, dates, kind, words):
    work = entered(text)
    (message,) = work.messages
    assert (work.dates, message.place, message.kind) == (dates, "here", kind)
    assert words in message.text


@pytest.mark.parametrize(("text", "steps"), [("2019-06-28", {"start": "2020-01-01"}), ("2020-06-30, 2020-07-02", {})])
def test_the_remedy_ends_the_complaint(text, steps):
    work = entered(text, **steps)
    remedies.apply(work.messages.pop().remedy, work)
    assert date_entry.add(date_entry.read(text, work, "here"), work, "here")
    assert not work.messages


def test_a_month_names_its_row_in_monthly_data():
    monthly = returns().iloc[:200].set_axis(pd.date_range("1920", periods=200, freq="ME"))
    work = entered("Oct 1929 Crash", monthly)
    assert (work.dates, work.messages) == ({"1929-10-31": "Crash"}, [])
