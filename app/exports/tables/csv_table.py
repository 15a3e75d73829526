"""Tables as CSV, at full precision."""

import pandas as pd

import core
from app.documents import Cell, Memo, Table, blocks_of

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def results_csv(memo: Memo) -> bytes:
    """The main table of the first result, and of any others of its kind."""
    kind = memo.documents[0].kind
    frames = [tables[0].frame for each, tables in memo.data if each.kind == kind and tables]
    if not frames:
        raise core.InputError(f"{memo.documents[0].title} has no table. Export a memo instead.")
    return to_csv(pd.concat(frames, ignore_index=True))


def csv_files(memo: Memo) -> dict[str, bytes]:
    """Every table that has a file, by name. Where kinds of result share a name, the later ones add their own."""
    frames: dict[str, list[pd.DataFrame]] = {}
    owners: dict[str, str] = {}
    for each, data in memo.data:
        for table in (table for table in blocks_of(Table, [*data, *each.body]) if table.file):
            name = table.file if owners.setdefault(table.file, each.kind) == each.kind else f"{each.name}-{table.file}"
            frames.setdefault(name, []).append(table.frame)
    files = {name: to_csv(pd.concat(parts, ignore_index=True)) for name, parts in frames.items()}
    return files if "results" in files else {"results": results_csv(memo), **files}


def to_csv(frame: pd.DataFrame, dates: str | None = None) -> bytes:
    """UTF-8, in which text that a spreadsheet would run as a formula gets a leading apostrophe.

    The index is written only if it is given a heading, in `dates`.
    """
    safe = frame.copy(deep=False)
    for name in frame.select_dtypes(["object", "str"]).columns:
        safe[name] = frame[name].map(_as_text)
    safe = safe.rename(columns=_as_text)
    text = safe.to_csv(index=dates is not None, index_label=dates, date_format="%Y-%m-%d", lineterminator="\r\n")
    # Excel takes a file for UTF-8 only if it has the mark, which other readers are spared where it is not needed.
    return text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace")


def _as_text(value: object) -> object:
    if isinstance(value, Cell):
        value = value.text if value.value is None else value.value
    return f"'{value}" if isinstance(value, str) and value.lstrip(" ").startswith(_FORMULA_STARTS) else value
