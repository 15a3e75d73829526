import pytest

from app.dates import DateListError, parse_dates


@pytest.mark.parametrize(
    "text",
    [
        "2020-02-21",
        "2020/2/21",
        "20200221",
        "21 Feb 2020",
        "21st of February, 2020",
        "February 21, 2020",
        "Feb. 21 2020",
        "Friday, 21 February 2020",
        "21FEB2020",
        "21. Februar 2020",
        "2020年2月21日",
        "2020-02-21 00:00:00",
        "2020-02-21T16:00:00-05:00",
        "['2020-02-21']",
        "Date\n2020-02-21\n\n",
    ],
)
def test_a_plain_spelling_is_read_without_a_note(text):
    read = parse_dates(text)
    assert (read.dates, read.notes) == ({"2020-02-21": ""}, ())


@pytest.mark.parametrize("gap", ["\n", ", ", ",", ";", " ", "\t", " and "])
def test_dates_may_be_parted_in_any_way_and_come_back_sorted(gap):
    text = gap.join(["Feb 21, 2020", "2008-09-12", "7 Nov 2016", "Oct 17 2022"])
    assert parse_dates(text).dates == dict.fromkeys(["2008-09-12", "2016-11-07", "2020-02-21", "2022-10-17"], "")


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("2008-09-12 Lehman", "Lehman"),
        ("2008-09-12=Lehman", "Lehman"),
        ("2008-09-12 = Lehman", "Lehman"),
        ("Lehman: 12 Sep 2008", "Lehman"),
        ("Lehman 12 Sep 2008", "Lehman"),
        ("Sep 12, 2008 (Lehman)", "Lehman"),
        ("2008-09-12 - Lehman, AIG", "Lehman, AIG"),
        ('2008-09-12,"Low of the 2022 market"', "Low of the 2022 market"),
        ("2008-09-12 COVID-19", "COVID-19"),
        ("2008-09-12 =1+1", "=1+1"),
        ("2008-09-12==1+1", "=1+1"),
        ("2008-09-12 <img src=x>", "<img src=x>"),
    ],
)
def test_text_beside_a_date_is_its_label(text, label):
    assert parse_dates(text).dates == {"2008-09-12": label}


@pytest.mark.parametrize("text", ["2008-09-12 Lehman, 2020-02-21 Covid", "Lehman 2008-09-12; Covid 2020-02-21"])
def test_labels_on_one_line_go_to_their_own_dates(text):
    assert parse_dates(text).dates == {"2008-09-12": "Lehman", "2020-02-21": "Covid"}


@pytest.mark.parametrize(
    ("text", "dates", "note"),
    [
        ("12/09/2008\n21/02/2020", ["2008-09-12", "2020-02-21"], "day/month/year"),
        ("12/09/2008\n2/21/2020", ["2008-12-09", "2020-02-21"], "month/day/year"),
        ("21-Feb-20", ["2020-02-21"], "is read as 2020-02-21"),
    ],
)
def test_a_reading_that_was_worked_out_is_stated(text, dates, note):
    read = parse_dates(text)
    assert list(read.dates) == dates
    assert note in read.notes[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("01/02/2020", "could be 2020-02-01 or 2020-01-02"),
        ("21/02/20", "could be 2020-02-21 or 2021-02-20"),
        ("21/02/2020, 2/21/2020", "mix orders"),
        ("2020-02-30", "no such date"),
        ("31/31/2020", "no such date"),
        ("March 2020", "'March 2020' is not a date"),
        ("yesterday", "'yesterday' is not a date"),
        ("2008-09-12, March 2020", "'March 2020' is not a date"),
        ("2008-09-12 2020-13-45", "no such date as '2020-13-45'"),
        ("2008-09-12, 2020", "'2020' is not a date"),
        ("2008-09-12, 21 Febuary 2020", "'21 Febuary 2020' is not a date"),
    ],
)
def test_what_is_no_date_or_more_than_one_is_refused(text, message):
    with pytest.raises(DateListError, match=message):
        parse_dates(text)


@pytest.mark.parametrize("month", ["Oct 1929", "October, 1929", "1929-10", "10/1929", "1929 Oct", "oct-1929"])
def test_a_month_is_its_last_day_on_monthly_data_alone(month):
    found = parse_dates(f"{month} Crash\n21 Feb 2020\nFeb 2024", monthly=True)
    assert found.dates == {"1929-10-31": "Crash", "2020-02-21": "", "2024-02-29": ""}
    with pytest.raises(DateListError, match="not a date"):
        parse_dates(month)
