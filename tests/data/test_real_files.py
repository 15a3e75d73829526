import numpy as np
import pandas as pd
import pytest

import data
from tests.data.made_up import assert_returns, said, upload


def test_each_specimen_gives_its_checked_value_under_any_name(real_data):
    folder = real_data / "specimens"
    expected = pd.read_csv(folder / "expected.csv", dtype={"asset": str}, parse_dates=["date"])
    found = {}
    for file, asset, date, _ in expected.itertuples(index=False):
        # Nothing inside the file of log returns says that they are.
        overrides = {"kind": "log"} if "log_returns" in file else {}
        returns = data.read_panel(upload((folder / file).read_bytes(), "file"), **overrides).returns
        column = returns.squeeze(axis=1) if pd.isna(asset) else returns[asset]
        found[file] = np.expm1(column[date + pd.offsets.MonthEnd(0) if "industry_monthly" in file else date])
    assert found == pytest.approx(dict(zip(expected["file"], expected["simple_return"], strict=True)), abs=1e-8)


def test_a_workbook_of_shares_outstanding_is_refused(real_data):
    with pytest.raises(data.DataError, match="neither prices nor returns"):
        data.read_panel(real_data / "specimens" / "datastream_ER_errors_NOT_PRICES.xlsx")


def test_the_zipped_industry_file_is_thirty_assets_in_percent(real_data):
    panel = data.read_panel(real_data / "30_Industry_Portfolios_daily_CSV.zip")
    assert (panel.returns.shape[1], panel.choices["percent"]) == (30, True)


def test_clean_prices_with_their_index_and_sectors(real_data, us200):
    panel = data.read_panel(real_data / "us200_prices.csv")
    assert_returns(panel, us200)
    panel = panel.with_index(data.read_panel(real_data / "sp500_index.csv"))
    assert panel.chart_series().index.equals(panel.returns.index)
    assert panel.with_groups(data.read_groups(real_data / "sectors.csv")).groups["AAPL"] == "Information Technology"


def test_the_ragged_panel_names_its_late_listings_and_spin_offs(real_data):
    path = real_data / "us500_ragged_prices.parquet"
    panel = data.read_panel(path)
    prices = pd.read_parquet(path)
    assert panel.returns.shape == (len(prices) - 1, 500)
    late = prices.columns[prices.iloc[0].isna()]
    assert len(late) > 50
    assert all(f"{asset} from" in said(panel) for asset in late)
    assert all(cell in said(panel) for cell in ("JCI on 2007-07-02", "EXPE on 2011-12-21", "DHR on 2016-07-05"))
