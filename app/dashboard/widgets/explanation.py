"""The sections of the Explain page."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

import streamlit as st

import core
from app import completion
from app.dashboard import state
from app.dashboard.widgets.blocks import show_blocks, show_figure, show_table
from app.dashboard.widgets.mirror import mirror
from app.dashboard.widgets.text import refusals, show_cautions
from app.dashboard.work import Work
from app.documents import Block, Context, Folded, Headline, Sentence, risk, risk_tables
from app.documents import components as told
from app.documents import correlations as pairs
from app.documents.diagnosis import timing_figures
from app.documents.hedge import hedge_tables
from core.risk import CorrelationChange, Hedge, RiskBridge, pair_history


def correlations(result: core.DateResult, bridge: RiskBridge | risk.NotShown, context: Context) -> CorrelationChange:
    returns = state.work().source.prepared
    change = completion.correlations_at(returns, result, bridge, context, st.session_state.get("pairs-of"))
    if not change.in_verdict:
        # The date's card, just above, has the warnings.
        show_blocks([Sentence(replace(change, warnings=()).sentence(), "lead")])
    if len(change.assets) > 2:
        figure = pairs.heatmaps(change)
        show_figure(replace(figure, caption=""))
        with st.container(horizontal=True, vertical_alignment="center"):
            show_blocks([Sentence(figure.caption, "note")])
            if len(change.choices) > 1:
                st.session_state["pairs-of"] = change.by
                hidden = {"required": True, "format_func": str.capitalize, "label_visibility": "collapsed"}
                st.segmented_control("Pairs of", change.choices, key="pairs-of", **hidden)  # type: ignore[call-overload]
    _pair(result, change)
    show_blocks([pairs.pairs_fold(change)])
    return change


def _pair(result: core.DateResult, change: CorrelationChange) -> None:
    work, history = state.work(), change.history
    if work.pair and work.pair != history.pair and len(set(work.pair) & set(change.assets)) == 2:
        history = pair_history(work.source.prepared, result, work.pair)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for side, label in enumerate(("Pair", "With") if len(change.assets) > 2 else ()):
            chosen = mirror(f"pair-{side + 1}", history.pair[side], partial(_choose, history.pair, side))
            about = "The chart below follows the correlation of these two assets."
            st.selectbox(label, change.assets, help=about, width=240, **chosen)
        about = "Keeps only these two assets, on the correlation scale, and opens Scan. Undo brings the others back."
        if st.button("Scan this pair", "scan-pair", about):
            with refusals():
                state.apply(_alone, history.pair)
                st.switch_page("screens/scan.py")
    show_figure(pairs.pair_figure(history))


def _choose(pair: tuple[str, str], side: int, name: str) -> None:
    """Choosing the other side's asset swaps the two."""
    other = pair[side] if name == pair[1 - side] else pair[1 - side]
    state.change(pair=(other, name) if side else (name, other))


def _alone(work: Work, pair: tuple[str, str]) -> Work:
    return work.with_recipe(assets=pair).with_settings(scale="correlation")


def book(bridge: RiskBridge | risk.NotShown, context: Context, waiting: str = "") -> None:
    """`waiting` names a holdings file that was uploaded, and cannot be used yet."""
    show_blocks([Headline("Your book")])
    if waiting:
        show_cautions([core.Caution(f"{waiting} is not in use yet: it needs an answer from you on Data.")])
    if isinstance(bridge, risk.NotShown):
        show_cautions([bridge.caution])
        if context.weights is not None:
            _data_link("Change the weights")
        return
    with st.container(key="bridge"):
        show_blocks([Sentence(bridge.sentence(), "lead"), *risk.cautions(bridge)])
        _side_by_side([risk.waterfall(bridge), risk_tables.figures_table(bridge)])
        show_blocks([Sentence(bridge.forecast_sentence()), *risk.notes(bridge)])
        if context.weights is None:
            _data_link("Bring your own portfolio")
        holdings = risk_tables.holdings_table(bridge, context)
        show_blocks([Folded(holdings.title, [replace(holdings, title="")])])


def hedge(bridge: RiskBridge) -> Hedge | None:
    """With the instruments that are chosen, or else the index. Gives the hedge that is shown."""
    work = state.work()
    has_index = work.panel.index is not None and bridge.kind != "levels"
    options = list(dict.fromkeys([*work.hedge, *["index"] * has_index, *work.panel.returns.columns]))
    st.multiselect(
        "Hedge with",
        options,
        placeholder="The index" if has_index else "Choose instruments",
        help="Your book is regressed on them in each window, to see whether refitting the ratios would have paid.",
        width=500,
        **mirror("hedge", list(work.hedge), lambda names: state.change(hedge=tuple(names))),
    )
    if not work.hedge and not has_index:
        return None
    found = completion.hedge_of(bridge, work.hedge)
    if isinstance(found, risk.NotShown):
        show_cautions([found.caution])
        return None
    _side_by_side(hedge_tables(found))
    show_blocks([Sentence(found.advice, "lead"), *(each for each in found.warnings if each not in bridge.warnings)])
    return found


def components(
    diagnosis: core.Diagnosis, result: core.DateResult, bridge: RiskBridge | risk.NotShown, context: Context
) -> None:
    comparison = result.comparison
    assert comparison is not None
    show_blocks([Headline("The components")])
    folds = [risk.components_fold(bridge)] if isinstance(bridge, RiskBridge) else []
    folds.append(risk.own_risk_fold(comparison, context))
    if result.tested:
        component = min(state.work().component, comparison.n_tested)
        # Two assets of one volatility have no components to speak of, only their correlation.
        if len(comparison.assets) > 2 or diagnosis.settings.scale == "covariance":
            _movers(diagnosis, result, component, context)
        blocks = [*timing_figures(diagnosis, result.date), *told.evidence(diagnosis, result, component)]
        folds.append(Folded("Timing, intervals, matching and permutations", blocks))
    show_blocks(folds)


def _movers(diagnosis: core.Diagnosis, result: core.DateResult, component: int, context: Context) -> None:
    assert result.comparison is not None
    show_table(told.components_table(diagnosis, result, context))
    st.segmented_control(
        "Who moved in",
        range(1, result.comparison.n_tested + 1),
        format_func="PC{}".format,
        required=True,
        help="An asset's loading is its weight in the component.",
        **mirror("component", component, lambda chosen: state.change(component=chosen)),
    )
    show_blocks(told.who_moved(diagnosis, result, component, context))
    with (fold := st.expander("Every asset's loadings", key="fold-loadings", on_change="rerun")):
        if fold.open:
            show_figure(told.loadings(result.comparison, component, context))
        number = st.column_config.NumberColumn
        columns = {
            "asset": "Asset",
            "group": "Group" if context.groups else None,
            "loading_before": number("Loading before", format="%.3f"),
            "loading_after": number("Loading after", format="%.3f"),
            "change": number("Change", format="%+.3f"),
            "part": number("Part of the turn", format="percent"),
        }
        st.dataframe(result.comparison.movers(component, context.groups), hide_index=True, column_config=columns)


def _side_by_side(blocks: Iterable[Block]) -> None:
    for column, block in zip(st.columns(2, gap="medium"), blocks, strict=False):
        with column:
            show_blocks([block])


def _data_link(label: str) -> None:
    st.page_link("screens/data.py", label=label, icon=":material/account_balance_wallet:")
