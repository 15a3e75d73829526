"""Every test run again with another window, factor count or seed."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import pandas as pd

from core.caching import Cache
from core.diagnosis import DateResult, Diagnosis, table_at
from core.estimation.factors import SMALL_PANEL
from core.inference.table import holm
from core.inputs import Progress
from core.preparation import place, prepare
from core.settings import SPAN_UNITS, Settings, Window
from core.threads import one_blas_thread, thread_map

AS_SET, PERMUTATION = "As set", "Permutation p-value"
KEYS = ["date", "component", "test"]
WINDOW_SCALES = {"Shorter": Fraction(2, 3), "Longer": Fraction(3, 2)}
OTHER_SEEDS = 2
_RULE_NAMES = {"signs": "Robust factor count", "bai-ng": "Paper's factor count"}
_FINER_UNITS = {"y": ("m", 12), "m": ("d", 30), "w": ("d", 7)}
_USED = ["n_before", "n_after", "factors_before", "factors_after"]
_MOST_FACTORS, _SEEDS = 50, 2**63


@dataclass(frozen=True)
class Variation:
    """`kind` is "window", "factors" or "seed". `settings` gives a date's settings, or None if it has no such twin."""

    kind: str
    name: str
    settings: Callable[[DateResult], Settings | None]


def scaled(window: Window, scale: Fraction) -> Window:
    """The window times `scale`, in a finer unit where rounding would distort it."""
    if isinstance(window, int):
        return max(1, round(window * scale))
    length, unit = int(window[:-1]) * scale, window[-1]
    while length.denominator > 1 and unit in _FINER_UNITS and length < 12:
        unit, ratio = _FINER_UNITS[unit]
        length *= ratio
    longest = 200 * 365 // {"d": 1, "w": 7, "m": 30, "y": 365}[unit]
    return f"{min(max(1, round(length)), longest)}{unit}"


def other_windows(settings: Settings) -> Iterator[tuple[str, tuple[Window, Window]]]:
    for name, scale in WINDOW_SCALES.items():
        windows = (scaled(settings.windows[0], scale), scaled(settings.windows[1], scale))
        yield f"{name} window ({_window_text(windows)})", windows


def is_small(result: DateResult, settings: Settings) -> bool:
    """Whether the rule for small panels fixed this date's number of factors."""
    return settings.n_factors == "auto" and bool(result.comparison and len(result.comparison.assets) < SMALL_PANEL)


def uncapitalised(name: str) -> str:
    return name if name == _RULE_NAMES["bai-ng"] else name.lower()


def robustness_grid(
    returns: Any, diagnosis: Diagnosis, *, progress: Progress | None = None, cache: Cache | None = None
) -> pd.DataFrame:
    """A row for each variation, date, component and test, with the deciding `p` and whether it is `rejected`.

    One choice changes at a time. `state` is "run"; "untestable"; or "same" where the variation changed nothing,
    as when a longer window stops at the same neighbouring dates. Holm's correction, if it is asked for, is made
    over each variation's own table.
    """
    prepared, settings, base = prepare(returns), diagnosis.settings, diagnosis.to_frame()
    tables = [_verdicts(base, settings).assign(kind="base", variation=AS_SET)]
    if settings.inference == "asymptotic":
        other = _verdicts(base, replace(settings, inference="permutation"))
        tables.append(other.assign(kind="inference", variation=PERMUTATION))
    variations = list(_variations(prepared.days, diagnosis))
    tested = [result for result in diagnosis.results if result.comparison and result.comparison.n_tested]
    jobs = [(variation, result) for result in tested for variation in variations]

    def run(job: tuple[Variation, DateResult]) -> pd.DataFrame | None:
        variation, result = job
        if (changed := variation.settings(result)) is None:
            return None
        return table_at(prepared, [result.date], changed, cache=cache)

    frames: dict[str, list[pd.DataFrame]] = {variation.name: [] for variation in variations}
    with one_blas_thread():
        for done, ((variation, result), frame) in enumerate(zip(jobs, thread_map(run, jobs), strict=True), start=1):
            frames[variation.name] += [] if frame is None else [frame]
            if progress:
                progress(done / len(jobs), f"{result.date:%Y-%m-%d}, {uncapitalised(variation.name)}")
    for variation in variations:
        found = pd.concat(frames[variation.name] or [base.iloc[:0]])
        table = _verdicts(base[KEYS].merge(found, how="left", on=KEYS), settings)
        if variation.kind != "seed":
            same = (table[_USED] == base[_USED]).fillna(False).all(axis=1)
            table.loc[same & (table["state"] == "run"), "state"] = "same"
        tables.append(table.assign(kind=variation.kind, variation=variation.name))
    grid = pd.concat(tables, ignore_index=True)
    return grid[["kind", "variation", *KEYS, *_USED, "p", "p_floor", "rejected", "state"]]


def _variations(days: pd.DatetimeIndex, diagnosis: Diagnosis) -> Iterator[Variation]:
    """Each date is run alone, on its windows as counts of rows, so that it can have a factor count of its own."""
    settings = diagnosis.settings

    def on_own_rows(kind: str, name: str, **changes: Any) -> Variation:
        return Variation(kind, name, lambda result: replace(settings, window=_rows(result), **changes))

    for name, windows in other_windows(settings):
        yield Variation("window", name, _placer(days, diagnosis, windows))
    for name, step in {"One factor fewer": -1, "One factor more": 1}.items():
        yield Variation("factors", name, _stepper(settings, step))
    rule = "signs" if settings.n_factors == "bai-ng" or isinstance(settings.n_factors, int) else "bai-ng"
    # Neither rule can count the factors of a small panel, which is why "auto" does not use them there.
    if not all(is_small(result, settings) for result in diagnosis.results if result.comparison):
        yield on_own_rows("factors", _RULE_NAMES[rule], n_factors=rule)
    for step in range(1, OTHER_SEEDS + 1):
        seed = (settings.seed + step) % _SEEDS
        yield on_own_rows("seed", f"Seed {seed}", seed=seed)


def rerun_rows(days: pd.DatetimeIndex, diagnosis: Diagnosis) -> list[object]:
    """For each date, the rows of its windows and of its reruns'. Other dates reach its reruns only through these."""
    placers = [each.settings for each in _variations(days, diagnosis) if each.kind == "window"]
    return [(_rows(result), [(s := placer(result)) and s.window for placer in placers]) for result in diagnosis.results]


def _placer(
    days: pd.DatetimeIndex, diagnosis: Diagnosis, windows: tuple[Window, Window]
) -> Callable[[DateResult], Settings | None]:
    """The other dates still bound the new windows."""
    settings = replace(diagnosis.settings, window=windows)
    placed = place(days, [result.date for result in diagnosis.results], settings)
    rows = {w.date: (w.split - w.first, w.stop - w.split) for w in placed if not w.reason}
    return lambda result: replace(settings, window=rows[result.date]) if result.date in rows else None


def _stepper(settings: Settings, step: int) -> Callable[[DateResult], Settings | None]:
    """The step is from the larger of a date's two counts, which is the one that its permutation test uses."""

    def stepped(result: DateResult) -> Settings | None:
        assert result.comparison is not None
        m = max(result.comparison.before.n_factors, result.comparison.after.n_factors) + step
        return replace(settings, window=_rows(result), n_factors=m) if 1 <= m <= _MOST_FACTORS else None

    return stepped


def _rows(result: DateResult) -> tuple[int, int]:
    return len(result.days_before), len(result.days_after)


def _verdicts(table: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    p = table[f"p_{settings.inference}"].to_numpy(dtype=float)
    p = holm(p) if settings.holm else p
    floor = table["p_floor"] if settings.inference == "permutation" else float("nan")
    state = ["untestable" if missing else "run" for missing in pd.isna(p)]
    return table[[*KEYS, *_USED]].assign(p=p, p_floor=floor, rejected=p <= settings.alpha, state=state)


def _window_text(windows: tuple[Window, Window]) -> str:
    texts = [f"{w} rows" if isinstance(w, int) else f"{w[:-1]} {SPAN_UNITS[w[-1]]}" for w in windows]
    return " and ".join(dict.fromkeys(texts))
