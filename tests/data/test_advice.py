"""A refusal that names an option must end when the option is given, and advice must never come round again."""

import pandas as pd
import pytest

import data
from tests.data.made_up import bars_of, long_form, prices_of, simple_returns, upload, workbook
from tests.data.other_workbooks import zipped

RETURNS = simple_returns(40)
PRICES = prices_of(RETURNS)
WIDE = PRICES.to_csv()
BARS = bars_of(PRICES["AAA"])
VOLUMES = pd.DataFrame({name: bars_of(PRICES[name], seed)["Volume"] for seed, name in enumerate(PRICES)})
COMMAS = PRICES.to_csv(sep=";", decimal=",")
UNDATED = PRICES.to_csv(index=False)
YIELDS = (2 + RETURNS.cumsum()).set_axis(["1Y", "2Y", "5Y", "10Y"], axis=1)
# What a user would give where the refusal lists no values. None leaves the option out.
FREE = {"percent": True, "start": "2021-01-04"}


def book(**sheets):
    return workbook(sheets).getvalue()


CURABLE = {
    "cumulative returns": (RETURNS.cumsum().to_csv(), {}),
    "volumes": (VOLUMES.to_csv(), {}),
    "market values": ("Market cap\n" + WIDE, {}),
    "long market values": (long_form(PRICES, "MarketCap").to_csv(index=False), {}),
    "smooth returns": (long_form(0.003 + RETURNS / 100, "Return").to_csv(index=False), {}),
    "returns called prices": (RETURNS.to_csv(), {"kind": "prices"}),
    "negative yields called prices": ((YIELDS - 3).to_csv(), {"kind": "prices"}),
    "percent called decimals": ((100 * RETURNS).to_csv(), {"percent": False}),
    "basis points": ((10_000 * RETURNS).to_csv(), {}),
    "yields beside prices": (zipped({"yields.csv": YIELDS.to_csv(), "prices.csv": WIDE}), {}),
    "unknown bars": (BARS.set_axis(list("vwxyz"), axis=1).to_csv(), {}),
    "unheaded bars without an open": (
        bars_of(prices_of(simple_returns())["AAA"])[["High", "Low", "Close"]].to_csv(header=False),
        {},
    ),
    "unknown fields": (long_form(PRICES, "p").assign(q=lambda rows: 2 * rows["p"]).to_csv(index=False), {}),
    "a field that is absent": (BARS.to_csv(), {"value_column": "Mid"}),
    "a field of a wide table": (WIDE, {"value_column": "Close"}),
    "either order of day and month": ("Date,AAA\n01/02/2021,5.1\n02/01/2021,5.2\n", {}),
    "the wrong order": (PRICES.to_csv(date_format="%d/%m/%Y"), {"date_order": "mdy"}),
    "one number with the other mark": (COMMAS.replace(",", ".", 1), {}),
    "the wrong mark": (COMMAS, {"decimal": "point"}),
    "the wrong separator": (COMMAS, {"separator": "comma"}),
    "the wrong encoding": (WIDE.replace("AAA", "Nestlé").encode("cp1252"), {"encoding": "utf-8"}),
    "no dates": (UNDATED, {}),
    "too many months": (UNDATED, {"start": "2198-01-01", "frequency": "monthly"}),
    "a wide table called long": (WIDE, {"layout": "long"}),
    "a wide table called across": (WIDE, {"layout": "across"}),
    "the wrong date column": (WIDE, {"date_column": "AAA"}),
    "a table that is absent": (WIDE, {"table": 3}),
    "a sheet that is absent": (book(One=PRICES, Two=PRICES**2), {"sheet": "Three"}),
    "sheets that disagree": (book(One=PRICES, Two=PRICES**2), {"sheet": "*"}),
    "files that disagree": (zipped({"one.csv": WIDE, "two.csv": (PRICES**2).to_csv()}), {}),
    "a faulty first sheet": (book(One=pd.concat([PRICES, PRICES[:1] * 2]), Two=PRICES), {}),
}
INCURABLE = {
    "unquoted thousands": PRICES.map("{:,.2f}".format).to_csv().replace('"', ""),
    "both decimal marks throughout": COMMAS.replace(",", ".", 80),
    "a repeat in the only sheet": book(One=pd.concat([PRICES, PRICES[:1] * 2])),
    "no table in any sheet": book(One=pd.DataFrame({"Note": ["a"]}, ["x"]), Two=pd.DataFrame({"Note": ["b"]}, ["y"])),
    "UTF-16 that is cut short": WIDE.encode("utf-16")[:-1],
}


def refusal(content, options):
    try:
        data.read_panel(upload(content), **options)
    except data.DataError as error:
        return error
    return None


def can_be_read(content, options, heard=()):
    """Follow every value that each refusal offers."""
    if (error := refusal(content, options)) is None:
        return True
    assert str(error) not in heard
    values = error.alternatives or [FREE.get(error.option)]
    followed = (can_be_read(content, options | {error.option: value}, (*heard, str(error))) for value in values)
    return error.option is not None and sum(followed) > 0


@pytest.mark.parametrize("case", CURABLE)
def test_following_a_refusal_ends_it(case):
    assert refusal(*CURABLE[case])
    assert can_be_read(*CURABLE[case])


@pytest.mark.parametrize("case", INCURABLE)
def test_no_option_is_suggested_where_none_can_help(case):
    assert refusal(INCURABLE[case], {}).option is None
