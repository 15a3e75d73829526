"""Holdings as brokers and fund issuers export them. Every name and figure is invented."""

import csv
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import core
import data
from core.risk import Weights, match_holdings
from data.holdings import read_weights

ASSETS = ["OAK", "ELM", "FIR", "YEW", "ASH-B", "BOX.L", "000725.SZ", "600011.SS", "C", "NA"]
PANEL = data.Panel(pd.DataFrame(np.eye(10), pd.bdate_range("2020-01-06", periods=10), ASSETS))
BOOK = {"OAK": 0.5, "ELM": 0.3, "FIR": 0.2}
HEDGED = {"OAK": 0.7, "ELM": 0.5, "FIR": -0.2}
WITH_CASH = {"OAK": 0.45, "ELM": 0.27, "FIR": 0.18}


def read(text, **choices):
    return read_weights(io.BytesIO(text.strip("\n").encode() + b"\n"), PANEL, **choices)


def held(weights):
    return match_holdings(weights, ASSETS, {}).held


# Each has its text, the weights of the panel's assets, and a part of each warning that it must bring.
STATEMENTS = {
    "shorts under a title": ("""
Long positions
Ticker,Shares,Price,Market Value
OAK,100,70,7000
ELM,40,125,5000
Short positions
FIR,25,80,2000
""", HEDGED),
    "shorts by sector, and then cash": (
        "Ticker,Value\nOAK,9000\nSecurities sold short\nMills\nELM,1000\nMines\nFIR,2000\nCash,4000",
        {"OAK": 0.9, "ELM": -0.1, "FIR": -0.2},
        "an earlier title marks as short",
    ),
    "shorts in a column of their own": ("Ticker,Long Value,Short Value\nOAK,7000,\nELM,5000,\nFIR,,2000", HEDGED),
    "short quantities": ("symbol,longQuantity,shortQuantity,price\nOAK,100,0,70\nELM,40,0,125\nFIR,0,25,80", HEDGED),
    "shorts by a letter": ("Ticker,Kind,Value\nOAK,L,7000\nELM,L,5000\nFIR,S,2000", HEDGED, "Kind marks as short"),
    "the term of a tax lot": ("Ticker,Term,Value\nOAK,Long,5000\nELM,Short,3000\nFIR,Long,2000", BOOK),
    "an analyst's advice": ("Ticker,Rating,Value\nOAK,Buy,5000\nELM,Sell,3000\nFIR,Buy,2000", BOOK),
    "short bonds are not sold short": ("Ticker,Value\nOAK,5000\nShort-term bonds\nELM,3000\nFIR,2000", BOOK),
    "percents of each side": ("""
Symbol,Quantity,MarkPrice,PositionValue,PercentOfNAV,Side
OAK,100,70,7000,58.33,Long
ELM,40,125,5000,41.67,Long
FIR,-25,80,-2000,100.00,Short
""", HEDGED, "100% on each side"),
    **{
        f"a history by {heading}": (
            f"{heading},Ticker,Value\n{old},OAK,900\n{old},YEW,800\n{new},OAK,5000\n{new},ELM,3000\n{new},FIR,2000",
            BOOK,
            "only the latest is used, 2023-12-31",
        )
        for heading, old, new in [
            ("Quarter", "Q3 2023", "Q4 2023"),
            ("periodOfReport", "2023-09-30", "2023-12-31"),
            ("Month", "2023-11", "2023-12"),
        ]
    },
    "lots by their dates of purchase": ("""
Symbol,Date,Quantity,Price,Market Value
OAK,2021-01-04,60,50,3000
OAK,2022-03-04,40,50,2000
ELM,2021-01-04,15,75,1125
ELM,2022-03-04,25,75,1875
FIR,2022-03-04,16,125,2000
""", BOOK),
    "two prices for one share": ("""
Run,Symbol,Quantity,Price,Value
old,OAK,50,40,2000
new,OAK,60,50,3000
new,ELM,40,75,3000
new,FIR,16,125,2000
""", BOOK, "OAK have different prices"),
    "longs and shorts side by side": (
        "Long,Long Weight,Short,Short Weight\nOAK,60%,FIR,30%\nELM,40%,YEW,20%", {"OAK": 0.6, "ELM": 0.4}, "FIR and YEW"
    ),
    "a line listed again": (
        "Symbol,Value\nOAK,2500\nELM,3000\nFIR,2000\n\nLargest\nSymbol,Value\nOAK,2500", BOOK, "OAK stands in two"
    ),
    "basis points": ("Ticker,Weight (bps)\nOAK,500\nELM,300", {"OAK": 0.05, "ELM": 0.03}),
    "trades": ("""
Date,Action,Symbol,Quantity,Price
01/02/2024,Buy,OAK,100,50
01/05/2024,Buy,ELM,40,75
02/05/2024,Buy,FIR,16,125
""", BOOK, "a list of trades"),
    "a day's high beside round lots": ("""
Symbol,Current Price,High,Low,Quantity
OAK,50,50.1,49.9,100
ELM,30,30.1,29.9,100
FIR,40,40.1,39.9,50
""", BOOK),
    "two markets and no currency": (
        "Symbol,Price,Quantity\nOAK,50,100\nBOX.L,250,20", {"OAK": 0.5, "BOX.L": 0.5}, "different markets"
    ),
    "cash in the summary alone": ("""
Total cash:,"4,000.00"

Code,Units held,Price (pence),Value (£)
OAK,1000,500,"5,000.00"
ELM,400,750,"3,000.00"
FIR,160,1250,"2,000.00"
""", BOOK, "Line 1 gives cash"),
    "a future with a share's ticker": (
        "Symbol,Type,Market Value\nOAK,STK,5000\nELM,STK,3000\nFIR,FUT,2000", BOOK, "has the future: FIR"
    ),
    "a world fund beside American tickers": (
        "Ticker,Weight,Location\nOAK,50,United States\nELM,30,Canada\n7203,20,Japan",
        {"OAK": 0.5, "ELM": 0.3},
        "ELM (Canada)",
    ),
    "London's ticker beside another market's": ("Code,Weight\nBOX LN,60\nOAK LN,30\nNA.,10", {"BOX.L": 0.6}),
    "percents of each account": ("""
Account,Ticker,Units,Price,Market Value,% of Account,Type
A1,OAK,100,50,"$5,000.00",62.50%,Cash
A1,ELM,40,75,"$3,000.00",37.50%,Cash
B2,FIR,16,125,"$2,000.00",100.00%,Margin
""", BOOK),
    "two accounts of one size, under an unknown heading": ("""
Wrapper,Ticker,Value,Weight
ISA,OAK,5000,100
SIPP,ELM,3000,60
SIPP,FIR,2000,40
""", BOOK, "as accounts of one owner"),
    "accounts under titles, each with its headings, cash and total": ("""
"Positions for all accounts as of 04:15 PM ET, 03/01/2024"

Joint ...111
Symbol,Description,Qty (Quantity),Price,Mkt Val (Market Value),Cost Basis,% of Acct (% of Account),Security Type
OAK,OAK MILLS INC,90,$50.00,"$4,500.00","$4,000.00",90%,Equity
Cash & Cash Investments,--,--,--,$500.00,--,10%,Cash and Money Market
Account Total,--,--,--,"$5,000.00","$4,000.00",--,--

Roth ...222
Symbol,Description,Qty (Quantity),Price,Mkt Val (Market Value),Cost Basis,% of Acct (% of Account),Security Type
ELM,ELM CORP,36,$75.00,"$2,700.00","$2,000.00",54%,Equity
FIR,FIR LTD,15,$120.00,"$1,800.00",N/A,36%,Equity
Cash & Cash Investments,--,--,--,$500.00,--,10%,Cash and Money Market
Account Total,--,--,--,"$5,000.00","$2,000.00",--,--
""", WITH_CASH),
    "a money market fund, pending activity and footnotes": ("""
Account Number,Account Name,Symbol,Description,Quantity,Last Price,Current Value,Percent Of Account,Cost Basis,Type
Z1,Own,XMMXX**,HELD IN MONEY MARKET,,,$900.00,9.09%,,Cash,
Z1,Own,OAK,OAK MILLS INC,90,$50.00,$4500.00,45.45%,$100.00,Cash,
Z1,Own,ELM,ELM CORP,36,$75.00,$2700.00,27.27%,$200.00,Cash,
Z1,Own,FIR,FIR LTD,15,$120.00,$1800.00,18.18%,$300.00,Cash,
Z1,Own,Pending Activity,,,,$100.00,,,

"These figures are for information only, and may be out of date."

"Date downloaded 03/01/2024 4:15 PM ET"
""", WITH_CASH),
    "a summary above, and subtotals under titles": ("""
Account Type,Account,Beginning mkt Value,Change in Investment,Ending mkt Value
Own,123456789,9000,1000,10000

Symbol/CUSIP,Description,Quantity,Price,Beginning Value,Ending Value,Cost Basis
,
123456789
Stocks
OAK,OAK MILLS INC,90,50,4000,4500,3000
ELM,ELM CORP,36,75,unavailable,2700,2000
FIR,FIR LTD,15,120,2000,1800,1000
Subtotal of Stocks,,,,,9000,6000
123456789
Core Account
XMMXX,GOVERNMENT MM,1000,1,900,1000,not applicable
Subtotal of Core Account,,,,,1000,
""", WITH_CASH),
    "trades below": ("""
Account Number,Investment Name,Symbol,Shares,Share Price,Total Value,
77,OAK TOTAL STOCK MARKET ETF,OAK,100,50,5000,
77,ELM CORP,ELM,40,75,3000,

88,FIR LTD,FIR,16,125,2000,

Account Number,Trade Date,Settlement Date,Transaction Type,Investment Name,Symbol,Shares,Share Price,Net Amount,
77,2024-01-02,2024-01-04,Buy,YEW INC,YEW,5,10,-50,
77,2024-01-02,2024-01-04,Buy,ELM CORP,ELM,5,70,-350,
77,2024-01-02,2024-01-04,Buy,OAK,OAK,5,70,-350,
77,2024-01-03,2024-01-05,Buy,FIR LTD,FIR,5,70,-350,
""", BOOK),
    "sections, lots, an option and totals without names": ("""
Report,Header,Field Name,Field Value
Report,Data,Period,"March 1, 2024"
Net Asset Value,Header,Asset Class,Prior Total,Current Total
Net Asset Value,Data,Stock,9000,10000
Performance,Header,Asset Category,Symbol,Prior Quantity,Current Quantity,Prior Price,Current Price,P/L Total
Performance,Data,Stocks,OAK,100,100,40,50,1000
Performance,Data,Stocks,ELM,40,40,75,75,0
Performance,Data,Stocks,FIR,16,16,125,125,0
Performance,Data,Stocks,YEW,7,0,125,--,30
Positions,Header,DataDiscriminator,Asset Category,Currency,Symbol,Quantity,Mult,Cost Price,Cost Basis,Close Price,Value
Positions,Data,Summary,Stocks,USD,OAK,100,1,40,4000,50,5000
Positions,Data,Lot,Stocks,USD,OAK,60,,40,2400,50,3000
Positions,Data,Lot,Stocks,USD,OAK,40,,40,1600,50,2000
Positions,Data,Summary,Stocks,USD,ELM,40,1,70,2800,75,3000
Positions,Data,Lot,Stocks,USD,ELM,40,,70,2800,75,3000
Positions,Data,Summary,Stocks,USD,FIR,16,1,100,1600,125,2000
Positions,Total,,Stocks,USD,,,,,8400,,10000
Positions,Header,DataDiscriminator,Asset Category,Currency,Symbol,Quantity,Mult,Cost Price,Cost Basis,Close Price,Value
Positions,Data,Summary,Equity and Index Options,USD,OAK 19JAN24 45 P,2,100,1,200,3,600
Positions,Total,,Equity and Index Options,USD,,,,,200,,600
""", BOOK, "OAK 19JAN24 45 P"),
    "a put under its underlying's ticker": ("""
Sym,Issuer Name,Value ($000),%,Shares,Put/Call
YEW,YEW INC,"10,000",50%,"7,000",Put
OAK,OAK MILLS,"5,000",25%,"1,000",
ELM,ELM CORP,"3,000",15%,"2,000",
FIR,FIR LTD,"2,000",10%,"3,000",
""", BOOK, "YEW (option) in line 2"),
    "options that only their descriptions show": ("""
Symbol,Description,Value
OAK,OAK MILLS,5000
OAK,OAK Jan 19 '24 $45 Put,300
ELM,ELM S&P 500 COVERED CALL ETF,3000
FIR,FIR LTD,2000
-FIR240119C130,,-200
""", BOOK, "OAK (option) in line 3 and -FIR240119C130"),
    "an amount of shares, and values in two currencies": ("""
Product,Symbool/ISIN,Amount,Closing,Local value,,Value in EUR
CASH & CASH FUND (EUR),,,,EUR,"1000,00","1000,00"
OAK MILLS,OAK,20,"250,00",USD,"5000,00","4500,00"
ELM CORP,ELM,900,"3,00",EUR,"2700,00","2700,00"
FIR LTD,FIR,100,"1500,00",GBX,"150000,00","1800,00"
""", WITH_CASH),
    "currencies beside the local values": ("""
Produkt,Symbol/ISIN,Anzahl,Schlußkurs,Wert,Wert in EUR
OAK MILLS,OAK,25,"250,00",USD 6250.00,"5000,00"
ELM CORP,ELM,1000,"3,00",EUR 3000.00,"3000,00"
FIR LTD,FIR,100,"20,00",EUR 2000.00,"2000,00"
""", BOOK),
    "a rate to the base currency": ("""
Symbol,CurrencyPrimary,FXRateToBase,Quantity,MarkPrice,PositionValue
OAK,USD,1,100,50,5000
ELM,JPY,0.01,100,3000,300000
FIR,EUR,1.25,16,100,1600
""", BOOK),
    "currencies without a rate": (
        "Symbol,Qty,Price,Ccy\nOAK,100,50,USD\nELM,40,75,EUR\nFIR,16,125,USD", BOOK, "EUR and USD"
    ),
    "a multiplier": ("Symbol,Qty,Mult,Last\nOAK,100,1,50\nELM,40,1,75\nFIR,2,50,20", BOOK),
    "a bond per 100, with its value": ("x,y,z,v\nOAK,100,50,5000\nELM,40,75,3000\nFIR,2500,80,2000", BOOK),
    "a bond per 100, without its value": (
        "Symbol,Type,Quantity,Price\nOAK,Stock,100,50\nELM,Stock,40,75\nT 4.25% 2031,Bond,2000,100",
        {"OAK": 0.5, "ELM": 0.3},
        "per 100 of face value",
    ),
    "a bond under its issuer's ticker, and a fund of bonds": ("""
Ticker,Name,Asset Class,Weight (%)
OAK,OAK MILLS INC,Equity,50
OAK,OAK MILLS INC 3.85 05/04/2043,Fixed Income,15
YEW,YEW INC 2.5% 2030,Fixed Income,5
ELM,ELM AGGREGATE BOND ETF,Fixed Income,30
""", {"OAK": 0.5, "ELM": 0.3}),
    "pence": ("Symbol,Shares,Price,Currency\nOAK,100,50,GBP\nELM,1000,300,GBX\nFIR,1000,200,GBp", BOOK),
    "pence in the heading": ("""
Code,Stock,Units held,Price (pence),Value (£),Cost (£)
OAK,Oak Mills,"1,000",500,"5,000.00","4,000.00"
ELM,Elm plc,"2,000",150,"3,000.00","3,500.00"
FIR,Fir plc,100,"2,000","2,000.00",100.00
,Totals,,,"10,000.00","7,600.00"
""", BOOK),
    "abbreviated headings": ("""
Instrument,Qty.,Avg. cost,LTP,Invested,Cur. val,P&L,Net chg.
OAK,100,45,50,4500,5000,500,11.11
ELM,40,80,75,3200,3000,-200,-6.25
FIR,16,100,125,1600,2000,400,25
""", BOOK),
    "headings in an unknown language": ("""
Arvopaperi,Määrä,Hankinta,Hankittu,Kurssi,Yhteensä,Tuotto
OAK,100,45,4500,50,5000,500
ELM,40,80,3200,75,3000,-200
FIR,16,100,1600,125,2000,400
""", BOOK),
    "costs": ("Symbol,Shares,Avg Cost,Cost Basis\nOAK,100,50,5000\nELM,40,75,3000\nFIR,16,125,2000", BOOK, "costs"),
    "a short whose value has no sign": (
        "Symbol,Quantity,Price,Value\nOAK,120,50,6000\nELM,80,75,6000\nFIR,-16,125,2000",
        {"OAK": 0.6, "ELM": 0.6, "FIR": -0.2},
    ),
    "a fund's holdings, with its cash and futures": ("""
Oak Core Fund
Fund Holdings as of,"Mar 01, 2024"
Shares Outstanding,"1,000,000.00"
Stock,"-"

Ticker,Name,Sector,Asset Class,Market Value,Weight (%),Notional Value,Quantity,Price,Location,Currency,FX Rate
OAK,OAK MILLS INC,Materials,Equity,"4,500.00",45.00,"4,500.00",90.00,50.00,United States,USD,1.00
C,CEDAR BANK,Financials,Equity,"2,700.00",27.00,"2,700.00",36.00,75.00,United States,USD,1.00
ASHB,ASH CLASS B,Financials,Equity,"1,800.00",18.00,"1,800.00",15.00,120.00,United States,USD,1.00
XCSHA,CSH FND TREASURY,Cash and/or Derivatives,Money Market,990.00,9.90,990.00,990.00,1.00,United States,USD,1.00
USD,USD CASH,Cash and/or Derivatives,Cash,10.00,0.10,10.00,10.00,100.00,United States,USD,1.00
ESH4,INDEX EMINI MAR 24,Cash and/or Derivatives,Futures,0.00,0.00,"900.00",1.00,18.00,-,USD,1.00

"The holdings may change, and this is no advice."
""", {"OAK": 0.45, "C": 0.27, "ASH-B": 0.18}),
    "a fund's largest holdings": ("""
date,fund,company,ticker,shares,market value ($),weight (%)
03/01/2024,XFND,OAK MILLS,OAK,100,"$5,000.00",10.00%
03/01/2024,XFND,ELM CORP,ELM UW,70,"$3,000.00",6.00%
03/01/2024,XFND,FIR LTD,FIR,30,"$2.00",<0.01%
""", {"OAK": 0.1, "ELM": 0.06}),
    "one ticker for two companies": ("""
Ticker,Name,Weight (%),Location
OAK,OAK KGAA,20,Germany
OAK,OAK & CO INC,50,United States
ELM,ELM CORP,30,United States
""", {"OAK": 0.5, "ELM": 0.3}, "OAK (OAK KGAA)"),
    "one ticker with two ISINs": (
        "Ticker,ISIN,Weight\nOAK,US0000000011,.5\nOAK,DE0000000022,.2\nELM,US0000000033,.3",
        {"OAK": 0.5, "ELM": 0.3},
        "OAK (DE0000000022)",
    ),
    "one company, abbreviated": (
        "Symbol,Name,Value\nOAK,OAK INTL MILLS,2000\nELM,Elm,3000\nFIR,Fir,2000\nOAK,Oak International Mills Inc.,3000",
        BOOK,
    ),
    "an index's name on every line": (
        "Date,Index Code,Index Name,Constituent Code,Constituent Name,Weight(%)\n"
        "20240301,725,Two,725,First,70\n20240301,725,Two,600011,Second,30",
        {"000725.SZ": 0.7, "600011.SS": 0.3},
    ),
    "positions along the top, with a zone": (
        ",OAK,ELM,FIR,cash\n2024-02-29 00:00:00-05:00,1,2,3,4\n2024-03-01 00:00:00-05:00,4500,2700,1800,1000",
        WITH_CASH,
    ),
    "a date as the heading": ("Ticker,20240301\nOAK,.5\nELM,.3\nFIR,.2", BOOK),
    "subtotals above their lines": ("""
Name,Weight
My portfolio,100
Materials,80
OAK,50
ELM,30
Energy,20
FIR,20
""", BOOK),
    "an unknown total": ("Symbol,Value\nOAK,5000\nELM,3000\nFIR,2000\nYhteensä,10000", BOOK, "taken for a total"),
    "a total that is off": ("Symbol,Value\nOAK,5000\nELM,3000\nFIR,2000\nTotal,12000", BOOK, "no line is missing"),
    "cash that equals the rest": ("Symbol,Value\nOAK,3000\nELM,2000\nCash,5000", {"OAK": 0.3, "ELM": 0.2}),
    "a ticker that equals the rest": ("Symbol,Value\nOAK,3000\nELM,2000\nZZZ,5000", {"OAK": 0.3, "ELM": 0.2}),
    "a total of every column": ("Symbol,Qty,Price\nOAK,100,50\nELM,40,75\nFIR,16,125\nTotal,156,250", BOOK),
    "lots that may have their total above": (
        "Symbol,Value\nOAK,2500\nOAK,1250\nOAK,1250\nELM,3000\nFIR,2000", BOOK, "They are all added up"
    ),
    "a convertible under its issuer's ticker": (
        "Ticker,Title of class,Value\nOAK,COM,5000\nELM,COM,3000\nFIR,NOTE 2.500% 3/1,2000", {"OAK": .5, "ELM": .3}
    ),
    "names along the top, and the dates last": (
        "FIR,ELM,OAK,note,day\n.2,.3,.5,new,2024-03-01\n.5,.3,.2,old,2024-02-29", BOOK
    ),
    "sleeves of one book": ("Portfolio,Ticker,Weight\nCore,OAK,.5\nCore,ELM,.3\nOther,FIR,.2", BOOK),
    "two books in one list": ("Ticker,Weight\nOAK,60%\nELM,40%\nOAK,100%", {"OAK": 1.6, "ELM": 0.4}, "200%"),
    "counts under an unknown heading": ("Symbol,Kpl\nOAK,5000\nELM,3000\nFIR,2000", BOOK, "not a number of shares"),
}  # fmt: skip


@pytest.mark.parametrize("case", STATEMENTS.values(), ids=STATEMENTS)
def test_a_statement_gives_its_book_and_only_the_warnings_that_it_needs(case):
    text, book, *doubts = case
    weights = read(text)
    assert held(weights) == pytest.approx(book)
    assert len(weights.warnings) == len(doubts), weights.warnings
    assert all(doubt in warning.text for doubt, warning in zip(doubts, weights.warnings, strict=True))
    lines = weights.to_frame(PANEL)
    assert set(lines["line"]) == {i for i, line in enumerate(text.strip("\n").split("\n"), 1) if line.strip(", ")}
    assert lines.groupby("asset")["weight"].sum().filter(book).to_dict() == pytest.approx(book)


@pytest.mark.parametrize(("separator", "encoding"), [(";", "cp1252"), ("\t", "utf-16"), ("|", "utf-8-sig")])
def test_other_separators_encodings_and_titles_change_nothing(separator, encoding):
    for name, (text, book, *_) in STATEMENTS.items():
        saved = io.StringIO()
        rows = [["Dépôt", "März 2024"], ["Client", "12345"], [], *csv.reader(text.strip("\n").split("\n"))]
        csv.writer(saved, delimiter=separator).writerows(rows)
        assert held(read_weights(io.BytesIO(saved.getvalue().encode(encoding)), PANEL)) == pytest.approx(book), name


def test_matching_a_cusip_by_hand_leaves_its_put_out():
    text = "CUSIP,(x$1000),PRN AMT,CALL\n67000A101,600,90,\n28000B102,400,70,\n28000B102,900,150,Put"
    assert held(read(text, matches={"67000A101": "OAK", "28000B102": "ELM"})) == {"OAK": 0.6, "ELM": 0.4}


PORTFOLIOS = {
    "numbered": ("portfolio,stock,weight\n1,OAK,.5\n1,ELM,.5\n2,OAK,.2\n2,FIR,.8", "portfolio", "2"),
    "under any heading": ("run,stock,w\nx,OAK,50%\nx,ELM,50%\ny,OAK,20%\ny,FIR,80%", "portfolio", "y"),
    "with values": ("Fund,Ticker,Value\nx,OAK,5000\nx,ELM,5000\ny,OAK,2000\ny,FIR,8000", "portfolio", "y"),
    "accounts without values": ("Account,Ticker,Weight\nx,ELM,100\ny,OAK,20\ny,FIR,80", "portfolio", "y"),
    "under titles": ("x\nTicker,Weight\nOAK,.5\nELM,.5\n\ny\nTicker,Weight\nOAK,.2\nFIR,.8", "portfolio", "y"),
    "a row each": ("model,OAK,ELM,FIR\nx,.5,.5,0\ny,.2,0,.8", "column", "y"),
}


@pytest.mark.parametrize(("text", "keyword", "choice"), PORTFOLIOS.values(), ids=PORTFOLIOS)
def test_alternative_portfolios_are_a_choice_and_never_a_sum(text, keyword, choice):
    with pytest.raises(data.DataError) as refusal:
        read(text)
    assert (refusal.value.option, refusal.value.alternatives[-1]) == (keyword, choice)
    assert held(read(text, **{keyword: choice})) == pytest.approx({"OAK": 0.2, "FIR": 0.8})


def test_each_choice_is_obeyed_and_one_that_the_file_lacks_is_refused():
    text = "old,new,n,p,q\nYEW,OAK,10,5,1\nELM,FIR,30,5,2\n\nTicker,Weight\nC,1"
    choices = {"table": "line 1", "name_column": "new", "column": "n", "price_column": "p"}
    assert dict(read(text, **choices)) == {"OAK": 0.25, "FIR": 0.75}
    assert dict(read(text, table="line 5")) == {"C": 1}
    for keyword in (*choices, "portfolio"):
        with pytest.raises(data.DataError, match="named nope") as refusal:
            read(text, **choices | {keyword: "nope"})
        assert refusal.value.option == keyword


def test_a_holding_in_a_cash_account_is_no_cash():
    weights = read(
        "Account,Symbol,Value,Type\nCash plus,OAK,5000,Cash\nCash plus,ZZZ,3000,Cash\nCash plus,FIR,2000,Cash"
    )
    assert match_holdings(weights, ASSETS, {}).missing == {"ZZZ": 0.3}


def test_a_broad_funds_values_stand_in_for_weights_that_are_rounded_to_nothing():
    values = np.r_[5e6, np.random.default_rng(0).integers(100, 900, 300)]
    rows = [f"{f'X{i}' if i else 'OAK'},{value},{100 * value / values.sum():.2f}" for i, value in enumerate(values)]
    weights = read("\n".join(["Ticker,Market Value,Weight (%)", *rows]))
    assert (list(weights.values()), weights.warnings) == (pytest.approx(values / values.sum()), ())


def test_matches_by_hand_are_shown_and_are_carried_by_the_saved_weights():
    text = "Name,Value\nOak Mills,4000\nSweep fund,1000\nELM,3000\nFIR,2000"
    weights = read(text, matches={"Oak Mills": "oak", "Sweep fund": "cash", "FIR": ""})
    assert list(weights.to_frame(PANEL)["outcome"]) == ["left out", "matched", "cash", "matched", "left out"]
    assert held(Weights.from_dict(weights.to_dict())) == {"OAK": 0.4, "ELM": 0.3}
    with pytest.raises(data.DataError, match="PINE, which is not in the panel"):
        read(text, matches={"Oak Mills": "PINE"})


@pytest.mark.parametrize(
    ("names", "assets", "found"),
    [
        (["OAK UW", "ELM.N", "NYSE:FIR", "ASH/B UN Equity"], ASSETS, ["OAK", "ELM", "FIR", "ASH-B"]),
        (["ASHB", "BOX LN", "725", "SH600011"], ASSETS, ["ASH-B", "BOX.L", "000725.SZ", "600011.SS"]),
        (["OAK", "ASH", "ASH-A", "BOX US", "000725.SH"], ASSETS, ["OAK"]),
        (["OAK UN", "ELM GY"], ASSETS, ["OAK"]),
        (["OAK", "ELM SM", "ELM FP"], ASSETS, ["OAK"]),
        (["1", "2"], ["000001.SZ", "000001.SS", "000002.SZ"], ["000002.SZ"]),
    ],
)
def test_a_loose_spelling_matches_only_where_one_asset_fits(names, assets, found):
    assert list(match_holdings(dict.fromkeys(names, 1.0), assets, {}).held) == found


@pytest.mark.parametrize(("matched", "short"), [(0.49, True), (0.5, False)])
def test_under_half_of_the_gross_book_voids_its_risk(matched, short):
    book = match_holdings({"OAK": matched, "ZZZ": matched - 1, "Cash": 5}, ASSETS, {})
    assert [warning.text for warning in book.warnings if warning.voids] == [book.shortfall] * short
    assert book.shortfall.startswith("Only 49% of the gross book") == short


HEADINGS = {
    "account": ["Account", "Konto", "Tili"],
    "name": ["Symbol", "Ticker", "Tunnus"],
    "quantity": ["Quantity", "Amount", "Kpl"],
    "multiplier": ["Multiplier", "Mult", "Kerroin"],
    "price": ["Last Price", "Closing", "Hinta"],
    "value": ["Market Value", "Value", "Arvo"],
    "percent": ["% of Account", "Weight", "Osuus"],
    "paid": ["Avg Cost", "Price Paid", "Ostohinta"],
    "cost": ["Cost Basis", "Invested", "Hankinta"],
    "gain": ["Gain", "P&L", "Tuotto"],
    "noise": ["Beta", "Day Change", "Muu"],
}


def written(rng):
    """A book of two to six assets, and one of the many files that could state it."""
    names = list(rng.permutation(ASSETS[:6])[: rng.integers(2, 7)])
    n_accounts, with_multipliers = rng.integers(1, 4), rng.random() < 0.3
    lines = pd.DataFrame({"name": [*names, *rng.choice(names, n_accounts - 1)]})
    n = len(lines)
    lines["account"] = [f"Acc {i}" for i in np.sort(np.arange(n) % n_accounts)]
    lines["quantity"], lines["price"] = rng.integers(2, 900, n), rng.uniform(3, 400, n).round(2)
    lines["multiplier"] = rng.choice([1, 1, 10, 100], n) if with_multipliers else 1
    lines["paid"], lines["noise"] = (lines["price"] * rng.uniform(0.5, 1.5, n)).round(2), rng.normal(size=n).round(2)
    lines["value"], lines["cost"] = ((lines.quantity * lines.multiplier * lines[p]).round(2) for p in ("price", "paid"))
    lines["gain"] = (lines["value"] - lines["cost"]).round(2)
    lines["percent"] = (100 * lines["value"] / lines.groupby("account")["value"].transform("sum")).round(2)
    book = (lines.groupby("name")["value"].sum() / lines["value"].sum()).to_dict()

    needed = [["value"], ["quantity", "price", *["multiplier"] * with_multipliers]][rng.integers(2)]
    columns = list(rng.permutation([c for c in HEADINGS if c in ("name", *needed) or rng.random() < 0.6]))
    totals, word = rng.integers(4) * ("value" in columns), rng.choice(["Total", "", "Kaikki"])
    rows = [["Statement of", "1 March 2024"], ["Client", "Net value", "Loans"], ["X", 1234.5, 0], []][: rng.integers(5)]
    rows.append([rng.choice(HEADINGS[c]) for c in columns])

    def total(part):
        sums = {"name": word, **part[["value", "cost", "gain"]].sum().round(2)}
        return [sums.get(c, "") for c in columns]

    for _, account in lines.groupby("account"):
        rows += account[columns].to_numpy().tolist() + [total(account)] * bool(totals & 1)
    text = io.StringIO()
    csv.writer(text, delimiter=rng.choice([",", ";", "\t"])).writerows(rows + [total(lines)] * bool(totals & 2))
    return book, text.getvalue()


def outcome(seed):
    book, text = written(np.random.default_rng(seed))
    try:
        weights = read(text)
        matched = match_holdings(weights, ASSETS, {})
    except core.EigenbreakError:
        return "refused"
    if dict.fromkeys(book, 0) | matched.held == pytest.approx(book, abs=2e-4):
        return "right"
    return "warned" if weights.warnings or matched.warnings else f"wrong in silence:\n{text}"


@settings(max_examples=5, derandomize=True, deadline=None, database=None)
@given(st.integers(0, 2**32))
def test_a_book_reads_back_or_is_refused_or_warned_of_and_most_read_back(seed):
    outcomes = [outcome([seed, i]) for i in range(20)]
    assert set(outcomes) <= {"right", "refused", "warned"}
    assert outcomes.count("right") >= 10
