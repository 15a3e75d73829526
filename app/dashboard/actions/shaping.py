"""Choosing what to keep of the data. Each action names a change, so it also fits what another tab has changed."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import pandas as pd

from app.dashboard.source import Source
from app.dashboard.work import Work
from core.wording import iso
from data import DataError

Cell = tuple[str, str]


def with_steps(work: Work, **steps: Any) -> Work:
    """With other values for fields of the recipe, unless nothing could be tested then."""
    return _still_testable(work, work.source.with_recipe(**steps))


def with_assets(work: Work, *, leave_out: Collection[str] = (), bring_back: Collection[str] = ()) -> Work:
    return _still_testable(work, work.source.leaving_out(work.source.left_out.union(leave_out).difference(bring_back)))


def with_index_column(work: Work, name: str | None) -> Work:
    """The choice of assets is untouched, so a column that stops being the index is as it was before."""
    return _still_testable(work, replace(work.source, wanted_index=None).with_recipe(index_column=name))


def with_additions(work: Work, **additions: Any) -> Work:
    """With another index or other groups."""
    return work.with_source(replace(work.source, **additions))


def with_suspects(work: Work, cells: Collection[Cell], leave_out: bool) -> Work:
    """Those outside the period and the assets that are kept stay as they were."""
    before = suspects_left_out(work.source)
    after = before.union(cells) if leave_out else before.difference(cells)
    everything = len(cells) > 1 and after == set(suspect_cells(work.source.original.suspects))
    return work.with_recipe(drop_suspects=everything, suspects=() if everything else tuple(sorted(after)))


def suspect_cells(rows: pd.DataFrame) -> list[Cell]:
    return list(zip(rows["asset"], map(iso, rows["date"]), strict=True))


def suspects_left_out(source: Source) -> set[Cell]:
    return set(suspect_cells(source.original.suspects) if source.recipe.drop_suspects else source.recipe.suspects)


def _still_testable(work: Work, changed: Source) -> Work:
    changed.check()
    if changed.refusal and not work.source.refusal:
        raise DataError(f"That would leave too little to test. {changed.refusal}")
    return work.with_source(changed)
