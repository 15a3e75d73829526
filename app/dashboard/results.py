"""The workspace's results, computed with a progress bar and kept in its cache."""

from dataclasses import replace

import core
from app.analysis import Analysis
from app.dashboard import state
from app.dashboard.cache import BoundedCache
from app.dashboard.parts.progress import progress_bar


def diagnosed() -> Analysis:
    """Both tests at the workspace's dates, of which there must be at least one."""
    work = state.current()
    source, dates, found, settings = work.source, work.dates, work.found, work.settings
    with progress_bar("Testing your dates") as progress:
        diagnosis = core.diagnose(source.panel.returns, list(dates), settings, progress=progress, cache=work.cache)
    return Analysis(
        panel=source.panel, recipe=source.recipe, settings=settings, dates=dates, found=found, diagnosis=diagnosis
    )


def scanned() -> Analysis:
    work = state.current()
    source, settings = work.source, work.settings
    with progress_bar("Scanning") as progress:
        scan = core.scan(source.panel.returns, settings, progress=progress, cache=work.cache)
    return Analysis(panel=source.panel, recipe=source.recipe, settings=settings, scan=scan)


def ranked(analysis: Analysis, cache: BoundedCache) -> Analysis:
    """With each change ranked among all dates. It is slow at first, and runs in download threads too."""
    if analysis.diagnosis is None:
        return analysis
    return replace(analysis, ranks=core.rank_changes(analysis.panel.returns, analysis.diagnosis, cache=cache))
