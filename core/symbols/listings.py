"""A ticker and its market, however a vendor joins the two."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

# For each market: Bloomberg's codes, which follow a space; the suffixes of Yahoo, Reuters and others; and names.
_MARKETS = {
    "US": ("US UW UN UQ UR UP UA UF UV", "US O N OQ", "NYSE NASDAQ AMEX ARCA NYSEARCA BATS XNAS XNYS ARCX"),
    "CA": ("CN CT CV", "TO", "TSX XTSE"),
    "GB": ("LN", "L UK", "LON LSE XLON"),
    "DE": ("GY GR GF", "DE F", "ETR FRA XETR XETRA"),
    "FR": ("FP", "PA", "EPA XPAR"),
    "NL": ("NA", "AS", "AMS XAMS"),
    "BE": ("BB", "BR", "EBR XBRU"),
    "CH": ("SW SE VX", "SW S", "SWX XSWX"),
    "IT": ("IM", "MI", "BIT XMIL"),
    "ES": ("SM SQ", "MC", "BME XMAD"),
    "SE": ("SS", "ST", "STO XSTO"),
    "DK": ("DC", "CO", "CPH XCSE"),
    "NO": ("NO", "OL", "OSL XOSL"),
    "FI": ("FH", "HE", "HEL XHEL"),
    "JP": ("JP JT", "T JP", "TYO XTKS"),
    "HK": ("HK", "HK", "HK HKG HKEX XHKG"),
    "CN": ("CH", "", ""),
    "CN-SH": ("CG C1", "SS SH XSHG", "SH SHA SSE"),
    "CN-SZ": ("CS C2", "SZ XSHE", "SZ SHE SZSE"),
    "CN-BJ": ("", "BJ", "BJ"),
    "KR": ("KS KP KQ", "KS KQ", "KRX"),
    "TW": ("TT", "TW TWO", "TPE"),
    "SG": ("SP", "SI", "SGX"),
    "IN": ("IN IS IB", "NS BO", "NSE BSE"),
    "AU": ("AU AT", "AX", "ASX"),
    "BR": ("BZ BS", "SA", "BVMF"),
    "MX": ("MM MF", "MX", "BMV"),
    "ZA": ("SJ", "JO", "JSE"),
}
_SPACED, _DOTTED, _NAMED = (
    {code: market for market, codes in _MARKETS.items() for code in codes[kind].split()} for kind in range(3)
)
_NAMED["US"] = "US"
_FORMS = (
    (re.compile(r"(?P<code>.+?) +(?P<market>\w\w)"), _SPACED),
    (re.compile(r"(?P<code>.+)\.(?P<market>\w+)"), _DOTTED),
    (re.compile(r"(?P<code>.+)[-_](?P<market>US)(_EQ)?"), _DOTTED),
    (re.compile(r"(?P<market>\w+) ?[:.] ?(?P<code>\w{2,}.*|(?<=:)\w)"), _NAMED),
    (re.compile(r"(?P<code>.+):(?P<market>\w+)"), _NAMED),
    (re.compile(r"(?P<market>S[HZ]|BJ)(?P<code>\d{6})"), _NAMED),
)


@dataclass(frozen=True)
class Listing:
    """`code` has a hyphen before any class of share. `market` is empty where the name gives none."""

    code: str
    market: str

    @property
    def letters(self) -> str:
        """The code without the mark before its class, as index providers write it."""
        return re.sub(r"(?<=[A-Z])-(?=[A-Z]$)", "", self.code)

    def may_be(self, other: "Listing") -> bool:
        near = self.market.startswith(other.market) or other.market.startswith(self.market)
        return near and self.letters == other.letters


@lru_cache(maxsize=1 << 15)
def listing_of(name: str) -> Listing:
    """Such as ("BRK-B", "US") for "BRK/B UN Equity". A spreadsheet turns 000651 into 651, so zeros are dropped."""
    code, market = unicodedata.normalize("NFKC", name[:200]).strip().rstrip("*").upper(), ""
    if bloomberg := re.fullmatch(r"(.+?)(?: (\w\w))? EQUITY", code):
        code, market = bloomberg[1], _SPACED.get(bloomberg[2] or "", bloomberg[2] or "")
    elif re.fullmatch(r"[A-Z]{2}\.", code):
        # London pads a ticker of two letters with a dot.
        market = "GB"
    else:
        for form, markets in _FORMS:
            if (found := form.fullmatch(code)) and found["market"] in markets:
                code, market = found["code"], markets[found["market"]]
                break
    code = re.sub(r"[\s./_-]+", "-", code).rstrip("-")
    return Listing(code.lstrip("0") if code.isdigit() else code, market)
