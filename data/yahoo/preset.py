"""The paper's study, on prices that anyone can fetch."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from data.notes import Note
from data.panel import Panel
from data.yahoo.fetch import Progress, fetch_panel

_SECTORS = {
    "Communication Services": ("CMCSA DIS GOOGL IPG LYV NFLX OMC PSKY TKO TTWO WBD"),
    "Consumer Discretionary": (
        "AZO BBY CCL DECK DHI DPZ EBAY F GPC GRMN HAS HD LEN LKQ LOW MAR MGM PHM POOL RCL RL ROST SBUX TPR TSCO WSM YUM"
    ),
    "Consumer Staples": ("CHD CLX CPB HRL K MKC PEP PG SYY TGT WMT"),
    "Energy": ("CTRA CVX EQT OKE OXY SLB TPL"),
    "Financials": (
        "AJG ALL AMP AON AXP BAC BEN BK BLK CB CME COF FI FIS GPN HBAN HIG ICE JPM MCO MMC NDAQ PFG PGR PRU RF "
        "SPGI TFC WRB"
    ),
    "Health Care": (
        "AMGN BDX BIIB BMY BSX COO CRL DVA ELV HOLX HSIC HUM INCY ISRG LLY MOH REGN RMD STE TECH TMO UHS UNH VRTX "
        "VTRS WAT WST"
    ),
    "Industrials": (
        "ADP AME AOS AXON BA BLDR CPRT CSX DE DOV EME FAST GE HON HUBB IEX ITW J LII LMT MAS NSC ODFL PNR PWR RSG "
        "RTX SNA SWK TT TXT UPS URI WAB WM"
    ),
    "Information Technology": ("AAPL ADBE ADSK AKAM AMAT CDNS FFIV FICO GEN HPQ IT JBL LRCX MCHP MSI ON TRMB"),
    "Materials": ("ALB CF IFF MLM MOS PKG PPG STLD"),
    "Real Estate": ("AMT CBRE CPT DLR DOC ESS EXR O PLD PSA REG SBAC SPG WELL WY"),
    "Utilities": ("AEE ATO DTE DUK ES EVRG LNT NRG PCG PEG PNW PPL WEC"),
}


@dataclass(frozen=True)
class Study:
    """What to fetch, each ticker's group, and the ISO dates to test with their labels."""

    name: str
    tickers: tuple[str, ...]
    groups: Mapping[str, str]
    index: str
    start: str
    end: str
    dates: Mapping[str, str]


_GROUPS = dict(sorted((ticker, sector) for sector, tickers in _SECTORS.items() for ticker in tickers.split()))

PAPER_STUDY = Study(
    name="200 S&P 500 stocks, 2007 to 2024",
    tickers=tuple(_GROUPS),
    groups=_GROUPS,
    index="^GSPC",
    start="2006-12-29",  # The close that 2007's first return starts from.
    end="2024-12-31",
    # The paper takes the dates as given and ties only 2020 to an event. The labels say what was going on at the time.
    dates={
        "2008-09-12": "Eve of Lehman's failure",
        "2009-06-22": "End of the US recession",
        "2011-12-21": "Euro debt crisis",
        "2014-10-07": "Oil price slump",
        "2016-11-07": "Eve of the US election",
        "2020-02-21": "Onset of COVID-19",
        "2022-10-17": "Low of the 2022 bear market",
    },
)


def fetch_paper_study(progress: Progress | None = None) -> Panel:
    """Fetch 200 S&P 500 stocks over the paper's period from Yahoo.

    Returns
    -------
    Panel
        With the index, the sectors and the paper's seven dates.

    Examples
    --------
    >>> import eigenbreak as eb
    >>> panel = eb.fetch_paper_study()  # doctest: +SKIP
    """
    study = PAPER_STUDY
    panel = fetch_panel(study.tickers, study.start, study.end, index=study.index, progress=progress)
    note = Note(
        "warning",
        "These stocks were index members in October 2025, and are not the paper's own 200. "
        "Expect its pattern, not its digits.",
    )
    return replace(panel.with_groups(study.groups), name=study.name, dates=study.dates, notes=(*panel.notes, note))
