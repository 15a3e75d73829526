from dataclasses import replace

import pandas as pd
import pytest

import data
from app.dashboard import date_entry
from app.dashboard.source import Source
from app.dashboard.work import Work
from app.recipe import Recipe
from core.settings import DEFAULTS
from tests.app.dashboard.panels import returns


def entered(text, frame=None, **steps):
    source = Source(original=data.Panel(returns() if frame is None else frame), recipe=Recipe(**steps))
    return date_entry.with_typed(Work(loaded=source, name="mine.csv", settings=DEFAULTS), text, "here")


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
    work = replace(work.with_remedy(work.messages[-1].remedy), messages=())
    assert date_entry.all_inside(work, text)
    assert not date_entry.with_typed(work, text, "here").messages


def test_a_month_names_its_row_in_monthly_data():
    monthly = returns().iloc[:200].set_axis(pd.date_range("1920", periods=200, freq="ME"))
    work = entered("Oct 1929 Crash", monthly)
    assert (work.dates, work.messages) == ({"1929-10-31": "Crash"}, ())


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("Date 2019-09-02 2020-06-30", ["", ""]),
        ("Crises 2019-09-02 2020-06-30", ["", ""]),
        ("Stichtag\n2019-09-02\n2020-06-30", ["", ""]),
        ("Event date\tEvent 2019-09-02\tA 2020-06-30\tB", ["A", "B"]),
        ("When\tWhat 2019-09-02\tA 2020-06-30\tB", ["A", "B"]),
        ("Label\tDate A\t2019-09-02 B\t2020-06-30", ["A", "B"]),
        ("Date 2019-09-02", [""]),
    ],
)
def test_a_pasted_columns_heading_is_no_label_and_is_told(text, labels):
    work = entered(text)
    assert list(work.dates.values()) == labels
    assert "is taken as a heading" in work.messages[0].text


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("Lehman 2019-09-02", ["Lehman"]),
        ("Date of the vote 2019-09-02", ["Date of the vote"]),
        ("Lehman 2019-09-02, 2020-06-30", ["Lehman", ""]),
        ("Event A 2019-09-02 Event B 2020-06-30", ["Event A", "Event B"]),
        ("2019-09-02 Q3 2019", ["Q3 2019"]),
        ("2019-09-02,2019Q3\n2020-06-30\tH1 2020", ["2019Q3", "H1 2020"]),
    ],
)
def test_a_label_stays_a_label(text, labels):
    work = entered(text)
    assert (list(work.dates.values()), work.messages) == (labels, ())
