"""From a Parquet file to a grid."""

import ast
import io

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from data.errors import UnreadableError
from data.limits import check_bytes, check_cells
from data.reading.files.grid import TEXT, Grid


def read_parquet(content: bytes) -> Grid:
    try:
        table = load_table(content)
        return _grid(table)
    except (pa.ArrowException, OSError) as error:
        raise UnreadableError("The Parquet file is damaged or cut short. Save it again.") from error


def load_table(content: bytes) -> pa.Table:
    metadata = pq.read_metadata(io.BytesIO(content))
    groups = [metadata.row_group(i) for i in range(metadata.num_row_groups)]
    check_cells(max(metadata.num_rows, sum(group.num_rows for group in groups)) * metadata.num_columns)
    check_bytes(sum(group.total_byte_size for group in groups))
    schema = metadata.schema.to_arrow_schema()
    if any(pa.types.is_nested(field.type) for field in schema):
        raise UnreadableError("The Parquet file has lists or records in its cells. Save it as a flat table.")
    check_bytes(metadata.num_rows * sum(max(metadata.schema.column(i).length, 0) for i in range(len(schema))))
    # Text stays in its dictionary until its full size is known.
    table = pq.ParquetFile(io.BytesIO(content), read_dictionary=schema.names).read(use_threads=False)
    chunks = [chunk for column in table.columns if pa.types.is_dictionary(column.type) for chunk in column.chunks]
    sizes = (pc.sum(pc.binary_length(chunk.dictionary.cast(TEXT)).take(chunk.indices)) for chunk in chunks)
    check_bytes(sum(size.as_py() or 0 for size in sizes))
    return table


def _grid(table: pa.Table) -> Grid:
    described = table.schema.pandas_metadata or {}
    names = table.column_names
    # pandas stores its index last, and a two-level heading as the text of a tuple.
    index = [names.index(name) for name in described.get("index_columns", []) if name in names]
    order = index + [i for i in range(len(names)) if i not in index]
    depth = max(len(described.get("column_indexes", [])), 1)
    types = {column.get("field_name"): str(column.get("numpy_type")) for column in described.get("columns", [])}
    parts, typed = [], []
    for i in order:
        column = table.column(i).combine_chunks()
        if types.get(names[i], "").startswith("period["):
            column = _period_ends(column, types[names[i]])
        numeric = pa.types.is_floating(column.type) or pa.types.is_decimal(column.type)
        text = (column.cast(pa.float64(), safe=False) if numeric else column).cast(TEXT).fill_null("")
        parts += [pa.array(_heading(names[i], depth), TEXT), text if numeric else pc.utf8_trim_whitespace(text)]
        typed.append(numeric)
    height = table.num_rows + depth
    by_row = (np.arange(height)[:, None] + height * np.arange(len(order))).ravel()
    cells = pa.concat_arrays(parts or [pa.array([], TEXT)]).take(by_row)
    return Grid.of(cells, np.full(height, len(order)), np.tile(np.array(typed, dtype=bool), height))


def _period_ends(column: pa.Array, dtype: str) -> pa.Array:
    """pandas stores a period as its count from 1970, which would pass for some other day number."""
    counts = column.storage if isinstance(column, pa.ExtensionArray) else column
    try:
        ordinals = counts.fill_null(pd.NaT.value).to_numpy()
        periods = pd.PeriodIndex.from_ordinals(ordinals, freq=pd.PeriodDtype(dtype).freq)
        return pa.array(periods.asfreq("D").strftime("%Y-%m-%d"), TEXT)
    except (TypeError, ValueError) as error:
        raise UnreadableError("The Parquet file's periods cannot be read. Save them as dates.") from error


def _heading(name: str, depth: int) -> list[str]:
    if depth > 1 and name.startswith("("):
        try:
            levels = ast.literal_eval(name)
        except (ValueError, SyntaxError):
            levels = ()
        if isinstance(levels, tuple) and len(levels) == depth:
            return [str(level).strip() for level in levels]
    return [""] * (depth - 1) + ["" if name.startswith("__index_level_") else name.strip()]
