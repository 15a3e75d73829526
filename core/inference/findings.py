"""Results in an analyst's words."""

from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from core.inference.table import deciding, holm
from core.settings import Settings
from core.wording import FEATURES, joined, share_text

ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth")


def finding(rows: pd.DataFrame, settings: Settings) -> str:
    """What one date's rows say, to follow "On 2020-02-21": the first component in full, the others by name."""
    strength, direction = rows.head(2).itertuples()
    tested = deciding(rows, settings).notna()
    shares = _shares(strength)
    angles = f"{direction.angle:.0f}° where noise alone gives about {direction.noise_angle:.0f}°"
    changed = change_text(strength)
    if not tested.iloc[1]:
        unchanged = f"there is no evidence that the first component's share of total variation changed ({shares})"
        text = f"{changed if strength.rejected else unchanged}, and its direction could not be tested"
    elif strength.rejected and direction.rejected:
        text = f"{changed}, and its direction turned by {angles}"
    elif strength.rejected:
        text = f"{changed}, with no evidence that its direction turned ({angles})"
    elif direction.rejected:
        text = (
            f"the first component's direction turned by {angles}, "
            f"with no evidence that its share of total variation changed ({shares})"
        )
    else:
        text = (
            f"there is no evidence of change in the first component's share of total variation ({shares}) "
            f"or in its direction ({angles})"
        )
    others = _features(rows, rows["rejected"] & (rows["component"] > 1))
    also = "also " if strength.rejected or direction.rejected else ""
    return f"{text}; {others} {also}changed." if others else f"{text}."


def change_text(row: Any) -> str:
    """What one row's test found, such as "the second component's direction turned by 31°"."""
    name = f"the {ORDINALS[row.component - 1]} component's"
    if row.test == "direction":
        return f"{name} direction turned by {row.angle:.0f}°"
    moved = "rose" if row.share_after > row.share_before else "fell"
    return f"{name} share of total variation {moved} {_shares(row)}"


def disagreements(table: pd.DataFrame, settings: Settings) -> pd.Series:
    """For each row, which p-value alone would reject: "asymptotic", "permutation" or neither."""
    asymptotic, permutation = (table[f"p_{name}"].to_numpy() for name in ("asymptotic", "permutation"))
    if settings.holm:
        asymptotic, permutation = holm(asymptotic), holm(permutation)
    alpha = settings.alpha
    alone = [(asymptotic <= alpha) & (permutation > alpha), (permutation <= alpha) & (asymptotic > alpha)]
    return pd.Series(np.select(alone, ["asymptotic", "permutation"], ""), index=table.index)


def disagreement(rows: pd.DataFrame, alone: pd.Series) -> str:
    """Why the two p-values of one date disagree, where they do."""
    texts, which = [], alone[rows.index].to_numpy()
    if features := _features(rows, which == "asymptotic"):
        texts.append(
            f"For {features} only the paper's test rejects: it takes days to be independent, and so can mistake an "
            "ordinary calm or stormy spell for a break, which the permutation test allows for."
        )
    if features := _features(rows, which == "permutation"):
        texts.append(
            f"For {features} only the permutation test rejects: it measures the noise in these very days, where the "
            "paper's formula is an approximation that is cautious when eigenvalues are close or assets are few."
        )
    return " ".join(texts)


def rank_text(test: str, rank: Any) -> str:
    """Such as "a larger turn than at 97% of dates". It is rounded down, so that it never flatters."""
    change = "turn" if test == "direction" else "change of share"
    return f"a larger {change} than at {int(100 * rank + 1e-9)}% of dates"


def _shares(row: Any) -> str:
    return f"from {share_text(row.share_before)} to {share_text(row.share_after)}"


def _features(rows: pd.DataFrame, chosen: Any) -> str:
    tests = defaultdict(list)
    for component, test, wanted in zip(rows["component"], rows["test"], chosen, strict=True):
        if wanted:
            tests[component].append(FEATURES[test])
    return joined([f"PC{component}'s {' and '.join(features)}" for component, features in tests.items()])
