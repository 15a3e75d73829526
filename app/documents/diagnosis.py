"""The document of a diagnosis: what was found at each date, the chart, and the p-values."""

from dataclasses import replace
from functools import partial

import pandas as pd

import core
from app.charts import breaks, explain, timing
from app.documents import (
    Block,
    Context,
    Document,
    Figure,
    Finding,
    Folded,
    Headline,
    Sentence,
    diagnosis_tables,
    documents,
    scopes_of,
    settings_used,
)
from app.documents.diagnosis_words import Story, stories
from core.diagnosis import is_cut
from core.wording import iso, level_text

_MOVERS_DRAWN = 10
_USED = ("window", "scale", "n_components", "n_factors", "alpha", "inference", "holm", "stop_at_neighbours", "draws")
_METHOD = (
    "Each date is the last day of the window before it. The paper's two asymptotic tests take days to be independent. "
    "Real days are not, and the asymptotic p-values are then too small. The block permutation test deals runs of "
    "consecutive days between the two windows at random, and so allows for calm and stormy spells. It goes beyond the "
    "paper and rests on simulation, as do the intervals."
)
_VERDICTS = (
    "Every day of the panel is ranked by its evidence of four kinds of event: a step in the components, a step in most "
    "assets' volatility, a step in one asset's, and a shock. Each such p-value is the share of days with as much "
    "evidence. A date is a break when it belongs to a step in the components and its windows differ. A date with "
    "another event is named after that event. These ranks too go beyond the paper."
)


@documents(core.Diagnosis)
def diagnosis_document(diagnosis: core.Diagnosis, context: Context) -> Document:
    told = stories(diagnosis, context)
    effects = diagnosis_tables.sizes(diagnosis)
    chart, others = _chart(diagnosis, context), diagnosis_tables.other_p_values(diagnosis, context)
    body: list[Block] = [chart, diagnosis_tables.p_values(diagnosis, context)]
    if others:
        body.append(Folded("The p-values that did not decide", others, printed=True))
    if details := [finding for story in told if (finding := _detail(story, diagnosis, context)).blocks]:
        body += [Headline("Each date in detail"), *details]
    if len(effects.frame):
        body.append(Folded("How large the changes are", [effects]))
    asked = [iso(day) for result in diagnosis.results for day in result.asked]
    return Document(
        kind="diagnosis",
        name="breaks",
        title="Break tests",
        settings=diagnosis.settings,
        summary=[story.answer() for story in told],
        body=body,
        chart=chart,
        scopes=scopes_of(diagnosis.results),
        small_print=[f"{iso(story.result.date)}: {text}" for story in told for text in story.small_print],
        latex=diagnosis_tables.paper_table(diagnosis, context),
        data=partial(diagnosis_tables.data, diagnosis, context),
        method=[_METHOD, _VERDICTS],
        caveats=_caveats(diagnosis.settings),
        used=settings_used(diagnosis.settings, *_USED, "runs", "splits", "threshold", "seed"),
        dates={date: context.found.get(date) for date in asked},
    )


def timing_figures(diagnosis: core.Diagnosis, date: pd.Timestamp) -> list[Figure]:
    """The picture behind a date's verdict, if the date could be timed."""
    if pd.isna(diagnosis.verdict(date).p_timing):
        return []
    caption = (
        "Above, the evidence of a step at each day of the two windows: a break stands where it passes the level. "
        "Below, a quick estimate of the first component's share over the nearest quarter of a window. The grey lines "
        "are the shares that were tested."
    )
    build = partial(timing.timing_chart, diagnosis, date)
    return [Figure(f"timing-{iso(date)}", build, caption, f"Is {iso(date)} special?")]


def timing_fold(diagnosis: core.Diagnosis, date: pd.Timestamp) -> list[Folded]:
    return [Folded(figure.title, [replace(figure, title="")]) for figure in timing_figures(diagnosis, date)]


def _detail(story: Story, diagnosis: core.Diagnosis, context: Context) -> Finding:
    date, comparison = story.result.date, story.result.comparison
    blocks: list[Block] = [*timing_figures(diagnosis, date)]
    if comparison and story.turned:
        blocks += _mover_charts(comparison, story.turned, date, context)
    return Finding(iso(date), [*blocks, *(Sentence(text, "note") for text in story.notes)], story.label)


def _chart(diagnosis: core.Diagnosis, context: Context) -> Figure:
    settings = diagnosis.settings
    caption = (
        f"A filled mark says that a test rejects at the {level_text(settings.alpha)} level, between the windows before "
        "and after the date, for the principal component (PC) of its lane. "
        f"{diagnosis_tables.p_value_name(settings)}."
    )
    if any(map(is_cut, diagnosis.results)):
        caption += " The marks use windows that stop at neighbouring dates, and the verdicts whole ones."
    if context.origins_of(diagnosis):
        caption += " A scan or an alarm chose some of the dates, which flatters their tests."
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


def _caveats(settings: core.Settings) -> list[str]:
    caveats = {
        "The paper's p-values decide here. On real data with no break they reject far more often than the level "
        "says.": settings.inference == "asymptotic",
        "Markets drift all the time, so a test can reject at an ordinary date. Go by the verdict.": True,
        "A large p-value is no evidence of change. It does not show that nothing changed.": True,
        "The table is not corrected for the number of tests, so some may reject by chance.": not settings.holm,
        "A date that was chosen by looking at the same data has a p-value that flatters it.": True,
    }
    return [text for text, applies in caveats.items() if applies]
