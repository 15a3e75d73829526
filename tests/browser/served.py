"""The command, with a stand-in for Yahoo that knows three tickers and cannot be reached for DOWN."""

import os
from pathlib import Path

import numpy as np
import pytest

from app.cli import main
from tests.app.dashboard.panels import returns
from tests.data.fake_yahoo import OFFLINE, FakeYahoo

if __name__ == "__main__":
    folder = Path(os.environ["EIGENBREAK_CACHE"])
    yahoo = FakeYahoo().install(pytest.MonkeyPatch(), folder)
    for name, prices in (100 * np.exp(returns(n_assets=3, names=["AAA", "BBB", "^GSPC"]).cumsum())).items():
        yahoo.add(name, prices)
    yahoo.fail("DOWN", OFFLINE)
    main()
