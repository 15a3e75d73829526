"""From a Parquet file to a grid."""

import ast

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from data.errors import UnreadableError
from data.limits import check_bytes, check_cells
from data.reading.files.grid import TEXT, Grid
from data.reading.files.typed import TypedGrid

# Columns are read a few at a time, so that Arrow never holds a second copy of them all.
_BATCH_CELLS = 1 << 20
# Arrow writes a larger float with an exponent, which would spoil a code or a Unix time.
_LARGEST_WHOLE = 1e10


def read_parquet(content: bytes) -> Grid:
    try:
        return _grid(_opened(content))
    except MemoryError:
        raise
    except (pa.ArrowException, OSError) as error:
        raise UnreadableError("The Parquet file is damaged or cut short. Save it again.") from error


def load_table(content: bytes) -> pa.Table:
    table = _opened(content).read(use_threads=False)
    check_bytes(sum(map(_unpacked_size, table.columns)))
    return table


def _opened(content: bytes) -> pq.ParquetFile:
    """The file, if its sizes are within the limits. Text stays in its dictionary."""
    metadata = pq.read_metadata(pa.BufferReader(content))
    groups = [metadata.row_group(i) for i in range(metadata.num_row_groups)]
    check_cells(max(metadata.num_rows, sum(group.num_rows for group in groups)) * metadata.num_columns)
    check_bytes(sum(group.total_byte_size for group in groups))
    schema = metadata.schema.to_arrow_schema()
    if any(map(pa.types.is_nested, schema.types)):
        raise UnreadableError("The Parquet file has lists or records in its cells. Save it as a flat table.")
    columns = [metadata.schema.column(i) for i in range(len(schema))]
    check_bytes(metadata.num_rows * sum(max(column.length, 0) for column in columns))
    texts = [column.path for column in columns if column.physical_type == "BYTE_ARRAY"]
    return pq.ParquetFile(pa.BufferReader(content), metadata=metadata, read_dictionary=texts, pre_buffer=False)


def _unpacked_size(column: pa.ChunkedArray) -> int:
    if not pa.types.is_dictionary(column.type):
        return 0
    sizes = (pc.sum(pc.binary_length(chunk.dictionary.cast(TEXT)).take(chunk.indices)) for chunk in column.chunks)
    return sum(size.as_py() or 0 for size in sizes)


def _grid(file: pq.ParquetFile) -> Grid:
    schema, n_rows = file.schema_arrow, file.metadata.num_rows
    described, names = schema.pandas_metadata or {}, schema.names
    # pandas stores its index last, and a two-level heading as the text of a tuple.
    index = [names.index(name) for name in described.get("index_columns", []) if name in names]
    order = index + [i for i in range(len(names)) if i not in index]
    depth = max(len(described.get("column_indexes", [])), 1)
    types = {column.get("field_name"): str(column.get("numpy_type")) for column in described.get("columns", [])}
    # The system gives no memory to the rows of this array that stay unwritten.
    numbers, others, n_bytes = np.empty((len(names), n_rows)), {}, 0
    step = _BATCH_CELLS // max(n_rows, 1) + 1
    for start in range(0, len(order), step):
        batch = order[start : start + step]
        for place, column in enumerate(file.reader.read_all(column_indices=batch, use_threads=False).columns, start):
            kind = types.get(names[order[place]], "")
            if kind.startswith("period["):
                others[place] = _period_ends(column.combine_chunks(), kind)
            elif _is_numeric(column):
                numbers[place - len(others)] = _as_floats(column)
            else:
                check_bytes(n_bytes := n_bytes + _unpacked_size(column))
                others[place] = _as_days(column).combine_chunks()
    pa.default_memory_pool().release_unused()
    head = [list(cells) for cells in zip(*(_heading(names[i], depth) for i in order), strict=True)]
    return TypedGrid(head, numbers[: len(names) - len(others)], others)


def _is_numeric(column: pa.ChunkedArray) -> bool:
    if pa.types.is_integer(column.type):
        return all(abs(end or 0) < _LARGEST_WHOLE for end in pc.min_max(column).as_py().values())
    return bool(pa.types.is_floating(column.type) or pa.types.is_decimal(column.type))


def _as_days(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Times that are all midnights without a zone are dates, which take half the room and are quicker to read."""
    if pa.types.is_timestamp(column.type) and column.type.tz is None:
        day = 86_400 * {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}[column.type.unit]
        if not (column.unique().drop_null().cast(pa.int64()).to_numpy() % day).any():
            return column.cast(pa.date32())
    return column


def _as_floats(column: pa.ChunkedArray) -> np.ndarray:
    return np.asarray(
        (column.cast(pa.float64(), safe=False) if pa.types.is_decimal(column.type) else column).to_numpy()
    )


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
