"""The checks' tables as HTML, in the classes of the dashboard's table of p-values."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import jinja2
import pandas as pd

from core.checks import BORDERLINE, FIRM, FRAGILE, NO_EVIDENCE, NOT_TESTED, WindowChecks
from core.wording import FEATURES, iso, p_text

_METHODS = {
    "p_permutation": "Permutation test",
    "p_asymptotic": "Paper's test",
    "p_covariance": "Covariance test (reconstruction)",
}
_TABLE = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined).from_string(
    """<div class="p-values"><table>
<thead>
<tr><th></th>{% for component in components %}<th colspan="2">PC{{ component }}</th>{% endfor %}</tr>
<tr><th></th>{% for _ in components %}{% for test, feature in features.items() -%}
<th class="{{ test }}">{{ feature | capitalize }}</th>{% endfor %}{% endfor %}</tr>
</thead>
<tbody>{% for name, detail, cells in rows %}
<tr><th class="date label">{{ name }}{% if detail %}<small>{{ detail }}</small>{% endif %}</th>{% for cell in cells -%}
<td class="{{ cell.shade }}"{% if cell.faint %} style="opacity: 0.6"{% endif %}>
{%- if cell.bold %}<b>{{ cell.text }}</b>{% else %}{{ cell.text }}{% endif %}
{%- if cell.beneath %}<small>{{ cell.beneath }}</small>{% endif %}</td>
{%- endfor %}</tr>{% endfor %}
</tbody></table></div>"""
)


@dataclass(frozen=True)
class Cell:
    text: str
    shade: str = ""
    bold: bool = False
    faint: bool = False
    beneath: str = ""


def grades_table(grades: pd.DataFrame, labels: Mapping[pd.Timestamp, str]) -> str:
    """A row for each date, and a grade for each test."""
    rows = [
        (iso(date), labels.get(date, ""), [_grade(test) for test in tests.itertuples()])
        for date, tests in grades.groupby("date")
    ]
    return _render(grades, rows)


def grid_table(grid: pd.DataFrame, date: pd.Timestamp) -> str:
    """One date's deciding p-values, with a row for each variation."""
    rows = [
        (name, _used(tests.iloc[0]), [_varied(test) for test in tests.itertuples()])
        for name, tests in grid[grid["date"] == date].groupby("variation", sort=False)
    ]
    return _render(grid, rows)


def methods_table(checks: WindowChecks, date: pd.Timestamp) -> str:
    """One date's unadjusted p-values, with a row for each method."""
    tests, rows = checks.tests[checks.tests["date"] == date], []
    for column, name in _METHODS.items():
        floors = tests["p_floor"] if column == "p_permutation" else [None] * len(tests)
        cells = zip(tests["test"], tests[column], floors, strict=True)
        rows.append((name, "", [_p_value(test, p, floor, p <= checks.alpha) for test, p, floor in cells]))
    return _render(tests, rows)


def _grade(test: Any) -> Cell:
    if test.grade in (NO_EVIDENCE, NOT_TESTED):
        return Cell(test.grade, faint=True)
    if test.grade == BORDERLINE:
        return Cell(BORDERLINE, beneath=f"seen in {test.tried - test.agreed} of {test.tried}")
    doubted = test.grade == FRAGILE and test.agreed == test.tried
    beneath = "unclear component" if doubted else f"held in {test.agreed} of {test.tried}"
    return Cell(test.grade.capitalize(), f"rejected-{test.test}" if test.grade == FIRM else "", True, beneath=beneath)


def _used(test: pd.Series) -> str:
    if pd.isna(test["factors_before"]):
        return ""
    return "{n_before} and {n_after} rows, {factors_before} and {factors_after} factors".format_map(test)


def _varied(test: Any) -> Cell:
    if test.state == "same":
        return Cell("same", faint=True)
    return _p_value(test.test, test.p, test.p_floor, test.rejected)


def _p_value(test: str, p: float, floor: float | None, rejected: bool) -> Cell:
    return Cell(p_text(p, floor), f"rejected-{test}" if rejected else "", rejected, faint=pd.isna(p))


def _render(tests: pd.DataFrame, rows: Sequence[tuple[str, str, list[Cell]]]) -> str:
    return _TABLE.render(components=tests["component"].unique(), features=FEATURES, rows=rows)
