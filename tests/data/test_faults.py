"""The faults that users of other tools have met."""

import numpy as np
import pandas as pd
import pytest

import core
import data
from tests.data.made_up import assert_returns, log_returns_of, long_form, prices_of, said, simple_returns, upload

BASE = simple_returns(500, 20)
DATE = str(BASE.index[249].date())


def read(frame, **overrides):
    return data.read_panel(upload(frame.to_csv()), **overrides)


def results(panel, date=DATE, window=120):
    return core.diagnose(panel.returns, [date], core.Settings(window=window, n_factors=2, n_components=1)).to_frame()


def test_flat_days_and_a_constant_asset_are_named_and_left_out():
    returns = BASE.assign(BBB=0.0)
    returns.iloc[200:260] = 0.0
    panel = read(returns)
    assert_returns(panel, np.log1p(returns))
    subjects = [note.subjects for note in panel.notes]
    assert ("BBB",) in subjects
    assert tuple(BASE.index[200:260].strftime("%Y-%m-%d")) in subjects
    table = results(panel)
    assert np.isfinite(table["statistic"]).all()
    assert (table["n_assets"] == 19).all()


@pytest.mark.parametrize("n_rows", [1, 5])
def test_too_few_returns_get_the_rows_found_and_needed(n_rows):
    panel = read(BASE[:n_rows])
    assert_returns(panel, np.log1p(BASE[:n_rows]))
    with pytest.raises(ValueError, match=rf"\b{n_rows}\b.*\b(24|48)\b"):
        results(panel, str(BASE.index[n_rows // 2].date()))


def test_one_row_of_prices_gets_the_rows_found_and_needed():
    with pytest.raises(data.DataError, match=r"1 row .* 2 rows"):
        read(prices_of(BASE)[:1])


def test_one_huge_gain_does_not_turn_decimals_into_percent():
    returns = BASE.copy()
    returns.iloc[100, 3] = 1.5
    panel = read(returns)
    assert_returns(panel, np.log1p(returns))
    assert (panel.choices["kind"], panel.choices["percent"]) == ("simple", False)


def test_prices_below_one_are_prices():
    prices = prices_of(BASE)
    prices = 0.6 + 0.35 * (prices - prices.min()) / (prices.max() - prices.min())
    assert_returns(read(prices), log_returns_of(prices))
    assert_returns(read(prices, kind="simple", percent=False), np.log1p(prices))


def test_percent_is_guessed_shown_and_can_be_changed():
    panel = read(100 * BASE)
    assert_returns(panel, np.log1p(BASE))
    assert any(note.option == "percent" and "percent" in str(note) for note in panel.notes)
    assert_returns(read(BASE, percent=True), np.log1p(BASE / 100))


def test_a_late_listing_and_an_early_end_cost_no_other_asset_a_day():
    prices = prices_of(BASE)
    prices.iloc[:100, 0] = prices.iloc[420:, 1] = np.nan
    panel = read(prices)
    assert_returns(panel, log_returns_of(prices))
    assert f"AAA from {prices.index[101].date()}" in said(panel)
    assert f"BBB to {prices.index[419].date()}" in said(panel)
    assert [results(panel, window=window)["n_assets"][0] for window in (120, 240)] == [20, 18]


def test_more_assets_than_days_run_and_a_duplicate_is_named():
    returns = simple_returns(120, 600)
    panel = read(returns.assign(Copy=returns["CCC"]))
    assert "Copy (as CCC)" in said(panel)
    assert np.isfinite(results(panel, str(returns.index[59].date()), 60)["statistic"]).all()


def test_a_column_given_twice_under_one_name_is_named_and_read_once():
    panel = read(pd.concat([BASE, BASE["CCC"]], axis=1))
    assert_returns(panel, np.log1p(BASE))
    assert ("CCC",) in [note.subjects for note in panel.notes]


def test_an_empty_column_and_trailing_separators_change_nothing():
    returns = BASE.copy()
    returns.insert(4, "Empty", np.nan)
    assert_returns(data.read_panel(upload(returns.to_csv().replace("\n", ",\n"))), np.log1p(BASE))


def test_columns_in_reverse_order_give_the_same_p_values_and_loadings():
    panels = read(BASE), read(BASE.iloc[:, ::-1])
    forward, backward = (results(panel)[["p_asymptotic", "p_permutation"]] for panel in panels)
    np.testing.assert_allclose(forward, backward, rtol=1e-5)
    forward, backward = (core.estimate_shape(p.returns.to_numpy(), n_factors=1, rng=0).eigenvectors for p in panels)
    np.testing.assert_allclose(forward, backward[::-1], atol=1e-6)


@pytest.mark.parametrize("zone", ["Europe/Madrid", "UTC"])
def test_local_midnights_keep_their_dates(zone):
    stamped = BASE.tz_localize("Europe/Madrid").tz_convert(zone)
    assert_returns(read(stamped), np.log1p(BASE))
    assert_returns(data.read_panel(upload(stamped.to_parquet())), np.log1p(BASE))


def test_pence_and_a_split_are_named_and_left_out_only_on_request():
    prices = prices_of(BASE)
    prices.iloc[100:103, 0] /= 100
    prices.iloc[300:, 1] /= 20
    panel = read(prices)
    cells = [("AAA", prices.index[100]), ("AAA", prices.index[103]), ("BBB", prices.index[300])]
    assert list(zip(panel.suspects["asset"], panel.suspects["date"], strict=True)) == cells
    assert all(f"{asset} on {date.date()}" in said(panel) for asset, date in cells)
    expected = log_returns_of(prices)
    assert_returns(panel, expected)
    for asset, date in cells:
        expected.loc[date, asset] = np.nan
    assert_returns(read(prices, drop_suspects=True), expected)


def test_identifiers_are_spelled_as_given():
    returns = BASE.iloc[:, :4].set_axis(["NA", "TRUE", "000001", "1"], axis=1)
    assert_returns(read(returns), np.log1p(returns))
    assert_returns(read(long_form(returns, "ret", "id").set_index("Date")), np.log1p(returns))


def test_day_first_dates_newest_first_have_one_format_and_are_sorted():
    prices = prices_of(simple_returns(71, start="2021-01-01", frequency="D"))  # Back from 12 March.
    text = prices[::-1].to_csv(date_format="%d/%m/%Y")
    assert_returns(data.read_panel(upload(text)), log_returns_of(prices))


@pytest.mark.parametrize("shape", [lambda frame: frame, lambda frame: long_form(frame, "ret").set_index("Date")])
def test_a_repeat_merges_if_equal_and_is_refused_with_its_date_if_not(shape):
    assert_returns(read(shape(pd.concat([BASE, BASE[7:8]]))), np.log1p(BASE))
    with pytest.raises(data.DataError, match=f"AAA has two values on {BASE.index[7].date()}"):
        read(shape(pd.concat([BASE, 2 * BASE[7:8]])))


def test_a_second_file_of_the_same_name_gives_its_own_content(tmp_path):
    digests = set()
    for returns in (BASE, BASE.replace(BASE.iloc[3, 3], 0.001)):
        returns.to_csv(tmp_path / "returns.csv")
        panel = data.read_panel(tmp_path / "returns.csv")
        assert_returns(panel, np.log1p(returns))
        digests.add(panel.digest())
    assert len(digests) == 2


def test_the_preview_shows_mixed_cells_and_odd_headings_as_text():
    shown = data.reading.preview(upload("Date,1,1,\n2021-01-04,abc,0.50\n2021-01-05,007,NA,x\n"))
    assert shown.columns.is_unique
    assert shown.to_numpy().tolist() == [
        ["Date", "1", "1", ""],
        ["2021-01-04", "abc", "0.50", ""],
        ["2021-01-05", "007", "NA", "x"],
    ]


def test_names_that_look_like_formulas_or_markup_stay_text():
    returns = BASE.iloc[:, :4].set_axis(["=1+1", "<a href=x>", "$a$", "[a](b)"], axis=1)
    assert_returns(read(returns), np.log1p(returns))
