"""The controls for `core.Settings`."""

from typing import Any

import streamlit as st

from app.choices import RECOMMENDED
from app.dashboard import state
from app.dashboard.sidebar.advanced import advanced_controls
from app.dashboard.sidebar.controls import open_choice, setting
from app.dashboard.sidebar.windows import window_controls
from app.dashboard.widgets.mirror import mirror
from app.dashboard.widgets.text import show_messages
from app.dashboard.work import Work
from core import InputError, Settings
from core.settings import MAX_COMPONENTS, SCALES

PRESETS = {"Recommended": RECOMMENDED, "As published": Settings.paper()}
_METHOD = ("n_factors", "splits", "inference", "folds", "threshold", "stop_at_neighbours")
_LARGEST_FRACTION = 0.2


def settings_controls() -> None:
    """The everyday settings, with the rest under "Advanced"."""
    settings = state.work().settings
    st.segmented_control(
        "Method",
        list(PRESETS),
        width="stretch",
        help="Recommended allows for volatility clustering, which real returns have. As published follows the paper "
        "behind the tests, by Xu, Wen and Feng: it ends each window at the neighbouring date, and raises more false "
        "alarms on real returns.",
        **mirror("preset", _preset_name(settings), _use_preset, "settings"),
    )
    window_controls(settings)
    st.segmented_control(
        "Scale",
        SCALES,
        format_func=str.capitalize,
        required=True,
        width="stretch",
        help="Covariance takes each asset as it is, so a volatile one can be a whole component. Correlation first "
        "brings all to the same volatility, which suits currencies and mixed asset classes.",
        **setting("scale"),
    )
    left, right = st.columns(2)
    with left:
        about = "The chance of a false alarm that you accept in each test. Pick one, or type your own."
        levels = ("10%", "5%", "1%")
        open_choice("Level", "alpha", f"{100 * settings.alpha:g}%", levels, typed_level, about)
    right.selectbox(
        "Components",
        range(1, MAX_COMPONENTS + 1),
        help="How many principal components to test. PC1 is usually the market; later ones set sectors or styles "
        "against each other.",
        **setting("n_components"),
    )
    st.toggle(
        "Allow for many tests",
        help="Holm's correction: the level then bounds the chance of any false alarm in the whole table.",
        **setting("holm"),
    )
    show_messages("settings")
    with (fold := st.expander("Advanced", key="advanced", on_change="rerun")):
        if fold.open:
            advanced_controls(settings)
        show_messages("advanced")


def _preset_name(settings: Settings) -> str | None:
    matches = (name for name, preset in PRESETS.items() if _method(preset) == _method(settings))
    return next(matches, None)


def _use_preset(name: str | None) -> None:
    if name:
        state.apply(Work.with_settings, **_method(PRESETS[name]))


def _method(settings: Settings) -> dict[str, Any]:
    return {name: getattr(settings, name) for name in _METHOD}


def typed_level(text: str) -> float:
    """5%, 5 and 0.05 are the same level. Nobody tests at 50%, so 0.5 is 0.5%, as the box then shows."""
    try:
        number = float(text.strip().removesuffix("%").replace(",", "."))
    except ValueError:
        raise InputError(f"The level {text!r} is not understood. Write it like 5%.") from None
    return round(number / 100, 12) if "%" in text or number > _LARGEST_FRACTION else number
