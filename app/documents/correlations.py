"""A date in correlations: the pairs that changed most, and the matrices before and after."""

from functools import partial

import pandas as pd

from app.charts.correlations import has_dots, heatmaps_chart, history_chart
from app.documents.blocks import Document, Figure, Finding, Folded, Headline, Sentence
from app.documents.context import Context
from app.documents.provenance import settings_used
from app.documents.registry import documents
from app.documents.relevance import Scope
from app.documents.table import Column, Table, p_cell
from core.risk import CorrelationChange, PairHistory
from core.wording import iso, shortened

_MOST_LISTED, _MOST_HELD, _MOST_IN_FILES = 10, 5, 2000
_METHOD = (
    "A pair's correlation is Spearman's, converted to the scale of an ordinary one, so that no wild day decides it; "
    "the plain correlation is Pearson's. Its p-value compares its change with the largest over all pairs when runs of "
    "days are dealt to the two windows at random. The pairs of a book are tested among themselves."
)


@documents(CorrelationChange)
def correlations_document(change: CorrelationChange, context: Context) -> Document:
    date, history = iso(change.date), change.history
    figures = [heatmaps(change)] if len(change.assets) > 2 else []
    figures += [pair_figure(history)] if change.in_verdict or len(change.held) else []
    sentences = [] if change.in_verdict else [Sentence(change.sentence())]
    return Document(
        kind="risk",
        name="correlations",
        title="Correlations",
        settings=change.settings,
        summary=[Finding(date, sentences, context.dates.get(date, ""))],
        body=[Headline(f"Correlations at {date}"), *figures, pairs_fold(change)],
        chart=figures[0],
        scopes=[Scope(change.assets, history.days_before[0], history.days_after[-1])],
        latex=pairs_table(change),
        data=partial(_data, change),
        method=[_METHOD],
        used=settings_used(change.settings, "window", "scale", "alpha", "draws", "seed"),
        dates={date: context.found.get(date)},
    )


def heatmaps(change: CorrelationChange) -> Figure:
    order = "Assets in the order of their groups." if change.sections else "Assets that move alike stand together."
    what = order if change.by == "assets" else f"Correlations of the {change.by}' average returns."
    caption = what + " A dot marks a change beyond chance." * has_dots(change)
    return Figure(f"correlations-{iso(change.date)}", partial(heatmaps_chart, change), caption)


def pair_figure(history: PairHistory) -> Figure:
    pair = " with ".join(shortened(name, 40) for name in history.pair)
    caption = f"The correlation of {pair} over {history.rows} {history.period}s, and over each window."
    return Figure(f"pair-{iso(history.days_before[-1])}", partial(history_chart, history), caption)


def pairs_fold(change: CorrelationChange) -> Folded:
    return Folded("The pairs that changed most", [pairs_table(change)])


def pairs_table(change: CorrelationChange) -> Table:
    frame = _joined(change, _MOST_HELD, _MOST_LISTED)
    tests = zip(frame["p_value"], frame["rejected"], strict=True)
    cells = [p_cell(p, change.floor, mark="other" if rejected else "") for p, rejected in tests]
    legend = "Bold marks a change beyond chance. The p-values allow for the number of pairs"
    legend += ", and your book's are tested among themselves." if len(change.held) else "."
    return Table(frame.assign(p_value=cells), _columns(change), legend=legend)


def _joined(change: CorrelationChange, most_held: int, most_others: int) -> pd.DataFrame:
    """The book's pairs first. Within each part, a smaller change that passes the test comes before one that fails."""
    parts = [
        table.sort_values("rejected", ascending=False, kind="stable").head(most).assign(held=table is change.held)
        for table, most in ((change.held, most_held), (change.others, most_others))
    ]
    return pd.concat(parts, ignore_index=True)


def _columns(change: CorrelationChange) -> dict[str, Column]:
    return {
        "a": Column("Pair"),
        "b": Column("With"),
        **({"held": Column("Held")} if len(change.held) else {}),
        "before": Column("Before", "z.2f", over="Wild days discounted"),
        "after": Column("After", "z.2f", over="Wild days discounted"),
        "p_value": Column("p-value"),
        "plain_before": Column("Before", "z.2f", over="Plain"),
        "plain_after": Column("After", "z.2f", over="Plain"),
    }


def _data(change: CorrelationChange) -> list[Table]:
    frame = _joined(change, _MOST_IN_FILES, _MOST_IN_FILES)
    frame.insert(0, "date", change.date)
    columns = {"date": Column("Date"), **_columns(change), "p_value": Column("p-value", ".4f")}
    cut = max(len(change.held), len(change.others)) > _MOST_IN_FILES
    legend = f"Only the first {_MOST_IN_FILES:,} pairs of a date are listed. Comparison.correlations() has all." * cut
    return [Table(frame, columns, "Correlations", legend, "Correlations", "correlations")]
