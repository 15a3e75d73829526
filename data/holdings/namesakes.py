"""Lines that share a ticker and are not one security."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from core.symbols import listing_of
from core.wording import listed, shortened
from data.holdings.headings import Field, field_of, is_market
from data.holdings.securities import Securities
from data.holdings.sheet import Reading, Sheet

_ISIN = re.compile(r"[A-Z]{2}[A-Z0-9]{9}\d")
_AMERICAN = re.compile(r"(?i)us[ad]?|united states.*")
_FILLER = re.compile(
    r"the|and|of|inc|incorporated|corp|corporation|co|company|ltd|limited|plc|ag|sa|nv|se|com|common|stock|ord|shs"
    r"|shares|new|cl|class|usd\d*|\d+"
)


@dataclass(frozen=True)
class _Identity:
    isin: str
    description: str
    market: str

    def differs_from(self, other: "_Identity") -> bool:
        if self.isin and other.isin:
            return self.isin != other.isin
        abroad = bool(self.market and other.market) and self.market != other.market
        namesake = bool(self.description) and _words(self.description) == _words(other.description)
        return (abroad and not namesake) or _unlike(self.description, other.description)


def kept_apart(sheet: Sheet, securities: Securities, held: np.ndarray, reading: Reading) -> dict[int, str]:
    """A name of its own for each line that has another security's ticker.

    The ticker stays with the security that is named like the panel's label, or else is in the market that most of the
    matched lines are in, or else comes first.
    """
    names, assets, identities = securities.names, securities.assets, _identities(sheet, securities)
    tickers: dict[str, list[int]] = {}
    for i in np.flatnonzero(held & ~securities.cash).tolist():
        tickers.setdefault(assets.get(names[i], names[i]), []).append(i)
    matched = [i for lines in tickers.values() for i in lines if names[i] in assets or not assets]
    markets = Counter(identities[i].market for i in matched)
    renamed, told = {}, []
    for ticker, lines in tickers.items():
        label = reading.labels.get(ticker, "")
        first = min(
            lines,
            key=lambda i: (
                bool(label) and _unlike(label, identities[i].description),
                bool(securities.called_bond[i]),
                -markets[identities[i].market],
            ),
        )
        for i in lines:
            other_kind = securities.called_bond[i] != securities.called_bond[first]
            if other_kind or identities[i].differs_from(identities[first]):
                own = identities[i].description
                own = own if own != identities[first].description else identities[i].isin or identities[i].market
                renamed[i] = f"{names[i]} ({shortened(own, 60) or 'bond'})"
                told += [] if renamed[i] in reading.matches or (assets and names[i] not in assets) else [renamed[i]]
    if told:
        apart = listed(dict.fromkeys(told), 5)
        reading.doubts.append(f"Kept apart from another security with the same ticker: {apart}. Check which is yours.")
    own_lines = [i for i in matched if assets and i not in renamed]
    # A ticker with its market, such as SAP.DE, can be only one security.
    bare = {i for i in own_lines if not listing_of(assets[names[i]]).market}
    elsewhere = {identities[i].market for lines in tickers.values() for i in lines if i not in bare}
    _check_markets([(names[i], identities[i].market) for i in sorted(bare)], elsewhere - {""}, reading)
    futures = [names[i] for i in own_lines if securities.future[i] and assets[names[i]].isalpha()]
    if futures and not securities.future[own_lines].all():
        reading.doubts.append(
            f"Shares have the tickers of futures too, so check that the panel has the future: {listed(futures, 5)}."
        )
    return renamed


def _check_markets(matched: list[tuple[str, str]], elsewhere: set[str], reading: Reading) -> None:
    """A world fund's Admiral, ADM, would otherwise pass for Archer-Daniels-Midland.

    `elsewhere` has the markets of the other lines. A foreign one among them suggests that bare tickers are American.
    """
    # Where the holdings are currencies, the column of currencies holds their names and says nothing of a market.
    matched = [(name, market) for name, market in matched if market != name]
    markets = Counter(market for _, market in matched if market)
    usual = [market for market, count in markets.items() if count >= 0.9 * markets.total()]
    if not all(map(_AMERICAN.fullmatch, elsewhere)):
        usual += filter(_AMERICAN.fullmatch, markets)
    if usual and (abroad := [f"{name} ({market})" for name, market in matched if market not in ("", usual[0])]):
        reading.doubts.append(
            f"Other matched lines are in {usual[0]}, so check that the panel's assets are the same securities as "
            f"{listed(abroad, 5)}."
        )


def _identities(sheet: Sheet, securities: Securities) -> list[_Identity]:
    def market_rank(i: int) -> int:
        heading = sheet.headings[i]
        return -len(set(sheet.texts[i])) if field_of(heading) is Field.CURRENCY else 0

    # New York has two exchanges, so a currency or a country tells a market better.
    places = [
        i
        for i in sheet.worded
        if len(set(filter(None, sheet.texts[i]))) > 1
        and (field_of(sheet.headings[i]) is Field.CURRENCY or is_market(sheet.headings[i]))
        and not re.search(r"(?i)exch|mic|b.rse|^market$", sheet.headings[i])
    ]
    markets = sheet.texts[min(places, key=market_rank)] if places else [""] * len(sheet.rows)
    isins = [
        next((sheet.texts[i][row] for i in sheet.worded if _ISIN.fullmatch(sheet.texts[i][row])), "")
        for row in range(len(sheet.rows))
    ]
    return [_Identity(*each) for each in zip(isins, securities.descriptions, markets, strict=True)]


def _words(description: str) -> list[str]:
    return [word for word in re.findall(r"\w+", description[:200].casefold()) if not _FILLER.fullmatch(word)]


def _unlike(one: str, other: str) -> bool:
    """Whether two names differ by more than abbreviation, such as INTL for INTERNATIONAL, or added words."""
    pairs = list(zip(_words(one), _words(other), strict=False))[:2]
    return any(not _abbreviates(*sorted(pair, key=len)) for pair in pairs)


def _abbreviates(short: str, long: str) -> bool:
    letters = iter(long)
    return short[0] == long[0] and all(letter in letters for letter in short)
