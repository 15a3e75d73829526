"""How much of the difference between two windows is owed to a break inside one of them."""

import numpy as np

from core.estimation.location import spatial_signs
from core.estimation.spectra import principal_axes
from core.inputs import Array
from core.timeline.scores import Stretch

_AXES = 3


def part_explained(x: Array, split: int, breaks: list[int], scale: str = "covariance") -> list[float]:
    """For each break, the part of the difference that goes when its window is cut there. Each counts rows of x.

    A side is summarised by its spatial signs' covariances with the leading axes. The cut changes the difference D
    by some C, and the part is ⟨C, D⟩/⟨D, D⟩, which noise in the shortened window does not bias.
    """
    y = Stretch.of(x).on_scale(scale, min(split, len(x) - split))
    if y.shape[1] < 2:
        return [0.0] * len(breaks)
    signs = spatial_signs(np.nan_to_num(y))
    factors = signs @ principal_axes(signs, _AXES)

    def shape(first: int, stop: int) -> Array:
        return signs[first:stop].T @ factors[first:stop] / (stop - first)

    before, after, n = shape(0, split), shape(split, len(x)), len(x)
    difference = after - before
    # A window cut to a few days is all noise, so it is topped up from across the date.
    fewest = min(split, n - split) // 3
    cuts = [
        after - shape(min(split, at - fewest), at) if at > split else shape(at, max(split, at + fewest)) - before
        for at in breaks
    ]
    size = max(float(np.vdot(difference, difference)), 1e-300)
    return [float(np.vdot(cut, difference)) / size for cut in cuts]
