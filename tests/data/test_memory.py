import gzip
import io
from unittest.mock import Mock

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import data
from data.holdings import read_weights
from data.reading import preview
from data.reading.files import parquet
from data.reading.files.grid import Grid
from data.reading.files.typed import TypedGrid
from tests.data.made_up import assert_returns, log_returns_of, prices_of, simple_returns

PRICES = prices_of(simple_returns(3_000, 5)).rename_axis(columns="Ticker")
LAYOUTS = {
    "wide": PRICES,
    "long": PRICES.stack().rename("Close").reset_index(),
    "across": PRICES.set_axis(PRICES.index.strftime("%Y-%m-%d")).T,
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_parquet_files_numbers_are_not_turned_into_text(layout, monkeypatch):
    taken, take = [], TypedGrid.take
    monkeypatch.setattr(TypedGrid, "take", lambda *given: taken.append(len(given[1])) or take(*given))
    monkeypatch.setattr(parquet, "_BATCH_CELLS", 4_000)
    assert_returns(data.read_panel(io.BytesIO(LAYOUTS[layout].to_parquet())), log_returns_of(PRICES))
    assert 0 < max(taken) < len(PRICES) / 4


def test_a_typed_grid_shows_the_cells_that_a_grid_of_text_would():
    frame = pd.DataFrame(
        {"name": [" b", None, "b", "a"], "x": [1.5, np.nan, 1.5, 2], "code": [10**12, 7, 7, 1], "n": [3, 4, 3, 3]}
    )
    rows = [list(frame), ["b", "1.5", "1000000000000", "3"], ["", "", "7", "4"], ["b", "1.5", "7", "3"], [*"a213"]]
    typed, text = parquet.read_parquet(frame.to_parquet()), Grid.from_rows(rows)
    assert typed.take([4, 0, 2, 1], [3, 0, 2, 1]) == text.take([4, 0, 2, 1], [3, 0, 2, 1])
    for column in range(4):
        np.testing.assert_equal(typed.distinct(np.arange(5), column), text.distinct(np.arange(5), column))


@pytest.mark.parametrize("read", [data.read_panel, data.read_groups, preview, read_weights])
@pytest.mark.parametrize(
    ("content", "step"),
    [
        (PRICES[:9].to_parquet(), "data.reading.files.parquet._grid"),
        (b"\xd0\xcf\x11\xe0", "data.reading.files.workbook.CalamineWorkbook"),
        (gzip.compress(b"a,b,c\n"), "gzip.decompress"),
        (b"a,b,c\n", "data.reading.files.formats.split_text"),
    ],
    ids=["parquet", "workbook", "gzip", "text"],
)
def test_running_out_of_memory_is_reported_as_that(read, content, step, monkeypatch):
    error = pa.ArrowMemoryError("malloc failed")
    monkeypatch.setattr(step, Mock(side_effect=error, **{"from_filelike.side_effect": error}))
    with pytest.raises(data.DataError, match="not enough memory") as refusal:
        read(io.BytesIO(content))
    assert isinstance(refusal.value, MemoryError)
