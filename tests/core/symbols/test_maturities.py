import pytest

from core.symbols import maturity_years


@pytest.mark.parametrize(
    ("name", "years"),
    [
        ("3 Mo", 0.25),
        ("10 Yr", 10),
        ("DGS6MO", 0.5),
        ("DGS30", 30),
        ("EUR_1Y6M", 1.5),
        ("USGG2YR Index", 2),
        ("0,5 Jahre", 0.5),
    ],
)
def test_a_maturity_is_read_in_years(name, years):
    assert maturity_years(name) == pytest.approx(years)


def test_tickers_are_no_maturities():
    assert [maturity_years(name) for name in ("AAPL", "S01", "7203", "3i Group", "1COV")] == [None] * 5
