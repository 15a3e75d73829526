"""Matching the names of assets across files that spell them differently."""

import re
from collections.abc import Callable, Iterable, Mapping


def match_assets(assets: Iterable[str], values: Mapping[str, str], labels: Mapping[str, str]) -> dict[str, str]:
    """Each asset's entry in `values`, by its name or its label: exactly, or else by a looser spelling."""
    matched: dict[str, str] = {}
    assets = list(assets)
    spellings: tuple[Callable[[str], str], ...] = (str, _plain, _without_market)
    for spell in spellings:
        found: dict[str, set[str]] = {}
        for name, value in values.items():
            found.setdefault(spell(name), set()).add(value)
        for asset in assets:
            for name in (asset, labels.get(asset, asset)):
                # A loose spelling that fits entries with different values fits none.
                if asset not in matched and len(entries := found.get(spell(name), set())) == 1:
                    matched[asset] = next(iter(entries))
    return {asset: matched[asset] for asset in assets if asset in matched}


def _plain(name: str) -> str:
    """BRK.B, brk-b and BRK/B are one share."""
    return re.sub(r"[\s./_-]+", "-", name.strip().upper())


def _without_market(name: str) -> str:
    """'AAPL US Equity' is AAPL, and a spreadsheet turns the code 000651 into 651."""
    name = _plain(re.sub(r"(?i)( \w\w)? equity$", "", name.strip()))
    return name.lstrip("0") if name.isdigit() else name
