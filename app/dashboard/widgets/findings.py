"""Each date's verdict as a card, which Breaks and Explain share."""

from collections.abc import Callable

import streamlit as st

from app.analysis import Analysis
from app.dashboard import state
from app.dashboard.widgets.blocks import finding_html
from app.dashboard.widgets.text import literal, remedy_button, unique_key
from app.documents.diagnosis_words import Story, stories
from core.checks import finished_check
from core.wording import iso


def show_cards(analysis: Analysis, actions: Callable[[str], None] | None = None, *, only: str | None = None) -> None:
    """All dates in brief, or `only` one in full. `actions` draws a card's buttons, given the ISO date as asked."""
    work, diagnosis = state.current(), analysis.diagnosis
    assert diagnosis is not None
    checks = finished_check(work.source.prepared, list(analysis.dates), work.settings, work.cache)
    for story in stories(diagnosis, analysis):
        date, asked = story.result.date, iso(story.result.asked[0])
        if only is not None and diagnosis[only].date != date:
            continue
        with st.container(border=True, gap=None, key=f"finding-{asked}"):
            st.html(finding_html(story.card(checks.fragile(date) if checks else None, whole=only is not None)))
            _remedies(story)
            if actions:
                with st.container(horizontal=True, width="content", key=f"actions-{asked}"):
                    actions(asked)


def _remedies(story: Story) -> None:
    """A line for each caution, with its button. One that voids the verdict is in the card's first words already."""
    lines = [("" if caution.voids else caution.text, caution.remedy) for caution in story.cautions]
    if story.verdict.remedy not in [remedy for _, remedy in lines]:
        lines.append(("", story.verdict.remedy))
    for text, remedy in lines:
        if text or remedy:
            with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key=unique_key("card-line")):
                if text:
                    st.markdown(f":material/warning: {literal(text)}", width="content")
                if remedy:
                    remedy_button(remedy)
