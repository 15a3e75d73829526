"""The verdict of the date in focus as a card, which Breaks and Explain share."""

from collections.abc import Callable

import streamlit as st

import core
from app.dashboard import state
from app.dashboard.widgets.blocks import finding_html
from app.dashboard.widgets.text import literal, remedy_button, unique_key
from app.documents import Context
from app.documents.diagnosis_words import Story, stories
from core.checks import known_grades
from core.wording import iso


def show_focus(diagnosis: core.Diagnosis, context: Context, actions: Callable[[str], None] | None = None) -> None:
    """`actions` draws the card's buttons, given the ISO date as asked."""
    work = state.work()
    result = diagnosis[work.chosen]
    (story,) = stories(diagnosis, context, only=result.date)
    grade = known_grades(work.source.prepared, diagnosis, work.cache).get(result.date)
    asked = iso(result.asked[0])
    with st.container(border=True, gap=None, key=f"finding-{asked}"):
        st.html(finding_html(story.card(context, grade)))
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
