"""One date's components by name: how each changed, who moved it, and the evidence."""

from functools import partial

import pandas as pd

import core
from app.charts import explain
from app.documents.blocks import Block, Figure, Sentence
from app.documents.context import Context
from app.documents.table import Cell, Column, Table
from core.diagnosis import own_changes
from core.inference import deciding
from core.risk import describe_components
from core.wording import angle_text, feature_text, iso, joined, p_text, share_text


def rows_at(diagnosis: core.Diagnosis, result: core.DateResult) -> pd.DataFrame:
    """The date's tested rows, with whether each `changed` on its own account, as the date's verdict counts it."""
    table = diagnosis.to_frame()
    rows = table[table["date"] == result.date]
    differ = diagnosis.verdict(result.date).verdict != "none"
    rows = rows.assign(own=own_changes(rows), decided=deciding(rows, diagnosis.settings).notna())
    return rows.assign(changed=rows["own"] & differ).dropna(subset="share_before")


def components_table(diagnosis: core.Diagnosis, result: core.DateResult, context: Context) -> Table:
    assert result.comparison is not None
    before, after = (describe_components(result.comparison, context.panel, side) for side in ("before", "after"))
    lines = []
    for j, rows in rows_at(diagnosis, result).groupby("component"):
        strength, direction = rows.itertuples()
        shares = f"{share_text(strength.share_before)} → {share_text(strength.share_after)}"
        turn = f"{angle_text(direction.angle)}, noise {angle_text(direction.noise_angle)}"
        cells = [
            Cell(text, below=_outcome(row), mark=row.test if row.changed else "")
            for text, row in ((shares, strength), (turn, direction))
        ]
        # A component has no sign, so its two sides may come in either order.
        same = set(after[j].split(" against ")) == set(before[j].split(" against "))
        what = Cell(before[j], below="" if same else f"after: {after[j]}")
        lines.append((f"PC{j}", what, *cells))
    windows = [f"{iso(days[0])} to {iso(days[-1])}" for days in (result.days_before, result.days_after)]
    total = "the correlation matrix" if diagnosis.settings.scale == "correlation" else "total variation"
    legend = (
        f"Strength is the share of {total}. Direction is the angle between the loadings, beside what noise alone "
        f"gives. {len(result.comparison.assets):,} assets; {windows[0]} against {windows[1]}."
    )
    headings = ("PC", "What it is", "Strength", "Direction")
    return Table(pd.DataFrame(lines, columns=headings), {name: Column(name) for name in headings}, legend=legend)


def _outcome(row: pd.Series) -> str:
    if not row.decided:
        return "not tested"
    if row.changed:
        return "changed"
    if row.rejected:
        return "may be chance" if row.own else "follows an earlier PC"
    return "no evidence"


def who_moved(diagnosis: core.Diagnosis, result: core.DateResult, component: int, context: Context) -> list[Block]:
    comparison, groups = result.comparison, context.groups or None
    assert comparison is not None
    rows = rows_at(diagnosis, result).set_index(["component", "test"])
    doubt = f"There is no evidence that PC{component} turned, so these moves may be noise."
    blocks: list[Block] = [] if rows.loc[(component, "direction"), "changed"] else [Sentence(doubt, "note")]
    movers = partial(explain.movers_chart, comparison, component, context.names, n_movers=12)
    blocks.append(Figure("movers", movers, title="Top movers, with the change in their loading", narrow=True))
    if groups:
        by_group = partial(explain.groups_chart, comparison, groups, component)
        blocks.append(Figure("groups", by_group, title="Groups, with their part of the turn", narrow=True))
    return blocks


def loadings(comparison: core.Comparison, component: int, context: Context) -> Figure:
    chart = partial(explain.loadings_chart, comparison, component, context.groups or None, n_marked=12)
    return Figure("loadings", chart, "Assets on the line kept their loading.")


def evidence(diagnosis: core.Diagnosis, result: core.DateResult, component: int) -> list[Block]:
    comparison = result.comparison
    assert comparison is not None
    shares, cosines = partial(explain.shares_chart, comparison), partial(explain.cosines_chart, comparison)
    blocks: list[Block] = [
        Figure("shares", shares, "The whiskers are 95% intervals.", "Each component's strength", narrow=True),
        Figure("matching", cosines, matching_text(comparison), "Which became which", narrow=True),
    ]
    for row in rows_at(diagnosis, result).query("component == @component").itertuples():
        caption = (
            f"Permutation p-value {p_text(row.p_permutation, row.p_floor)}; the paper's, {p_text(row.p_asymptotic)}. "
            "The bars are the differences that arise when runs of days are dealt to the windows at random."
        )
        chart = partial(explain.null_chart, comparison, component, row.test)
        blocks.append(Figure(f"chance-{row.test}", chart, caption, feature_text(component, row.test), narrow=True))
    space = diagnosis.subspace().set_index("date").loc[result.date]
    if space.n_components > 1 and pd.notna(space.p_permutation):
        outcome = "changed" if space.rejected else "show no evidence of change"
        text = (
            f"Taken together, whatever their order, the directions of the first {space.n_components} components "
            f"{outcome} (permutation p-value {p_text(space.p_permutation, space.p_floor)})."
        )
        blocks.append(Sentence(text))
    return blocks


def matching_text(comparison: core.Comparison) -> str:
    """The best pairing also matches what vanished to what is new, so only close matches are said to be one."""
    pairs, matches, texts = comparison.counterparts(), comparison.matches(), []
    for j in range(1, comparison.n_tested + 1):
        if (later := pairs.get(j)) is None:
            texts.append(f"PC{j} {'turned beyond recognition' if matches.get(j) == j else 'vanished'}")
        elif pairs.get(later) == j and later != j:
            texts += [f"PC{j} and PC{later} swapped places"] * (j < later)
        elif later != j:
            texts.append(f"PC{j} became PC{later}")
    moved = f"{joined(texts)}." if texts else "Each tested component kept its place."
    return f"1 is the same direction, and 0 is unrelated. {moved}"
