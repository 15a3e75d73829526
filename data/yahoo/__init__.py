"""Prices from Yahoo Finance."""

from data.yahoo.fetch import unreached
from data.yahoo.preset import PAPER_STUDY, fetch_paper_study

__all__ = ["PAPER_STUDY", "fetch_paper_study", "unreached"]
