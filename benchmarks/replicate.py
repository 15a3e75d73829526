"""What the simulation benchmarks share: seeded draws that resume, and tables with Monte Carlo error."""

import argparse
import hashlib
import json
import os
import sys
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

import data
from core.threads import serial

Draw = Callable[[np.random.Generator], dict[str, float]]


def arguments(description: str | None, draws: int) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--draws", type=int, default=draws, help="draws for each case")
    parser.add_argument("--workers", type=int, default=-1, help="processes; -1 is one for each core")
    parser.add_argument("--only", default="", help="run the cases whose name holds this text")
    parser.add_argument("--store", type=Path, default=Path("results"), help="keeps finished draws; empty it to rerun")
    return parser.parse_args()


def real_returns() -> pd.DataFrame | None:
    path = Path(os.environ.get("EIGENBREAK_DATA", "")) / "us200_prices.csv"
    if path.is_file():
        return data.read_panel(path).returns
    print("Skipping real returns: set EIGENBREAK_DATA to the folder that holds us200_prices.csv.", file=sys.stderr)
    return None


def replicate(name: str, draw: Draw, count: int, options: argparse.Namespace, *, stream: str = "") -> pd.DataFrame:
    """One row for each draw. Cases with the same `stream` see the same random numbers."""
    seed = int.from_bytes(hashlib.sha256((stream or name).encode()).digest()[:4])
    path = options.store / "draws" / f"{'-'.join(''.join(c if c.isalnum() else ' ' for c in name).split())}.jsonl"
    path.parent.mkdir(parents=True, exist_ok=True)
    # A line that an interruption cut short has no line end.
    lines = path.read_text(encoding="utf-8").split("\n")[:-1] if path.exists() else []
    path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
    jobs = (delayed(_one)(draw, seed, number) for number in range(len(lines), count))
    with path.open("a", buffering=1) as file:
        for result in Parallel(options.workers, return_as="generator")(jobs):
            lines.append(json.dumps({key: float(value) for key, value in result.items()}))
            print(lines[-1], file=file)
    print(f"{name}: {count} draws", file=sys.stderr, flush=True)
    return pd.DataFrame([json.loads(line) for line in lines[:count]])


def _one(draw: Draw, seed: int, number: int) -> dict[str, float]:
    with serial():
        return draw(np.random.default_rng([seed, number]))


def rate(hits: pd.Series) -> str:
    """A percentage with its standard error."""
    return f"{100 * hits.mean():.1f} ± {100 * hits.std(ddof=0) / np.sqrt(len(hits)):.1f}" if len(hits) else "–"


def print_table(title: str, header: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    names = list(header)
    lines = [names, ["---"] * len(names), *rows]
    print(f"\n{title}\n", *(f"| {' | '.join(map(str, line))} |" for line in lines), sep="\n", flush=True)
