"""Showing the blocks of a Document, as the exports show them."""

from collections.abc import Iterable
from itertools import groupby
from typing import Any

import jinja2
import streamlit as st

from app.dashboard.static import ASSETS
from app.dashboard.widgets.chart import show_chart
from app.dashboard.widgets.text import literal, show_cautions, unique_key
from app.documents import Block, Figure, Finding, Folded, Headline, Sentence, Table, blocks_of
from core import Caution

# A longer table scrolls in place.
MOST_ROWS = 15

_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(ASSETS), autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True
)


def show_blocks(blocks: Iterable[Block]) -> None:
    """In order. Narrow figures that follow each other stand in pairs."""
    for kind, neighbours in groupby(blocks, _kind):
        run: list[Any] = list(neighbours)
        if kind == "cautions":
            show_cautions(run)
        elif kind == "narrow" and len(run) > 1:
            for first in range(0, len(run), 2):
                for column, figure in zip(st.columns(2, gap="medium"), run[first : first + 2], strict=False):
                    with column:
                        show_figure(figure)
        else:
            for block in run:
                _SHOW[type(block)](block)


def show_figure(figure: Figure, **keywords: Any) -> None:
    """Its key is its name. The keywords are those of `st.plotly_chart`."""
    if figure.title:
        st.subheader(literal(figure.title), anchor=False)
    show_chart(figure.build(), unique_key(figure.name), **keywords)
    if figure.caption:
        st.caption(literal(figure.caption))


def show_table(table: Table, current: int | None = None) -> None:
    """The row numbered `current`, from 0, is marked as the one in focus."""
    if table.title:
        st.subheader(literal(table.title), anchor=False)
    st.html(table_html(table, current))
    if table.legend:
        st.caption(literal(table.legend))


def show_finding(finding: Finding) -> None:
    """A card. For one with buttons, put `finding_html` and `show_cautions` in a container of the page's own."""
    with st.container(border=True, gap="xsmall", key=unique_key(f"finding-{finding.date}")):
        st.html(finding_html(finding))
        show_blocks(block for block in finding.blocks if not _only_words(block))


def table_html(table: Table, current: int | None = None) -> str:
    columns = list(table.shown.values())
    over = [(text, len(list(under))) for text, under in groupby(column.over for column in columns)]
    return _TEMPLATES.get_template("table.html").render(
        title=table.title or "Table",
        columns=columns,
        over=over if any(text for text, _ in over) else [],
        rows=table.cells(),
        numeric=table.numeric(),
        long=len(table.frame) > MOST_ROWS and current is None,
        current=current,
    )


def finding_html(finding: Finding) -> str:
    """Its date, label and tags, with its sentences and its folds of sentences."""
    words = [block for block in finding.blocks if _only_words(block)]
    return _TEMPLATES.get_template("card.html").render(
        finding=finding,
        sentences=[block for block in words if isinstance(block, Sentence)],
        folds=[block for block in words if isinstance(block, Folded)],
    )


def _only_words(block: Block) -> bool:
    inner = block.blocks if isinstance(block, Folded) else [block]
    return all(isinstance(each, Sentence) for each in inner)


def _kind(block: Block) -> str:
    return "cautions" if isinstance(block, Caution) else "narrow" if isinstance(block, Figure) and block.narrow else ""


def _headline(headline: Headline) -> None:
    st.header(literal(headline.text), anchor=False)


def _sentence(sentence: Sentence) -> None:
    if sentence.style == "lead":
        st.container(key=unique_key("lead")).markdown(literal(sentence.text))
    else:
        (st.caption if sentence.style == "note" else st.markdown)(literal(sentence.text))


def _folded(folded: Folded) -> None:
    """Figures are slow to draw, so a fold that has any is filled only when it is opened."""
    slow = any(blocks_of(Figure, folded.blocks))
    key = unique_key("fold-" + "-".join(filter(str.isalnum, folded.title.lower().split())))
    fold = st.expander(literal(folded.title), key=key, on_change="rerun" if slow else "ignore")
    if fold.open or not slow:
        with fold:
            show_blocks(folded.blocks)


_SHOW: dict[type, Any] = {
    Headline: _headline,
    Sentence: _sentence,
    Table: show_table,
    Figure: show_figure,
    Finding: show_finding,
    Folded: _folded,
}
