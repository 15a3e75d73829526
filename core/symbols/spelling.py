"""Matching the names of assets across files that spell them differently."""

import re
from collections.abc import Callable, Iterable, Mapping

from core.symbols.listings import Listing, listing_of
from core.symbols.maturities import is_bare_maturity, maturity_years


def match_assets(assets: Iterable[str], values: Mapping[str, str], labels: Mapping[str, str]) -> dict[str, str]:
    """Each asset's entry in `values`, by its name or its label: exactly, or else by a looser spelling.

    A loose spelling that fits entries with different values fits none.
    """
    matched: dict[str, str] = {}
    assets = list(assets)
    spellings: tuple[Callable[[str], str], ...] = (str, _plain)
    for spell in spellings:
        found: dict[str, set[str]] = {}
        for name, value in values.items():
            found.setdefault(spell(name), set()).add(value)
        for asset in assets:
            for name in (asset, labels.get(asset, asset)):
                if asset not in matched and len(entries := found.get(spell(name), set())) == 1:
                    matched[asset] = next(iter(entries))
    if rest := [asset for asset in assets if asset not in matched]:
        matched |= _by_listing(rest, values, labels)
    if terms := [asset for asset in assets if asset not in matched and is_bare_maturity(asset)]:
        matched |= _by_maturity(terms, values)
    return {asset: matched[asset] for asset in assets if asset in matched}


def _plain(name: str) -> str:
    """BRK.B, brk-b and BRK/B are one share."""
    return re.sub(r"[\s./_-]+", "-", name.strip().upper())


def _by_maturity(terms: list[str], values: Mapping[str, str]) -> dict[str, str]:
    """2Y is the one point of a curve that is at two years. Among shares, 3M is a company."""
    points: dict[float, set[str]] = {}
    for name, value in values.items():
        if years := maturity_years(name):
            points.setdefault(round(years, 6), set()).add(value)
    if 2 * len(set().union(*points.values())) <= len(set(values.values())):
        return {}
    fits = {term: points.get(round(maturity_years(term) or 0, 6), set()) for term in terms}
    return {term: next(iter(found)) for term, found in fits.items() if len(found) == 1}


def _by_listing(assets: list[str], values: Mapping[str, str], labels: Mapping[str, str]) -> dict[str, str]:
    """MSFT UW is MSFT, BRKB is BRK-B and 911 is 000911.SZ, unless the two name different markets."""
    entries: dict[str, list[tuple[Listing, str]]] = {}
    for name, value in values.items():
        listing = listing_of(name)
        entries.setdefault(listing.letters, []).append((listing, value))
    matched, assumed = {}, {}
    for asset in assets:
        for own in map(listing_of, (asset, labels.get(asset, asset))):
            fits = [(other, value) for other, value in entries.get(own.letters, ()) if own.may_be(other)]
            fits = [fit for fit in fits if fit[0].code == own.code] or fits
            fits = [fit for fit in fits if fit[0].market == own.market] or fits
            if len({value for _, value in fits}) == 1:
                matched[asset] = fits[0][1]
                assumed[asset] = "" if fits[0][0].market else own.market
                break
    # Where bare tickers have proved to be American, MRK GY is another company than MRK.
    if "US" in assumed.values():
        return {asset: value for asset, value in matched.items() if assumed[asset] in ("", "US")}
    return matched
