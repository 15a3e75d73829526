"""The sections of the Explain page."""

import streamlit as st

import core
from app.dashboard import state
from app.dashboard.widgets.blocks import show_blocks, show_figure, show_table
from app.dashboard.widgets.mirror import mirror
from app.dashboard.widgets.text import literal, notice, show_cautions
from app.documents import Context, Folded, Headline, Sentence, risk, risk_tables
from app.documents import components as told
from app.documents.diagnosis import timing_figures


def your_risk(result: core.DateResult, context: Context) -> None:
    bridge = risk.bridge_at(result, context)
    if isinstance(bridge, risk.NoBridge):
        notice("warning", f"Your risk is not shown. {bridge.reason}")
        _data_link("Change the weights")
        return
    with st.container(key="bridge"):
        show_blocks([Sentence(bridge.sentence(), "lead")])
        show_cautions([warning for warning in bridge.warnings if not warning.voids])
        left, right = st.columns(2, gap="medium")
        with left:
            show_figure(risk.waterfall(bridge))
        with right:
            show_table(risk_tables.figures_table(bridge))
        st.markdown(literal(risk.practical_text(bridge)))
        show_blocks(risk.notes(bridge))
        if context.weights is None:
            _data_link("Bring your own portfolio")
        show_blocks(
            [
                Folded(
                    "Steps and holdings", [risk_tables.steps_table(bridge), risk_tables.holdings_table(bridge, context)]
                )
            ]
        )


def components(diagnosis: core.Diagnosis, result: core.DateResult, context: Context) -> int:
    """Gives the component that is chosen."""
    work, comparison = state.current(), result.comparison
    assert comparison is not None
    show_blocks([Headline("The components"), told.components_table(diagnosis, result, context)])
    component = min(work.component, comparison.n_tested)
    st.segmented_control(
        "Who moved in",
        range(1, comparison.n_tested + 1),
        format_func="PC{}".format,
        required=True,
        help="An asset's loading is its weight in the component.",
        **mirror("component", component, lambda chosen: setattr(work, "component", chosen)),
    )
    show_blocks(told.who_moved(diagnosis, result, component, context))
    number = st.column_config.NumberColumn
    columns = {
        "asset": "Asset",
        "group": "Group" if context.groups else None,
        "loading_before": number("Loading before", format="%.3f"),
        "loading_after": number("Loading after", format="%.3f"),
        "change": number("Change", format="%+.3f"),
        "part": number("Part of the turn", format="percent"),
    }
    with st.expander("Every asset's loadings"):
        st.dataframe(comparison.movers(component, context.groups), hide_index=True, column_config=columns)
    return component


def own_risk(comparison: core.Comparison, context: Context) -> None:
    table = risk_tables.specific_table(comparison, context)
    folds = [Folded("The largest changes", [table])] if len(table.frame) else []
    show_blocks([Headline("Assets' own risk"), Sentence(risk.specific_sentence(comparison)), *folds])


def evidence(diagnosis: core.Diagnosis, result: core.DateResult, component: int) -> None:
    blocks = [*timing_figures(diagnosis, result.date), *told.evidence(diagnosis, result, component)]
    show_blocks([Headline("The evidence"), Folded("Timing, intervals, matching and permutations", blocks)])


def _data_link(label: str) -> None:
    st.page_link("screens/data.py", label=label, icon=":material/account_balance_wallet:")
