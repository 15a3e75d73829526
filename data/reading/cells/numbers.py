"""From text to numbers."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.wording import counted, listed, shortened
from data.errors import AmbiguousError
from data.limits import check_cells
from data.reading.files.grid import Grid, Positions, are_filled, spread, to_mask
from data.reading.record import Record

MISSING = (
    r"(?i)^(|n\.?/?a\.?|-?nan|nat|nd|n\.d\.|null|none|nil|missing|<na>|\\n|[-–—.?*]+|#.*|\$\$er.*|na n/a"
    r"|[a-e]|\.[a-z])$"  # CRSP and SAS give the reason as a letter.
)
_CURRENCY = (
    r"(?:US|HK|NZ|NT|CA|AU|MX|[ACRS])?\p{Sc}|USD|EUR|GB[PpX]|JPY|CHF|CNY|CAD|AUD|SEK|NOK|DKK|PLN|INR|HKD|BRL|MXN|ZAR"
    r"|NZD|SGD|KRW|TWD|TRY|RUB|CZK|HUF|ILS|THB|IDR|MYR|SAR|AED|kr\.?|zł|Kč|元|円|원"
)
# Pence, cents and agorot, each with the currency that it is a hundredth of.
HUNDREDTHS = {"GBX": "GBP", "GBp": "GBP", "GBx": "GBP", "ZAC": "ZAR", "ZAc": "ZAR", "ILA": "ILS", "USX": "USD"}
_DRESSING = rf"{_CURRENCY}|[\s\p{{Zs}}\p{{Cf}}'’%％]|^=|\"|p$"
_PLAIN = r"^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$"
_INFINITE = r"(?i)^[-+]?inf(inity)?$"
_ANY_MARKS = r"^[-+]?[.,]?\d[\d.,]*([eE][-+]?\d+)?$"
_MARKS = {"point": (r"\.", ","), "comma": (",", r"\.")}
_FULL_WIDTH = str.maketrans("（）＋，－．／０１２３４５６７８９", "()+,-./0123456789")
_SAMPLE = 5_000
# Cells are read in blocks that fit the processor's cache.
_BLOCK = 100_000


@dataclass(frozen=True)
class Numbers:
    """A block of values, (n_rows, n_columns). Those written with % are already divided by 100."""

    values: np.ndarray
    percent_signs: np.ndarray  # for each column


def is_missing(text: str) -> bool:
    return bool(re.match(MISSING, text))


def number_like(cells: pa.Array) -> np.ndarray:
    """Which cells are numbers under either decimal mark."""
    found = matches(cells, _PLAIN)
    if not found.all():
        found[~found] = matches(_undressed(cells.filter(~found)), _ANY_MARKS)
    return found


def holds_numbers(grid: Grid, rows: np.ndarray, columns: Positions) -> np.ndarray:
    """Whether each column has a number anywhere in these rows."""
    if (stored := grid.stored_block(rows, columns)) is not None:
        return np.asarray(np.isfinite(stored).any(axis=0))
    return np.array([number_like(grid.take(rows, [column]).unique()).any() for column in columns], dtype=bool)


def read_numbers(grid: Grid, rows: np.ndarray, columns: Positions, record: Record) -> Numbers:
    """A block of the grid as numbers, with one decimal mark for all of it."""
    check_cells(len(rows) * len(columns))
    if (stored := grid.stored_block(rows, columns)) is not None:
        return Numbers(stored, np.zeros(len(columns), dtype=bool))
    values = np.empty((len(rows), len(columns)))
    marked, bare = np.zeros(len(columns), dtype=bool), np.zeros(len(columns), dtype=int)
    mark = _decimal_mark(grid, rows, columns, record)
    unread, unread_rows = [], []
    step = _BLOCK // max(len(columns), 1) + 1
    for start in range(0, len(rows), step):
        some, block = rows[start : start + step], values[start : start + step]
        cells, written = _written(grid, some, columns, block)
        if not len(cells):
            continue
        parsed, signs = _parse(cells, mark)
        if len(cells) == block.size:
            block[:] = parsed.reshape(block.shape)
        else:
            block[written] = parsed
        if (failed := np.isnan(parsed)).any():
            unread.append(cells.filter(failed))
            unread_rows.append(some[np.nonzero(written)[0][failed]])
        if signs.any():
            signed = np.zeros_like(written)
            signed[written] = signs
            marked |= signed.any(axis=0)
            written = written & ~signed
        bare += (written & (np.abs(block) > 0)).sum(axis=0)
    if unread:
        _report_unread(
            pa.concat_arrays(unread), np.concatenate(unread_rows), mark, bool((values % 1 > 0).any()), record
        )
    if count := int(bare[marked].sum()):
        record.warn(
            f"In columns written with %, a number without the sign is read as a decimal ({counted(count, 'cell')})."
        )
    return Numbers(values, marked)


def _written(
    grid: Grid, rows: np.ndarray, columns: Positions, block: np.ndarray | None = None
) -> tuple[pa.Array, np.ndarray]:
    """The cells that hold text, and their mask. `block` gets the numbers that the file stored as such, or else NaN."""
    cells = grid.take(rows, columns)
    written = are_filled(cells)
    if block is not None:
        block[:] = np.nan
    if (typed := grid.stored_numbers(rows, columns)) is not None:
        if block is not None:
            block[(typed & written).reshape(block.shape)] = cells.filter(typed & written).cast(pa.float64()).to_numpy()
        written &= ~typed
    return cells if written.all() else cells.filter(written), written.reshape(len(rows), len(columns))


def matches(cells: pa.Array, pattern: str) -> np.ndarray:
    return to_mask(pc.match_substring_regex(cells, pattern))


def _undressed(cells: pa.Array) -> pa.Array:
    """Cells without currency signs, percent signs and spaces, and with every kind of minus as a leading hyphen."""
    if matches(cells, "[（-９]").any():
        for wide, narrow in _FULL_WIDTH.items():
            cells = pc.replace_substring(cells, chr(wide), chr(narrow))
    cells = pc.replace_substring_regex(pc.replace_substring_regex(cells, _DRESSING, ""), "[−–‐‑‒－]", "-")
    return pc.replace_substring_regex(cells, r"^\((.+)\)$|^([\d.,]+)-$", r"-\1\2")


def _well_formed(mark: str) -> str:
    decimal, group = _MARKS[mark]
    # Indian grouping puts the marks two digits apart: 1,23,456.
    whole = rf"(\d+|[1-9]\d{{0,2}}({group}\d{{2,3}})*{group}\d{{3}})"
    return rf"^[-+]?({whole}({decimal}\d*)?|{decimal}\d+)([eE][-+]?\d+)?$"


def _parse(cells: pa.Array, mark: str) -> tuple[np.ndarray, np.ndarray]:
    """The values, NaN where a cell is no number, and which cells have a percent sign."""
    values, signs = np.full(len(cells), np.nan), np.zeros(len(cells), dtype=bool)
    # Arrow reads only decimal points, and must not take a thousands point for one.
    swapped = cells if mark == "point" else pc.replace_substring(pc.replace_substring(cells, ".", "_"), ",", ".")
    try:
        swapped[: _SAMPLE // 10].cast(pa.float64())  # A failing cast is slow, so try a few cells first.
        return swapped.cast(pa.float64()).to_numpy(), signs
    except pa.ArrowInvalid:
        rest = ~matches(swapped, _PLAIN)
        values[~rest] = swapped.filter(~rest).cast(pa.float64()).to_numpy()
    cells = cells.filter(rest)
    bare = _undressed(cells)
    good = matches(bare, _well_formed(mark)) | matches(bare, _INFINITE)
    bare = pc.replace_substring(bare.filter(good), "," if mark == "point" else ".", "")
    at = np.flatnonzero(rest)[good]
    values[at] = pc.replace_substring(bare, ",", ".").cast(pa.float64()).to_numpy()
    signs[at] = matches(cells, "[%％]")[good]
    values[signs] /= 100
    return values, signs


def _decimal_mark(grid: Grid, rows: np.ndarray, columns: Positions, record: Record) -> str:
    """From a few rows if they settle it, and else from all. It is moot where no number is stored as text."""
    for tried in (spread(rows, _SAMPLE // 10 // max(len(columns), 1) + 2), rows):
        if not len(cells := _written(grid, tried, columns)[0]):
            continue
        mark = record.options.decimal
        if mark is None and matches(cells[:: len(cells) // _SAMPLE + 1], r"^-?\d+\.(\d\d?|\d{4,})$").mean() > 0.5:
            mark = "point"
        if mark is None:
            bare = _undressed(cells)
            point, comma = matches(bare, _well_formed("point")), matches(bare, _well_formed("comma"))
            if (point != comma).any():
                mark = "point" if point.sum() >= comma.sum() else "comma"
        if mark:
            record.choose("decimal", mark, "Numbers have a decimal comma." if mark == "comma" else "")
            return mark
    return _doubtful_mark(bare.filter(point), record) if len(cells) else "point"


def _doubtful_mark(numbers: pa.Array, record: Record) -> str:
    """The mark where every number is whole or like 1,234, which may be a thousand times 1.234."""
    commas, points = matches(numbers, ","), matches(numbers, r"\.")
    marked = commas | points
    if not marked.any():
        return "point"
    example = numbers.filter(marked)[0].as_py()
    if commas.any() and points.any():
        message = f"Numbers such as {example} come with both points and commas. Set the decimal mark."
        raise AmbiguousError(message, option="decimal", alternatives=_MARKS)
    sizes = np.abs(pc.replace_substring(numbers, ",", ".").cast(pa.float64()).to_numpy())
    whole = sizes[~marked & (sizes > 0)]
    if len(whole):
        # Beside 1,012 a plain 987 shows thousands, and a plain 1 shows decimals.
        thousands = np.median(whole) > 10 * np.quantile(sizes[marked], 0.1) or len(whole) > 0.2 * len(sizes)
    else:
        thousands = commas.any() and record.choices.get("separator") == "comma" and not matches(numbers, "^-").any()
    mark = "point" if commas.any() == thousands else "comma"
    meaning = re.sub("[.,]", "" if thousands else ".", example)
    record.choose("decimal", mark, f"Nothing settles the decimal mark, so {example} was read as {meaning}.")
    return mark


def _report_unread(cells: pa.Array, rows: np.ndarray, mark: str, in_use: bool, record: Record) -> None:
    """`in_use` says that other numbers do have this decimal mark."""
    texts = [text for text in cells.unique().to_pylist() if not is_missing(text)]
    if not texts:
        return
    odd = pa.array(texts, cells.type)
    other = odd.filter(matches(_undressed(odd), _well_formed("comma" if mark == "point" else "point")))
    if len(other):
        row = rows[pc.index(cells, other[0]).as_py()] + 1
        message = f"'{shortened(other[0].as_py())}' in row {row:,} does not have a decimal {mark}."
        many = len(other) > len(texts) / 2 > 5
        if many and in_use:
            raise AmbiguousError(f"{message} Write all the numbers alike.")
        if many:
            raise AmbiguousError(
                f"{message} Set the decimal mark.", option="decimal", alternatives=set(_MARKS) - {mark}
            )
        if record.options.decimal is None:
            message += " Write all the numbers alike, or set the decimal mark to count such cells as missing."
            raise AmbiguousError(message, option="decimal", alternatives=[mark])
    where = rows[to_mask(pc.is_in(cells, odd))]
    record.warn(
        f"Text that is not a number counts as missing ({counted(len(where), 'cell')}, the first in row "
        f"{where[0] + 1:,}): {listed((repr(text) for text in texts), 5)}."
    )
