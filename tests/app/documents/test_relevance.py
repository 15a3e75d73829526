from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import data
from app.documents import Scope, bears
from app.documents.relevance import data_notes
from tests.app import samples
from tests.app.cli.commands import QUICK, succeed, write_prices

CELLS = ("S00 on 2020-03-02 (+90%)", "S01 on 2020-03-02 (-50%)", "S00 on 2021-09-01 (+70%)")
SCOPE = Scope({"S00", "S02"}, pd.Timestamp("2020-01-06"), pd.Timestamp("2020-12-31"))


@pytest.mark.parametrize(
    ("note", "text"),
    [
        (data.Note("guess", "Read as prices.", "kind"), "Read as prices."),
        (data.Note("warning", "Cut short."), "Cut short."),
        (data.Note("warning", "Not fetched.", None, ("GONE",)), "Not fetched."),
        (data.Note("warning", "Other units.", None, ("S02",)), "Other units."),
        (data.Note("warning", "Other units.", None, ("S01",)), None),
        (data.Note("warning", "Flat days.", None, ("2021-03-01",)), None),
        (data.Note("dropped", "Text.", None, ("Comment",)), None),
        (data.Note("dropped", "Not like the rest.", "keep_columns", ("VIX",)), "Not like the rest."),
        (
            data.Note("warning", "Suspect (3 cells): …", None, CELLS),
            f"Suspect. Of them, this analysis covers {CELLS[0]}.",
        ),
    ],
)
def test_a_note_bears_on_a_finding_unless_it_is_of_other_assets_or_days(note, text):
    notes = data_notes(replace(samples.panel(), notes=(note,)), [SCOPE])
    assert [each.text for each in notes] == [text] * bool(text)


def test_a_note_on_components_bears_only_on_those():
    assert [bears(text, {1, 3}) for text in ("PC2 became PC3.", "PC2 is mostly RUB.", "Thin.")] == [True, False, True]


def test_the_terminal_names_only_what_bears_and_verbose_and_the_memo_keep_the_rest(prices_file):
    returns = samples.returns()
    returns.loc["2020-03":, "S01"] = returns.loc["2020-10":, "S02"] = np.nan
    returns.loc["2021-10-01", "S03"] = returns.loc["2020-11-02", "S04"] = np.log(100)
    command = ("test", write_prices(prices_file, returns), "--date", samples.BREAK, *QUICK)
    brief, whole = succeed(*command, "--out", "memo.html").err, succeed(*command, "--verbose").err
    first_page, _, rest = (prices_file.parent / "memo.html").read_text(encoding="utf-8").partition("</section>")
    assert [name in brief for name in ("S01", "S02", "S03", "S04", "--verbose")] == [False, True, False, True, True]
    assert all(name in text for name in ("S01 to 2020", "S03 on 2021") for text in (whole, rest))
    assert not any(name in first_page for name in ("S01 to 2020", "S03 on 2021"))
