"""Checks as a document: the grades first, and the diagnostics folded beneath them."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

import core
from app.charts import checks as charts
from app.documents import (
    Block,
    Cell,
    Column,
    Context,
    Document,
    Figure,
    Finding,
    Folded,
    Sentence,
    Table,
    p_cell,
    scopes_of,
)
from app.documents.diagnosis_words import grade_tags
from app.documents.provenance import PAPER_AUTHORS, settings_used
from app.documents.registry import documents
from core.checks import BORDERLINE, FIRM, FRAGILE, KNOCK_ON, NO_EVIDENCE, Checks, PanelChecks, WindowChecks
from core.wording import FEATURES, feature_text, iso, listed

_GRADES = (
    "A verdict is firm if two thirds of its reruns agree, on random halves of the assets and on other windows. A "
    "change is firm if it is found with every other window, factor count and seed, and its component is clear."
)
_KNOCK_ON = " A knock-on is a share that moved only because an earlier one did, and is not graded."
_CAVEAT = "Firm means stable, not proven. The reruns share their data, so ordinary drift or a false alarm can be firm."
_METHODS = {
    "p_permutation": "Permutation test",
    "p_asymptotic": "Asymptotic test",
    "p_covariance": "Covariance test (reconstruction)",
}


@documents(Checks)
def checks_document(checks: Checks, context: Context) -> Document:
    grades, reruns, windows, panel = checks.to_frame(), checks.reruns(), checks.windows, checks.panel
    labels = context.labels_of(checks.diagnosis)
    findings = [
        Finding(iso(date), [Sentence(checks.sentence(date))], labels.get(date, ""), grade_tags(checks.grade(date)))
        for date, tests in grades.groupby("date")
        if checks.grade(date) or tests["grade"].isin([FIRM, FRAGILE]).any()
    ]
    tables = {"Findings": grades, "Reruns": reruns, "Other tests": windows.tests, "Factor counts": windows.counts}
    tables |= {"Kurtosis": panel.tails.kurtosis.reset_index()} if panel.tails else {}
    tables |= {"Autocorrelations": panel.dependence.autocorrelations.reset_index()} if panel.dependence else {}
    tables |= {"Verdicts": checks.verdicts(), "Verdict reruns": checks.verdict_reruns()}
    return Document(
        kind="checks",
        name="checks",
        title="Firm or fragile",
        settings=checks.settings,
        summary=[*_answer(checks, context), *findings],
        body=[*_grades(checks, labels), *_reasons(checks), *_diagnostics(checks, labels)],
        scopes=scopes_of(checks.diagnosis.results),
        data=lambda: [
            Table(frame, title=name, sheet=f"Checks, {name.lower()}", file=f"checks-{name.lower().replace(' ', '-')}")
            for name, frame in tables.items()
        ],
        caveats=[_CAVEAT] * bool(findings),
        used=settings_used(checks.settings, "window", "scale", "n_components", "n_factors", "alpha", "holm", "seed"),
        dates={iso(day): context.found.get(iso(day)) for result in checks.diagnosis.results for day in result.asked},
    )


def page_blocks(checks: Checks, context: Context) -> list[Block]:
    """The table of grades says all that the dates' own sentences do, in a third of the room. The rest is folded."""
    labels = context.labels_of(checks.diagnosis)
    folds = [Folded(block.title, [replace(block, title="")]) for block in _reasons(checks)]
    answer = [*_answer(checks, context), *_grades(checks, labels), Sentence(_CAVEAT, "note")]
    return [*answer, *folds, *_diagnostics(checks, labels)]


def _answer(checks: Checks, context: Context) -> list[Block]:
    blocks: list[Block] = [Sentence(checks.headline(), "lead"), *checks.warnings]
    if chosen := context.origins_of(checks.diagnosis):
        blocks.append(core.Caution(f"A scan or an alarm chose {listed(chosen)}, which flatters the tests and reruns."))
    return blocks


def _grades(checks: Checks, labels: dict[pd.Timestamp, str]) -> list[Block]:
    grades, diagnosis = checks.to_frame(), checks.diagnosis
    rows = []
    for (date, tests), judged in zip(grades.groupby("date"), checks.verdicts().itertuples(), strict=True):
        word = grade.name if (grade := checks.grade(date)) else ""
        rows.append(
            [Cell(iso(date), below=labels.get(date, "")), word, _verdict(judged), *map(_grade, tests.itertuples())]
        )
    table = _by_feature(
        ["Date", "Grade", "Verdict"], rows, grades, _GRADES + _KNOCK_ON * (KNOCK_ON in set(grades["grade"]))
    )
    untested = [result for result in diagnosis.results if not result.tested]
    return [table, *(core.Caution(f"{iso(r.date)} cannot be tested. {r.reason}", r.remedy) for r in untested)]


def _reasons(checks: Checks) -> Iterator[Table | Figure]:
    grades, reruns = checks.to_frame(), checks.reruns()
    rows = [(row.date, row.verdict, row.why) for row in checks.verdicts().itertuples() if row.grade == FRAGILE]
    fragile = grades[grades["grade"] == FRAGILE].itertuples()
    rows += [(row.date, feature_text(row.component, row.test), row.why) for row in fragile]
    if rows:
        reasons = pd.DataFrame(rows, columns=["Date", "Finding", "Why"]).sort_values("Date", kind="stable")
        yield Table(reasons, title="Why each fragile finding is fragile")
    if (reruns["state"] == "run").any():
        caption = "Large marks are the p-values with your settings, and small ones the reruns. Filled ones reject."
        chart = partial(charts.reruns_chart, reruns, checks.settings.alpha)
        yield Figure("checks", chart, caption, "How far the reruns move each p-value")


def _diagnostics(checks: Checks, labels: dict[pd.Timestamp, str]) -> list[Block]:
    again = checks.verdict_reruns()
    again["word"] = again["verdict"].where(again["state"] == "run", again["state"])
    words = again.pivot(index="date", columns="variation", values="word")[again["variation"].unique()]
    table = Table(words.rename_axis(index="Date").reset_index())
    folds = [Folded("The verdict in each rerun", [table])] if len(again) else []
    return [*folds, *panel_blocks(checks.panel), *_window_blocks(checks.windows, checks.reruns(), labels)]


def panel_blocks(panel: PanelChecks) -> list[Block]:
    """These need no dates."""
    tails: list[Block] = [Sentence(panel.tails_sentence)]
    dependence: list[Block] = [Sentence(panel.dependence_sentence)]
    if found := panel.tails:
        spread = "Each box holds half of the assets, and its whiskers 80%."
        bends = "A Q-Q plot, with each asset scaled within each period. Heavy tails bend away from the line."
        columns = {"median": Column("Median", ".1f"), "highest": Column("Highest", ".1f"), "period": Column("In")}
        legend = "The highest excess kurtosis in any period. One far above its median is big news or a bad price."
        tails += [
            Figure("kurtosis", partial(charts.kurtosis_chart, found), spread, narrow=True),
            Figure("tails-qq", partial(charts.qq_chart, found), bends, narrow=True),
            Table(found.by_asset().nlargest(10, "highest"), {"asset": Column("Asset"), **columns}, legend=legend),
        ]
    if panel.dependence:
        band = "With independent observations, 19 bars in 20 stay inside the grey band."
        dependence.append(Figure("dependence", partial(charts.dependence_chart, panel.dependence), band))
    weight = panel.tails.weight if panel.tails else "too little data"
    seen = "too little data" if not panel.dependence else "found" if panel.dependence.found else "no evidence"
    return [Folded(f"Tails: {weight}", tails), Folded(f"Autocorrelation: {seen}", dependence)]


def _window_blocks(windows: WindowChecks, reruns: pd.DataFrame, labels: dict[pd.Timestamp, str]) -> Iterator[Block]:
    if windows.counts.empty:
        return
    rules = {"used": "Used", "signs": "Robust count", "bai-ng": "Bai–Ng count"}
    counts = windows.counts.pivot(index="date", columns="side")[[(r, s) for r in rules for s in ("before", "after")]]
    columns = {f"{rule} {side}": Column(side.capitalize(), over=rules[rule]) for rule, side in counts}
    legend = "The robust count is Bai and Ng's criterion on spatial signs, which heavy tails do not inflate."
    table = Table(counts.set_axis(list(columns), axis=1).reset_index(), {"date": Column("Date"), **columns}, "", legend)
    sentences = map(Sentence, filter(None, (windows.factor_sentence(), windows.covariance_sentence())))
    yield Folded("Factor counts, and other tests", [*sentences, table])
    for date in counts.index:
        scree = "Each component's share. The factors end where the curve flattens."
        criterion = "The criterion weighs fit against the number of factors. Its lowest point is the count."
        blocks: list[Block] = [
            _reruns_table(reruns[reruns["date"] == date]),
            _methods_table(windows.tests[windows.tests["date"] == date], windows.alpha),
            Figure(f"scree-{iso(date)}", partial(charts.scree_chart, windows, date), scree, narrow=True),
            Figure(f"criteria-{iso(date)}", partial(charts.criterion_chart, windows, date), criterion, narrow=True),
        ]
        yield Folded(f"{iso(date)} in detail{f': {labels[date]}' if date in labels else ''}", blocks)


def _reruns_table(reruns: pd.DataFrame) -> Table:
    rows = []
    for name, tests in reruns.groupby("variation", sort=False):
        sizes = "{n_before} and {n_after} rows, {factors_before} and {factors_after} factors".format_map(tests.iloc[0])
        cells = [
            Cell("same") if test.state == "same" else p_cell(test.p, test.p_floor, mark=test.test * test.rejected)
            for test in tests.itertuples()
        ]
        rows.append([Cell(str(name), below=sizes * pd.notna(tests["factors_before"].iloc[0])), *cells])
    legend = "The deciding p-values, in bold where they reject. NA could not be run, and “same” changed nothing."
    return _by_feature(["Rerun"], rows, reruns, legend=legend)


def _methods_table(tests: pd.DataFrame, alpha: float) -> Table:
    rows = []
    for column, name in _METHODS.items():
        floors = tests["p_floor"] if column == "p_permutation" else [None] * len(tests)
        cells = zip(tests[column], floors, tests["test"], strict=True)
        rows.append([name, *(p_cell(p, floor, mark=test * (p <= alpha)) for p, floor, test in cells)])
    legend = (
        f"Unadjusted p-values on the same windows. The asymptotic test is that of {PAPER_AUTHORS}. The covariance "
        "test is the usual approach, shown only for comparison: heavy tails make it miss changes of strength, and "
        "see changes of direction that are not there."
    )
    return _by_feature(["Method"], rows, tests, legend=legend)


def _verdict(judged: Any) -> Cell:
    if pd.notna(judged.grade):
        return Cell(judged.verdict, below=f"held in {judged.agreed} of {judged.tried}")
    events = judged.tried - judged.agreed
    return Cell(judged.verdict, below=f"an event in {events} of {judged.tried} reruns" * bool(events))


def _grade(test: Any) -> Cell:
    if test.grade == BORDERLINE:
        return Cell(NO_EVIDENCE, below=f"seen in {test.tried - test.agreed} of {test.tried} reruns")
    if test.grade not in (FIRM, FRAGILE):
        return Cell(test.grade)
    doubted = test.grade == FRAGILE and test.agreed == test.tried
    below = "unclear component" if doubted else f"held in {test.agreed} of {test.tried}"
    return Cell(test.grade.capitalize(), below=below, mark=test.test if test.grade == FIRM else "other")


def _by_feature(first: list[str], rows: list[list[Any]], tests: pd.DataFrame, legend: str) -> Table:
    """A column for each component's strength and direction."""
    columns = {name: Column(name) for name in first} | {
        f"PC{j} {feature}": Column(feature.capitalize(), over=f"PC{j}")
        for j in tests["component"].unique()
        for feature in FEATURES.values()
    }
    return Table(pd.DataFrame(rows, columns=list(columns)), columns, legend=legend)
