"""Small files of prices with a planted break, and names that would be markup if they were not escaped."""

import io
import zipfile

import numpy as np
import pandas as pd

from app import settings_file
from app.dashboard.actions.restoring import attachments

BREAK = "2020-06-30"
HOSTILE = (
    "=1+1",
    "</script>",
    "<img src=x>",
    "$a$",
    "A&B_1%",
    "![a](x) **b**",
    "www.example.com :smile: a->b",
    "<b>%{x}</b>",
)


def returns(seed=0, n_assets=16, names=()):
    """Three years of log returns from two factors. The first is three times as large after `BREAK`."""
    rng = np.random.default_rng(seed)
    days = pd.bdate_range("2019-01-01", "2021-12-31", name="Date")
    loadings = np.c_[rng.uniform(0.6, 1.2, n_assets), np.resize([0.6, -0.6], n_assets)]
    factors = rng.standard_normal((len(days), 2))
    factors[days > BREAK, 0] *= 3
    values = 0.004 * (factors @ loadings.T + 0.6 * rng.standard_normal((len(days), n_assets)))
    return pd.DataFrame(values, days, [*names, *(f"S{seed}X{i}" for i in range(len(names), n_assets))])


def prices_csv(log_returns):
    """Prices that give exactly these returns: they start on the working day before."""
    start = pd.DataFrame(0.0, [log_returns.index[0] - pd.offsets.BDay()], log_returns.columns)
    return (100 * np.exp(pd.concat([start, log_returns]).cumsum())).rename_axis("Date").to_csv().encode()


def zip_of(work):
    """The part of an export's zip that restores the work, with its data."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr(settings_file.NAME_IN_ZIP, settings_file.dump(work.saved()))
        for path, content in attachments(work).items():
            archive.writestr(settings_file.DATA_IN_ZIP + path, content)
    return stream.getvalue()
