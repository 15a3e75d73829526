"""Results as documents: plain blocks that a page, the terminal or a file draws without knowing the analysis.

Each analysis has one module here, with a function marked `@documents(ItsResult)`. It is found by being here.
"""

from app.documents.blocks import Block, Document, Figure, Finding, Folded, Headline, Sentence, Tag, blocks_of
from app.documents.context import Context
from app.documents.memo import Memo
from app.documents.provenance import settings_used
from app.documents.registry import document, documents
from app.documents.table import Cell, Column, Table, p_cell

__all__ = [
    "Block",
    "Cell",
    "Column",
    "Context",
    "Document",
    "Figure",
    "Finding",
    "Folded",
    "Headline",
    "Memo",
    "Sentence",
    "Table",
    "Tag",
    "blocks_of",
    "document",
    "documents",
    "p_cell",
    "settings_used",
]
