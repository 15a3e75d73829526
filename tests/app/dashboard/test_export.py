import io
import zipfile
from types import SimpleNamespace

import pandas as pd

from app import exports, settings_file
from app.dashboard.widgets.export import _build
from app.documents import Context
from tests.app import samples

FORMATS = {format.ending: format for format in exports.FORMATS}


def test_the_scan_pages_zip_leads_with_the_scan_and_says_why_a_ticked_part_is_missing(no_chromium):
    work = SimpleNamespace(
        panel=samples.panel(),
        dates={samples.BREAK: "Turn"},
        settings=samples.SETTINGS,
        cache={},
        memo_parts={"monitor"},
        alarms_per_year=2.0,
        as_of="2020-02-03",
        title="Q3",
        comment="",
    )
    context = Context(panel=work.panel, dates=work.dates, cache=work.cache)
    with zipfile.ZipFile(io.BytesIO(_build(FORMATS[".zip"], context, [samples.scanned().scan], work))) as archive:
        assert "earliest" in pd.read_csv(archive.open("tables/results.csv"))
        assert set(pd.read_csv(archive.open("tables/breaks-results.csv"))["label"]) == {"Turn"}
        assert b"Now is left out." in archive.read("report.html")
        saved = settings_file.load(archive.read("settings.json"))
    assert (saved.kind, saved.title) == ("scan", "Q3")
    assert "monitor" in saved.parts
    assert saved.options == {"alarms_per_year": 2.0, "as_of": "2020-02-03"}
