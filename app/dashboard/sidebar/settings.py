"""The controls for `core.Settings`."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from app.dashboard import state
from app.dashboard.address import setting_value
from app.dashboard.widgets.mirror import mirror
from app.dashboard.widgets.text import show_messages
from core import InputError, Settings
from core.settings import MAX_COMPONENTS, SPAN_UNITS, THRESHOLDS, Window

PRESETS = {"Recommended": Settings(), "As published": Settings.paper()}
_METHOD = ("n_factors", "splits", "inference", "folds", "threshold")
_SAME, _AUTOMATIC = "The same", "Automatic"
_WINDOWS = ("3 months", "6 months", "1 year", "2 years", "5 years")
_FACTOR_RULES = {"signs": "Count, robust to outliers", "bai-ng": "Count as Bai and Ng do"}
_INFERENCES = {"permutation": "Permutation test", "asymptotic": "The paper's formula"}
_COUNTS = {
    "draws": ("Reshuffles for a date", "More reshuffles can show smaller p-values, and take longer."),
    "scan_draws": ("Reshuffles for a scan", "More reshuffles can show smaller p-values, and take longer."),
    "splits": ("Random splits", "The estimate splits the days at random. Averaging several splits steadies it."),
    "folds": ("Folds in a split", "How many parts each random split has."),
    "seed": ("Seed", "Fixes the random splits and reshuffles. A sound result does not depend on it."),
}


def settings_controls() -> None:
    """The everyday settings, with the rest under "Advanced"."""
    settings = state.current().settings
    st.segmented_control(
        "Method",
        list(PRESETS),
        width="stretch",
        help="Recommended allows for calm and stormy spells, which real returns have. As published is the paper's "
        "own procedure, which raises more false alarms on real returns.",
        **mirror("preset", _preset_name(settings), _use_preset, "settings"),
    )
    _windows(settings)
    left, right = st.columns(2)
    with left:
        about = "The chance of a false alarm that you accept in each test. Pick one, or type your own."
        levels = ("10%", "5%", "1%")
        _open_choice("Level", "alpha", f"{100 * settings.alpha:g}%", levels, _level, about)
    right.selectbox(
        "Components",
        range(1, MAX_COMPONENTS + 1),
        help="How many principal components to test. PC1 is usually the market; later ones set sectors or styles "
        "against each other.",
        **_setting("n_components"),
    )
    st.toggle(
        "Allow for many tests",
        help="Holm's correction: the level then bounds the chance of any false alarm in the whole table.",
        **_setting("holm"),
    )
    show_messages("settings")
    with st.expander("Advanced"):
        _advanced(settings)
        show_messages("advanced")


def window_text(window: Window) -> str:
    """Such as "1 year" or "252 rows"."""
    count, unit = (window, "rows") if isinstance(window, int) else (int(window[:-1]), SPAN_UNITS[window[-1]])
    return f"{count} {unit[:-1] if count == 1 else unit}"


def _windows(settings: Settings) -> None:
    before, after = settings.windows

    def with_before(text: str) -> Any:
        return _window(text) if before == after else (_window(text), after)

    def with_after(text: str) -> Any:
        return before if text == _SAME else (before, _window(text))

    left, right = st.columns(2)
    with left:
        about = "The stretch of data up to and including each date. Pick one, or type 18m, 26w or 252 rows."
        _open_choice("Window before", "window", window_text(before), _WINDOWS, with_before, about)
    with right:
        about = "The stretch of data after each date. Longer windows find smaller changes, but blur nearby events."
        shown = _SAME if before == after else window_text(after)
        _open_choice("Window after", "window", shown, (_SAME, *_WINDOWS), with_after, about, key="window_after")


def _advanced(settings: Settings) -> None:
    st.selectbox(
        "P-value that decides",
        list(_INFERENCES),
        format_func=_INFERENCES.__getitem__,
        help="The permutation test reshuffles runs of days between the two windows. The paper's formula takes days "
        "to be independent. Both are always computed.",
        **_setting("inference"),
    )
    rules = {text: rule for rule, text in _FACTOR_RULES.items()}
    _open_choice(
        "Factors",
        "n_factors",
        _FACTOR_RULES.get(str(settings.n_factors), str(settings.n_factors)),
        (*rules, *map(str, range(1, MAX_COMPONENTS + 1))),
        lambda text: rules.get(text, text),
        "How many common factors to fit in each window. Only that many components can be tested.",
        place="advanced",
    )
    st.toggle(
        "Stop at neighbouring dates",
        help="End a window at the next date in your list, so that one break does not leak into another's test.",
        **_setting("stop_at_neighbours"),
    )
    for name, (label, about) in _COUNTS.items():
        keywords = mirror(name, str(getattr(settings, name)), _setter(name, _count), "advanced")
        st.text_input(label, help=about, **keywords)
    _open_choice(
        "Runs of days",
        "runs",
        str(settings.runs or _AUTOMATIC),
        (_AUTOMATIC, "6", "8", "12", "24"),
        lambda text: None if text == _AUTOMATIC else _count(text),
        "How many runs the shorter window is cut into for reshuffling. Fewer, longer runs allow for longer spells.",
        place="advanced",
    )
    st.selectbox(
        "Thresholding",
        THRESHOLDS,
        format_func=str.capitalize,
        help="How weak links between assets are dropped once the factors are removed. It seldom changes a verdict.",
        **_setting("threshold"),
    )


def _open_choice(
    label: str,
    name: str,
    shown: str,
    options: tuple[str, ...],
    parse: Callable[[str], Any],
    about: str,
    *,
    key: str | None = None,
    place: str = "settings",
) -> None:
    """A list of usual values that also takes a typed one."""
    keywords = mirror(key or name, shown, _setter(name, lambda text: parse(text or shown)), place)
    st.selectbox(label, list(dict.fromkeys([*options, shown])), accept_new_options=True, help=about, **keywords)


def _setting(name: str) -> dict[str, Any]:
    return mirror(name, getattr(state.current().settings, name), _setter(name, lambda value: value), "settings")


def _setter(name: str, parse: Callable[[Any], Any]) -> Callable[[Any], None]:
    def apply(value: Any) -> None:
        work = state.current()
        work.settings = replace(work.settings, **{name: parse(value)})

    return apply


def _preset_name(settings: Settings) -> str | None:
    matches = (name for name, preset in PRESETS.items() if _method(preset) == _method(settings))
    return next(matches, None)


def _use_preset(name: str | None) -> None:
    if name:
        work = state.current()
        work.settings = replace(work.settings, **_method(PRESETS[name]))


def _method(settings: Settings) -> dict[str, Any]:
    return {name: getattr(settings, name) for name in _METHOD}


def _window(text: str) -> str:
    return re.sub(r"(?i)\s*(rows?|observations?|trading days?)\s*$", "", text)


def _count(text: str) -> Any:
    return setting_value(text.replace(",", ""))


def _level(text: str) -> float:
    """5%, 5 and 0.05 are the same level."""
    try:
        number = float(text.strip().removesuffix("%").replace(",", "."))
    except ValueError:
        raise InputError(f"The level {text!r} is not understood. Write it like 5%.") from None
    return round(number / 100, 12) if "%" in text or number >= 1 else number
