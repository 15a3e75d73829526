import pytest

from core.symbols import match_assets, maturity_years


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


@pytest.mark.parametrize(
    ("panel", "expected"),
    [
        (["3 Mo", "1 Yr", "2 Yr"], {"3M": "3 Mo", "12m": "1 Yr", "2Y": "2 Yr"}),
        (["DGS2", "DGS10"], {"2Y": "DGS2"}),
        (["US 2Y", "DE 2Y", "US 3M"], {"3M": "US 3M"}),
        (["MMM", "AAPL", "Bill 3 Mo"], {}),
    ],
)
def test_a_bare_maturity_matches_the_one_point_of_a_curve_that_fits(panel, expected):
    assert match_assets(["3M", "12m", "2Y", "EUR 2Y"], dict(zip(panel, panel, strict=True)), {}) == expected
