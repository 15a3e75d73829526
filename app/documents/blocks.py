"""The plain blocks that a result is told in. All of their text is literal: whatever draws a block escapes it."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, TypeVar

import core
from app.documents.relevance import Scope
from app.documents.table import Table

if TYPE_CHECKING:
    from plotly.graph_objects import Figure as Drawing

Kind = TypeVar("Kind")


@dataclass(frozen=True)
class Headline:
    text: str


@dataclass(frozen=True)
class Sentence:
    """A paragraph. A "lead" is the answer. A "note" is small print, which the terminal sends to standard error.

    Where a date's findings are joined, a "detail" follows the plain sentences of all of them.
    """

    text: str
    style: Literal["plain", "lead", "detail", "note"] = "plain"


@dataclass(frozen=True)
class Figure:
    """A chart, which is built only when it is drawn. `name` names its file. Two `narrow` ones stand side by side."""

    name: str
    build: Callable[[], "Drawing"]
    caption: str = ""
    title: str = ""
    narrow: bool = False


@dataclass(frozen=True)
class Tag:
    """A word or two beside a date, such as its verdict. The tones "eigenvalue" and "direction" bring their marks."""

    text: str
    tone: Literal["plain", "strong", "warning", "good", "eigenvalue", "direction"] = "plain"


@dataclass(frozen=True)
class Finding:
    """What there is to say of one ISO date. A memo's first page joins all of its documents' findings for a date."""

    date: str
    blocks: Sequence["Block"]
    label: str = ""
    tags: Sequence[Tag] = ()


@dataclass(frozen=True)
class Folded:
    """Detail that a page shows on request. The terminal leaves it out, and so does the PDF unless it is `printed`."""

    title: str
    blocks: Sequence["Block"]
    printed: bool = False


Block = Headline | Sentence | core.Caution | Table | Figure | Finding | Folded


@dataclass(frozen=True, kw_only=True)
class Document:
    """One result in words, tables and figures.

    Attributes
    ----------
    kind, name, title : str
        The analysis in a settings file ("diagnosis"), in the names of files ("breaks"), and for a reader.
    summary : blocks
        The answer, in few words. A memo's first page has the first document's, and the findings of the others.
    body : blocks
        The evidence. Its first figure is the image that is exported, and its first table the LaTeX one.
    chart : Figure or None
        The figure of the body that a memo's first page shows, when this document leads.
    scopes : sequence of Scope, or None
        The assets and days that the findings rest on, which pick the notes on the data. None is the whole panel.
    small_print : sequence of str
        Notes that bear on no finding. Only a memo's last page and `--verbose` show them.
    latex : Table or None
        The table for a paper, where it differs from that one.
    data : callable
        Makes the tables that only files hold. The first is the CSV.
    method, caveats : sequence of str
        Paragraphs and points for the end of a memo, where each stands once.
    settings : Settings
    used : mapping
        The settings that the analysis used, and no others, as names and values to print. See `settings_used`.
    dates : mapping
        The ISO dates for the settings file, each with the p-value of the scan that found it, or None.
    options : mapping
        The analysis's own arguments as JSON values, which come back as `Saved.options`.
    """

    kind: str
    name: str
    title: str
    settings: core.Settings
    summary: Sequence[Block]
    body: Sequence[Block] = ()
    chart: Figure | None = None
    scopes: Sequence[Scope] | None = None
    small_print: Sequence[str] = ()
    latex: Table | None = None
    data: Callable[[], Sequence[Table]] = tuple
    method: Sequence[str] = ()
    caveats: Sequence[str] = ()
    used: Mapping[str, str] = field(default_factory=dict)
    dates: Mapping[str, float | None] = field(default_factory=dict)
    options: Mapping[str, str | float | bool | None] = field(default_factory=dict)


def blocks_of(kind: type[Kind], blocks: Iterable[Block]) -> Iterator[Kind]:
    """The blocks of one kind, in order, with those inside findings and folds."""
    for block in blocks:
        if isinstance(block, kind):
            yield block
        if isinstance(block, Finding | Folded):
            yield from blocks_of(kind, block.blocks)
