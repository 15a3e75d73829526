"""The workspace's results, computed with a progress bar and kept in its cache."""

from dataclasses import replace

import core
from app.analysis import Analysis
from app.dashboard import state
from app.dashboard.source import Source
from app.dashboard.widgets.progress import progress_bar


def diagnosed() -> Analysis:
    """Both tests at the workspace's dates, of which there must be at least one, and their ranks if known."""
    work = state.current()
    source, context, settings = work.source, work.context(), work.settings
    with progress_bar("Testing your dates") as progress:
        diagnosis = core.diagnose(
            source.panel.returns, list(context.dates), settings, progress=progress, cache=work.cache
        )
    analysis = Analysis(**vars(context), settings=settings, diagnosis=diagnosis)
    return replace(analysis, ranks=work.cache.get(_ranks_key(source, analysis)))


def scanned() -> Analysis:
    work = state.current()
    source, settings = work.source, work.settings
    with progress_bar("Scanning") as progress:
        scan = core.scan(source.panel.returns, settings, progress=progress, cache=work.cache)
    return Analysis(**vars(work.context()), settings=settings, scan=scan)


def ranked(analysis: Analysis, work: state.Workspace) -> Analysis:
    """With each change ranked among all dates. It is slow, so pages draw the rest first. Downloads call it too."""
    if analysis.diagnosis is None or analysis.ranks is not None:
        return analysis
    source, ranks = work.source, core.rank_changes(analysis.panel.returns, analysis.diagnosis, cache=work.cache)
    if source.panel is analysis.panel:
        work.cache[_ranks_key(source, analysis)] = ranks
    return replace(analysis, ranks=ranks)


def _ranks_key(source: Source, analysis: Analysis) -> str:
    undecided = replace(analysis.settings, alpha=0.5, holm=False, inference="permutation")
    return f"ranks {source.digest} {list(analysis.dates)} {undecided}"
