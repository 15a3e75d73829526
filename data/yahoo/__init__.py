"""Prices from Yahoo Finance."""
