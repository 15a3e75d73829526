"""Charts and files for the library's user. Plotly is imported only when one is asked for."""

import os
import warnings
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import core
import data
from app.documents import Context, Memo, document
from core.preparation import as_date, as_panel
from core.wording import iso, listed
from data.holdings import read_weights

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


def plot(result: object, panel: Any = None, *, labels: Mapping[Any, str] | None = None) -> "Figure":
    """The main chart of any result.

    Parameters
    ----------
    result
        What `diagnose`, `scan`, `monitor`, `attribute_risk` or `check` returned.
    panel
        The Panel, or the frame of returns, that it came from. Without one, a diagnosis is drawn with no index.
    labels
        Names for dates, by date.

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> import eigenbreak as eb
    >>> panel = eb.example_panel()
    >>> figure = eb.plot(eb.diagnose(panel, "2019-06-28"), panel)
    >>> type(figure).__name__
    'Figure'
    """
    from app.exports import figures

    return figures.main(document(result, _context([result], panel, labels))).build()


def export(
    results: object,
    path: str | os.PathLike[str],
    panel: Any = None,
    *,
    title: str = "",
    comment: str = "",
    labels: Mapping[Any, str] | None = None,
    weights: Any = None,
    check: bool = True,
) -> Path:
    """Save one result, or a list of them, in the format that the path's ending picks.

    Parameters
    ----------
    results
        What `diagnose`, `scan`, `monitor`, `attribute_risk` or `check` returned.
    path
        ``.html``, ``.xlsx`` and ``.pdf`` are the memo, and ``.tex`` has each result's table. ``.csv`` is the first
        result's table, ``.png``, ``.svg`` and ``chart.pdf`` its chart, and ``.json`` its settings. ``.zip`` has all.
    panel
        The Panel, or the frame of returns, that they came from. With it, the memo of a diagnosis also says what each
        date did to the portfolio, and whether the finding is firm.
    title, comment
        Your own words, for the memo's first page.
    labels
        Names for dates, by date.
    weights
        The portfolio, as `read_weights` takes it. Left out, it is that of a risk result in the list, or else equal.
    check
        False skips finding out whether each finding is firm, which takes several times as long as the diagnosis.

    Returns
    -------
    pathlib.Path
        The file, which appears whole or not at all.

    Examples
    --------
    >>> import eigenbreak as eb
    >>> import tempfile
    >>> panel = eb.example_panel()
    >>> diagnosis = eb.diagnose(panel, "2019-06-28")
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     eb.export(diagnosis, f"{folder}/breaks.csv", panel).name
    'breaks.csv'
    """
    from app import exports
    from app.completion import completed

    if not isinstance(path, str | os.PathLike):
        raise core.InputError('Give the results first and the path second: export([diagnosis, scan], "memo.html").')
    path, given = Path(path).expanduser(), list(results) if isinstance(results, list | tuple) else [results]
    if not given:
        raise core.InputError("There is nothing to export. Give at least one result.")
    exports.check_path(path, [format.ending for format in exports.FORMATS])
    format = exports.format_for(path, pdf_is_memo=True)
    if format.needs_chromium:
        exports.require_chromium()
    context = _context(given, panel, labels)
    held = (each.weights for each in given if isinstance(each, core.RiskBridge))
    weights = next(held, None) if weights is None else read_weights(weights, context.panel)
    memo = Memo(given, replace(context, weights=weights, title=str(title), comment=str(comment)))
    if len({each.kind for each in memo.documents}) > 1 and not format.whole and format.ending not in (".tex", ".json"):
        warnings.warn(f"{path.name} holds only the first result. A .zip, .html or .xlsx holds all.", stacklevel=2)
    exports.write_whole(path, format.build(completed(memo, check=check) if format.whole else memo))
    return path


def _context(results: list[Any], panel: Any, labels: Mapping[Any, str] | None) -> Context:
    if panel is not None and not isinstance(panel, data.Panel):
        panel = data.Panel(as_panel(panel))
    for result in results if panel else ():
        if lacking := [asset for asset in getattr(result, "assets", ()) if asset not in panel.returns.columns]:
            raise core.InputError(f"The panel has no asset {listed(lacking)}. Give the one that the result came from.")
    dates = {iso(as_date(date)): str(label) for date, label in (labels or {}).items()}
    return Context(panel=panel, dates={**(panel.dates if panel else {}), **dates}, cache={})
