"""A file's first rows, as they stand."""

from typing import Any

import pandas as pd

from data.errors import out_of_memory
from data.reading.files.formats import read_grids
from data.reading.files.sources import Budget, Source, load
from data.reading.options import parse_options
from data.reading.record import Record


@out_of_memory()
def preview(source: Source, n_rows: int = 20, n_columns: int = 50, **overrides: Any) -> pd.DataFrame:
    """The top left of a file as text, with rows and columns numbered from 1, so that any file can be shown.

    It takes the keywords of `read_panel`, and heeds `encoding`, `separator` and `sheet`.

    Returns
    -------
    DataFrame of str

    Examples
    --------
    >>> import io
    >>> import eigenbreak as eb
    >>> eb.preview(io.BytesIO(b"Datum;SAP\\n04.01.2021;105,32\\n"))
         column 1 column 2
    1       Datum      SAP
    2  04.01.2021   105,32
    """
    record = Record(parse_options(overrides))
    files, sheet = load(source, Budget()), record.options.sheet
    file = next((file for file in files if file.name == sheet), files[0])
    grids = read_grids(file.content, record)
    grid = grids.get(sheet or "", next(iter(grids.values())))
    height, width = min(n_rows, grid.used_rows[-1] + 1), min(n_columns, grid.width)
    cells = grid.take(range(height), range(width)).to_numpy(zero_copy_only=False).reshape(height, width)
    return pd.DataFrame(cells, range(1, height + 1), [f"column {i + 1}" for i in range(width)], dtype="str")
