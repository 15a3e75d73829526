"""Which rejections are findings."""

import numpy as np
import pandas as pd

from core.diagnosis import Diagnosis, own_changes

CHANGED, KNOCK_ON, NO_EVIDENCE, NOT_TESTED = "changed", "knock-on", "no evidence", "not tested"


def outcomes(diagnosis: Diagnosis) -> pd.DataFrame:
    """`diagnosis.to_frame()`, with each test's `outcome`: changed, knock-on, no evidence or not tested.

    Only "changed" is a finding. A rejection is no evidence where the date's tests, taken together, show no more than
    chance. It is a knock-on where a share moved only because an earlier component's did.
    """
    table = diagnosis.to_frame()
    own = pd.concat([own_changes(tests) for _, tests in table.groupby("date")]).reindex(table.index)
    chance = table["date"].isin([date for date in diagnosis if diagnosis.verdict(date).verdict == "none"])
    cases = [table["p_adjusted"].isna(), chance | ~table["rejected"], ~own]
    return table.assign(outcome=np.select(cases, [NOT_TESTED, NO_EVIDENCE, KNOCK_ON], CHANGED))
