"""From Parquet files in folders such as ticker=AAPL to the one table that they were cut from."""

import io
import re
from collections.abc import Mapping
from urllib.parse import unquote

import pyarrow as pa
import pyarrow.parquet as pq

from data.errors import UnreadableError
from data.limits import check_bytes, check_cells
from data.reading.cells.headings import is_calendar_heading
from data.reading.files.parquet import load_table

PARQUET = b"PAR1"
_NULL = "__HIVE_DEFAULT_PARTITION__"
_NAMELESS = re.compile(r"(?i)(part|data|chunk)[-_.\d]|(0{6})?\d{1,2}\.|[0-9a-f-]{32}")


def as_one_table(files: Mapping[str, bytes]) -> bytes | None:
    """One Parquet file, with a column for what the folders' names say; or None if the files are no partitions."""
    keys = _keys(list(files))
    if not keys:
        return None
    tables, n_cells, n_bytes = [], 0, 0
    try:
        for name, values in zip(files, keys, strict=True):
            table = load_table(files[name])
            check_cells(n_cells := n_cells + table.num_rows * (table.num_columns + len(values)))
            for key, value in values.items():
                if key not in table.column_names:
                    text = pa.scalar(None if value == _NULL else value, pa.string())
                    table = table.append_column(key, pa.repeat(text, table.num_rows))
            check_bytes(n_bytes := n_bytes + table.nbytes)
            tables.append(table)
        name = "its files"
        stream = io.BytesIO()
        pq.write_table(pa.concat_tables(tables, promote_options="permissive"), stream, compression="none")
    except MemoryError:
        raise
    except (pa.ArrowException, OSError) as error:
        message = f"The partitioned table cannot be put together from {name}: a file is damaged, or has other columns."
        raise UnreadableError(f"{message} Save it again.") from error
    return stream.getvalue()


def _keys(paths: list[str]) -> list[dict[str, str]]:
    """What each file's folders say of its rows. A bare folder names the asset, if the files' own names do not."""
    splits = [path.split("/") for path in paths]
    pairs = [[folder.partition("=") for folder in split[:-1] if "=" in folder] for split in splits]
    folders, names = {"/".join(split[:-1]) for split in splits}, {split[-1] for split in splits}
    nameless = len(names) == 1 or all(map(_NAMELESS.match, names))
    if all(pairs):
        keys = [{unquote(key): unquote(value) for key, _, value in found} for found in pairs]
        if keys and not nameless and all(map(is_calendar_heading, keys[0])):  # year=2020/AAPL.parquet
            return [{**key, "asset": split[-1].rpartition(".")[0]} for key, split in zip(keys, splits, strict=True)]
        return keys
    if len(folders) > 1 and "" not in folders and nameless:
        return [{"asset": unquote(split[-2])} for split in splits]
    return []
