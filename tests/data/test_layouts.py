import gzip
import io
import zipfile

import numpy as np
import pandas as pd
import pytest

import data
from tests.data.made_up import (
    assert_returns,
    bars_of,
    log_returns_of,
    long_form,
    prices_of,
    said,
    simple_returns,
    upload,
    workbook,
)

RETURNS = simple_returns()
PRICES = prices_of(RETURNS)
EXPECTED = log_returns_of(PRICES)
WIDE = PRICES.to_csv()
HEAD, BODY = WIDE.split("\n", 1)
LONG = long_form(PRICES)
BARS = pd.concat({name: bars_of(PRICES[name]) for name in PRICES}, axis=1)
LONG_BARS = BARS.stack(level=0).rename_axis(["Date", "Symbol"])
SERIAL = PRICES.set_axis((PRICES.index - pd.Timestamp("1899-12-30")).days)


def paired(dates, heading):
    columns = [pd.Series(part) for name in PRICES for part in (dates, PRICES[name].to_numpy())]
    return heading + "\n" + pd.concat(columns, axis=1).to_csv(index=False, header=False)


def packed(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return upload(stream.getvalue(), "all.zip")


SAME_PRICES = {
    "title and footer": f"Closing prices, in dollars\nAs of,2021-06-30\n\n{WIDE}\nSource: a vendor\n2021-06-30\n",
    "dated title": f"2021-06-30\n{WIDE}",
    "date in the corner": WIDE.replace("Date", "2021-06-30"),
    "summary rows": WIDE + "Average,1.5,2.5,3.5,4.5\nCount,60,60,60,60\n",
    "codes under the heading": f"{HEAD}\nCode,901,902,903,904\nCurrency,USD,USD,USD,USD\n{BODY}",
    "unlabelled codes under the heading": f"{HEAD}\n,US01X,US02X,US03X,US04X\n{BODY}",
    "codes under a heading with no corner": f"{HEAD[4:]}\n,901,902,903,904\n{BODY}",
    "weights under the heading": f"{HEAD}\nWeight,0.1,0.2,0.3,0.4\n{BODY}",
    "row numbers": PRICES.reset_index().to_csv(),
    "named row numbers": PRICES.reset_index().rename_axis("Lp").to_csv(),
    "R's short heading": PRICES.to_csv(index_label=False, sep=" "),
    "R's short heading over row numbers": PRICES.reset_index().to_csv(index_label=False),
    "dates last": PRICES.assign(Date=PRICES.index).to_csv(index=False),
    "empty margin": "".join(f",,{line},\n" for line in WIDE.splitlines()),
    "heading on each page": PRICES[:30].to_csv() + "\nPage 2\n" + PRICES[30:].to_csv(),
    "remark inside": PRICES[:30].to_csv() + "Note: restated, see, the, annex\n" + PRICES[30:].to_csv(header=False),
    "second table": f"Prices\n{WIDE}\nVolumes\n{(PRICES * 0 + 7).to_csv()}",
    "text and calendar columns": PRICES.assign(
        Weekday=PRICES.index.day_name(), Year=2021, Month=PRICES.index.month
    ).to_csv(),
    "volume": PRICES.assign(Volume=BARS["AAA", "Volume"]).to_csv(),
    "second date column": PRICES.assign(Updated="2021-06-30").to_csv(),
    "year, month and day": PRICES.set_axis(
        pd.MultiIndex.from_arrays(
            [PRICES.index.year, PRICES.index.month, PRICES.index.day], names=["Year", "Month", "Day"]
        )
    ).to_csv(),
    "serial dates without a heading": SERIAL.rename_axis(None).to_csv(),
    "Unix milliseconds": PRICES.set_axis(PRICES.index.as_unit("ms").astype("int64")).to_csv(),
    "separator hint": "sep=;\n" + PRICES.to_csv(sep=";", decimal=","),
    "aligned with spaces": PRICES.reset_index().to_string(index=False, float_format="%.12f"),
    "each line in one cell": "".join(f'"{line}"\n' for line in WIDE.splitlines()),
    "full-width digits": WIDE.translate(str.maketrans("0123456789", "０１２３４５６７８９")),
    "long with one name in another case": LONG.to_csv(index=False).replace("AAA", "aaa", 1),
    "dates across": PRICES.T.to_csv(),
    "dates across, with descriptions": "Prices\n"
    + PRICES.T.rename_axis("Ticker").assign(Currency="USD").set_index("Currency", append=True).reset_index().to_csv(),
    "dates across, as numbers": PRICES.set_axis(PRICES.index.strftime("%Y%m%d")).T.to_csv(),
    "dates across, with fields": BARS.T.to_csv(),
    "ticker above field": BARS.to_csv(),
    "field above ticker": BARS.swaplevel(axis=1).sort_index(axis=1).to_csv(),
    "joined headings": BARS.set_axis([f"{a}.{b}" for a, b in BARS], axis=1).to_csv(),
    "headings as tuples": BARS.set_axis([str((b, a)) for a, b in BARS], axis=1).to_csv(),
    "a date column each": paired(PRICES.index, "Date,AAA,Date,BBB,Date,CCC,Date,DDD"),
    "a date column each, names above": paired(SERIAL.index, "AAA,,BBB,,CCC,,DDD,\n" + "Date,PX_LAST," * 4),
    "long": LONG.to_csv(index=False),
    "long by asset, numbered": LONG.sort_values("Ticker", kind="stable").to_csv(),
    "long in an unknown language": LONG.set_axis(["pvm", "osake", "hinta"], axis=1).to_csv(index=False),
    "long without a heading": LONG.to_csv(index=False, header=False),
    "long with bars": LONG_BARS.to_csv(),
    "long with fields in rows": LONG_BARS.rename_axis(columns="Item").stack().rename("Value").to_csv(),
    "long with an empty better column": LONG.assign(**{"Adj Close": np.nan}).to_csv(index=False),
    "long files end to end": "".join(rows.to_csv(index=False) for _, rows in LONG.groupby("Ticker")),
    "long with a row id and an exchange": LONG.assign(id=range(len(LONG)), Exchange="XNYS").to_csv(index=False),
}


@pytest.mark.parametrize("layout", SAME_PRICES)
def test_every_layout_gives_the_same_returns_and_its_choices_repeat_them(layout):
    panel = data.read_panel(upload(SAME_PRICES[layout]))
    assert_returns(panel, EXPECTED)
    assert_returns(data.read_panel(upload(SAME_PRICES[layout]), **panel.choices), EXPECTED)


CONTAINERS = {
    "gzip": lambda: upload(gzip.compress(WIDE.encode()), "p.csv.gz"),
    "zip": lambda: packed({"p.csv": WIDE, "README.txt": "Prices of four stocks.", "__MACOSX/._p.csv": "x"}),
    "parquet": lambda: upload(PRICES.to_parquet()),
    "long parquet": lambda: upload(LONG.to_parquet()),
    "two-level parquet": lambda: upload(BARS.to_parquet()),
    "workbook behind a cover": lambda: workbook({"About": pd.DataFrame({"Notes": ["none"]}), "Data": PRICES}),
    "workbook behind volumes": lambda: workbook({"Volume": BARS.xs("Volume", axis=1, level=1), "Close": PRICES}),
    "merged headings": lambda: workbook({"Data": BARS}, startrow=2, startcol=1),
    "merged dates": lambda: workbook({"Data": LONG_BARS}),
    "merged tickers": lambda: workbook({"Data": LONG_BARS.swaplevel().sort_index()}),
    "a sheet each": lambda: workbook({name: BARS[name] for name in PRICES}),
    "a file each": lambda: [upload(BARS[name].to_csv(), f"{name}.csv") for name in PRICES],
    "a file each, one odd heading": lambda: [upload(PRICES[n].rename("hinta").to_csv(), f"{n}.csv") for n in PRICES],
    "a file each, zipped": lambda: packed({f"all/{name}.csv": BARS[name].to_csv() for name in PRICES}),
    "a file each period": lambda: [upload(PRICES[25:].to_csv()), upload(PRICES[:30].to_csv())],
}


@pytest.mark.parametrize("container", CONTAINERS)
def test_every_container_gives_the_same_returns_and_its_choices_repeat_them(container):
    sources = CONTAINERS[container]()
    panel = data.read_panel(sources)
    assert_returns(panel, EXPECTED)
    assert_returns(data.read_panel(sources, **panel.choices), EXPECTED)


def test_two_levels_in_unknown_words_ask_for_the_field():
    file = upload(BARS.rename(columns=lambda word: word[::-1].lower(), level=1).to_csv())
    with pytest.raises(data.DataError, match="Choose from nepo, hgih") as refusal:
        data.read_panel(file)
    assert_returns(data.read_panel(file, **{refusal.value.option: "esolc"}), EXPECTED)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Nestlé", "Møller", "Süd", "L’Oréal"]),
        ("gbk", ["贵州茅台", "平安银行", "万科", "格力电器"]),
        ("cp1251", ["Газпром", "Сбербанк", "Лукойл", "Роснефть"]),
        ("utf-16-le", ["Nestlé", "万科", "Газпром", "X"]),
    ],
)
def test_names_survive_their_encoding(encoding, names):
    content = PRICES.set_axis(names, axis=1).to_csv().encode(encoding)
    assert_returns(data.read_panel(upload(content)), EXPECTED.set_axis(names, axis=1))


def test_one_stray_byte_does_not_garble_utf8():
    names = ["Nestlé", "Møller", "Süd", "Société"]
    content = b"Prices \xff\n" + PRICES.set_axis(names, axis=1).to_csv().encode()
    assert_returns(data.read_panel(upload(content)), EXPECTED.set_axis(names, axis=1))


def test_a_folder_is_read_as_its_files(tmp_path):
    for name in PRICES:
        BARS[name].to_csv(tmp_path / f"{name}.csv")
    assert_returns(data.read_panel(tmp_path), EXPECTED)


def test_securities_with_their_own_dates_are_aligned_by_date_and_not_by_row():
    columns = [PRICES["AAA"].reset_index(), PRICES["BBB"][10:].reset_index()]
    panel = data.read_panel(upload(pd.concat(columns, axis=1).to_csv(index=False)))
    assert_returns(panel, EXPECTED[["AAA", "BBB"]].assign(BBB=EXPECTED["BBB"][10:]))


@pytest.mark.parametrize(
    ("fields", "best"),
    [
        (["Close", "Adj Close", "Total Return"], "Total Return"),
        (["Close", "Adj Close"], "Adj Close"),
        (["4. close", "5. adjusted close"], "5. adjusted close"),
        (["<OPEN>", "<CLOSE>", "<VOL>"], "<CLOSE>"),
    ],
)
def test_total_returns_come_before_adjusted_closes_and_those_before_closes(fields, best):
    columns = {field: PRICES["AAA" if field == best else "BBB"] for field in fields}
    if "Total Return" in columns:
        columns["Total Return"] = PRICES["AAA"].pct_change()
    text = pd.DataFrame(columns).to_csv()
    assert_returns(data.read_panel(upload(text, "AAA.csv")), EXPECTED[["AAA"]])
    assert_returns(
        data.read_panel(upload(text, "BBB.csv"), value_column=next(f for f in fields if f != best)), EXPECTED[["BBB"]]
    )


@pytest.mark.parametrize(
    "names",
    [
        ["LOW", "OPEN", "NAV", "AAPL"],
        ["Value", "Growth", "Low", "High"],
        ["Small Value", "Big Value", "Small Growth", "Big Growth"],
        ["A", "B", "C", "D"],
        ["IBM", "XOM", "KO", "Price Index"],
        ["10107", "12490", "13407", "14542"],
        ["Energy", "Financials", "Utilities", "Materials"],
        ["DAY", "TIME", "ID", "NAME"],
    ],
)
def test_assets_named_like_something_else_stay_assets(names):
    prices, expected = PRICES.set_axis(names, axis=1), EXPECTED.set_axis(names, axis=1)
    for text in (prices.to_csv(), prices.rename_axis(None).to_csv(), long_form(prices).to_csv(), prices.T.to_csv()):
        assert_returns(data.read_panel(upload(text)), expected)


def test_sectors_under_the_heading_or_in_a_column_become_groups():
    sectors = dict(zip(PRICES, ["Energy", "Energy", "Utilities", "Financials"], strict=True))
    wide = f"{HEAD}\n,{','.join(sectors.values())}\n{BODY}"
    for text in (wide, LONG.assign(Sector=LONG["Ticker"].map(sectors)).to_csv(index=False)):
        panel = data.read_panel(upload(text))
        assert_returns(panel, EXPECTED)
        assert panel.groups == sectors


def test_crsp_is_keyed_on_permno_and_its_negative_prices_are_midpoints():
    table = LONG.assign(PERMNO=LONG["Ticker"].map(dict(zip(PRICES, range(10001, 10005), strict=True))))
    table = table.rename(columns={"Close": "PRC"})
    table.loc[::7, "PRC"] *= -1
    table.loc[(table["Ticker"] == "AAA") & (table.index < 100), "Ticker"] = "OLD"
    panel = data.read_panel(upload(table.to_csv(index=False)))
    assert_returns(panel, EXPECTED.set_axis(["10001", "10002", "10003", "10004"], axis=1))
    assert panel.labels["10001"] == "AAA"


def test_another_sheet_or_table_can_be_chosen():
    other = prices_of(simple_returns(seed=1))
    book = workbook({"US": PRICES, "Europe": other})
    assert data.read_panel(book).alternatives["sheet"] == ("US", "Europe", "*")
    assert_returns(data.read_panel(book, sheet="Europe"), log_returns_of(other))
    stacked = upload(f"{WIDE}\n{other.to_csv()}")
    assert "2 tables" in said(data.read_panel(stacked))
    assert_returns(data.read_panel(stacked, table=2), log_returns_of(other))


@pytest.mark.parametrize("names", [list(PRICES), ["0", "1", "2", "3"]])
def test_a_table_without_dates_needs_a_start(names):
    file = upload(RETURNS.set_axis(names, axis=1).to_csv(index=False))
    with pytest.raises(data.DataError, match="No dates") as refusal:
        data.read_panel(file)
    assert refusal.value.option == "start"
    assert_returns(data.read_panel(file, start="2021-01-04"), np.log1p(RETURNS).set_axis(names, axis=1))


@pytest.mark.parametrize("names", [["=1+1", "-x", "@a", "'=b"], ["Close", "Volume", "Year", "AAPL.Open"]])
def test_the_products_own_log_returns_read_back_the_same(names):
    returns = EXPECTED.assign(DDD=EXPECTED["DDD"].abs()).set_axis(names, axis=1)
    written = returns.rename(columns=lambda name: f"'{name}" if name[0] in "=-@'" else name)
    assert_returns(data.read_panel(upload(written.to_csv(index_label="Date (log returns)"))), returns)
