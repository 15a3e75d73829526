"""What became of each line of the holdings, and the choices that change it."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import streamlit as st

import core
import data
from app.dashboard import state
from app.dashboard.source import File
from app.dashboard.widgets.mirror import mirror
from app.dashboard.widgets.text import literal, notice, refusals, show_cautions, show_messages
from app.holdings import LEFT_ALIGNED, account_of, lines_table
from core.risk import UNITS, Weights, match_holdings
from core.wording import counted
from data.holdings import CASH, OUTSIDE, read_weights

PLACE = "holdings"
_WAITING = "holdings-waiting"
_LABELS = {
    "table": "Table",
    "portfolio": "Portfolio",
    "name_column": "Names",
    "column": "Amounts",
    "price_column": "Multiplied by the prices in",
}
_UNIT_NAMES = dict(zip(UNITS, ("Fractions", "Percent", "Market values", "Sensitivities"), strict=True))


@dataclass(frozen=True)
class Waiting:
    """A file that needs a choice, or of which nothing matches yet. The weights in use stay until it can be used."""

    file: File
    choices: Mapping[str, Any]
    weights: Weights | None
    error: core.EigenbreakError
    digest: str


def take_holdings(file: File, panel: data.Panel) -> None:
    """The file that the weights came from is read as it was. In a newer export, only the matches by hand stay."""
    work, matches = state.work(), {}
    if work.weights is not None and work.holdings_choices:
        with suppress(core.EigenbreakError):
            if read_weights(file.open(), panel, **work.holdings_choices).given == work.weights.given:
                _read(file, work.holdings_choices, panel)
                return
    if earlier := work.holdings_choices.get("matches"):
        with suppress(core.EigenbreakError):
            names = {line.name for line in read_weights(file.open(), panel).lines}
            matches = {name: to for name, to in earlier.items() if name in names and to in (*panel.returns, CASH, "")}
    _read(file, {"matches": matches} if matches else {}, panel)


def use_weights(weights: Weights | None, file: File | None = None, choices: Mapping[str, Any] | None = None) -> None:
    if weights is not None:
        panel = state.work().panel
        match_holdings(weights, list(panel.returns.columns), panel.labels)
    state.change(weights=weights, holdings=file, holdings_choices=choices or {})
    st.session_state.pop(_WAITING, None)


def holdings_lines(panel: data.Panel) -> None:
    waiting = waiting_file()
    weights = waiting.weights if waiting else state.work().weights
    if waiting is None and weights is None:
        return
    st.subheader("Your holdings, line by line", anchor=False)
    if waiting:
        with st.container(horizontal=True, vertical_alignment="center"):
            notice("warning", f"{waiting.file.name} is not in use yet. {waiting.error}")
            st.button("Discard it", key="discard-holdings", on_click=st.session_state.pop, args=(_WAITING, None))
    show_messages(PLACE)
    if weights is None:
        if waiting and isinstance(question := waiting.error, data.DataError) and question.option:
            _selector(question.option, question.alternatives, None, panel)
        return
    notes, warnings = account_of(weights, panel)
    show_cautions(weights.warnings if waiting else warnings)
    if notes[1:]:
        st.caption(literal(" ".join(notes[1:])))
    with st.container(horizontal=True):
        _selectors(weights, panel, bool(waiting or state.work().holdings))
    table = lines_table(weights, panel)
    # A statement may have pages of other tables above its holdings.
    table = table.sort_values("Why", key=lambda why: why == OUTSIDE, kind="stable") if "Why" in table else table
    right = st.column_config.TextColumn(alignment="right")
    config = {heading: right for heading in table.columns if heading not in LEFT_ALIGNED}
    st.dataframe(table, hide_index=True, column_config=config)
    _match_form(weights, panel)


def waiting_file() -> Waiting | None:
    waiting = st.session_state.get(_WAITING)
    if waiting and waiting.digest != state.work().source.digest:
        del st.session_state[_WAITING]
        return None
    return waiting


def _read(file: File, choices: Mapping[str, Any], panel: data.Panel) -> None:
    weights = None
    try:
        weights = read_weights(file.open(), panel, **choices)
        use_weights(weights, file, choices)
    except core.EigenbreakError as error:
        asks = isinstance(error, data.DataError) and error.option in _LABELS and error.alternatives
        if weights is None and not asks:
            raise
        st.session_state[_WAITING] = Waiting(file, choices, weights, error, state.work().source.digest)


def _choose(panel: data.Panel, keyword: str, value: Any) -> None:
    """Another table has other columns, and other columns another unit, so those are guessed afresh."""
    work, waiting = state.work(), waiting_file()
    file, choices = (waiting.file, waiting.choices) if waiting else (work.holdings, work.holdings_choices)
    void = {"table": (*_LABELS, "unit"), "column": ("unit",), "price_column": ("unit",), "name_column": ("matches",)}
    changed = {name: each for name, each in choices.items() if name not in (keyword, *void.get(keyword, ()))}
    if keyword == "matches":
        changed["matches"] = {**choices.get("matches", {}), **value}
    elif value is not None:
        changed[keyword] = value
    if file is None:
        use_weights(read_weights(work.weights, panel, **{keyword: value}), None, changed)
    else:
        _read(file, changed, panel)


def _selectors(weights: Weights, panel: data.Panel, with_file: bool) -> None:
    for keyword in _LABELS if with_file else ():
        offered = weights.alternatives.get(keyword, ())
        if keyword == "price_column":
            offered = tuple(title for title in offered if title != weights.choices.get("column"))
        if len(offered) > (keyword != "price_column"):
            _selector(keyword, offered, weights.choices.get(keyword), panel)
    if panel.kind != "levels" and weights.unit in UNITS[:3]:
        st.selectbox(
            "The amounts are",
            UNITS[:3],
            format_func=_UNIT_NAMES.__getitem__,
            help="Market values are divided by the book's net value, or by its larger side if it is nearly neutral.",
            **mirror("weights-unit", weights.unit, partial(_choose, panel, "unit"), PLACE),
        )


def _selector(keyword: str, offered: tuple[str, ...], value: str | None, panel: data.Panel) -> None:
    optional = keyword == "price_column"
    st.selectbox(
        _LABELS[keyword],
        offered,
        index=None if optional or value is None else 0,
        format_func=lambda each: "All, added by value" if (keyword, each) == ("portfolio", "*") else each,
        placeholder="Nothing" if optional else "Choose one",
        **mirror(f"holdings-{keyword}", value, partial(_choose, panel, keyword), PLACE),
    )


def _match_form(weights: Weights, panel: data.Panel) -> None:
    """The names that match nothing come first."""
    lines = weights.to_frame(panel)
    lines = lines[lines["weight"].notna() | (lines["reason"] == "an option")]
    unmatched = list(dict.fromkeys(lines.loc[lines["outcome"] == "left out", "name"]))
    names = list(dict.fromkeys([*unmatched, *lines["name"]]))
    others = {CASH: "Cash, which has no risk", "": "Nothing: leave it out"}
    title = (
        f"Match a name by hand ({counted(len(unmatched), 'name')} left out)" if unmatched else "Match a name by hand"
    )

    def match() -> None:
        name, asset = st.session_state["holdings-match-name"], st.session_state["holdings-match-asset"]
        if asset is None:
            state.say("info", f"Choose what {name} is.", PLACE)
            return
        with refusals(PLACE):
            _choose(panel, "matches", {name: asset})

    with (
        st.expander(title, expanded=bool(unmatched)),
        st.form("match-holding", border=False, clear_on_submit=True),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        st.selectbox("The name", names, key="holdings-match-name")
        choices = [*others, *(asset for asset in panel.returns.columns if asset not in others)]
        labels = {asset: f"{asset} ({label})" for asset, label in panel.labels.items()} | others
        st.selectbox("is", choices, None, lambda each: labels.get(each, each), key="holdings-match-asset")
        st.form_submit_button("Match", key="match-holding-button", on_click=match)
