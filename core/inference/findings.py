"""Results in an analyst's words."""

from collections import defaultdict
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from core.inference.table import deciding, holm
from core.settings import Settings
from core.wording import FEATURES, joined, share_text


def finding(rows: pd.DataFrame, settings: Settings, lead: str = "The", *, chance: bool = False) -> str:
    """What one date's rows say: the first component in full, and the others by name.

    With `chance`, Holm's correction found no difference, so what rejects on its own is not called a change.
    """
    names = ("share_before", "share_after", "angle", "noise_angle", "rejected")
    strength, direction = (SimpleNamespace(**{name: rows[name].iat[i] for name in names}) for i in (0, 1))
    shares, angles = _shares(strength), f"{direction.angle:.0f}°, where noise alone gives {direction.noise_angle:.0f}°"
    if chance:
        alone, n = _features(rows, rows["rejected"]), deciding(rows, settings).notna().sum()
        odd = f" Taken alone, the test of {alone} rejects, which chance often gives among {n} tests." if alone else ""
        return f"{lead} first component's share of variation goes {shares}, and it turns by {angles}.{odd}"
    moved = "rose" if strength.share_after > strength.share_before else "fell"
    texts = [f"{lead} first component's share of variation"]
    texts.append(f"{moved} {shares}," if strength.rejected else f"shows no evidence of change ({shares}),")
    if pd.isna(deciding(rows, settings).iloc[1]):
        texts.append("and its direction could not be tested.")
    else:
        but = "and" if strength.rejected == direction.rejected else "but"
        turn = f"turned by {angles}." if direction.rejected else f"shows none ({angles})."
        turn = turn.replace("none", "no evidence of change") if strength.rejected else turn
        texts.append(f"{but} its direction {turn}")
    own = own_changes(rows)
    if others := _features(rows, own & (rows["component"] > 1)):
        texts.append(f"{others} {'also ' if strength.rejected or direction.rejected else ''}changed.")
    if len(following := rows.loc[rows["rejected"] & ~own, "component"]):
        pushed, cause = joined([f"PC{j}" for j in following]), "PC1's" if strength.rejected else "an earlier one's"
        texts.append(f"The share{'s' * (len(following) > 1)} of {pushed} moved only because {cause} did.")
    return " ".join(texts)


def own_changes(rows: pd.DataFrame) -> pd.Series:
    """Of one date's rows, those that reject on the component's own account.

    Shares add up to one, so a rise in an earlier share lowers the later ones. A later share has not changed on its
    own account if its part of what the earlier ones leave moved less than it did, and by no more than noise.
    """
    own, at = rows["rejected"].to_numpy(dtype=bool, copy=True), np.flatnonzero(rows["test"].to_numpy() == "eigenvalue")

    def shares(name: str) -> np.ndarray:
        return rows[f"share_{name}"].to_numpy(dtype=float)[at]

    before, after = shares("before"), shares("after")
    moved = np.log(after / before)
    in_rest = moved - np.log((1 - after.cumsum() + after) / (1 - before.cumsum() + before))
    reach = [np.log(shares(f"{side}_high") / shares(f"{side}_low")) / 2 for side in ("before", "after")]
    pushed = own[at].cumsum() > own[at]
    own[at[pushed & (np.abs(in_rest) < np.minimum(np.abs(moved), np.hypot(*reach)))]] = False
    return pd.Series(own, index=rows.index)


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
    others = "any other date" if rank >= 1 else f"{int(100 * rank + 1e-9)}% of dates"
    return f"a larger {change} than at {others}"


def _shares(row: Any) -> str:
    return f"from {share_text(row.share_before)} to {share_text(row.share_after)}"


def _features(rows: pd.DataFrame, chosen: Any) -> str:
    tests = defaultdict(list)
    for component, test, wanted in zip(rows["component"], rows["test"], chosen, strict=True):
        if wanted:
            tests[component].append(FEATURES[test])
    return joined([f"PC{component}'s {' and '.join(features)}" for component, features in tests.items()])
