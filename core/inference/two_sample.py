"""Fitting two samples and testing them against each other."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from core.errors import Caution, InputError
from core.estimation.factors import choose_factors
from core.estimation.shape import Shape, fit_shape
from core.frames import as_frame
from core.inference import cautions
from core.inference.asymptotic import (
    why_untestable,
)
from core.inference.comparison import Comparison
from core.inference.pairs import Pairs
from core.inference.permutation import Permutation, permutation_test
from core.inference.specific import OwnRisk
from core.inputs import PRICES, Array, as_sample, is_daily, positions_of, warn_of_prices
from core.preparation.cautions import TO_COVARIANCE
from core.preparation.gaps import PEGGED
from core.preparation.scale import equalised, is_pegged
from core.settings import Settings, resolve
from core.threads import one_blas_thread
from core.wording import counted, listed


def compare(x_before: Any, x_after: Any, settings: Settings | None = None) -> Comparison:
    """Test whether two samples of the same assets have the same principal components.

    Parameters
    ----------
    x_before, x_after : (n, d) arrays, frames or Panels
        Returns in time order, with no gaps. Frames (pandas, polars or pyarrow) are matched by column name. Rows are
        taken to be days unless their dates say otherwise.
    settings : Settings, optional

    Returns
    -------
    Comparison
        The eigenvalue and direction tests of each component, with the size of each change.

    References
    ----------
    Xu, Wen and Feng give the shape estimate and both statistics. The permutation p-values and the correlation scale
    rest on simulation.

    Examples
    --------
    The first factor becomes three times as strong.

    >>> import eigenbreak as eb
    >>> model = eb.FactorModel.random(30, rng=0)
    >>> comparison = eb.compare(model.sample(250, rng=1), model.changed(h=3).sample(250, rng=2))
    >>> comparison.to_frame().loc[:1, ["test", "rejected"]]
             test  rejected
    0  eigenvalue      True
    1   direction     False
    """
    settings = resolve(settings)
    frames = [as_frame(x) for x in (x_before, x_after)]
    before, after = as_sample(x_before, "The sample before"), as_sample(x_after, "The sample after")
    names = [[str(column) for column in frame.columns] for frame in frames if frame is not None]
    if len(names) == 2:
        after = after.take(positions_of(*names), axis=1)
    if before.shape[1] != after.shape[1]:
        raise InputError(f"The samples have {before.shape[1]} and {after.shape[1]} assets. Use the same in both.")
    assets = names[0] if names else [str(i + 1) for i in range(before.shape[1])]
    daily = all(is_daily(x.index) for x in frames if x is not None and isinstance(x.index, pd.DatetimeIndex))
    with one_blas_thread():
        comparison = compare_samples(before.copy(), after.copy(), assets, settings, daily=daily)
    if PRICES in comparison.warnings:
        warn_of_prices()
    return comparison


def compare_samples(
    before: Array, after: Array, assets: Sequence[str], settings: Settings, *, daily: bool = True
) -> Comparison:
    """Of complete samples in their own units. On the correlation scale each is equalised here, on its own."""
    found = cautions.sample_cautions(before, after, assets, settings, daily)
    if settings.scale == "correlation":
        free = ~(is_pegged(before) | is_pegged(after))
        if pegged := [asset for asset, kept in zip(assets, free, strict=True) if not kept]:
            text = f"Left out {counted(len(pegged), 'asset')} {PEGGED}: {listed(pegged)}."
            if free.sum() < 2:
                raise InputError(f"{text} That leaves fewer than 2. Use the covariance scale.", TO_COVARIANCE)
            found.append(Caution(text))
        assets = [asset for asset, kept in zip(assets, free, strict=True) if kept]
        before, after = (x.compress(free, axis=1) for x in (before, after))
    tested = (equalised(before), equalised(after)) if settings.scale == "correlation" else (before, after)
    one, other = (replace(fit_shape(x, choose_factors(x, settings), settings), assets=tuple(assets)) for x in tested)
    k = sum(not why_untestable(one, other, j + 1) for j in range(settings.n_components))
    permutation = permutation_test(tested, (one, other), k, settings, daily=daily) if k else None
    pairs = Pairs(before, after, tuple(assets), settings, daily)
    if permutation and len(assets) == 2 and settings.scale == "correlation":
        permutation = _with_sign_test(permutation, pairs, (one, other))
    notes = filter(None, (*map(str, found), cautions.few_assets_note(len(assets))))
    own_risk = OwnRisk.of(before, after, max(one.n_factors, other.n_factors), settings, daily=daily)
    return Comparison(one, other, tuple(assets), settings, tuple(notes), permutation, tuple(found), own_risk, pairs)


def _with_sign_test(permutation: Permutation, pairs: Pairs, shapes: tuple[Shape, Shape]) -> Permutation:
    """Two assets of one volatility have only two directions, so PC1 turns just when their correlation changes sign.

    The angle then says nothing of how sure that is, and the correlation's own test takes its place.
    """
    flipped = np.prod([shape.eigenvectors[:, 0] for shape in shapes]) < 0
    flipped |= pairs.table["before"][0] * pairs.table["after"][0] < 0
    observed, pvalues, null = (each.copy() for each in (permutation.observed, permutation.pvalues, permutation.null))
    # With one component the subspace is its direction.
    observed[1:], pvalues[1:] = (pairs.test.observed[0], pairs.test.pvalues[0]) if flipped else (0, 1)
    null[:, 1:] = pairs.test.null[: len(null), None]
    return replace(permutation, observed=observed, pvalues=pvalues, null=null)
