import io
import sys
import zipfile
from functools import cache
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from pypdf import PdfReader

from app import exports, settings_file
from app.charts import theme
from tests.app import samples

FORMATS = {format.ending: format for format in exports.FORMATS}
COMMON = {"report.html", "workbook.xlsx", "settings.json", "tables/results.csv", "tables/results.tex"}
KINDS = {
    "diagnosis": (samples.diagnosed, {"movers", "groups", "subspace"}, {"breaks"}),
    "scan": (
        samples.scanned,
        {"profile", "events", "regimes", "analogues", "scan-days"},
        {"timeline", "evidence", "shares"},
    ),
}


def unzipped(analysis):
    with zipfile.ZipFile(io.BytesIO(FORMATS[".zip"].build(analysis))) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@cache
def with_images(kind):
    return unzipped(KINDS[kind][0]())


def svg_texts(content):
    root = ElementTree.fromstring(content)
    assert not [node for node in root.iter() if node.tag.rpartition("}")[2] in ("script", "img", "image", "a")]
    return ["".join(node.itertext()) for node in root.iter("{http://www.w3.org/2000/svg}text")]


def test_the_endings_and_the_offered_names_are_stable():
    assert list(FORMATS) == [".html", ".xlsx", ".csv", ".tex", ".png", ".svg", ".pdf", ".json", ".zip"]
    assert FORMATS[".csv"].file_name(samples.diagnosed()) == "1-1-script-img-src-x-a-A-B_1-breaks.csv"
    assert FORMATS[".zip"].file_name(samples.scanned()).endswith("-scan.zip")


@pytest.mark.parametrize("kind", KINDS)
def test_the_zip_holds_every_export(chromium, kind):
    make, tables, charts = KINDS[kind]
    images = {f"charts/{name}.{ending}" for name in charts for ending in ("png", "svg", "pdf")}
    files = with_images(kind)
    assert set(files) == COMMON | {f"tables/{name}.csv" for name in tables} | images | {"memo.pdf"}
    for name in COMMON - {"workbook.xlsx"}:
        assert files[name] == FORMATS["." + name.rpartition(".")[2]].build(make())


@pytest.mark.parametrize(("kind", "chart"), [("diagnosis", "breaks"), ("scan", "evidence")])
def test_each_image_shows_the_title_as_text_and_the_marks(chromium, kind, chart):
    png, svg, pdf = (with_images(kind)[f"charts/{chart}.{ending}"] for ending in ("png", "svg", "pdf"))
    assert any(text.endswith(f": {samples.TITLE}") for text in svg_texts(svg))
    document = PdfReader(io.BytesIO(pdf))
    (page,) = document.pages
    assert samples.TITLE.replace(" ", "") in "".join(page.extract_text().split())
    assert document.metadata.title == "Eigenbreak"
    pixels = np.asarray(Image.open(io.BytesIO(png)).convert("RGB"))
    assert pixels.shape[1] / 6.5 > 300, "dots an inch, across a page"
    assert (pixels == list(bytes.fromhex(theme.BLUE[1:]))).all(axis=2).sum() > 1000
    assert all((edge == 255).all() for edge in (pixels[:3], pixels[-3:], pixels[:, :3], pixels[:, -3:])), "cut off"


def test_an_image_on_its_own_has_the_labels_of_the_dates(chromium):
    texts = svg_texts(FORMATS[".svg"].build(samples.diagnosed()))
    labels = {
        samples.DATES[day] + samples.diagnosed().diagnosis.verdict(day).name for day in (samples.BREAK, samples.CALM)
    }
    assert {*labels, "PC1", "Direction differs"} <= set(texts)


@pytest.mark.parametrize("kind", KINDS)
def test_without_chromium_the_zip_has_a_note_in_place_of_the_images(no_chromium, kind):
    make, tables, _ = KINDS[kind]
    files = unzipped(make())
    assert set(files) == COMMON | {f"tables/{name}.csv" for name in tables} | {"charts/README.txt"}
    assert b"apt install chromium" in files["charts/README.txt"]
    assert settings_file.load(files["settings.json"]).kind == kind


@pytest.mark.parametrize("ending", [".png", ".svg", ".pdf"])
def test_without_chromium_an_image_says_how_to_get_it(no_chromium, ending):
    assert FORMATS[ending].needs_chromium
    assert not exports.has_chromium()
    with pytest.raises(exports.ImageError, match="apt install chromium"):
        FORMATS[ending].build(samples.diagnosed())


def test_a_browser_that_does_not_start_costs_only_the_images(monkeypatch):
    monkeypatch.setenv("BROWSER_PATH", sys.executable)
    assert b"could not draw the chart" in unzipped(samples.untestable())["charts/README.txt"]


def test_the_further_tables_keep_their_columns_and_list_every_asset(no_chromium):
    files = unzipped(samples.diagnosed()) | unzipped(samples.scanned())
    columns = {
        "movers": "date,component,asset,name,group,loading_before,loading_after,change,part",
        "groups": "date,component,group,n_assets,loading_before,loading_after,part,part_of_assets",
        "subspace": "date,n_components,statistic,p_permutation,p_floor,rejected",
        "profile": "date,component,test,statistic,evidence,p_value,share_before,share_after,angle",
    }
    tables = {name: pd.read_csv(io.BytesIO(files[f"tables/{name}.csv"])) for name in columns}
    assert {name: ",".join(table) for name, table in tables.items()} == columns
    assert list(tables["movers"].groupby(["date", "component"]).size()) == [24] * 4
    assert "'=1+1" in set(tables["movers"]["asset"]) & set(tables["groups"]["group"])
