"""What the names of assets mean: which spellings are one asset, and which names are maturities."""

from core.symbols.listings import listing_of
from core.symbols.maturities import maturity_years
from core.symbols.spelling import match_assets

__all__ = ["listing_of", "match_assets", "maturity_years"]
