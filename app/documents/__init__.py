"""Results as documents: plain blocks that a page, the terminal or a file draws without knowing the analysis.

Each analysis has one module here, with a function marked `@documents(ItsResult)`. It is found by being here.
"""

from app.documents.blocks import Block, Document, Figure, Finding, Folded, Headline, Sentence, Tag, blocks_of
from app.documents.context import Context
from app.documents.memo import Memo
from app.documents.provenance import settings_used
from app.documents.registry import document, documents
from app.documents.relevance import Scope, bears, data_cautions, scopes_of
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
    "Scope",
    "Sentence",
    "Table",
    "Tag",
    "bears",
    "blocks_of",
    "data_cautions",
    "document",
    "documents",
    "p_cell",
    "scopes_of",
    "settings_used",
]
