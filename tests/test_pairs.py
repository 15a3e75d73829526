"""Every pair of choices, together: each analysis in every format, and each page. To cover a new choice, list it."""

import io
import itertools
import json
import random
import re
import zipfile
from dataclasses import replace
from functools import cache

import numpy as np
import openpyxl
import pandas as pd
import pytest

import core
import data
from app import exports, settings_file
from app.cli.print_memo import print_memo
from app.completion import completed
from app.documents import Context, Memo
from core.risk import correlation_change
from data.holdings import read_weights
from tests.app.dashboard.conftest import visit  # noqa: F401

CHOICES = {
    "method": ("recommended", "published"),
    "scale": ("covariance", "correlation"),
    "holm": ("plain", "holm"),
    "windows": ("whole", "cut"),
    "kind": ("prices", "levels"),
    "frequency": ("daily", "monthly"),
    "assets": ("many", "two"),
    "weights": ("equal", "own"),
    "dates": ("testable", "untestable"),
}
ANALYSES = {
    "diagnosis": lambda case: [core.diagnose(case.panel, case.dates, case.settings)],
    "checks": lambda case: [core.check(case.panel, case.dates, case.settings)],
    "scan": lambda case: [core.scan(case.panel, case.settings)],
    "monitor": lambda case: [core.monitor(case.panel, case.settings)],
    "risk": lambda case: [case.bridge()],
    "hedge": lambda case: [case.bridge().hedge(case.panel.returns.columns[-1:])],
    "correlations": lambda case: case.explained(),
}
PAGES = ("breaks", "explain", "scan", "now", "data", "checks")
ROWS, WINDOW, BREAK, NEIGHBOUR = 330, 80, 180, 225
NOT_A_NUMBER = re.compile(r"(?<![\w-])[+−-]?(nan|inf|NaT|<NA>)(?![\w-])")


def pairs_of(row):
    return set(itertools.combinations(row.items(), 2))


def every_pair(choices):
    """Few rows that hold every pair of values, picked greedily from seeded draws."""
    rng, rows = random.Random(0), []
    values = [[(name, value) for value in values] for name, values in choices.items()]
    left = {pair for one, other in itertools.combinations(values, 2) for pair in itertools.product(one, other)}
    while left:
        draws = [dict(map(rng.choice, values)) | dict(min(left)) for _ in range(200)]
        rows.append(max(draws, key=lambda row: len(pairs_of(row) & left)))
        left -= pairs_of(rows[-1])
    return rows


def name_of(row):
    return "-".join(row.values())


@cache
def values_csv(kind, frequency, assets):
    """Two factors, of which the first grows fourfold at the break."""
    rng, n_assets = np.random.default_rng(0), 2 if assets == "two" else 10
    factors = rng.standard_normal((ROWS, 2))
    factors[BREAK + 1 :, 0] *= 4
    loadings = [rng.uniform(0.7, 1.3, n_assets), np.resize([0.5, -0.5], n_assets)]
    walks = (factors @ loadings + 0.7 * rng.standard_normal((ROWS, n_assets))).cumsum(axis=0)
    days = pd.date_range(end="2021-12-31", periods=ROWS, freq="B" if frequency == "daily" else "ME", name="Date")
    names = [f"{i + 1}Y yield" if kind == "levels" else f"S{i}" for i in range(n_assets)]
    return pd.DataFrame(5 + 0.02 * walks if kind == "levels" else 100 * np.exp(0.005 * walks), days, names).to_csv()


class Case:
    def __init__(self, row, folder):
        self.path = folder / "values.csv"
        self.path.write_text(values_csv(row["kind"], row["frequency"], row["assets"]), encoding="utf-8")
        self.panel = data.read_panel(self.path)
        assert (self.panel.kind == "levels") == (row["kind"] == "levels")
        days, names = self.panel.returns.index, self.panel.returns.columns
        self.dates = [f"{day:%Y-%m-%d}" for day in days[[BREAK - 1, NEIGHBOUR]]]
        self.dates += [f"{days[-3]:%Y-%m-%d}", "2031-01-01"] * (row["dates"] == "untestable")
        self.settings = replace(
            core.Settings.paper() if row["method"] == "published" else core.Settings(n_factors="auto", splits=1),
            window=WINDOW,
            n_components=2,
            draws=199,
            scan_draws=39,
            scale=row["scale"],
            holm=row["holm"] == "holm",
            stop_at_neighbours=row["windows"] == "cut",
        )
        self.weights = read_weights({names[0]: 0.7, names[1]: -0.3}, self.panel) if row["weights"] == "own" else None

    def explained(self):
        """As Explain exports it."""
        diagnosis = core.diagnose(self.panel, self.dates, self.settings)
        return [correlation_change(self.panel, diagnosis.results[0], {}), diagnosis]

    def bridge(self):
        return core.attribute_risk(self.panel, self.dates[0], self.weights, self.settings)


@pytest.fixture
def undrawn(monkeypatch):
    """Chromium is given what it would draw, and hands that back. The browser tests look at real images and PDFs."""

    def render(jobs):
        return [(drawing if isinstance(drawing, str) else drawing.to_json()).encode() for drawing, _ in jobs]

    monkeypatch.setattr("app.exports.chromium.render", render)
    monkeypatch.setattr("app.exports.report.page.get_plotlyjs", str)


def words_of(page):
    return re.sub(r"(?s)<(script|style).*?</\1>|<[^>]*>", " ", page)


@pytest.mark.parametrize("row", every_pair({"analysis": ANALYSES, **CHOICES}), ids=name_of)
def test_each_analysis_gives_every_format(row, tmp_path, undrawn, capsys):
    case = Case(row, tmp_path)
    context = Context(panel=case.panel, dates=dict.fromkeys(case.dates, ""), weights=case.weights, cache={})
    memo = completed(Memo(ANALYSES[row["analysis"]](case), context), check=False)
    files = {format.ending: format.build(memo) for format in (*exports.FORMATS, exports.MEMO_PDF)}
    print_memo(memo)

    book = openpyxl.load_workbook(io.BytesIO(files[".xlsx"]), read_only=True)
    texts = [capsys.readouterr().out, " ".join(str(cell) for line in book["Summary"].values for cell in line if cell)]
    texts += [words_of(files[ending].decode()) for ending in (".html", "-memo.pdf")]
    for text in (*texts, files[".tex"].decode()):
        assert not NOT_A_NUMBER.findall(text)
    if row["analysis"] not in ("scan", "monitor"):
        assert all(case.dates[0] in text for text in texts[::2])
    assert len(pd.read_csv(io.BytesIO(files[".csv"])).columns) > 1
    assert all(json.loads(files[ending])["data"] for ending in (".png", ".svg", ".pdf"))
    assert settings_file.load(files[".json"]).settings == case.settings
    assert {"report.html", "workbook.xlsx", "memo.pdf"} <= set(zipfile.ZipFile(io.BytesIO(files[".zip"])).namelist())


@pytest.mark.parametrize("row", every_pair({"page": PAGES, **CHOICES}), ids=name_of)
def test_each_page_shows_its_answer(row, tmp_path, visit):  # noqa: F811
    case = Case(row, tmp_path)
    session = visit(case.path, page="lab")
    session.change(settings=case.settings, dates=dict.fromkeys(case.dates, ""), weights=case.weights)
    session.change(hedge=tuple(case.panel.returns.columns[-1:]) if case.weights else ())
    session.go(row["page"])
    assert not session.app.error
    assert not NOT_A_NUMBER.findall(" ".join([words_of(session.html()), *map(session.said, ("markdown", "caption"))]))
    assert row["page"] == "data" or session.app.button(key="export-csv")


def test_the_rows_hold_every_pair():
    choices = {"page": PAGES, **CHOICES}
    rows = every_pair(choices)
    for one, other in itertools.combinations(choices, 2):
        assert {(row[one], row[other]) for row in rows} == set(itertools.product(choices[one], choices[other]))
