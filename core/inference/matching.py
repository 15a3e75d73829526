"""Which component after a date is which component before it."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from core.estimation.shape import Shape
from core.inputs import Array
from core.wording import joined

# The least |cos| at which a component after a date is still the one before it: a turn of 53°.
SAME_PATTERN = 0.6


def cosines(before: Shape, after: Shape) -> Array:
    """|cos| between each factor's direction before (rows) and after (columns)."""
    return np.minimum(np.abs(before.eigenvectors.T @ after.eigenvectors), 1)


def matches(before: Shape, after: Shape) -> dict[int, int]:
    """The pairing of components, counted from 1, with the largest total |cos|."""
    rows, columns = linear_sum_assignment(cosines(before, after), maximize=True)
    return {int(row) + 1: int(column) + 1 for row, column in zip(rows, columns, strict=True)}


def counterparts(before: Shape, after: Shape) -> dict[int, int]:
    """The `matches` that are close enough to be one pattern. The pairing also matches what vanished to what is new."""
    table = cosines(before, after)
    return {j: k for j, k in matches(before, after).items() if table[j - 1, k - 1] >= SAME_PATTERN}


def swap_warning(before: Shape, after: Shape, component: int) -> str:
    """Why the component of this rank is another pattern after the date, if it is."""
    if matches(before, after).get(component) == component:
        return ""
    pairs, so = counterparts(before, after), f"so PC{component}'s tests compare different things."
    if (partner := pairs.get(component)) is None:
        return f"PC{component}'s pattern is gone after the date, {so}"
    if pairs.get(partner) == component:
        return f"Components swapped places: PC{component} before is PC{partner} after, {so}"
    return f"PC{component} before became PC{partner} after, {so}"


def closeness_warning(before: Shape, after: Shape, component: int) -> str:
    """Flag a neighbour within two standard errors. The log ratio of two eigenvalues has variance 4/n."""
    for name, side in (("before", before), ("after", after)):
        logs = np.log(np.maximum(np.r_[side.eigenvalues, side.next_eigenvalue], 1e-300))
        for other in (component - 1, component + 1):
            if other and abs(logs[component - 1] - logs[other - 1]) < 2 * np.sqrt(4 / side.n_observations):
                return (
                    f"PC{component} and PC{other} have close eigenvalues {name} the date, "
                    f"so PC{component}'s direction is poorly defined."
                )
    return ""


def joint_warnings(before: Shape, after: Shape, n_components: int) -> list[str]:
    """The two kinds of warning above, each in one sentence for all the components."""
    components, paired, pairs = range(1, n_components + 1), matches(before, after), counterparts(before, after)
    texts = []
    if changed := [j for j in components if paired.get(j) != j]:
        fates = [f"PC{j} became PC{pairs[j]}" if j in pairs else f"PC{j}'s pattern is gone" for j in changed]
        whose = "their" if len(changed) > 1 else "its"
        texts.append(f"After the date, {joined(fates)}, so {whose} tests compare different things.")
    if close := [f"PC{j}" for j in components if closeness_warning(before, after, j)]:
        texts.append(f"Close eigenvalues leave the direction of {joined(close)} poorly defined.")
    return texts
