"""The file that a page's Export button makes of the work."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import core
from app import exports
from app.completion import completed
from app.dashboard.actions.restoring import attachments
from app.dashboard.work import Work
from app.documents import Memo

Progress = Callable[[float, str], object] | None
MEMOS = (exports.MEMO_PDF, *(each for each in exports.FORMATS if each.whole and each.ending != ".zip"))
# By the kind of its document: the tick and the class of each part that a memo may include.
PARTS: dict[str, tuple[str, type]] = {
    "scan": ("Scan", core.Scan),
    "monitor": ("Now", core.Monitor),
    "checks": ("Checks", core.Checks),
}


def build(format: exports.Format, work: Work, own: Sequence[object], progress: Progress = None) -> tuple[str, bytes]:
    """The file's name and bytes. `own` are the page's results, which come first in every format."""
    saved = replace(work.saved(), attached=attachments(work) if work.with_data and format.ending == ".zip" else {})
    memo = Memo(list(own), replace(work.context(), saved=saved))
    if format.whole:
        memo = _whole(memo, work, progress)
    # A page's table is that of its first result, and only the whole formats hold the others'.
    shown = memo.results if format.whole else memo.results[:1]
    diagnosis = next((result for result in shown if isinstance(result, core.Diagnosis)), None)
    if diagnosis is not None and format.holds_ranks:
        ranks = core.rank_changes(work.panel, diagnosis, cache=work.cache)
        memo = replace(memo, context=replace(memo.context, ranks=ranks))
    name = format.name_for(memo.context, "memo") if format in MEMOS else format.file_name(memo)
    return name, format.build(memo)


def _whole(memo: Memo, work: Work, progress: Progress) -> Memo:
    """The page's own results, then the analyst's dates and the ticked parts."""
    results, remarks = list(memo.results), []
    kinds = {"diagnosis": ("Breaks", core.Diagnosis), **{kind: PARTS[kind] for kind in PARTS if kind in work.parts}}
    for kind, (label, made) in kinds.items():
        if not any(isinstance(each, made) for each in results) and (work.dates or kind in ("scan", "monitor")):
            try:
                results.append(_worked_out(kind, work, progress))
            except core.EigenbreakError as error:
                remarks.append(core.Caution(f"{label} is left out. {error}"))
    if work.dates and not any(isinstance(each, core.Checks) for each in results):
        # The first page quotes each date's grade. The reruns take long, so they run here, where progress shows.
        with suppress(core.EigenbreakError):
            _worked_out("checks", work, progress)
    return completed(Memo(results, memo.context, remarks=remarks))


def _worked_out(kind: str, work: Work, progress: Progress) -> object:
    prepared, settings = work.source.prepared, work.settings
    keywords: dict[str, Any] = {"progress": progress, "cache": work.cache}
    if kind == "scan":
        return core.scan(prepared, settings, **keywords)
    if kind == "monitor":
        return core.monitor(work.panel, settings, alarms_per_year=work.alarms_per_year, as_of=work.as_of, **keywords)
    return (core.check if kind == "checks" else core.diagnose)(prepared, list(work.dates), settings, **keywords)
