"""Large files are read in blocks, and narrow ones by columns. Neither may change what is read."""

import numpy as np
import pytest

import data
from data.reading.cells import numbers
from data.reading.files import columns, delimited
from tests.data.made_up import assert_returns, log_returns_of, long_form, prices_of, said, simple_returns, upload

PRICES = prices_of(simple_returns(150, 24)).round(2)
LONG = long_form(PRICES).assign(Sector="Energy")
HOLED = PRICES.astype(object)
HOLED.iloc[140, 3] = "halted"
FORMS = {
    "by date": LONG.to_csv(index=False),
    "by ticker": LONG.sort_values(["Ticker", "Date"]).to_csv(index=False),
    "shuffled": LONG.sample(frac=1, random_state=0).to_csv(index=False),
    "quoted, with Windows line ends": LONG.to_csv(index=False, quoting=1, lineterminator="\r\n"),
    "old Macintosh line ends": LONG.to_csv(index=False, lineterminator="\r"),
    "padded, with no last line end": LONG.to_csv(index=False).replace(",", " , ").rstrip(),
    "names padded with zero bytes": LONG.to_csv(index=False).replace("AAA,", "AAA\0\0,"),
    "decimal commas": LONG.to_csv(index=False, sep=";", decimal=","),
    "quoted thousands": LONG.assign(Close=LONG["Close"].map("{:,.2f}".format)).to_csv(index=False),
    "blank lines": LONG.to_csv(index=False).replace("\n2021-03-01,AAA", "\n\n2021-03-01,AAA") + "\n\n",
    "a footer": LONG.to_csv(index=False) + "Source: a vendor\n",
    "wide": PRICES.to_csv(),
    "across": PRICES[:30].T.to_csv(float_format="%.30f"),
}


@pytest.fixture(autouse=True)
def _small_blocks(monkeypatch):
    monkeypatch.setattr(columns, "_BLOCK", 40_000)
    monkeypatch.setattr(delimited, "_BLOCK", 1_000)
    monkeypatch.setattr(numbers, "_BLOCK", 700)


@pytest.mark.parametrize("form", FORMS)
def test_a_file_of_many_blocks_gives_the_plain_returns(form):
    panel = data.read_panel(upload(FORMS[form]))
    assert_returns(panel.select(PRICES.columns), log_returns_of(PRICES[: 30 if form == "across" else None]))


def test_faults_in_a_late_block_are_placed_on_their_rows():
    panel = data.read_panel(upload(long_form(HOLED).to_csv(index=False)))
    assert f"the first in row {140 * 24 + 3 + 2:,}): 'halted'" in said(panel)
    assert_returns(panel, log_returns_of(HOLED.replace("halted", np.nan).astype(float)))
    with pytest.raises(data.DataError, match="AAA has two values on 2021-01-04"):
        data.read_panel(upload(FORMS["by date"] + "2021-01-04,AAA,1.5,Energy\n"))
