"""A bridge in a risk manager's words."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from core.inputs import Array
from core.risk.descriptions import COMMON
from core.risk.steps import STEPS
from core.wording import joined, shortened

_MOST_NAMED, _WORTH_NAMING = 3, 0.15


def decimals(largest: float) -> int:
    """The decimal places that give a figure of this size two digits."""
    return int(np.clip(1 - np.floor(np.log10(max(largest * 1.005, 1e-12))), 0, 8))


def volatility_text(value: float, levels: bool) -> str:
    return _rounded(value, decimals(value / 10)) if levels else f"{value:.{decimals(100 * value)}%}"


def _rounded(value: float, places: int) -> str:
    """With no more than three digits that count."""
    return f"{float(f'{value:.3g}') if value >= 1000 else value:,.{places}f}"


def causes(
    steps: Mapping[str, float], samples: Sequence[Array], components: pd.DataFrame, assets: Sequence[str], levels: bool
) -> dict[str, str]:
    """What each step came from. It says "all assets" and "moving together" only where that is so."""
    noun = "series" if levels else "assets"
    growth = samples[1].var(axis=0) - samples[0].var(axis=0)
    growth *= np.sign(steps["level"])
    level = f"{noun} growing {'more volatile' if steps['level'] > 0 else 'calmer'}"
    if growth.max() > 0.6 * np.abs(growth).sum():
        level = f"{shortened(assets[growth.argmax()], 30)} {level.partition(' ')[2]}"
    else:
        level = f"all {level}" if (growth > 0).mean() >= 0.9 else f"{level} on average"
    first = components.iloc[0]
    common = first["description_before"] in COMMON and first["description_after"] in COMMON
    closer = first["share_after"] > first["share_before"]
    together = f"{noun} moving together {'more' if closer else 'less'}"
    return {
        "level": level,
        "strength": together if common and closer == (steps["strength"] > 0) else "the components' changing strength",
        "direction": f"{'higher' if steps['direction'] > 0 else 'lower'} exposure as the components turned",
        "specific": f"{'higher' if steps['specific'] > 0 else 'lower'} specific risk in your holdings",
        "extremes": "extreme days" if steps["extremes"] > 0 else "extreme days weighing less",
    }


def steps_sentence(parts: pd.DataFrame, came_from: Mapping[str, str], levels: bool) -> str:
    """The largest steps with the change, and then those against it. `parts` has `volatility`, `low` and `high`."""
    size, noise = parts["volatility"], (parts["low"] <= 0) & (parts["high"] >= 0)
    steps = size[list(STEPS)]
    # As the remainder, it also takes up the error of the other four.
    noise["extremes"] |= abs(size["extremes"]) < 0.1 * size["before"] and noise[list(STEPS[:-1])].all()
    ranked = steps.abs().sort_values(ascending=False)
    certain_or_large = ~noise[ranked.index] | (np.arange(len(ranked)) < _MOST_NAMED)
    named = ranked[certain_or_large & (ranked >= _WORTH_NAMING * ranked.max())].index
    if noise[named].all() and named.size and steps.abs().max() < 0.25 * size["before"]:
        return "No step of that is larger than noise."
    unit = 1 if levels else 100
    places = decimals(max(size["before"], size["after"]) * (0.1 if levels else 100))
    places += unit * steps[named].abs().min() * 10**places < 1.5

    def phrases(chosen: list[str], opening: str) -> str:
        texts = []
        for i, step in enumerate(chosen):
            figure, cause = _rounded(unit * abs(steps[step]), places), came_from[step]
            if step == "strength" and chosen[:i][-1:] == ["level"] and came_from["level"].startswith("all"):
                cause = cause.replace("assets moving", "their moving").replace("series moving", "their moving")
            texts.append(f"{figure}{'' if i else opening} from {cause}{' (within noise)' if noise[step] else ''}")
        return joined(texts)

    rose = size["after"] >= size["before"]
    along, against = ([step for step in named if ((steps[step] > 0) == rose) == same] for same in (True, False))
    points = "" if levels else " points"
    if not along:
        along, against = against, along
    offset = f" That was offset by {phrases(against, '')}." if against else ""
    return f"About {phrases(along, f'{points} came')}.{offset}"
