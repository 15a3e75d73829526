"""Can I trust it?"""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

import pandas as pd
import streamlit as st

from app import settings_file
from app.analysis import Analysis
from app.charts.checks import figures, tables
from app.dashboard import results, state
from app.dashboard.widgets import dates
from app.dashboard.widgets.chart import show_chart
from app.dashboard.widgets.export import heading
from app.dashboard.widgets.progress import progress_bar
from app.dashboard.widgets.text import literal
from app.exports.tables.csv_table import to_csv
from app.tables import level_text, p_value_name
from core import InputError
from core.checks import (
    Dependence,
    Tails,
    WindowChecks,
    check_dependence,
    check_tails,
    check_windows,
    covariance,
    robustness_grid,
    summary,
)
from core.wording import feature_text, iso, listed

T = TypeVar("T")
MOST_LISTED = 8

work = state.current()


def kept(name: str, compute: Callable[[], T], *depends_on: object) -> T:
    """Choosing another date to look at reruns the page, and must not redo the work."""
    key = f"checks {name} {work.source.digest} {depends_on!r}"
    if (found := work.cache.get(key)) is None:
        work.cache[key] = found = compute()
    return found


def attempted(name: str, compute: Callable[[], T], *depends_on: object) -> T | None:
    """A check that the data is too thin for says so, and the others still run."""
    try:
        return kept(name, compute, *depends_on)
    except InputError as error:
        st.info(literal(error))
        return None


def show_tails(tails: Tails) -> None:
    left, right = st.columns(2)
    with left:
        show_chart(figures.kurtosis_chart(tails), "kurtosis")
        st.caption("Kurtosis measures how often extreme moves come. Boxes hold half the assets, and whiskers 80%.")
    with right:
        show_chart(figures.qq_chart(tails), "tails-qq")
        st.caption("A Q-Q plot, with each asset scaled within each period. Heavy tails bend away from the line.")
    with st.expander("Kurtosis by asset and period"):
        st.caption("Heaviest first. One very high period is often one bad price, or a split that was not adjusted for.")
        table = tails.by_asset().join(tails.kurtosis, on="asset").rename(columns=str.capitalize)
        st.dataframe(table.round(1).rename(columns={"Period": "Highest in"}), hide_index=True)


def show_dependence(dependence: Dependence) -> None:
    show_chart(figures.dependence_chart(dependence), "dependence")
    st.caption(
        "How much one observation tells of a later one, within stretches of about one window that span none of your "
        "dates. With independent observations, 19 bars in 20 stay inside the grey band."
    )


def show_date(checks: WindowChecks, date: pd.Timestamp, analysis: Analysis) -> None:
    st.subheader("Do other tests agree?", anchor=False)
    st.html(tables.methods_table(checks, date))
    st.caption(
        f"Unadjusted p-values on the same windows, bold at the {literal(level_text(analysis.settings))} level. "
        f"{covariance.LABEL} are the usual approach, shown for comparison only: on heavy tails they miss changes of "
        "strength and see changes of direction that are not there."
    )
    st.subheader("How many factors?", anchor=False)
    counts = checks.counts[checks.counts["date"] == date]
    used, robust, paper = ("{} before and {} after".format(*counts[name]) for name in ("used", "signs", "bai-ng"))
    st.markdown(
        f"Factors are the components that stand clear of the noise. The tests use {used}. The robust count, which "
        f"resists heavy tails, is {robust}, and the paper's count {paper}. Too few is the harmful error."
    )
    left, right = st.columns(2)
    with left:
        show_chart(figures.scree_chart(checks, date), "scree")
        st.caption("The scree: how much each component carries. The factors end where it flattens.")
    with right:
        show_chart(figures.criterion_chart(checks, date), "factor-criteria")
        st.caption("Bai and Ng's criterion weighs fit against the number of factors. Its lowest point is the count.")


def show_grades(grades: pd.DataFrame, analysis: Analysis) -> None:
    st.markdown(f"**{literal(summary.headline(grades))}**")
    if (grades["grade"] == summary.NOT_TESTED).all():
        return
    st.html(tables.grades_table(grades, analysis.labels))
    st.caption(
        "Each test was run again with other windows, factor counts and seeds. **Firm**: the change was found every "
        "time. **Fragile**: it was lost at least once, or the component is not clearly the same one on both sides. "
        "**Borderline**: it appears only with other settings, and trying many settings does that by chance. "
        "The reruns use the same data, so a firm finding is stable, not proven. Real markets also drift all the "
        "time: Explain shows whether a change is large for this panel."
    )
    doubtful = grades[grades["why"] != ""].sort_values("grade", ascending=False, kind="stable")
    if len(doubtful):
        with st.expander("Why each is fragile or borderline", expanded=len(doubtful) <= MOST_LISTED):
            lines = [
                f"- **{iso(row.date)}, {feature_text(row.component, row.test)}** is {row.grade}. {literal(row.why)}"
                for row in doubtful.itertuples()
            ]
            st.markdown("\n".join(lines))
    if found := analysis.scan_p_values:
        st.warning(literal(f"The scan chose {listed(found)}, which flatters these tests. Quote the scan's p-values."))


def show_grid(grid: pd.DataFrame, date: pd.Timestamp, analysis: Analysis) -> None:
    st.html(tables.grid_table(grid, date))
    level = f"{p_value_name(analysis.settings)}, bold at the {level_text(analysis.settings)} level."
    st.caption(
        f"{literal(level)} One choice changes at a time. A factor is taken from, or added to, the larger count. "
        "The seed fixes the method's random splits and shuffles. "
        "NA: the test could not be run that way. Same: the choice changed nothing at this date."
    )


corner = heading("Can I trust it?")
verdict_slot, data_slot, date_slot = st.container(), st.container(border=True), st.container()
returns, settings, days = work.panel.returns, work.settings, list(work.dates)
files: dict[str, pd.DataFrame] = {}
remarks: list[str] = []

st.header("Are the tails heavy?", anchor=False)
if tails := attempted("tails", partial(check_tails, returns)):
    show_tails(tails)
    remarks.append(tails.sentence())
    files["Kurtosis"] = tails.kurtosis.reset_index()

st.header("Are the observations independent?", anchor=False)
if dependence := attempted("dependence", partial(check_dependence, returns, days, settings), days, settings.window):
    show_dependence(dependence)
    remarks.append(dependence.sentence())
    files["Autocorrelations"] = dependence.autocorrelations.reset_index()

with verdict_slot:
    analysis = results.diagnosed() if days else None
diagnosis = analysis.diagnosis if analysis else None
if analysis and diagnosis:
    checks = kept("windows", partial(check_windows, returns, diagnosis), days, settings)
    remarks += filter(None, (checks.factor_sentence(), checks.covariance_sentence()))
data_slot.markdown("**What the data is like**")
data_slot.markdown("\n".join(f"- {literal(remark)}" for remark in remarks) or "The data is too thin for these checks.")

if analysis and diagnosis:
    result = diagnosis[work.chosen]
    with date_slot:
        st.header("One date in detail", anchor=False)
        with st.columns([2, 3])[0]:
            dates.date_chooser("Date", "One of the dates on the Breaks page.")
        if result.reason:
            st.info(literal(diagnosis.sentences()[result.date]))
        else:
            st.subheader("Does the verdict survive other choices?", anchor=False)
        grid_slot = st.container()
        if result.comparison:
            show_date(checks, result.date, analysis)
    # The reruns come last because they are slow. The rest of the page can be read meanwhile.
    with verdict_slot:
        with progress_bar("Trying other settings") as progress:
            rerun = partial(robustness_grid, returns, diagnosis, progress=progress, cache=work.cache)
            grid = kept("grid", rerun, days, settings)
        grades = summary.grade_findings(diagnosis, grid)
        show_grades(grades, analysis)
    if not result.reason:
        with grid_slot:
            show_grid(grid, result.date, analysis)
    files = {"Findings": grades, "Reruns": grid, "Other tests": checks.tests, "Factor counts": checks.counts, **files}
else:
    verdict_slot.info("There is no finding to check yet, only the data. Add a date on Breaks, or let Scan find some.")

with corner.popover("Export", icon=":material/download:", type="primary", width="stretch", key="export"):
    for label, frame in files.items():
        name = label.lower().replace(" ", "-")
        content = partial(to_csv, frame)
        st.download_button(
            f"{label} (CSV)", content, f"checks-{name}.csv", "text/csv", f"export-{name}", on_click="ignore"
        )
    if analysis:
        saved = partial(settings_file.dump, analysis)
        st.download_button("Settings", saved, "checks.json", "application/json", "export-json", on_click="ignore")
