"""Workbooks, folders, archives and code pages."""

import io

import pandas as pd
import pytest

import data
from tests.data.made_up import assert_returns, log_returns_of, long_form, prices_of, said, simple_returns, upload
from tests.data.other_workbooks import ods, xlsb, zipped

PRICES = prices_of(simple_returns(40, start="2020-12-01"))
EXPECTED = log_returns_of(PRICES)
ROWS = [["Date", *PRICES.columns], *PRICES.reset_index().to_numpy().tolist()]


@pytest.mark.parametrize("write", [ods, xlsb])
def test_open_document_and_binary_workbooks_are_read_and_measured_first(write, tmp_path):
    (tmp_path / f"prices.{write.__name__}").write_bytes(write(ROWS))
    assert_returns(data.read_panel(tmp_path), EXPECTED)
    with pytest.raises(data.DataError, match="limit is 50,000,000"):
        data.read_panel(upload(write([["Date"], [1.5] * 100], blank_rows=1_000_000)))


def with_hidden(sheets, hidden, how="hide"):
    stream = io.BytesIO()
    with pd.ExcelWriter(stream, engine="xlsxwriter") as writer:
        for name, frame in sheets.items():
            frame.to_excel(writer, sheet_name=name)
        writer.sheets[next(name for name in sheets if name != hidden)].activate()
        getattr(writer.sheets[hidden], how)()
    return upload(stream.getvalue())


@pytest.mark.parametrize("how", ["hide", "very_hidden"])
def test_a_hidden_sheet_is_read_only_if_it_is_named_or_the_only_table(how):
    book = with_hidden({"Old": PRICES**2, "New": PRICES}, "Old", how)
    assert_returns(data.read_panel(book), EXPECTED)
    assert_returns(data.read_panel(book, sheet="Old"), 2 * EXPECTED)
    assert float(data.reading.preview(book).iloc[1, 1]) == pytest.approx(PRICES.iloc[0, 0])
    panel = data.read_panel(with_hidden({"Cover": pd.DataFrame({"Notes": ["None"]}), "Data": PRICES}, "Data", how))
    assert_returns(panel, EXPECTED)
    assert "hidden Data was read" in said(panel)
    assert_returns(data.read_panel(with_hidden(dict(PRICES.items()), "BBB", how)), EXPECTED.drop(columns="BBB"))


@pytest.mark.parametrize("keys", [["Ticker"], ["Ticker", "year"], ["year"], ["Date"]])
def test_a_partitioned_parquet_folder_is_one_table_with_names_as_spelled(keys, tmp_path):
    names = ["000001", "BRK/B", "EURUSD=X", "NA"]
    table = long_form(PRICES.set_axis(names, axis=1))
    table.assign(year=table["Date"].dt.year, Date=table["Date"].dt.date).to_parquet(tmp_path, partition_cols=keys)
    (tmp_path / "_SUCCESS").touch()
    files = {f"data/{path.relative_to(tmp_path)}": path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}
    for source in (tmp_path, upload(zipped(files))):
        panel = data.read_panel(source)
        assert_returns(panel, EXPECTED.set_axis(names, axis=1))
        assert not [note for note in panel.notes if note.kind == "warning"]


@pytest.mark.parametrize("place", ["{name}/part-{year}.parquet", "year={year}/{name}.parquet"])
def test_bare_folders_and_files_name_the_assets_of_their_partitions(place, tmp_path):
    for (name, year), rows in long_form(PRICES).groupby(["Ticker", lambda row: PRICES.index[row // 4].year]):
        path = tmp_path / place.format(name=name, year=year)
        path.parent.mkdir(exist_ok=True)
        rows.set_index("Date")[["Close"]].to_parquet(path)
    assert_returns(data.read_panel(tmp_path), EXPECTED)
    path.write_bytes(path.read_bytes()[:-50])
    with pytest.raises(data.DataError, match=rf"{path.name}.*damaged"):
        data.read_panel(tmp_path)


def test_a_deflate64_zip_is_called_what_it_is():
    content = bytearray(zipped({"prices.csv": PRICES.to_csv()}))
    content[8] = content[content.rindex(b"PK\x01\x02") + 10] = 9  # The method, in both of a file's headers.
    with pytest.raises(data.DataError, match=r"Deflate64.*Unpack it"):
        data.read_panel(upload(bytes(content)))


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", "Сбербанк,Газпром,Лукойл,Роснефть"),
        ("cp1251", "ЛУКОЙЛ,ГАЗПРОМ ао,РусГидро,ВТБ"),
        ("cp1251", "нефть,золото,медь,никель"),
        ("cp1251", "Укрнафта,Київстар,Мотор Січ,Центренерго"),
        ("cp949", "삼성전자,현대차,기아,카카오"),
        ("cp949", "SK하이닉스,LG화학,셀트리온,포스코홀딩스"),
        ("gbk", "贵州茅台,平安银行,招商银行,万科"),
        ("gbk", "宝钢股份,格力电器,美的集团,比亚迪"),
        ("gbk", "黄金,白银,原油,铜"),
        ("cp932", "トヨタ自動車,ソニー,任天堂,三菱商事"),
        ("cp950", "台積電,鴻海,聯發科,中華電信"),
    ],
)
def test_names_alone_tell_the_code_page(encoding, names):
    content = PRICES.set_axis(names.split(","), axis=1).to_csv().encode(encoding)
    assert list(data.read_panel(upload(content)).returns.columns) == names.split(",")
