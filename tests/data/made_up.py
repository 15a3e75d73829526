"""Made-up panels, and the files that hold them."""

import io

import numpy as np
import pandas as pd


def simple_returns(n_dates=60, n_assets=4, *, start="2021-01-04", frequency="B", seed=0):
    """One-factor daily returns."""
    rng = np.random.default_rng(seed)
    x = 0.01 * rng.standard_normal((n_dates, 1)) * rng.uniform(0.6, 1.4, n_assets)
    x += 0.008 * rng.standard_normal((n_dates, n_assets))
    names = ["AAA", "BBB", "CCC", "DDD", *(f"S{i:03d}" for i in range(4, n_assets))][:n_assets]
    return pd.DataFrame(x, pd.date_range(start, periods=n_dates, freq=frequency, name="Date"), names)


def prices_of(returns):
    return (1 + returns).cumprod() * np.linspace(20, 1500, returns.shape[1])


def log_returns_of(prices):
    return np.log(prices).diff().iloc[1:]


def bars_of(closes, seed=0):
    """One security's usual columns."""
    rng = np.random.default_rng(seed)
    opens = closes.shift().bfill() * (1 + 0.002 * rng.standard_normal(len(closes)))
    high, low = np.maximum(opens, closes) * 1.003, np.minimum(opens, closes) * 0.997
    volume = rng.integers(10_000, 90_000_000, len(closes))
    return pd.DataFrame({"Open": opens, "High": high, "Low": low, "Close": closes, "Volume": volume})


def long_form(frame, value="Close", identifier="Ticker"):
    return frame.rename_axis(columns=identifier).stack().rename(value).reset_index()


def upload(content, name="data.csv"):
    stream = io.BytesIO(content.encode() if isinstance(content, str) else content)
    stream.name = name
    return stream


def workbook(sheets, **options):
    stream = io.BytesIO()
    with pd.ExcelWriter(stream, engine="xlsxwriter") as writer:
        for name, frame in sheets.items():
            frame.to_excel(writer, sheet_name=name, **options)
    return upload(stream.getvalue(), "book.xlsx")


def assert_returns(panel, expected):
    assert list(panel.returns.columns) == list(expected.columns)
    assert list(panel.returns.index) == list(expected.index)
    np.testing.assert_allclose(panel.returns, expected, rtol=0, atol=1e-9)


def said(panel):
    return " ".join(map(str, panel.notes))
