"""A bridge in a risk manager's words."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from core.inference.correlations import standardised
from core.inference.findings import correlation_text
from core.inputs import Array
from core.risk.descriptions import COMMON
from core.risk.figures import average_correlation
from core.risk.steps import STEPS
from core.risk.wild_days import WildDays
from core.wording import joined, shortened

_MOST_NAMED, _WORTH_NAMING = 3, 0.15
# The part of a step that makes one holding or pair its leader, and the holdings among which that pair is sought.
_LEADING, _MOST_PAIRED = 0.25, 100


def decimals(largest: float) -> int:
    """The decimal places that give a figure of this size two digits."""
    return int(np.clip(1 - np.floor(np.log10(max(largest * 1.005, 1e-12))), 0, 8))


def needs_exponent(size: float) -> bool:
    """Whether a figure of this size would be lost among its zeros."""
    return size != 0 and not 1e-5 <= abs(size) < 1e12


def volatility_text(value: float, levels: bool, more: int = 0) -> str:
    """With two digits for a percentage and three for a level, and `more` if asked."""
    if levels:
        return _rounded(value, decimals(value / 10) + more, 3 + more)
    return f"{_rounded(100 * value, decimals(100 * value) + more, 3 + more)}%"


def volatility_texts(values: Sequence[float], levels: bool) -> list[str]:
    """Figures that are to be compared, with one more digit where the usual ones would not tell them apart."""
    texts = [volatility_text(value, levels) for value in values]
    return texts if len(set(texts)) == len(texts) else [volatility_text(value, levels, 1) for value in values]


def _rounded(value: float, places: int, digits: int = 3) -> str:
    """With no more than `digits` that count."""
    if needs_exponent(value):
        return f"{value:.{digits - 1}e}"
    return f"{float(f'{value:.{digits}g}'):,.0f}" if value >= 1000 else f"{value:,.{places}f}"


def holdings_causes(
    samples: Sequence[Array], table: pd.DataFrame, steps: Mapping[str, float], levels: bool
) -> dict[str, str]:
    """What the two steps came from. `table` has a row for each column of the holdings' `samples`."""
    parts = table["from_volatility"] * np.sign(steps["volatilities"])
    top = table.loc[parts.idxmax()]
    volatilities = "their volatilities"
    if parts.max() >= _LEADING * parts.abs().sum() > 0:
        span = " to ".join(volatility_texts([top.volatility_before, top.volatility_after], levels))
        volatilities += f", led by {shortened(top.asset, 30)} ({span})"
    return {"volatilities": volatilities, "correlations": _correlations_cause(samples, table, steps["correlations"])}


def _correlations_cause(samples: Sequence[Array], table: pd.DataFrame, step: float) -> str:
    if len(table) < 2:
        return ""
    sizes = (table["weight"] * (table["volatility_before"] + table["volatility_after"])).to_numpy()
    chosen = np.sort(np.argsort(-np.abs(sizes), kind="stable")[:_MOST_PAIRED])
    before, after = (z.T @ z for z in (standardised(x[:, chosen]) for x in samples))
    parts = np.triu(np.outer(sizes[chosen], sizes[chosen]) * (after - before), 1) * np.sign(step)
    i, j = divmod(int(parts.argmax()), len(parts)) if len(table) > 2 else (0, 1)
    pair = " with ".join(shortened(asset, 30) for asset in table["asset"].iloc[chosen[[i, j]]])
    pair += f" ({correlation_text(before[i, j])} to {correlation_text(after[i, j])})"
    if len(table) == 2:
        return f"the correlation of {pair}"
    if parts.max() >= _LEADING * np.abs(parts).sum() > 0:
        return f"their correlations, led by {pair}"
    # An average over all pairs says nothing of a book with longs and shorts.
    first, last = (average_correlation(x) for x in samples)
    if (sizes.min() > 0 or sizes.max() < 0) and (last - first) * step > 0:
        return f"their correlations ({correlation_text(first)} to {correlation_text(last)} on average)"
    return "their correlations"


def holdings_sentence(parts: pd.DataFrame, came_from: Mapping[str, str], levels: bool, wild: WildDays | None) -> str:
    """Both steps, the larger first. `parts` has `volatility`, `low` and `high`."""
    if wild and wild.most:
        # Such a day inflates a volatility and so lowers its correlations, and the split would only mislead.
        return ""
    size, noise = parts["volatility"], (parts["low"] <= 0) & (parts["high"] >= 0) & (wild is None)
    if not came_from["correlations"]:
        return "That is within noise." if noise["volatilities"] else ""
    first, second = size[["volatilities", "correlations"]].abs().sort_values(ascending=False, kind="stable").index
    one, other = _figures(size, [first, second], levels)
    causes = dict(came_from)
    if causes[first].startswith("their"):
        causes[first] = causes[first].replace("their", "the holdings'", 1)
    elif second == "volatilities":
        causes[second] = causes[second].replace("their", "the holdings'", 1)
    link = "and" if size[first] * size[second] >= 0 else "offset by"
    text = f"About {one}{'' if levels else ' points'} came from {causes[first]}, {link} {other} from {causes[second]}."
    doubtful = [name for name, step in (("first", first), ("second", second)) if noise[step]]
    return text + ["", f" The {''.join(doubtful)} is within noise.", " Both are within noise."][len(doubtful)]


def wild_sentence(wild: WildDays, periods: int, unit: str, levels: bool) -> str:
    one = len(wild.days) == 1
    without = volatility_text(wild.without * periods**0.5, levels)
    return (
        f"{_how_many(wild, unit).capitalize()} {'carries' if one else 'carry'} "
        f"{'most of that' if wild.most else 'much of it'}: {wild.names}. "
        f"Without {'it' if one else 'them'}, the volatility {wild.side} was {without}."
    )


def _how_many(wild: WildDays, unit: str) -> str:
    return (f"one {unit}", f"two {unit}s", f"three {unit}s")[len(wild.days) - 1]


def component_causes(
    steps: Mapping[str, float], samples: Sequence[Array], components: pd.DataFrame, assets: Sequence[str], levels: bool
) -> dict[str, str]:
    """What each step came from. It says "all assets" and "moving together" only where that is so."""
    noun = "series" if levels else "assets"
    growth = samples[1].var(axis=0) - samples[0].var(axis=0)
    growth *= np.sign(steps["level"])
    overall = f"{noun} growing {'more volatile' if steps['level'] > 0 else 'calmer'}"
    if growth.max() > 0.6 * np.abs(growth).sum():
        overall = f"{shortened(assets[growth.argmax()], 30)} {overall.partition(' ')[2]}"
    else:
        overall = f"all {overall}" if (growth > 0).mean() >= 0.9 else f"{overall} on average"
    first = components.iloc[0]
    common = first["description_before"] in COMMON and first["description_after"] in COMMON
    closer = first["share_after"] > first["share_before"]
    together = f"{noun} moving together {'more' if closer else 'less'}"
    return {
        "level": overall,
        "strength": together if common and closer == (steps["strength"] > 0) else "the components' changing strength",
        "direction": f"{'higher' if steps['direction'] > 0 else 'lower'} exposure as the components turned",
        "specific": f"{'higher' if steps['specific'] > 0 else 'lower'} specific risk in your holdings",
        "extremes": "extreme days" if steps["extremes"] > 0 else "extreme days weighing less",
    }


def components_sentence(
    parts: pd.DataFrame, came_from: Mapping[str, str], levels: bool, wild: WildDays | None, unit: str
) -> str:
    """The largest steps with the change, and then those against it. `parts` has `volatility`, `low` and `high`."""
    size, noise, causes = parts["volatility"], (parts["low"] <= 0) & (parts["high"] >= 0), dict(came_from)
    steps = size[list(STEPS)]
    # As the remainder, it also takes up the error of the other four.
    noise["extremes"] |= abs(size["extremes"]) < 0.1 * size["before"] and noise[list(STEPS[:-1])].all()
    rose, also = size["after"] >= size["before"], ""
    if wild and (size["extremes"] > 0) == rose and abs(size["extremes"]) >= _WORTH_NAMING * steps.abs().max():
        # The jackknife takes any single day for noise, since one run holds all of it.
        noise["extremes"], causes["extremes"] = False, f"{_how_many(wild, unit)}, {wild.names}"
    elif wild:
        also = f" {'Most' if wild.most else 'Much'} of the change is in {_how_many(wild, unit)}, {wild.names}."
    ranked = steps.abs().sort_values(ascending=False)
    certain_or_large = ~noise[ranked.index] | (np.arange(len(ranked)) < _MOST_NAMED)
    named = list(ranked[certain_or_large & (ranked >= _WORTH_NAMING * ranked.max())].index)
    if noise[named].all() and named and steps.abs().max() < 0.25 * size["before"]:
        return also.strip() or "No step of that is larger than noise."
    figures = dict(zip(named, _figures(size, named, levels), strict=True))

    def phrases(chosen: list[str], opening: str) -> str:
        texts = []
        for i, step in enumerate(chosen):
            cause, doubt = causes[step], " (within noise)" if noise[step] and not also else ""
            if step == "strength" and chosen[:i][-1:] == ["level"] and causes["level"].startswith("all"):
                cause = cause.replace("assets moving", "their moving").replace("series moving", "their moving")
            texts.append(f"{figures[step]}{'' if i else opening} from {cause}{doubt}")
        return joined(texts)

    along, against = ([step for step in named if ((steps[step] > 0) == rose) == same] for same in (True, False))
    points = "" if levels else " points"
    if not along:
        along, against = against, along
    offset = f" That was offset by {phrases(against, '')}." if against else ""
    return f"About {phrases(along, f'{points} came')}.{offset}{also}"


def _figures(size: pd.Series, steps: Sequence[str], levels: bool) -> list[str]:
    """The steps without their signs, as precise as the ends, or one place more where one would have a single digit."""
    values, largest = size[list(steps)].abs() * (1 if levels else 100), max(size["before"], size["after"])
    if needs_exponent(largest * (1 if levels else 100)):
        return [f"{value:.1e}" for value in values]
    places = decimals(largest * (0.1 if levels else 100))
    places += bool(values.min() * 10**places < 1.5)
    return [_rounded(round(value, places), places) for value in values]
