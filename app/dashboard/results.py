"""The workspace's results, computed with a progress bar and kept in its cache."""

from dataclasses import replace

import core
from app.analysis import Analysis
from app.dashboard import state
from app.dashboard.widgets.progress import progress_bar


def diagnosed() -> Analysis:
    """The tests and verdicts at the workspace's dates, of which there must be at least one."""
    work = state.current()
    prepared, context, settings = work.source.prepared, work.context(), work.settings
    with progress_bar("Testing your dates") as progress:
        diagnosis = core.diagnose(prepared, list(context.dates), settings, progress=progress, cache=work.cache)
    return Analysis(**vars(context), settings=settings, diagnosis=diagnosis)


def ranked(analysis: Analysis, work: state.Workspace) -> Analysis:
    """With each change's rank among all dates, which only the files hold."""
    if analysis.diagnosis is None or analysis.ranks is not None:
        return analysis
    return replace(analysis, ranks=core.rank_changes(analysis.panel, analysis.diagnosis, cache=work.cache))
