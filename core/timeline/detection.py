"""From the days that pass to dated peaks."""

from dataclasses import replace

import numpy as np
from scipy.ndimage import minimum_filter1d
from scipy.special import ndtri

from core.inputs import Array, Indices
from core.timeline import constants, contrasts
from core.timeline.dating import Likelihood, bounds, date_quantile, dating_series
from core.timeline.merging import beside_others, is_part
from core.timeline.peak import Peak, largest_day
from core.timeline.scores import Scores, Stretch, moves
from core.timeline.significance import TESTED_SPANS, bonferroni, clustering, rank_deviate, structure_deviate
from core.timeline.timeline import KINDS, Timeline, margin_of


def find_peaks(x: Array, timeline: Timeline, alpha: float) -> tuple[Peak, ...]:
    """Each kind's peaks, in the order of the kinds, and strongest first within one."""
    eves = timeline.passing("shock", alpha) & (timeline.sizes >= _least_shock(timeline, alpha))
    stormy = (timeline.pvalues["volatility"] <= constants.STORMY) & (timeline.sizes >= constants.LEAST_SHOCK)
    found = [peak for kind in KINDS[:3] for peak in _steps(x, timeline, kind, alpha, eves | stormy)]
    shocks = _shocks(x, timeline, alpha, eves)
    # A few wild days lift the volatility evidence around them. If that shift is only possible, the shock stands.
    found = [peak for peak in found if peak.p_value <= alpha or not _echoes(peak, shocks, timeline)]
    found = [peak for peak in found if not _before_its_gap(x, peak, shocks, timeline)] + shocks
    return tuple(beside_others(peak, found, timeline) for peak in found)


def _echoes(peak: Peak, shocks: list[Peak], timeline: Timeline) -> bool:
    return peak.kind == "volatility" and any(is_part(shock, peak, timeline) for shock in shocks)


def _before_its_gap(x: Array, peak: Peak, shocks: list[Peak], timeline: Timeline) -> bool:
    """Whether an asset's step is only the shock with which its values resume, as when a currency leaves a floor.

    No row inside a gap tells one date from another, so the step may be dated at the gap's start.
    """
    own = [shock for shock in shocks if peak.kind == "asset" and shock.asset == peak.asset]
    if any(is_part(shock, peak, timeline) for shock in own):
        return False
    between = [np.isfinite(x[peak.split : shock.split, peak.asset]).sum() for shock in own if shock.split > peak.split]
    return any(rows <= timeline.rows(constants.MERGED_WITHIN["shock"]) for rows in between)


def _least_shock(timeline: Timeline, alpha: float) -> float:
    return float(timeline.largest_ahead.min(where=timeline.passing("shock", alpha), initial=np.inf))


def _steps(x: Array, timeline: Timeline, kind: str, alpha: float, eves: np.ndarray) -> list[Peak]:
    """A step lifts the evidence for months. So a weaker peak is judged on its own side of each stronger one."""
    pvalues, free = np.nan_to_num(timeline.pvalues[kind], nan=1), timeline.passing(kind, alpha)
    tops = np.flatnonzero(free & (pvalues == minimum_filter1d(pvalues, 2 * timeline.rows(constants.PEAK_REACH) + 1)))
    reach, days, found = timeline.rows(constants.EVENT_REACH), np.arange(len(free)), list[Peak]()
    # A steady panel's likelihood can be trusted to find the date from further off.
    sought, waiting = (
        reach if timeline.drifts else max(timeline.windows) // 2,
        list(tops[(-pvalues[tops]).argsort(kind="stable")]),
    )
    while waiting:
        if not free[top := int(waiting.pop())]:
            continue
        asset = int(timeline.assets[top]) if kind == "asset" else None
        own = free & (timeline.assets == asset) if kind == "asset" else free
        taken = [peak.split for peak in found if kind != "asset" or peak.asset == asset]
        peak = _examined(
            x, timeline, Peak(kind, top, days[own & (abs(days - top) <= sought)], asset=asset), taken, alpha
        )
        beside = any(abs(split - top) < max(timeline.windows) for split in taken)
        if peak is None or (beside and peak.p_value > alpha):
            continue
        split = _eve(peak, eves, timeline) if timeline.drifts else peak.split
        found.append(replace(peak, split=split, days=days[own & (abs(days - split) <= reach)]))
        free[found[-1].days] = False
        waiting.append(top)
    return found


def _eve(peak: Peak, eves: np.ndarray, timeline: Timeline) -> int:
    """The eve of the first run of unusual days near the peak's date, or else that date."""
    pulling = peak.days[eves[peak.days] & (abs(peak.days - peak.split) <= timeline.rows(constants.SHOCK_PULL))]
    split = int(pulling[0]) if len(pulling) else peak.split
    while len(pulling) and split - 1 in peak.days and timeline.sizes[split - 1] >= constants.UNUSUAL_DAY:
        split -= 1
    return split


def _examined(x: Array, timeline: Timeline, peak: Peak, taken: list[int], alpha: float) -> Peak | None:
    """The peak with its date, its p-value and its asset, or None where its own rows do not bear it out."""
    windows, margin = timeline.windows, margin_of(timeline.windows)
    first, stop = bounds(peak.split, len(x), windows, taken)
    stretch, top = Stretch.of(x[first:stop]), peak.split - first
    splits = np.arange(max(top - windows[0] // 2, margin), min(top + windows[1] // 2, stop - first - margin) + 1)
    allowed = np.intersect1d(peak.days - first, splits)
    y = stretch.on_scale(timeline.scale, min(windows)) if peak.kind == "structure" else stretch.in_own_units()
    if not len(allowed) or y.shape[1] < 2:
        return None
    asset, looks = peak.asset, timeline.n_ranked * len(TESTED_SPANS)
    if peak.kind == "structure":
        n_components = timeline.support.shape[1]
        scores = Scores.of(y, n_components)
        series = dating_series(scores, top, int(timeline.support[peak.split].max(axis=1).argmax()) + 1)
        z, looks = structure_deviate(scores, allowed, timeline), looks * n_components * contrasts.N_FEATURES
        # Without its carrier, a step is under half as large, or clearly smaller and within noise.
        most = max(z / 2, min(-ndtri(alpha / (2 * looks)), 0.75 * z))
        asset = _structures_carrier(stretch, allowed, timeline, int(timeline.assets[peak.split]), most, alpha)
    else:
        typical, relative = moves(y)
        if peak.kind == "volatility" and _took_part(typical, relative * typical[:, None], top, timeline).mean() <= 0.5:
            return None
        if peak.kind == "asset" and not (own := stretch.columns[stretch.free] == asset).any():
            return None
        sizes = typical if peak.kind == "volatility" else relative[:, own.argmax()]
        if peak.kind == "asset" and not _took_part(sizes, (sizes * typical)[:, None], top, timeline).all():
            return None
        # Absolute moves are near enough exponential, as the squares of a normal series' pairs are.
        series, z = np.sqrt(sizes + 0.02)[:, None], rank_deviate(sizes, allowed, timeline)
        looks *= x.shape[1] if peak.kind == "asset" else 1
        # Independent days give a panel about one shift with a bound of 1, and no second test would sort those out.
        if bonferroni(z, looks) >= 1:
            return None
        z /= clustering(sizes, timeline)
    likelihood = Likelihood.of(series, splits)
    weights = likelihood.gains
    if timeline.drifts:
        # No side is then one regime, so the likelihood is too sure of itself. It is tempered, and the ranks share in.
        ranks = [
            timeline.pvalues[kind][first + splits]
            for kind in KINDS
            if kind in (peak.kind, "structure", "volatility", "shock")
        ]
        prior = -constants.RANK_POWER * np.log(np.nan_to_num(ranks, nan=1) + constants.LEAST_RANK).sum(axis=0)
        weights = prior + weights * min(1, constants.MOST_GAIN / max(weights.max(), 1))
    split = first + date_quantile(splits, np.where(np.isin(splits, allowed), weights, -np.inf))
    return Peak(
        peak.kind,
        split,
        peak.days,
        bonferroni(z, looks),
        asset,
        first,
        likelihood,
        weights if timeline.drifts else None,
    )


def _took_part(sizes: Array, assets: Array, split: int, timeline: Timeline) -> np.ndarray:
    """Whether each asset's absolute moves took a third of the step in `sizes`, over the spans where that is largest."""
    at, spans = np.array([split]), contrasts.spans_of(timeline.windows)[constants.SIZE_SPANS]
    common = contrasts.size_steps(sizes, at, spans)[0]
    best = int(np.abs(common).argmax())
    return contrasts.size_steps(assets, at, [spans[best]])[0, 0] * np.sign(common[best]) >= abs(common[best]) / 3


def _structures_carrier(
    stretch: Stretch, splits: Indices, timeline: Timeline, column: int, most: float, alpha: float
) -> int | None:
    """The asset, if its own moves stepped beyond noise and the structure's step is under `most` without it."""
    own = stretch.columns[stretch.free] == column
    if not own.any() or len(own) < 3:
        return None
    stepped = rank_deviate(moves(stretch.in_own_units())[1][:, own.argmax()], splits, timeline)
    if bonferroni(stepped, len(splits) * len(TESTED_SPANS) * len(own)) > alpha:
        return None
    others = Scores.of(
        stretch.without(column).on_scale(timeline.scale, min(timeline.windows)), timeline.support.shape[1]
    )
    return column if structure_deviate(others, splits, timeline) < most else None


def _shocks(x: Array, timeline: Timeline, alpha: float, eves: np.ndarray) -> list[Peak]:
    """Passing dates that follow one another are one shock, which is dated on the eve of its first unusual day."""
    days, found = np.flatnonzero(timeline.passing("shock", alpha)), []
    ends = np.flatnonzero(np.diff(days) > timeline.rows(constants.SHOCK_GAP)) + 1
    for spell in np.split(days, ends) if len(days) else ():
        peak = Peak("shock", int(spell[eves[spell]][0] if eves[spell].any() else spell[-1]), spell)
        parts = largest_day(x, timeline, peak)[1]
        carried = parts.max() >= (constants.CARRYING_PART if len(parts) > 3 else constants.CARRYING_AMONG_FEW)
        found.append(replace(peak, asset=int(parts.argmax())) if carried else peak)
    return found
