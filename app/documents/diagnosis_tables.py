"""The tables of a diagnosis: the paper's table of p-values, and the numbers for files."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

import core
from app.documents import Cell, Column, Context, Table, p_cell
from app.documents.table import NA
from core.checks import CHANGED, NO_EVIDENCE, Grade, outcomes
from core.diagnosis import dating, is_cut
from core.inference import FEW_FOR_COMPONENTS, deciding
from core.wording import FEATURES, angle_text, iso, level_text, p_text, share_text, shortened

MOVERS_LISTED = 25
_SIDES = ("before", "after")
_SYMBOLS = {"eigenvalue": r"\lambda", "direction": "u"}
_CHANCE = "A test that rejects is no evidence where the date's tests together show no more than chance."
_KEYS = {"date": Column("Date"), "component": Column("PC")}
_TURNED = {f"loading_{side}": Column(f"Loading {side}", ".3f") for side in _SIDES}
_PART = {"part": Column("Part of the turn", ".1%")}
_MOVERS = ["date", "component", "asset", "name", "group", "loading_before", "loading_after", "change", "part"]
_GROUPS = ["date", "component", "group", "n_assets", "loading_before", "loading_after", "part", "part_of_assets"]


def p_values(diagnosis: core.Diagnosis, context: Context, grades: Mapping[pd.Timestamp, Grade] | None = None) -> Table:
    """A row for each date: its verdict, the size of the change and the deciding p-values, with any known grade."""
    grid, first = _grid(diagnosis, context), diagnosis.to_frame().drop_duplicates("date")
    frame = grid.frame.assign(
        date=[Cell(iso(row.date), below=row.label) for row in grid.frame.itertuples()],
        verdict=[_verdict_cell(diagnosis.verdict(date)) for date in diagnosis],
        grade=[grades[date].name if grades and date in grades else "" for date in diagnosis],
        share=[_share_cell(*pair) for pair in zip(first.itertuples(), diagnosis.results, strict=True)],
        turn=list(map(angle_text, first["angle"])),
        factors=[f"{_whole(row.factors_before)}/{_whole(row.factors_after)}" for row in grid.frame.itertuples()],
    )
    columns = {"date": Column("Date"), "verdict": Column("Verdict")} | ({"grade": Column("Grade")} if grades else {})
    if len(diagnosis.assets) <= FEW_FOR_COMPONENTS:
        frame["pair"] = list(map(_pair_cell, diagnosis.results))
        columns |= {"pair": Column("Correlation"), **grid.shown}
    else:
        columns |= {"share": Column("PC1's share"), "turn": Column("Turn"), **grid.shown}
    legend = grid.legend
    if diagnosis.settings.inference == "asymptotic":
        columns["factors"] = Column("Factors")
        legend += " Factors are counted before/after the date."
    if any(map(is_cut, diagnosis.results)):
        legend += (
            " Where a neighbouring date cut a window, the figures use the cut windows, and the verdict whole ones."
        )
    return Table(frame, columns, legend=legend)


def other_p_values(diagnosis: core.Diagnosis, context: Context) -> list[Table]:
    """The unadjusted p-values of each kind, where they are not the deciding ones."""
    names = {"asymptotic": "The paper's asymptotic", "permutation": "The block permutation"}
    grids = [
        replace(_grid(diagnosis, context, kind), legend=f"{name} p-values, unadjusted, for comparison.")
        for kind, name in names.items()
        if kind != diagnosis.settings.inference or diagnosis.settings.holm
    ]
    return [replace(grid, columns={"date": Column("Date"), **grid.shown}) for grid in grids]


def _verdict_cell(verdict: core.Verdict) -> Cell:
    """Two dates can share one event, so the row gives the event's own date where that is another."""
    if verdict.event:
        return Cell(verdict.name, below=", ".join(filter(None, [verdict.asset, dating(verdict)])))
    return Cell(verdict.name, below=iso(verdict.break_date) if verdict.verdict == "elsewhere" else "")


def _pair_cell(result: core.DateResult) -> Cell:
    """Of three assets, the pair that changed most."""
    if result.comparison is None:
        return Cell(NA, below="cut windows" * is_cut(result))
    pairs = result.comparison.correlations()
    pair = next(pairs.itertuples())
    below = [f"{shortened(pair.a, 14)} with {shortened(pair.b, 14)}"] * (len(pairs) > 1) + ["cut windows"] * is_cut(
        result
    )
    return Cell(f"{pair.before:z.2f} to {pair.after:z.2f}".replace("-", "−"), below=", ".join(below))


def _share_cell(row: Any, result: core.DateResult) -> Cell:
    shares = NA if pd.isna(row.share_before) else f"{share_text(row.share_before)} to {share_text(row.share_after)}"
    return Cell(shares, below="cut windows" * is_cut(result))


def sizes(diagnosis: core.Diagnosis) -> Table:
    rows = diagnosis.to_frame().dropna(subset="share_before").drop_duplicates(["date", "component"])
    for side in _SIDES:
        ends = zip(*(rows[f"share_{side}{end}"] for end in ("", "_low", "_high")), strict=True)
        rows[side] = ["{} ({} to {})".format(*map(share_text, figures)) for figures in ends]
    columns = {**_KEYS, **{side: Column(f"Share {side}") for side in _SIDES}}
    columns |= {"angle": Column("Turn", ".0f", "°"), "noise_angle": Column("Turn from noise", ".0f", "°")}
    legend = (
        "A share is the part of total variation that the component carries, with its 95% interval. The turn is "
        "the angle between its directions before and after, beside the angle that noise alone typically gives."
    )
    return Table(rows, columns, legend=legend)


def paper_table(diagnosis: core.Diagnosis, context: Context) -> Table:
    grid = _grid(diagnosis, context, beside=_has_paper_beside(diagnosis.settings))
    found, origins = context.found_of(diagnosis), context.origins_of(diagnosis)
    factors = {f"factors_{side}": Column(side, symbol=rf"\hat m_{i}") for i, side in enumerate(_SIDES, 1)}
    legend = [
        "Each component has a test of its eigenvalue (λ) and of its direction (u), and m counts the factors before and "
        f"after the date. {grid.legend}"
    ]
    if _has_paper_beside(diagnosis.settings):
        legend.append("In parentheses is the paper's asymptotic p-value, unadjusted.")
    for row in grid.frame.itertuples():
        scanned = {"scan": "chosen by a scan", "alarm": "chosen by an alarm"}.get(origins.get(row.date, ""), "")
        scanned += f", whose p-value is {p_text(p, p)}" if (p := found.get(row.date)) else ""
        if key := "; ".join(filter(None, [row.label.rstrip("."), scanned])):
            legend.append(f"{iso(row.date)}: {key}.")
    title = "Tests for a change in principal eigenvalues and directions"
    return Table(grid.frame, {"date": Column("Date"), **factors, **grid.shown}, title, " ".join(legend))


def data(diagnosis: core.Diagnosis, context: Context) -> list[Table]:
    rows, space = results(diagnosis, context), diagnosis.subspace()
    chance = [diagnosis.verdict(date).verdict == "none" for date in space["date"]]
    read = space.assign(
        p=list(map(p_cell, space["p_permutation"], space["p_floor"])),
        rejected=[
            CHANGED if yes and not no else NO_EVIDENCE for yes, no in zip(space["rejected"], chance, strict=True)
        ],
    )
    columns = {"n_components": Column("Components"), "p": Column("p-value"), "rejected": Column("Verdict")}
    about = "Do the leading components span the same space on both sides? By block permutation, unadjusted. " + _CHANCE
    return [
        Table(rows, file="results"),
        _verdicts(diagnosis, context),
        *_p_value_sheet(diagnosis, context),
        _effects(rows.assign(said=outcomes(diagnosis)["outcome"])),
        *_movers(diagnosis, context),
        Table(space, file="subspace"),
        Table(read, {"date": Column("Date"), **columns}, legend=about, sheet="Factor space"),
        Table(rows, sheet="All results"),
    ]


def results(diagnosis: core.Diagnosis, context: Context) -> pd.DataFrame:
    """The rows, with each one's label, rank, scan's p-value, verdict and origin. New columns go at the end."""
    frame, labels, found = diagnosis.to_frame(), context.labels_of(diagnosis), context.found_of(diagnosis)
    keys, origins = ["date", "component", "test"], context.origins_of(diagnosis)
    ranks = {} if context.ranks is None else context.ranks.set_index(keys)["rank"].to_dict()
    verdicts = diagnosis.verdicts().rename(columns={"component": "verdict_component", "test": "verdict_test"})
    return (
        frame.assign(
            label=[labels.get(date, "") for date in frame["date"]],
            rank=pd.Series([ranks.get(key) for key in frame[keys].itertuples(index=False, name=None)], dtype=float),
            scan_p_value=pd.Series([found.get(date) for date in frame["date"]], dtype=float),
        )
        .merge(verdicts, on="date")
        .assign(origin=[origins.get(date, "") for date in frame["date"]])
    )


def _verdicts(diagnosis: core.Diagnosis, context: Context) -> Table:
    rows, labels = diagnosis.verdicts(), context.labels_of(diagnosis)
    read = rows.assign(
        label=[labels.get(date, "") for date in diagnosis],
        verdict=[diagnosis.verdict(date).name for date in diagnosis],
        asset=rows["asset"].fillna(""),
        **{
            name: ["" if pd.isna(date) else date for date in rows[name]]
            for name in ("break_date", "event_date", "back_by")
        },
        **{name: [p_cell(p, p) for p in rows[name]] for name in rows if name.startswith("p_")},
    )
    headings = {"verdict": "Verdict", "break_date": "Break", "p_timing": "Timing", "p_windows": "Windows differ"}
    headings |= {"event_date": "Event dated", "asset": "Asset", "back_by": "Back by"}
    headings |= {"p_volatility": "Volatility", "p_asset": "One asset", "p_shock": "Shock"}
    columns = {"date": Column("Date"), "label": Column("Label"), **{k: Column(v) for k, v in headings.items()}}
    legend = (
        "The figures are p-values, on whole windows. “Windows differ” has Holm's correction over the date's tests. "
        "Each of the others is the share of the panel's days with as much evidence of that kind of event."
    )
    return Table(read, columns, legend=legend, sheet="Verdicts")


def _grid(diagnosis: core.Diagnosis, context: Context, kind: str = "", *, beside: bool = False) -> Table:
    """A row for each date, showing a column for each test: the deciding p-values, or the unadjusted ones of a kind."""
    settings, frame, labels = diagnosis.settings, diagnosis.to_frame(), context.labels_of(diagnosis)
    frame["p"] = frame[f"p_{kind}"] if kind else deciding(frame, settings)
    grid = frame.drop_duplicates("date")[["date", "n_before", "n_after", "factors_before", "factors_after"]]
    columns, cells = {}, defaultdict(list)
    for row in frame[["component", "test", "p", "p_floor", "p_asymptotic", "rejected"]].itertuples():
        j, test = row.component, row.test
        columns[f"{test}_{j}"] = Column(
            FEATURES[test].capitalize(), over=f"PC{j}", symbol=f"p_{{{_SYMBOLS[test]},{j}}}"
        )
        cells[f"{test}_{j}"].append(
            p_cell(
                row.p,
                row.p_floor if (kind or settings.inference) == "permutation" else None,
                below=_beside(row.p_asymptotic, row.p) if beside and pd.notna(row.p) else "",
                mark=test if row.rejected and not kind else "",
            )
        )
    grid = grid.assign(label=[labels.get(date, "") for date in grid["date"]], **cells)
    legend = f"{p_value_name(settings)}. Bold marks a rejection at the {level_text(settings.alpha)} level."
    if not all(result.tested for result in diagnosis.results):
        legend += " A row of NA is a date that could not be tested, for the reason given with it."
    if frame["p"].isna().groupby(frame["date"]).agg(lambda lacks: lacks.any() and not lacks.all()).any():
        legend += " NA marks a test that could not be made, most often for too few factors."
    return Table(grid, columns, legend=legend)


def _p_value_sheet(diagnosis: core.Diagnosis, context: Context) -> list[Table]:
    """The paper's table with the deciding p-values, and then with each kind that did not decide."""
    leading = {"date": Column("Date")} | ({"label": Column("Label")} if context.labels_of(diagnosis) else {})
    for prefix, noun in (("n", "Rows"), ("factors", "Factors")):
        leading |= {f"{prefix}_{side}": Column(f"{noun} {side}") for side in _SIDES}
    grids = [_grid(diagnosis, context), *other_p_values(diagnosis, context)]
    return [replace(grid, columns={**leading, **grid.shown}, sheet="P-values") for grid in grids]


def _effects(rows: pd.DataFrame) -> Table:
    strength, direction = (rows[rows["test"] == test].reset_index(drop=True) for test in FEATURES)
    effects = strength.assign(turned=direction["said"], turn_rank=direction["rank"]).dropna(subset="share_before")
    columns = dict(_KEYS)
    for side in _SIDES:
        headings = {"": f"Share {side}", "_low": "95% from", "_high": "95% to"}
        columns |= {f"share_{side}{end}": Column(heading, ".1%") for end, heading in headings.items()}
    columns |= {"angle": Column("Turn", ".1f", "°"), "noise_angle": Column("Turn from noise", ".1f", "°")}
    columns |= {"said": Column("Strength"), "turned": Column("Direction")}
    about = (
        "A share is the part of total variation that a component carries. A turn is the angle between its directions. "
        f"{_CHANCE} A knock-on is a share that moved only because an earlier one did."
    )
    if rows["rank"].notna().any():
        columns |= {"rank": Column("Rank of share", ".1%"), "turn_rank": Column("Rank of turn", ".1%")}
        about += " A rank is the part of the panel's dates at which the change was smaller."
    return Table(effects, columns, legend=about, sheet="Effect sizes")


def _movers(diagnosis: core.Diagnosis, context: Context) -> list[Table]:
    """For each date and tested component, the assets and the groups by their part of the turn."""
    tested = [
        (r.date, r.comparison, j + 1) for r in diagnosis.results if r.comparison for j in range(r.comparison.n_tested)
    ]
    movers = _stacked([c.movers(j, context.groups).assign(date=date, component=j) for date, c, j in tested], _MOVERS)
    movers["name"] = [context.names.get(asset, "") for asset in movers["asset"]]
    movers["group"] = movers["group"] if context.groups else ""
    noise = "Where the direction test does not reject, the order may be noise."
    columns = {**_KEYS, "asset": Column("Asset")}
    columns |= {"name": Column("Name")} if context.names else {}
    columns |= {"group": Column("Group")} if context.groups else {}
    columns |= {**_TURNED, "change": Column("Change", "+.3f"), **_PART}
    about = f"Up to {MOVERS_LISTED} assets whose loadings moved most, for each date and component. {noise}"
    leading = movers.groupby(["date", "component"]).head(MOVERS_LISTED)
    made = [Table(movers, file="movers"), Table(leading, columns, legend=about, sheet="Movers")]
    if context.groups:
        parts = [c.group_movers(context.groups, j).assign(date=date, component=j) for date, c, j in tested]
        columns = {**_KEYS, "group": Column("Group"), "n_assets": Column("Assets"), **_TURNED, **_PART}
        columns["part_of_assets"] = Column("Part of the assets", ".1%")
        about = f"Loadings are means over the group. {noise}"
        made.append(Table(_stacked(parts, _GROUPS), columns, legend=about, sheet="Groups", file="groups"))
    return made


def p_value_name(settings: core.Settings) -> str:
    name = "Block permutation p-values" if settings.inference == "permutation" else "The paper's asymptotic p-values"
    return name + (", after Holm's correction over the whole table" if settings.holm else "")


def _has_paper_beside(settings: core.Settings) -> bool:
    return settings.inference == "permutation" or settings.holm


def _beside(p: float, deciding: float) -> str:
    """Beside a p-value of four decimals, "<0.001" would say nothing."""
    return p_text(p) if not p < 0.001 or deciding >= 0.001 else "<0.0001" if p < 0.0001 else f"{p:.4f}"


def _stacked(frames: list[pd.DataFrame], columns: list[str]) -> pd.DataFrame:
    return (pd.concat(frames, ignore_index=True) if frames else pd.DataFrame()).reindex(columns=columns)


def _whole(value: float) -> str:
    return "NA" if pd.isna(value) else str(value)
