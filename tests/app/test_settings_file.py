import io
import json
import re
import zipfile
from dataclasses import fields, replace
from pathlib import Path

import pandas as pd
import pytest

import core
import data
from app import settings_file
from app.analysis import Analysis, Recipe
from app.choices import Choices
from app.settings_file import SettingsFileError
from data.holdings import read_weights
from tests.app import samples
from tests.app.cli.commands import succeed

FIXTURES = Path(__file__).parent / "fixtures"
VERSION_1 = (FIXTURES / "settings-v1.json").read_bytes()
VERSION_2 = (FIXTURES / "settings-v2.json").read_bytes()
VERSION_3 = (FIXTURES / "settings-v3.json").read_bytes()
# The entries whose keys are the user's, or another format's.
FREE = ("groups", "labels", "reading", "options", "weights", "origins", "holdings_choices", "lab")


def edited(path, value, fixture=VERSION_1):
    """The fixture with the entry at a dotted path replaced, or removed if the value is `...`."""
    document = entry = json.loads(fixture)
    *parents, name = [int(key) if key.isdigit() else key for key in path.split(".")]
    for key in parents:
        entry = entry[key]
    if value is ...:
        del entry[name]
    else:
        entry[name] = value
    return json.dumps(document).encode()


def zipped(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()


def names_in(entry):
    if isinstance(entry, list):
        return {name for item in entry for name in names_in(item)}
    if not isinstance(entry, dict):
        return set()
    return set(entry) | names_in([value for name, value in entry.items() if name not in FREE])


def test_a_version_1_file_still_loads_and_still_recognises_its_data():
    saved = settings_file.load(VERSION_1)
    assert saved.kind == "diagnosis"
    assert saved.settings == core.Settings(
        window=(30, "6w"),
        n_factors=1,
        n_components=1,
        alpha=0.1,
        seed=7,
        draws=99,
        stop_at_neighbours=False,
        inference="permutation",
        holm=False,
        folds=3,
        splits=5,
        threshold="hard",
        scan_draws=499,
        runs=None,
    )
    assert saved.dates == {"2020-02-21": "Onset of COVID-19", "2020-03-20": ""}
    assert saved.found == {"2020-03-20": 0.004}
    panel = saved.with_groups(saved.recipe.apply(data.read_panel(FIXTURES / "returns.csv", **saved.recipe.reading)))
    assert panel.groups == {"A": "Banks", "B": "Banks", "C": "Oil"}
    assert (list(panel.returns.columns), panel.index.name) == (["A", "B", "C"], "Market")
    assert panel.digest() == saved.digest


def test_a_version_1_file_gives_the_figures_that_it_gave_when_it_was_written(tmp_path):
    succeed("test", FIXTURES / "returns.csv", "--settings", FIXTURES / "settings-v1.json", "--out", tmp_path / "t.csv")
    table = pd.read_csv(tmp_path / "t.csv")
    assert list(table["p_permutation"]) == [0.64, 0.73, 0.11, 0.78]
    assert list(table["statistic"].dropna()) == pytest.approx([-1.3662988371995486, -1.5460997436921111])
    assert list(table["angle"][::2]) == pytest.approx([3.9892001735170304, 3.4800612999382055])


def test_what_a_version_1_file_lacks_is_as_things_were_then():
    saved = settings_file.load(VERSION_1)
    assert (saved.settings.scale, saved.recipe.resample, saved.recipe.suspects) == ("covariance", None, ())
    assert (saved.weights, saved.title, saved.comment, saved.parts, saved.options) == (None, "", "", (), {})


def test_a_version_2_file_still_loads_whole():
    saved = settings_file.load(VERSION_2)
    assert (saved.settings.scale, saved.settings.n_factors) == ("correlation", "auto")
    assert (saved.recipe.resample, saved.recipe.suspects) == ("weekly", (("A", "2020-02-03"),))
    assert dict(saved.weights) == {"A": 0.6, "C": -0.4}
    assert (saved.title, saved.comment, saved.parts) == ("Banks and oil", "For the committee.\nDraft.", ("scan",))
    assert saved.options == {"alarms_per_year": 2.0, "as_of": "2020-04-01"}
    panel = saved.recipe.apply(data.read_panel(FIXTURES / "returns.csv", **saved.recipe.reading))
    assert panel.returns.shape == (17, 3)


def test_a_version_3_file_still_loads_whole_and_is_written_as_it_was_read():
    saved = settings_file.load(VERSION_3)
    assert (saved.whole, saved.chosen, saved.component, saved.with_data) == (True, "2020-03-20", 2, True)
    assert (saved.hedge, saved.pair, saved.lab.ar) == (("B", "SPX"), ("A", "C"), 0.5)
    assert (saved.found, saved.origins["2020-02-21"].kind) == ({"2020-03-20": 0.004}, "alarm")
    assert (saved.labels, saved.holdings_choices) == ({"A": "First Bank"}, {"column": "Weight"})
    assert (saved.index_file.name, saved.index_file.series) == ("index.csv", "SPX")
    assert json.loads(settings_file.dump(saved)) == json.loads(VERSION_3)
    assert all(getattr(saved, each.name) != each.default_factory() for each in fields(Choices)), "a choice is new"


def test_a_levered_book_is_not_taken_for_percent_on_its_way_back():
    weights = read_weights({"S00": 60, "S01": 40}, unit="fractions")
    saved = settings_file.load(settings_file.dump(replace(samples.diagnosed(), weights=weights)))
    assert dict(saved.weights) == {"S00": 60, "S01": 40}


def test_what_is_written_has_the_entries_of_the_fixture_and_the_docs_name_each():
    written = json.loads(VERSION_3)
    assert list(json.loads(settings_file.dump(samples.diagnosed()))) == list(written)
    docs = (Path(__file__).parents[2] / "docs" / "exports.md").read_text(encoding="utf-8")
    assert names_in(written) <= set(re.findall(r"\w+", " ".join(re.findall("`([^`\n]+)`", docs))))


def test_all_that_was_chosen_comes_back():
    settings = core.Settings(window=("6m", 100), n_factors="bai-ng", holm=True, seed=2**62 + 1, runs=8, alpha=0.1 / 3)
    recipe = Recipe(
        files=("Preise ü.csv",),
        reading={"table": 2},
        suspects=(("$a$", "2020-03-02"),),
        resample="weekly",
        assets=samples.HOSTILE,
        end="2021-01-01",
    )
    analysis = samples.diagnosed()
    analysis = replace(analysis, diagnosis=replace(analysis.diagnosis, settings=settings), recipe=recipe)
    saved = settings_file.load(settings_file.dump(analysis))
    assert (saved.settings, saved.recipe, saved.groups) == (settings, recipe, analysis.panel.groups)
    assert (saved.dates, saved.found) == (analysis.dates, analysis.found)
    assert saved.warnings(analysis.panel) == []


def test_the_guesses_of_the_reader_are_kept_with_the_overrides():
    panel = replace(samples.panel(), choices={"date_order": "dmy", "kind": "log"})
    analysis = replace(samples.diagnosed(), panel=panel, recipe=Recipe(reading={"kind": "log", "sheet": "B"}))
    reading = settings_file.load(settings_file.dump(analysis)).recipe.reading
    assert reading == {"date_order": "dmy", "kind": "log", "sheet": "B"}


def test_a_scan_saves_the_dates_that_it_found():
    analysis = samples.scanned()
    saved, first = settings_file.load(settings_file.dump(analysis)), analysis.scan.breaks.iloc[0]
    assert (saved.kind, saved.found) == ("scan", {f"{first.date:%Y-%m-%d}": first.p_value})


def test_one_changed_return_gives_a_warning():
    saved, returns = settings_file.load(settings_file.dump(samples.diagnosed())), samples.returns()
    returns.iloc[250, 10] += 1e-12
    (warning,) = saved.warnings(data.Panel(returns))
    assert "The data differs" in warning
    assert "this has 23 assets and 500 dates" in saved.warnings(data.Panel(returns.iloc[:, 1:]))[0]


def test_a_missing_index_and_another_product_version_are_mentioned():
    panel = samples.panel().with_index("S00")
    analysis = Analysis(panel=panel, settings=samples.SETTINGS, diagnosis=samples.diagnosed().diagnosis)
    saved = replace(settings_file.load(settings_file.dump(analysis)), product_version="0.0.1")
    index, version = saved.warnings(replace(panel, index=None))
    assert "index S00" in index
    assert "Eigenbreak 0.0.1" in version


@pytest.mark.parametrize(
    "content",
    [zipped({"settings.json": VERSION_1}), zipped({"folder/settings.json": VERSION_1}), b"\xef\xbb\xbf" + VERSION_1],
    ids=["zip", "zipped again", "saved by Notepad"],
)
def test_it_loads_from_a_zip_or_after_an_editor(content):
    assert settings_file.load(content) == settings_file.load(VERSION_1)


def test_a_newer_format_is_refused_whatever_else_it_holds():
    with pytest.raises(SettingsFileError, match=r"newer Eigenbreak.*version 4.*Update"):
        settings_file.load(b'{"format": "eigenbreak-settings", "version": 4}')


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "not JSON"),
        (VERSION_1.replace(b'"seed"', b"seed"), "not JSON at line 26, column 5"),
        (b"\xff\x00\x80", "not JSON"),
        (b"[" * 100_000, "not JSON"),
        (b"[1]", "not an Eigenbreak settings file"),
        (zipped({"prices.csv": "a,b"}), "holds no settings.json"),
        (zipped({"settings.json": VERSION_1})[:-30], "zip is damaged"),
        (zipped({"settings.json": b" " * (settings_file.MAX_BYTES + 1)}), "too large"),
        (edited("version", 0), "damaged"),
        (edited("settings.alpha", 5), "alpha must lie between"),
        (edited("settings.seed", ...), "'seed' is missing"),
        (edited("settings.sead", 1), "'sead' is unknown"),
        (edited("dates.0.date", "2020-02-30"), "not a date"),
        (edited("dates.0.scan_p_value", 0), "between 0 and 1"),
        (edited("panel.reading.kind", "yields"), "kind cannot be"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_file_is_refused_with_the_cause(content, message):
    with pytest.raises(SettingsFileError, match=message):
        settings_file.load(content)


@pytest.mark.parametrize("fixture", [VERSION_1, VERSION_2, VERSION_3], ids="123")
def test_no_entry_can_be_missing_or_of_a_wrong_type_without_a_refusal(fixture):
    document, later = json.loads(fixture), ("settings.scale", "panel.suspects", "panel.resample")
    paths = [*document, *(f"dates.0.{name}" for name in document["dates"][0])]
    paths += [f"{part}.{name}" for part in ("settings", "panel", "data", "memo") for name in document.get(part, ())]
    paths += [f"choices.{name}" for name in document.get("choices", ()) if name != "holdings_choices"]
    for path in paths:
        for value in (..., [[]], {"a": [[]]})[path in later or path.startswith("choices.") :]:
            with pytest.raises(SettingsFileError):
                settings_file.load(edited(path, value, fixture))
