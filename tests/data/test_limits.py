import gzip
import io
import tracemalloc
import zipfile

import pandas as pd
import pytest
import xlsxwriter

import data
from data import limits
from tests.data.made_up import upload


def zipped(content):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("prices.csv", content)
    return stream.getvalue()


def sheet(cells):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        page = book.add_worksheet()
        for cell in cells:
            page.write(*cell)
    return stream.getvalue()


@pytest.mark.parametrize("pack", [bytes, gzip.compress, zipped, lambda content: zipped(gzip.compress(content))])
def test_too_many_bytes_are_refused_before_they_are_held(monkeypatch, pack):
    monkeypatch.setattr(limits, "MAX_BYTES", 10_000_000)
    file = upload(pack(b"0" * 20_000_000))
    tracemalloc.start()
    try:
        with pytest.raises(data.DataError, match="limit of 10 MB"):
            data.read_panel(file)
        assert tracemalloc.get_traced_memory()[1] < 5_000_000
    finally:
        tracemalloc.stop()


def test_a_tiny_workbook_with_one_far_cell_is_refused():
    with pytest.raises(data.DataError, match="limit is 50,000,000"):
        data.read_panel(upload(sheet([(0, 0, "Date"), (1_000_000, 16_000, 1.5)])))


def test_one_long_text_used_many_times_counts_each_time(monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 10_000_000)
    text = "x" * 30_000
    for content in (sheet((row, 0, text) for row in range(500)), pd.DataFrame({"a": [text] * 500}).to_parquet()):
        with pytest.raises(data.DataError, match="limit of 10 MB"):
            data.read_panel(upload(content))


def test_an_endless_row_is_refused():
    with pytest.raises(data.DataError, match="limit is 200,000"):
        data.read_panel(upload("1," * 300_000))


def test_too_many_assets_are_refused():
    rows = [["Date", *(f"S{i}" for i in range(10_001))], *([f"2021-01-0{day}", *["1.5"] * 10_001] for day in (4, 5))]
    with pytest.raises(data.DataError, match="10,001 assets"):
        data.read_panel(upload("\n".join(map(",".join, rows))))


def test_a_short_long_table_that_would_spread_into_a_huge_panel_is_refused():
    days = pd.date_range("1990-01-01", periods=9_000).strftime("%Y-%m-%d")
    text = "Date,Ticker,Close\n" + "".join(f"{day},S{i},1.5\n{day},T,2.5\n" for i, day in enumerate(days))
    with pytest.raises(data.DataError, match="limit is 50,000,000"):
        data.read_panel(upload(text))
