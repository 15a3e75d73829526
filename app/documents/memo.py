"""Several results as one memo: a first page that joins their summaries, then the evidence of each."""

import datetime
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import takewhile
from typing import Any

import core
from app import __version__
from app.documents import provenance
from app.documents.blocks import Block, Document, Finding, Sentence, blocks_of
from app.documents.context import Context
from app.documents.registry import document
from app.documents.relevance import data_notes
from app.documents.table import Table
from core.wording import counted
from data import Note

_WARNINGS_SHOWN, _WARNING_LETTERS = 2, 260


@dataclass(frozen=True, eq=False)
class Memo:
    """What every export is made from. The first result leads: the CSV and the image are its own.

    The results in `brief` give their findings and their files' tables, and have no section. `remarks` join the summary.
    """

    results: Sequence[object]
    context: Context = field(default_factory=Context)
    brief: Sequence[object] = ()
    remarks: Sequence[Block] = ()
    made: datetime.date = field(default_factory=datetime.date.today)

    @cached_property
    def documents(self) -> list[Document]:
        return [document(result, self.context) for result in self.results]

    @cached_property
    def _briefs(self) -> list[Document]:
        return [document(result, self.context) for result in self.brief]

    @property
    def title(self) -> str:
        panel, own = self.context.panel, self.documents[0].title
        return self.context.title.strip() or (f"{own}: {panel.name}" if panel else own)

    @property
    def subtitle(self) -> str:
        """The data, and the settings that a reader must know to read the findings."""
        panel, first = self.context.panel, self.documents[0]
        parts = []
        if panel:
            name = f"{panel.name}: " if self.context.title.strip() else ""
            parts.append(f"{name}{counted(panel.returns.shape[1], 'asset')}, {provenance.period_text(panel)}.")
        if "Windows" in first.used:
            parts.append(f"Windows of {first.used['Windows']}.")
        if first.used.get("Scale", "covariance") != "covariance":
            parts.append(f"On the {first.used['Scale']} scale.")
        if "Level" in first.used:
            parts.append(f"Tested at the {first.used['Level']} level.")
        return " ".join(parts)

    @cached_property
    def summary(self) -> list[Block]:
        """The first document's summary, joined by the findings of the others: one for each date."""
        later = [block for each in (*self.documents[1:], *self._briefs) for block in blocks_of(Finding, each.summary)]
        blocks: dict[object, Block] = {}
        for position, block in enumerate([*self.documents[0].summary, *later, *self.remarks]):
            key = block.date if isinstance(block, Finding) else position
            blocks[key] = _joined(blocks[key], block) if key in blocks else block
        return list(blocks.values())

    @property
    def first_page(self) -> list[Block]:
        """The summary, with the first document's chart after its lead, and the warnings about the data."""
        lead = list(takewhile(lambda block: isinstance(block, Sentence) and block.style == "lead", self.summary))
        return [*lead, *filter(None, [self.documents[0].chart]), *self.summary[len(lead) :], *self.data_warnings]

    @property
    def sections(self) -> dict[str, list[Block]]:
        """By title, as much of each document's summary and body as the first page lacks."""
        sections: dict[str, list[Block]] = {}
        for each in self.documents:
            rest = [block for block in each.summary if not isinstance(block, Finding) and each is not self.documents[0]]
            body = [block for block in each.body if block is not self.documents[0].chart]
            sections.setdefault(each.title, []).extend([*rest, *body])
        return {title: blocks for title, blocks in sections.items() if blocks}

    @cached_property
    def data(self) -> list[tuple[Document, Sequence[Table]]]:
        """Each document, with the tables that only files hold."""
        return [(each, each.data()) for each in (*self.documents, *self._briefs)]

    @property
    def method(self) -> list[str]:
        texts = (text for each in (*self.documents, *self._briefs) for text in each.method)
        return _once([provenance.COMPONENTS, *texts])

    @property
    def caveats(self) -> list[str]:
        return _once([*(text for each in self.documents for text in each.caveats), *provenance.CAVEATS])

    @property
    def small_print(self) -> list[str]:
        return _once(text for each in (*self.documents, *self._briefs) for text in each.small_print)

    @property
    def about_settings(self) -> list[tuple[str, str]]:
        """A setting on which the documents differ is given again, with the document's title."""
        rows: dict[str, str] = {}
        for each in self.documents:
            for name, value in each.used.items():
                rows[name if rows.get(name, value) == value else f"{name} ({each.title})"] = value
        return [*rows.items(), ("Eigenbreak", __version__)]

    @property
    def about_data(self) -> list[tuple[str, str]]:
        if (panel := self.context.panel) is None:
            return []
        notes = [(provenance.NOTE_KINDS[note.kind], str(note)) for note in panel.notes]
        return provenance.describe_panel(panel, self.context.recipe) + notes

    @property
    def data_notes(self) -> list[Note]:
        """Those of the panel's notes that bear on a finding."""
        if (panel := self.context.panel) is None:
            return []
        if any(each.scopes is None for each in self.documents if each.kind != "risk"):
            return data_notes(panel)
        return data_notes(panel, [scope for each in self.documents for scope in each.scopes or ()] or None)

    @property
    def data_warnings(self) -> list[core.Caution]:
        """For the first page, in short, since the notes on the data come last."""
        notes = [note for note in self.data_notes if note.kind == "warning"]
        texts = [textwrap.shorten(str(note), _WARNING_LETTERS, placeholder=" …") for note in notes[:_WARNINGS_SHOWN]]
        if more := len(notes) - len(texts):
            texts.append(f"The data has {counted(more, 'further warning')}, listed at the end.")
        return list(map(core.Caution, texts))


def _joined(first: Any, later: Any) -> Finding:
    """Details go beneath the other sentences, and warnings last."""
    blocks = [*first.blocks, *(block for block in later.blocks if block not in first.blocks)]
    blocks.sort(
        key=lambda block: (isinstance(block, core.Caution) and not block.voids, getattr(block, "style", "") == "detail")
    )
    return Finding(first.date, blocks, first.label or later.label, _once([*first.tags, *later.tags]))


def _once(items: Iterable[Any]) -> list[Any]:
    return list(dict.fromkeys(items))
