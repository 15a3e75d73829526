"""How the reader's time compares with pandas' on CSV and Parquet, and how its time and memory grow with the file.

Run `python -m benchmarks.reading`. Each file is measured in a fresh process, which needs Linux or macOS.
"""

import multiprocessing
import resource
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

import data

N_DATES, N_ASSETS = 4_531, 200
SCALES = (1, 10)


def write_prices(path: Path, n_assets: int, form: str) -> None:
    rng = np.random.default_rng(0)
    returns = 0.01 * rng.standard_normal((N_DATES, 1)) + 0.012 * rng.standard_normal((N_DATES, n_assets))
    dates = pd.bdate_range("2007-01-01", periods=N_DATES).rename("Date")
    dates = dates if path.suffix == ".parquet" else dates.strftime("%Y-%m-%d")
    names = pd.Index([f"S{i:04d}" for i in range(n_assets)], name="Ticker")
    prices = pd.DataFrame(100 * np.exp(returns.cumsum(axis=0)), dates, names).round(4)
    table = (prices if form == "wide" else prices.stack().rename("Close")).reset_index()
    if path.suffix == ".parquet":
        table.to_parquet(path)
        return
    with path.open("wb") as file:  # Arrow writes it many times faster than pandas.
        file.write(f"{','.join(table.columns)}\n".encode())
        plain = pa.csv.WriteOptions(include_header=False, quoting_style="none")
        pa.csv.write_csv(pa.Table.from_pandas(table, preserve_index=False), file, plain)


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def measure(path: Path, repeats: int) -> tuple[float, float, float]:
    """The least processor time of the reader and of pandas, and the memory that the reader adds at its peak."""
    before = peak_megabytes()
    data.read_panel(path)
    memory = peak_megabytes() - before
    times = np.zeros((repeats, 2))
    for row in times:
        for i, read in enumerate((data.read_panel, pd.read_csv)):
            start = time.process_time()
            read(path)
            row[i] = time.process_time() - start
    return times[:, 0].min(), times[:, 1].min(), memory


def whole_process(module: str, function: str, path: Path) -> tuple[float, float]:
    """The processor time of one reading, and the peak memory of a process that imports no more than it needs."""
    script = (
        f"import sys, time, resource, pyarrow.parquet, {module}; start = time.process_time(); "
        f"{module}.{function}(sys.argv[1]); print(time.process_time() - start, resource.getrusage(0).ru_maxrss)"
    )
    runs = [subprocess.check_output([sys.executable, "-c", script, path]).split() for _ in range(3)]
    seconds, peak = np.array(runs, dtype=float).min(axis=0)
    return seconds, peak / (1e6 if sys.platform == "darwin" else 1e3)


def compare_parquet(pool: ProcessPoolExecutor, path: Path) -> None:
    print("| form | assets | read_panel, s | read_parquet, s | ratio | peak, MB | pandas' peak, MB | ratio |")
    print("|---" * 8 + "|")
    for form, n_assets in (("wide", 2_000), ("wide", 8_000), ("long", 2_000)):
        pool.submit(write_prices, path, n_assets, form).result()
        ours, peak = whole_process("data", "read_panel", path)
        plain, floor = whole_process("pandas", "read_parquet", path)
        print(
            f"| {form} | {n_assets:,} | {ours:.2f} | {plain:.2f} | {ours / plain:.1f} | {peak:,.0f} | {floor:,.0f} | "
            f"{peak / floor:.2f} |",
            flush=True,
        )


def main() -> None:
    print(
        "| form | assets | file, MB | read_panel, s | read_csv, s | ratio | time growth | memory, MB | memory growth |"
    )
    print("|---" * 9 + "|")
    context = multiprocessing.get_context("spawn")
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool:
        path = Path(folder) / "prices.csv"
        for form in ("wide", "long"):
            results = []
            for scale in SCALES:
                pool.submit(write_prices, path, scale * N_ASSETS, form).result()
                results.append(pool.submit(measure, path, 7 if scale == 1 else 2).result())
                (ours, plain, memory), (first_time, _, first_memory) = results[-1], results[0]
                print(
                    f"| {form} | {scale * N_ASSETS:,} | {path.stat().st_size / 1e6:.0f} | {ours:.2f} | {plain:.2f} | "
                    f"{ours / plain:.1f} | {ours / first_time:.1f} | {memory:.0f} | {memory / first_memory:.1f} |",
                    flush=True,
                )
        print()
        compare_parquet(pool, path.with_suffix(".parquet"))


if __name__ == "__main__":
    main()
