import csv
import io

import pandas as pd

from app.exports.tables.csv_table import results_csv, to_csv
from tests.app import samples

DIAGNOSIS_COLUMNS = (
    "date,component,test,n_before,n_after,n_assets,factors_before,factors_after,statistic,p_asymptotic,p_permutation,"
    "p_adjusted,rejected,share_before,share_after,angle,noise_angle,share_before_low,share_before_high,"
    "share_after_low,share_after_high,p_floor,note,label,rank,scan_p_value"
)
VERDICT_COLUMNS = ",verdict,p_timing,verdict_component,verdict_test,break_date,p_windows"
VERDICT_COLUMNS += ",event,event_date,asset,back_by,p_volatility,p_asset,p_shock,origin"
SCAN_COLUMNS = (
    "date,earliest,latest,p_value,component,test,evidence,share_before,share_after,angle,p_floor,"
    "verdict,p_timing,break_date,changes"
)


def read(content):
    return pd.read_csv(io.BytesIO(content))


def test_the_columns_are_the_same_whatever_was_found():
    for analysis in (samples.diagnosed(), samples.untestable()):
        assert ",".join(read(results_csv(analysis.memo()))) == DIAGNOSIS_COLUMNS + VERDICT_COLUMNS
    for analysis in (samples.scanned(), samples.scanned(turn=0)):
        assert ",".join(read(results_csv(analysis.memo()))) == SCAN_COLUMNS


def test_every_number_comes_back_to_its_last_bit():
    diagnosed, scanned = samples.diagnosed(), samples.scanned()
    for analysis, frame in ((diagnosed, diagnosed.diagnosis.to_frame()), (scanned, scanned.scan.breaks)):
        numbers, back = frame.select_dtypes(float), read(results_csv(analysis.memo()))
        pd.testing.assert_frame_equal(back[numbers.columns], numbers, check_exact=True)
        assert list(back["date"]) == [f"{date:%Y-%m-%d}" for date in frame["date"]]


def test_each_row_carries_its_label_its_rank_and_the_p_value_of_its_scan():
    analysis = samples.diagnosed()
    table = read(results_csv(analysis.memo())).set_index(["date", "component", "test"])
    turned, calm = (table.loc[(date, 1, "direction")] for date in (samples.BREAK, samples.CALM))
    assert (turned["label"], turned["scan_p_value"]) == ("'" + samples.DATES[samples.BREAK], 0.01)
    assert calm["label"] == samples.DATES[samples.CALM]
    assert pd.isna(calm["scan_p_value"])
    assert turned["rank"] > 0.8 > calm["rank"]


def test_text_that_a_spreadsheet_would_run_is_marked_as_text_and_numbers_are_not():
    formulas = ["=1+1", "+A1", "-A1", "@SUM(A1)", "\t=1", " =1"]
    content = to_csv(pd.DataFrame({"=name": [*formulas, "a\r=1", "<b>"], "number": -1.5}))
    heading, *rows = csv.reader(io.StringIO(content.decode(), newline=""))
    assert heading == ["'=name", "number"]
    assert rows == [[text, "-1.5"] for text in [*(f"'{formula}" for formula in formulas), "a\r=1", "<b>"]]


def test_excel_is_told_of_utf_8_only_where_it_matters():
    assert to_csv(pd.DataFrame({"Nestlé": [1]})).startswith(b"\xef\xbb\xbfNestl\xc3\xa9")
    assert to_csv(pd.DataFrame({"Nestle": [1]})).startswith(b"Nestle")
