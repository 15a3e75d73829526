"""Results in an analyst's words."""

from collections import defaultdict
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from core.inference.table import deciding, holm
from core.settings import Settings
from core.wording import FEATURES, counted, joined, p_text, share_text, shortened

_MOST_PAIRS = 3


def finding(rows: pd.DataFrame, settings: Settings, lead: str = "The", *, chance: bool = False) -> str:
    """What one date's rows say: the first component in full, and the others by name.

    With `chance`, Holm's correction found no difference, so what rejects on its own is not called a change.
    """
    names = ("share_before", "share_after", "angle", "noise_angle", "rejected")
    strength, direction = (SimpleNamespace(**{name: rows[name].iat[i] for name in names}) for i in (0, 1))
    shares, angles = _shares(strength), f"{direction.angle:.0f}°, where noise alone gives {direction.noise_angle:.0f}°"
    if chance:
        alone, n = _features(rows, rows["rejected"]), deciding(rows, settings).notna().sum()
        tests = f"test of {alone} rejects" if rows["rejected"].sum() == 1 else f"tests of {alone} reject"
        odd = f" Taken alone, the {tests}, which chance often gives among {n} tests." if alone else ""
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


def finding_in_brief(rows: pd.DataFrame) -> str:
    """Only what changed, for a list of many dates. Where nothing did, nothing."""
    own, first = own_changes(rows), rows.iloc[0]
    strength, direction = own.iloc[:2]
    moved = "rose" if first.share_after > first.share_before else "fell"
    told = [f"PC1's share {moved} {_shares(first)}"] if strength else []
    told += [f"{'it' if strength else 'PC1'} turned by {first.angle:.0f}°"] if direction else []
    texts = [f"{', and '.join(told)}."] if told else []
    if later := [f"PC{j}" for j in rows.loc[own & (rows["component"] > 1), "component"].unique()]:
        texts.append(f"{joined(later)} {'also ' * bool(told)}changed.")
    return " ".join(texts)


def correlation_text(value: float) -> str:
    """With a third decimal where two would show a correlation of 1."""
    return "NA" if pd.isna(value) else f"{value:z.{3 if abs(value) >= 0.985 else 2}f}".replace("-", "−")


def span_text(before: float, after: float) -> str:
    return f"from {correlation_text(before)} to {correlation_text(after)}"


def pairs_finding(table: pd.DataFrame, floor: float, noun: str = "pair") -> str:
    """What a table of `Comparison.correlations` says: its largest changes that pass the test, or else its largest."""
    changed = table[table["rejected"]]
    first, *others = (changed if len(changed) else table.head(1)).head(_MOST_PAIRS).itertuples()
    pair, span, p = _pair_text(first), span_text(first.before, first.after), f"(p = {p_text(first.p_value, floor)})"
    moved = "rose" if first.after > first.before else "fell"
    if first.before * first.after < 0 and min(abs(first.before), abs(first.after)) >= 0.005:
        moved = "changed sign,"
    if pd.isna(first.before - first.after):
        return "No correlation can be measured: an asset is constant in a window."
    if pd.isna(first.p_value):
        text = f"The largest change, which is not tested, is in the correlation of {pair}, {span}."
    elif len(changed) > _MOST_PAIRS:
        many = f"{len(changed):,} of {counted(len(table), noun)}"
        text, others = f"The correlations of {many} changed, most of all {pair}, {span} {p}.", []
    elif len(changed):
        text = f"The correlation of {pair} {moved} {span} {p}."
    elif len(table) == 1:
        moved = moved if abs(first.after - first.before) >= 0.1 else "went"
        text = f"The correlation of {pair} {moved} {span}, though chance could give that {p}."
    else:
        text = f"No {noun}'s correlation shows evidence of change. That of {pair} moved most, {span} {p}."
    plain = joined([correlation_text(first.plain_before), correlation_text(first.plain_after)])
    text += f" That discounts wild days: the plain figures are {plain}."
    if not others:
        return text
    named = [f"{_pair_text(row)} ({span_text(row.before, row.after).removeprefix('from ')})" for row in others]
    return f"{text} {joined(named)} also changed."


def further_pairs(table: pd.DataFrame, noun: str) -> str:
    """In brief, the pairs that follow those of `pairs_finding`. Where none changed, nothing."""
    if (changed := table[table["rejected"]]).empty:
        return ""
    first = next(changed.itertuples())
    span, most = span_text(first.before, first.after), ", most of all" if len(changed) > 1 else ":"
    return f"Of {counted(len(table), noun)}, {len(changed):,} changed{most} {_pair_text(first)}, {span}."


def _pair_text(row: Any) -> str:
    return f"{shortened(row.a, 45)} with {shortened(row.b, 45)}"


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
