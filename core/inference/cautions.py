"""What about two samples should make a reader careful of their tests."""

from collections.abc import Sequence

import numpy as np

from core.errors import Caution, Remedy
from core.estimation.shape import Shape
from core.inference.permutation import RUN_DAYS, Permutation, count_runs
from core.inputs import Array
from core.preparation.cautions import TO_CORRELATION, value_cautions
from core.settings import FEW_ASSETS, FEW_ROWS, Settings
from core.wording import counted, joined, listed

SHORT_RUN, STRICT_RUNS = 15, 4
_MOST_NAMED, _MOST_OF_IT, _CLEAR = 3, 0.7, 1.5

PAPER_ON_CORRELATION = Caution(
    "The paper's p-values do not allow for the correlation scale, and tend to be too large on it.",
    Remedy("Use the permutation p-values", {"inference": "permutation"}),
)


def sample_cautions(
    before: Array, after: Array, assets: Sequence[str], settings: Settings, daily: bool
) -> list[Caution]:
    shorter, longer = sorted((len(before), len(after)))
    n_runs = count_runs(shorter, longer, settings, daily)[0]
    texts = []
    if shorter < FEW_ROWS:
        texts.append(f"A window has only {shorter} rows: under {FEW_ROWS}, only large changes can be seen.")
    if daily and shorter < SHORT_RUN * n_runs:
        texts.append(
            f"A window of {shorter} days is too short for enough runs of about {RUN_DAYS} days: with {n_runs} runs of "
            f"{counted(round(shorter / n_runs), 'day')}, the permutation p-value may be too small."
        )
    return [*map(Caution, texts), *value_cautions([before, after], assets, settings)]


def few_assets_note(n_assets: int) -> str:
    few = n_assets < FEW_ASSETS
    return f"There are only {n_assets} assets: under {FEW_ASSETS}, the paper's p-values are rough." if few else ""


def dominant_assets(shapes: Sequence[Shape], assets: Sequence[str], component: int) -> tuple[str, ...]:
    """The assets that hold 70% of a component's squared loadings in some window, if they are few, largest first.

    Few is at most three, and at most a sixth of the panel or one asset. A component of less than an average asset's
    variance must stand clear of the next: among few assets, a direction of mere noise often falls on one or two.
    """
    most = min(_MOST_NAMED, max(len(assets) // 6, 1)) if len(assets) > 2 else 0
    weights: dict[str, float] = {}
    for shape in shapes:
        value, following = np.r_[shape.eigenvalues, shape.next_eigenvalue][component - 1 : component + 1]
        if value < min(1, _CLEAR * following):
            continue
        squares = np.square(shape.eigenvectors[:, component - 1])
        order = np.argsort(-squares)
        if (count := int(np.searchsorted(np.cumsum(squares[order]), _MOST_OF_IT)) + 1) <= most:
            weights |= {assets[i]: max(squares[i], weights.get(assets[i], 0)) for i in order[:count]}
    return tuple(sorted(weights, key=lambda asset: -weights[asset]))


def dominance_caution(dominant: dict[int, tuple[str, ...]], settings: Settings) -> Caution | None:
    """One caution for all the components that a few assets make up."""
    components: dict[str, list[str]] = {}
    for component, names in dominant.items():
        if names:
            components.setdefault(listed(names), []).append(f"PC{component}")
    if not components or settings.scale == "correlation":
        return None
    parts = [f"{joined(pcs)} {'are' if len(pcs) > 1 else 'is'} mostly {names}" for names, pcs in components.items()]
    return Caution(f"{'; '.join(parts)}, whose own volatility can pass for a break.", TO_CORRELATION)


def persistence_caution(permutation: Permutation, components: Sequence[int], settings: Settings) -> Caution | None:
    """Only where the eigenvalue test comes near rejecting, since persistence errs towards a false alarm."""
    names = [
        f"PC{j}"
        for j in components
        if permutation.persistence[j - 1] >= 1.645 and permutation.pvalues[2 * j - 2] <= 0.1
    ]
    if not names:
        return None
    text = (
        f"The strength of {joined(names)} stays high or low for long spells inside the windows, so a change may be "
        "one more such spell and its p-value too small."
    )
    if settings.runs is not None and settings.runs <= STRICT_RUNS:
        return Caution(text)
    stricter = Remedy("Use fewer, longer runs", {"runs": STRICT_RUNS})
    return Caution(f"{text} Fewer, longer runs of days give a stricter test.", stricter)
