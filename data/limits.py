"""The largest inputs accepted. Each is checked before the memory is spent."""

from data.errors import TooLargeError

MAX_BYTES = 500_000_000
MAX_ASSETS = 10_000
MAX_CELLS = 50_000_000
# Room for many fields of each asset, or for centuries of days along the top.
MAX_COLUMNS = 200_000


def check_bytes(count: int) -> None:
    if count > MAX_BYTES:
        raise TooLargeError(
            f"The data is over the limit of {MAX_BYTES / 1e6:,.0f} MB unpacked. Keep fewer columns or a shorter period."
        )


def check_cells(count: int) -> None:
    if count > MAX_CELLS:
        raise TooLargeError(
            f"The table spans {count:,} cells, and the limit is {MAX_CELLS:,}. Keep fewer columns or a shorter period."
        )


def check_columns(count: int) -> None:
    if count > MAX_COLUMNS:
        raise TooLargeError(f"A row has {count:,} cells, and the limit is {MAX_COLUMNS:,}. Keep fewer columns.")


def check_panel(n_dates: int, n_assets: int) -> None:
    if n_assets > MAX_ASSETS:
        raise TooLargeError(f"The data has {n_assets:,} assets, and the limit is {MAX_ASSETS:,}. Keep fewer assets.")
    check_cells(n_dates * n_assets)
