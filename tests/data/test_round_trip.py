import csv
import io

import numpy as np
import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

import data
from tests.data.made_up import assert_returns, log_returns_of, prices_of, simple_returns, upload

DATE_FORMATS = [
    "%Y-%m-%d",
    "%Y/%m/%d",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d.%m.%y",
    "%m/%d/%y",
    "%Y%m%d",
    "%d%b%Y",
    "%d-%b-%y",
    "%B %d, %Y",
    "%Y-%m-%dT00:00:00+09:00",
    "%m/%d/%Y 04:00 PM",
    "serial",
]
NAMES = ["AAPL", "BRK.B", "NA", "TRUE", "000001", "7203", "Nestlé", "Smith, Jones & Co", "^GSPC", "LOW", "C", "=1+1"]


@st.composite
def saved_panels(draw):
    """The bytes of a random panel in a random layout, and its log returns."""

    def one_of(*values):
        return draw(st.sampled_from(values))

    names = draw(st.lists(st.sampled_from(NAMES), min_size=2, max_size=6, unique=True))
    start = draw(st.dates(pd.Timestamp("1985-01-01").date(), pd.Timestamp("2020-01-01").date()))
    returns = simple_returns(
        draw(st.integers(30, 90)),
        len(names),
        start=start,
        frequency=one_of("B", "W-FRI", "ME"),
        seed=draw(st.integers(0, 999)),
    ).set_axis(names, axis=1)
    returns = returns.loc[:"2025"]
    kind = one_of("prices", "decimal", "percent", "signs")
    values = prices_of(returns) if kind == "prices" else returns.copy()
    if len(names) > 2:
        values.iloc[: draw(st.integers(0, 10)), 0] = values.iloc[draw(st.integers(12, 25)), 1] = np.nan
    expected = log_returns_of(values) if kind == "prices" else np.log1p(values)

    spelling = {"prices": one_of("{:.10f}", "{:,.10f}", "${:,.10f}"), "signs": "{:.10f}%"}.get(kind, "{:.12f}")
    marks, missing = str.maketrans(",.", one_of(",.", ".,")), one_of("", "NA", "#N/A N/A", "null", "-")
    scale = 100 if kind in ("percent", "signs") else 1
    cells = (scale * values).map(lambda x: missing if np.isnan(x) else spelling.format(x).translate(marks))
    form = one_of(*DATE_FORMATS)
    serial = (cells.index - pd.Timestamp("1899-12-30")).days.astype(str)
    cells = cells.set_axis(serial if form == "serial" else cells.index.strftime(form))[:: one_of(1, -1)]

    corner, field = one_of("Date", "DATE", "date", ""), "Close" if kind == "prices" else "Return"
    body = [[date, *row] for date, row in zip(cells.index, cells.to_numpy(), strict=True)]
    rows = {
        "wide": [[corner, *names], *body],
        "two levels": [["Price", *[field] * len(names)], ["Ticker", *names], ["Date"] + [""] * len(names), *body],
        "across": [list(column) for column in zip(["Ticker", *names], *body, strict=True)],
        "long": [["Ticker", corner, field]] + [[n, row[0], row[i]] for i, n in enumerate(names, 1) for row in body],
    }[one_of("wide", "two levels", "across", "long")]
    rows = one_of([], [["Export of 3 March"], []]) + rows + one_of([], [[], ["Source: a vendor"]])
    text = io.StringIO()
    csv.writer(
        text,
        delimiter=one_of(",", ";", "\t", "|"),
        lineterminator=one_of("\n", "\r\n", "\r"),
        quoting=one_of(csv.QUOTE_MINIMAL, csv.QUOTE_ALL),
    ).writerows([*row, *end] for end in [one_of([], [""])] for row in rows)
    return text.getvalue().encode(one_of("utf-8", "utf-8-sig", "utf-16", "cp1252")), expected


@settings(max_examples=120)
@given(saved_panels())
def test_a_random_panel_in_a_random_layout_reads_back_the_same(saved):
    content, expected = saved
    assert_returns(data.read_panel(upload(content)), expected)


CELLS = [
    "",
    "Date",
    "Ticker",
    "Close",
    "AAA",
    "NA",
    "1",
    "0",
    "-0.5",
    "1,5",
    "3.25",
    "1e999",
    '"',
    "2021-01-04",
    "2021-01-05",
    "06/01/21",
    "20210107",
    "44200",
]


@settings(max_examples=120)
@given(st.lists(st.lists(st.sampled_from(CELLS), max_size=5), max_size=8))
def test_any_jumble_of_cells_is_refused_or_gives_a_sound_panel(rows):
    try:
        returns = data.read_panel(upload("\n".join(map(";".join, rows)))).returns
    except data.DataError:
        return
    assert returns.index.is_monotonic_increasing
    assert returns.index.is_unique
    assert returns.columns.is_unique
    assert np.isfinite(returns).any().all()
    assert not np.isinf(returns).any().any()
