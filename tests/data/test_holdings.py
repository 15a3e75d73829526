import io
import pickle

import numpy as np
import pandas as pd
import pytest
import xlsxwriter

import core
import data
from core.risk import Weights
from data.holdings import read_weights

BOOK = {"AAPL": 0.7, "XOM": -0.2, "BRK-B": 0.5}
PANEL = data.Panel(pd.DataFrame(np.eye(4), pd.bdate_range("2020-01-06", periods=4), [*BOOK, "7203"]))

SAME_BOOK = {
    "fractions": "AAPL,0.7\nXOM,-0.2\nBRK-B,0.5",
    "percent with no signs": "ticker,weight\nAAPL,70\nXOM,-20\nBRK-B,50",
    "one typed line": "AAPL 70%, XOM -20%, BRK-B 50%",
    "colons and an equals sign": "AAPL: 0.7; XOM = −0.2\nBRK-B:.5",
    "spaces alone": "AAPL 0.7 XOM -0.2 BRK-B 0.50",
    "a Markdown table": "| Ticker | Weight |\n|---|---|\n| AAPL | 70% |\n| XOM | -20% |\n| BRK-B | 50% |",
    "a Python dict": "{'AAPL': 0.7, 'XOM': -0.2, 'BRK-B': 0.5}",
    "decimal commas": "Titel;Gewicht\nAAPL;0,7\nXOM;-0,2\nBRK-B;0,5",
    "dollars, with a short in brackets": "AAPL $7,000\nXOM ($2,000)\nBRK-B $5,000",
    "cells from a spreadsheet": "AAPL\t7,000.00\nXOM\t-2,000.00\nBRK-B\t5,000.00\n\t10,000.00",
    "a broker's statement": (
        'Positions as of,2024-01-31\nAccount,123456\n\nName,Symbol,Quantity,Price,Market Value,Gain %\n'
        'Apple,AAPL,70,100,"$7,000",12%\nExxon,XOM,-40,50,"-$2,000",3%\nBerkshire,BRK-B,20,250,"$5,000",1%\n'
        'Total,,,,"$10,000",\n\nPrices are delayed by 15 minutes.'
    ),
    "shares and prices": "ticker,shares,price\nAAPL,70,100\nXOM,-40,50\nBRK-B,20,250",
    "a column of sides": "ticker,side,weight\nAAPL,Long,0.7\nXOM,Short,0.2\nBRK-B,Long,0.5",
    "benchmark first": "ticker,benchmark weight,weight,active weight\nAAPL,.3,.7,.4\nXOM,.3,-.2,-.5\nBRK-B,.4,.5,.1",
    "two lots": "ticker,value\nAAPL,3000\nXOM,-2000\nAAPL,4000\nBRK-B,5000",
    "lots bought on different dates": (
        "date,ticker,value\n2020-01-02,AAPL,3000\n2020-03-02,XOM,-2000\n2021-01-04,AAPL,4000\n2022-01-03,BRK-B,5000"
    ),
    "a history": (
        "date,ticker,weight\n2024-02-29,AAPL,.7\n2024-02-29,XOM,-.2\n2024-02-29,BRK-B,.5\n"
        "2024-01-31,AAPL,.1\n2024-01-31,XOM,.8\n2024-01-31,BRK-B,.1"
    ),
    "names along the top": "AAPL,XOM,BRK-B\n0.7,-0.2,0.5",
    "a history along the top": "date,AAPL,XOM,BRK-B\n2024-01-31,.1,.8,.1\n2024-02-29,0.7,-0.2,0.5",
    "numbered lines": ",ticker,mine\n0,AAPL,0.7\n1,XOM,-0.2\n2,BRK-B,0.5",
}  # fmt: skip


@pytest.mark.parametrize("text", SAME_BOOK.values(), ids=SAME_BOOK)
def test_every_way_of_writing_a_book_gives_its_weights(text):
    assert dict(read_weights(text)) == pytest.approx(BOOK)
    assert dict(read_weights(io.BytesIO(text.encode()), PANEL)) == pytest.approx(BOOK)


def test_paths_workbooks_mappings_series_and_frames_give_the_same(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        book.add_worksheet("Summary").write_row(0, 0, ["Fee", 0.01])
        sheet = book.add_worksheet("Holdings")
        for i, row in enumerate([("Ticker", "Weight (%)"), *BOOK.items()]):
            sheet.write_row(i, 0, row)
    frame = pd.DataFrame({"weight": BOOK})
    texts = {name: f"{weight:.0%}" for name, weight in BOOK.items()}
    for source in (tmp_path / "book.xlsx", str(tmp_path / "book.xlsx"), BOOK, texts, frame["weight"], frame):
        assert dict(read_weights(source, PANEL)) == pytest.approx(BOOK)


@pytest.mark.parametrize(
    ("amounts", "weights", "said"),
    [
        ({"A": 0.3, "B": 0.2}, [0.3, 0.2], "as fractions: 50% long"),
        ({"A": 1, "B": -1}, [1, -1], "100% long, 100% short"),
        ({"A": 60, "B": -40}, [0.6, -0.4], "as percent"),
        ({"A": 5e6, "B": -5e6}, [1, -1], "long side of 5,000,000"),
        ({"A": 5e6, "B": -5e6, "Cash": 10e6}, [0.5, -0.5, 1], "net value of 10,000,000"),
        ({"A": 6000, "B": 3000, "USD Cash": 1000}, [0.6, 0.3, 0.1], "90% long, 10% cash"),
        (dict.fromkeys("ABCDE", 1), [0.2] * 5, "market values"),
    ],
)
def test_the_unit_is_found_from_the_sum_and_is_said(amounts, weights, said):
    read = read_weights(amounts)
    assert list(read.values()) == pytest.approx(weights)
    assert said in read.notes[0]
    assert not read.warnings


def test_a_doubtful_unit_is_a_warning_and_can_be_set():
    guessed = read_weights({"A": 30, "B": 10})
    assert "add up to 40, so it is a guess that they are percent" in guessed.warnings[0].text
    chosen = read_weights(guessed, unit="values")
    assert (dict(guessed), dict(chosen), chosen.warnings) == ({"A": 0.3, "B": 0.1}, {"A": 0.75, "B": 0.25}, ())


def test_for_levels_amounts_are_sensitivities_and_stay_as_given():
    curve = data.Panel(PANEL.returns.set_axis(["2 Yr", "5 Yr", "10 Yr", "30 Yr"], axis=1), kind="levels")
    for text in ("Tenor,DV01\n2 Yr,4500\n10 Yr,-9000", "2 Yr 4500\n10 Yr -9000", "Tenor DV01\n2 Yr 4500\n10 Yr -9000"):
        assert dict(read_weights(text, curve)) == {"2 Yr": 4500, "10 Yr": -9000}


@pytest.mark.parametrize(("unit", "factor"), [("percentage points", 100), ("basis points", 1), (None, 1)])
def test_a_dv01_is_brought_to_the_unit_of_the_changes(unit, factor):
    read = read_weights("Tenor,DV01\nAAPL,4500", data.Panel(PANEL.returns, kind="levels", unit=unit))
    assert (read["AAPL"], bool(read.warnings)) == (4500 * factor, unit is None)


def test_the_panel_picks_the_column_of_names_even_where_they_are_numbers():
    assert dict(read_weights("Toyota,7203,0.6\nSony,6758,0.4", PANEL)) == {"7203": 0.6, "6758": 0.4}


def test_a_line_with_no_name_or_no_amount_is_not_lost():
    read = read_weights("ticker,name,weight\nAAPL,Apple,0.5\n,Private loan,0.3\nXOM,Exxon,\n-,Cash,0.2")
    assert dict(read) == {"AAPL": 0.5, "Private loan": 0.3, "Cash": 0.2}
    assert "No weight is given for XOM" in read.warnings[0].text


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("\n", "is empty"),
        ("AAPL\nXOM\n", "a name and a number"),
        ("ticker,shares\nAAPL,10\nXOM,30", "counts shares"),
        ("AAPL,100,250\nXOM,30,40", "not clear which column"),
        ("ticker,weight\nAAPL,60%\nXOM,40", "percent sign"),
        ("ticker,value\nAAPL,1.2m\nXOM,40\nV,5", "'1.2m' in row 2"),
        ({"AAPL": 0}, "other than zero"),
        ({"AAPL": float("inf")}, "not a finite number"),
        ("no-such-holdings.csv", "cannot be opened"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(source, message):
    with pytest.raises(core.EigenbreakError, match=message):
        read_weights(source)


def test_only_a_dollar_sign_settles_that_a_comma_marks_thousands():
    assert not read_weights("AAPL $45,000\nXOM $5,000").warnings
    assert "45,000 was read as" in read_weights("AAPL 45,000\nXOM 5,000").warnings[-1].text


@pytest.mark.parametrize(
    ("text", "weights", "doubt"),
    [
        ("ticker,weight 2023,weight 2024\nA,.1,.5\nB,.9,.5", {"A": 0.1, "B": 0.9}, "not from weight 2024"),
        ("Ticker,Position\nA,1000\nB,3000", {"A": 0.25, "B": 0.75}, "not a number of shares"),
        ("Ticker,Weight (%)\nA,1.5\nB,0.5", {"A": 0.015, "B": 0.005}, ""),
        ("Name,Weight\nTotal SA,60\nBP,40\nTotal,100", {"Total SA": 0.6, "BP": 0.4}, ""),
    ],
)
def test_headings_and_names_that_could_mislead(text, weights, doubt):
    read = read_weights(text)
    assert dict(read) == pytest.approx(weights)
    assert [doubt in warning.text for warning in read.warnings] == [True] * bool(doubt)


def test_a_column_can_be_chosen():
    assert dict(read_weights("ticker,fund a,fund b\nAAPL,.1,.6\nXOM,.9,.4", column="fund b")) == {
        "AAPL": 0.6,
        "XOM": 0.4,
    }


def test_saved_weights_come_back_the_same():
    read = read_weights({"A": 30, "B": 10}, unit="values")
    assert Weights.from_dict(read.to_dict()) == pickle.loads(pickle.dumps(read)) == {"A": 0.75, "B": 0.25}
    with pytest.raises(core.InputError, match="not a finite number"):
        Weights.from_dict({"unit": "values", "holdings": {"A": "x"}})


@pytest.mark.parametrize("heading", ["Currency", "Ticker"])
def test_in_a_book_of_currencies_the_major_ones_are_no_cash(tmp_path, heading):
    panel, file = data.example_panel("currencies").select(start="2024-01-01"), tmp_path / "book.csv"
    file.write_text(f"{heading},Market value\nUSD,4000000\nGBP,1000000\nCZK,-4000000\nBRL,-500000\n", encoding="utf-8")
    weights = read_weights(file, panel)
    assert dict(weights) == pytest.approx({"USD": 0.8, "GBP": 0.2, "CZK": -0.8, "BRL": -0.1})
    assert (weights.notes[0].endswith("100% long, 90% short."), weights.warnings) == (True, ())


def test_one_share_among_balances_in_several_currencies_leaves_them_cash():
    weights = read_weights({"AAPL": 7000, "USD": 1000, "EUR": 1000, "GBP": 1000})
    assert weights.notes[0].endswith("70% long, 30% cash.")
