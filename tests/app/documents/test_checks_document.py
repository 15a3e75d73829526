import io
import zipfile
from dataclasses import replace

import pandas as pd
import pytest

import core
from app import exports
from app.documents import Context, Figure, Finding, Memo, blocks_of, document
from tests.app.dashboard import panels

SETTINGS = core.Settings(n_components=2, splits=1, draws=99)


@pytest.fixture(scope="module")
def checks():
    return core.check(panels.returns(names=panels.HOSTILE), [panels.BREAK, "2030-01-01"], SETTINGS)


def tags(checks):
    return [[tag.text for tag in finding.tags] for finding in blocks_of(Finding, document(checks).summary)]


@pytest.mark.parametrize(
    ("verdict", "grades", "tag"),
    [
        ("firm", ["firm", "no evidence", "knock-on", "borderline"], "Firm"),
        ("firm", ["firm", "no evidence", "no evidence", "fragile"], "Partly firm"),
        ("firm", ["fragile", "borderline", "knock-on", "no evidence"], "Partly firm"),
        ("fragile", ["firm", "no evidence", "no evidence", "firm"], "Fragile"),
        (None, ["fragile", "no evidence", "no evidence", "firm"], "Partly firm"),
        (None, ["fragile", "borderline", "knock-on", "no evidence"], "Fragile"),
    ],
)
def test_a_break_is_tagged_firm_only_if_neither_it_nor_one_of_its_changes_is_fragile(checks, verdict, grades, tag):
    regraded = replace(checks, _grades=checks.to_frame().assign(grade=grades + ["not tested"] * 4))
    regraded = replace(regraded, _verdicts=checks.verdicts().assign(grade=[verdict, None]))
    assert tags(regraded) == [[tag]]


def test_the_chart_shows_every_rerun_of_a_finding(checks):
    figure = next(blocks_of(Figure, document(checks).body)).build()
    line = figure.layout.yaxis.ticktext.index(f"{panels.BREAK}, PC1's strength")
    drawn = [x for trace in figure.data for x, y in zip(trace.x, trace.y, strict=True) if y == line]
    reruns = checks.reruns().query("state == 'run' and component == 1 and test == 'eigenvalue'")
    assert sorted(drawn) == sorted(reruns["p"])


def test_the_zip_holds_each_table_with_its_columns_and_names_stay_text(checks, monkeypatch):
    monkeypatch.setattr("app.exports.chromium.find_chromium", lambda: None)
    memo = Memo([checks], Context(dates={panels.BREAK: "<img src=x>"}))
    with zipfile.ZipFile(io.BytesIO(next(f for f in exports.FORMATS if f.ending == ".zip").build(memo))) as bundle:
        files = {name.rpartition("/")[2]: bundle.read(name) for name in bundle.namelist()}
    columns = {
        "findings": "date component test grade tried agreed why",
        "reruns": "kind variation date component test n_before n_after factors_before factors_after p p_floor",
        "other-tests": "date component test p_permutation p_floor p_asymptotic p_covariance",
        "factor-counts": "date side used signs bai-ng",
        "verdicts": "date verdict grade tried agreed why",
        "verdict-reruns": "kind variation date verdict agrees state",
        "kurtosis": "asset",
        "autocorrelations": "lag return size share",
    }
    for name, expected in columns.items():
        assert " ".join(pd.read_csv(io.BytesIO(files[f"checks-{name}.csv"]))).startswith(expected)
    (page,) = (content for name, content in files.items() if name.endswith(".html"))
    assert b"&lt;img src=x&gt;" in page
    assert b"<img src=x" not in page
