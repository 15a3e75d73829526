import gc
import os
import shutil
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import settings
from threadpoolctl import threadpool_limits

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=25)
settings.load_profile("seeded")
# It starts in half the time of the whole browser, with which the check of the wheel exports.
if shell := shutil.which("chromium-headless-shell"):
    os.environ.setdefault("BROWSER_PATH", shell)


def _fail_if_skipped(report):
    """With EIGENBREAK_NO_SKIPS=1, as in CI, a test that lacks its program or its data fails."""
    if os.environ.get("EIGENBREAK_NO_SKIPS") == "1" and report.skipped and not hasattr(report, "wasxfail"):
        report.outcome, report.longrepr = "failed", f"No test may be skipped here. {report.longrepr[-1]}"
    return report


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport():
    return _fail_if_skipped((yield))


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report():
    return _fail_if_skipped((yield))


def pytest_collection_finish():
    """The modules and the tests stay to the end, and the collector would walk through them again and again."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(scope="session", autouse=True)
def _one_blas_thread():
    """Test workers that each spin up a thread for every core slow one another many times over."""
    with threadpool_limits(1):
        yield


@pytest.fixture(scope="session", autouse=True)
def _quiet_children():
    """The programs that tests start would print their libraries' warnings about encodings."""
    os.environ.pop("PYTHONWARNDEFAULTENCODING", None)


@pytest.fixture(autouse=True)
def _own_main_module():
    """AppTest leaves the dashboard as `__main__`, which any process spawned by a later test would run."""
    main = sys.modules["__main__"]
    yield
    sys.modules["__main__"] = main


@pytest.fixture(scope="session")
def real_data():
    """The folder of real prices, which the project does not hold."""
    folder = os.environ.get("EIGENBREAK_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("needs real prices: set EIGENBREAK_DATA to the folder that holds us200_prices.csv")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def us200(real_data):
    """Log returns of the 200 stocks, computed without the product's reader."""
    return np.log(pd.read_csv(real_data / "us200_prices.csv", index_col=0, parse_dates=True)).diff().iloc[1:]
