"""The document of a diagnosis: what was found at each date, the chart, and the p-values."""

from functools import partial

import pandas as pd

import core
from app import tables
from app.charts import breaks, explain
from app.documents import (
    Block,
    Context,
    Document,
    Figure,
    Finding,
    Folded,
    Headline,
    Sentence,
    Table,
    Tag,
    diagnosis_tables,
    documents,
    settings_used,
)
from core.wording import FEATURES, iso, joined, p_text

_MOVERS_NAMED, _MOVERS_DRAWN, _GROUPS_NAMED = 5, 10, 2
_USED = ("window", "scale", "n_components", "n_factors", "alpha", "inference", "holm", "stop_at_neighbours", "draws")
_METHOD = (
    "Each date is the last day of the window before it. The paper's two asymptotic tests take days to be independent. "
    "Real days are not, and the asymptotic p-values are then too small. The block permutation test deals runs of "
    "consecutive days between the two windows at random, and so allows for calm and stormy spells. It goes beyond the "
    "paper and rests on simulation, as do the intervals and the ranks."
)


@documents(core.Diagnosis)
def diagnosis_document(diagnosis: core.Diagnosis, context: Context) -> Document:
    summary, details = zip(*findings(diagnosis, context), strict=True)
    effects = Table(
        tables.effects_table(diagnosis),
        legend="A share is the part of total variation that the component carries, with its 95% interval. The turn is "
        "the angle between its directions before and after, beside the angle that noise alone typically gives.",
    )
    body: list[Block] = [_chart(diagnosis, context), diagnosis_tables.p_values(diagnosis, context)]
    if told := [finding for finding in details if finding.blocks]:
        body += [Headline("Each date in detail"), *told]
    if len(effects.frame):
        body.append(Folded("How large the changes are", [effects]))
    asked = [iso(day) for result in diagnosis.results for day in result.asked]
    return Document(
        kind="diagnosis",
        name="breaks",
        title="Break tests",
        settings=diagnosis.settings,
        summary=summary,
        body=body,
        latex=diagnosis_tables.paper_table(diagnosis, context),
        data=partial(diagnosis_tables.data, diagnosis, context),
        method=[_METHOD],
        caveats=_caveats(diagnosis.settings),
        used=settings_used(diagnosis.settings, *_USED, "runs", "splits", "threshold", "seed"),
        dates={date: context.found.get(date) for date in asked},
    )


def findings(diagnosis: core.Diagnosis, context: Context) -> list[tuple[Finding, Finding]]:
    """For each date, its answer and its detail."""
    labels, found = context.labels_of(diagnosis), context.found_of(diagnosis)
    sentences, disagreements = diagnosis.sentences(), diagnosis.disagreements()
    pairs = []
    for result, (date, rows) in zip(diagnosis.results, diagnosis.to_frame().groupby("date"), strict=True):
        changed = {test: rows.loc[rows["rejected"] & (rows["test"] == test), "component"].tolist() for test in FEATURES}
        tags = [
            Tag(f"{FEATURES[test].capitalize()}: {', '.join(f'PC{j}' for j in changed[test])}", test)
            for test in ("eigenvalue", "direction")
            if changed[test]
        ]
        tested = result.comparison and result.comparison.n_tested
        tags = tags or [Tag("No evidence of change" if tested else "Not tested")]
        answer = [sentences[date]]
        detail = [_rank_text(context.ranks, date), disagreements.get(date, "")]
        charts: list[Block] = []
        # Without a turn, the movers are noise.
        if result.comparison and changed["direction"]:
            answer.append(_movers_text(result.comparison, changed["direction"][0], context))
            charts += _mover_charts(result.comparison, changed["direction"][0], date, context)
        if date in found:
            answer.append(
                "A scan chose this date, which flatters the p-values of a test at it. "
                f"The scan's own p-value, which allows for the search, is {p_text(found[date], found[date])}."
            )
        notes = [Sentence(text, "note") for text in _notes(result, rows["note"])]
        label = labels.get(date, "")
        pairs.append(
            (
                Finding(iso(date), [Sentence(text) for text in answer], label, tags),
                Finding(iso(date), [*(Sentence(text) for text in detail if text), *notes, *charts], label),
            )
        )
    return pairs


def _chart(diagnosis: core.Diagnosis, context: Context) -> Figure:
    settings = diagnosis.settings
    caption = (
        f"Dotted lines mark the dates. A filled mark is a rejection at the {tables.level_text(settings)} level, "
        f"for the principal component (PC) of its lane. {tables.p_value_name(settings)}."
    )
    if context.found:
        caption += " A scan chose some of the dates, which flatters their tests."
    if context.panel:
        index = context.panel.chart_series()
    else:
        days = sorted(day for result in diagnosis.results for day in (*result.days_before[:1], *result.days_after[-1:]))
        index = pd.Series(index=pd.DatetimeIndex(days), dtype=float, name="No panel was given")
    return Figure("breaks", partial(breaks.breaks_chart, index, diagnosis, context.dates), caption)


def _mover_charts(comparison: core.Comparison, component: int, date: pd.Timestamp, context: Context) -> list[Figure]:
    movers = partial(explain.movers_chart, comparison, component, context.names, n_movers=_MOVERS_DRAWN)
    charts = [Figure(f"movers-{iso(date)}", movers, title=f"Top movers in PC{component}", narrow=True)]
    if context.groups:
        groups = partial(explain.groups_chart, comparison, context.groups, component)
        charts.append(Figure(f"groups-{iso(date)}", groups, title=f"PC{component}'s turn by group", narrow=True))
    return charts


def _rank_text(ranks: pd.DataFrame | None, date: pd.Timestamp) -> str:
    if ranks is None:
        return ""
    rows = ranks[(ranks["date"] == date) & (ranks["component"] == 1)].dropna(subset="rank")
    return f"For PC1 this is {', and '.join(rows['text'])}." if len(rows) else ""


def _movers_text(comparison: core.Comparison, component: int, context: Context) -> str:
    movers = comparison.movers(component).head(_MOVERS_NAMED)
    names, part = joined(list(movers["asset"])), movers["part"].sum()
    text = f"The top movers in PC{component} are {names}, with {part:.0%} of its turn."
    if not context.groups:
        return text
    groups = comparison.group_movers(context.groups, component)
    # A large group has a large part of any turn. The ones to name are those that moved more than their size.
    groups = groups.assign(excess=groups["part"] - groups["part_of_assets"]).nlargest(_GROUPS_NAMED, "excess")
    parts = [
        f"{row.group} has {row.part:.0%} of it with {row.part_of_assets:.0%} of the assets"
        for row in groups.itertuples()
        if row.excess > 0.01
    ]
    return f"{text} {'; '.join(parts)}." if parts else text


def _notes(result: core.DateResult, row_notes: pd.Series) -> list[str]:
    """The date's notes, then what each row says beyond them."""
    notes = list(result.notes)
    for text in row_notes:
        for known in (result.reason, *notes):
            text = text.replace(known, "")
        if text.strip():
            notes.append(" ".join(text.split()))
    return notes


def _caveats(settings: core.Settings) -> list[str]:
    caveats = {
        "The paper's p-values decide here. On real data with no break they reject far more often than the level "
        "says.": settings.inference == "asymptotic",
        "Markets drift all the time, so a test can reject at an ordinary date.": True,
        "A large p-value is no evidence of change. It does not show that nothing changed.": True,
        "The p-values are not corrected for the number of tests, so some may reject by chance.": not settings.holm,
        "A date that was chosen by looking at the same data has a p-value that flatters it.": True,
    }
    return [text for text, applies in caveats.items() if applies]
