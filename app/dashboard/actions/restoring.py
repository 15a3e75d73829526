"""Saved work coming back: before its data, after it, or with it in one zip."""

import re
from contextlib import suppress
from dataclasses import replace
from datetime import date

import core
import data
from app import settings_file
from app.dashboard.actions.opening import carried, moved_to, open_files, open_index, open_source, read, share_assets
from app.dashboard.source import YAHOO, File, Source, example
from app.dashboard.work import CHOICES, Work, choices_of
from app.recipe import EXAMPLES, Recipe
from app.saved import IndexFile, Saved, as_asked, index_digest
from core.risk import match_holdings
from core.settings import MIN_ROWS
from core.wording import listed
from data.yahoo import unreached

_PAGES = {"scan": "Scan", "monitor": "Now", "checks": "Checks", "risk": "Explain"}
_MONTHLY_ROWS = 36
_UNSAFE = re.compile(r"[/\\:]|^[.]+$")


def take_files(work: Work, files: tuple[File, ...]) -> Work:
    """Whatever was dropped in the main box: data, saved work, or both."""
    ours = [file for file in files if settings_file.is_saved_work(file.content)]
    if len(ours) > 1:
        raise data.DataError(f"{listed((file.name for file in ours), 3)} are all saved work. Give one at a time.")
    files = tuple(file for file in files if file not in ours)
    if not files:
        return load_saved(work, ours[0])
    saved = settings_file.load(ours[0].content, with_data=True) if ours else work.awaited
    if saved is None:
        return open_files(work, files)
    if source := _read_as_saved(saved, files):
        return _restored(work, saved, source)
    work = open_files(_waiting(work, saved) if ours else work, files)
    return work if work.unread else work.saying("warning", _not_the_data(saved))


def take_fetched(work: Work, panel: data.Panel, *, as_it_came: bool = False) -> Work:
    """A panel from Yahoo that lacks tickers for a passing reason waits in `partial`, unless taken `as_it_came`."""
    source = Source(original=panel, recipe=Recipe(source="yahoo"))
    if unreached(panel) and not as_it_came:
        return replace(work, partial=source)
    work = replace(work, partial=None)
    if (saved := work.awaited) and _is_saved_data(saved, source):
        return _restored(work, saved, source)
    work = open_source(work, source)
    return work.saying("warning", _not_the_data(saved)) if saved else work


def load_saved(work: Work, file: File) -> Work:
    """All of the saved work, if its data is at hand. Otherwise its dates and settings, and the rest waits."""
    saved, own = settings_file.load(file.content, with_data=True), work.loaded
    if saved.recipe.source in EXAMPLES:
        made = example(saved.recipe.source)
        if saved.extent and not made.simulated:
            saved = replace(saved, recipe=saved.recipe.ending_by(saved.extent.last, made.original))
        return _restored(work, saved, made)
    for files in (_attached(saved, "panel"), work.unread.files if work.unread else (), own.files if own else ()):
        if files and (source := _read_as_saved(saved, files)):
            return _restored(work, saved, source)
    if own and own.recipe.source == "yahoo" and not own.files and _is_saved_data(saved, own):
        return _restored(work, saved, Source(original=own.original, recipe=Recipe(source="yahoo")))
    if own and not own.is_example:
        return _waiting(work, saved).saying("warning", _not_the_data(saved))
    bare = replace(Work.without_data(listed(saved.recipe.files, 3) or YAHOO), unread=work.unread)
    typed = {day: label for day, label in work.dates.items() if not own or day not in own.original.dates}
    return _waiting(replace(bare, dates={**work.set_aside, **typed}), saved)


def wanted_data(saved: Saved) -> str:
    tickers = f"these tickers again: {listed(saved.assets, 300)}" if saved.assets else "the same tickers"
    files = listed(saved.recipe.files, 3) or "the data"
    action = f"Fetch {tickers}," if saved.recipe.source == "yahoo" else f"Upload {files}"
    return f"{action} to repeat the saved analysis ({saved.description})."


def attachments(work: Work) -> dict[str, bytes]:
    """The files that let a zip carry the work to another computer, by their paths in its folder of data."""
    source = work.source
    files, index = source.files, source.index.file if source.index else None
    if not files and (prices := source.original.prices) is not None and not source.is_example:
        files = (File("yahoo.csv", prices.to_csv().encode()),)
        if index is None and (levels := source.original.index) is not None:
            index = File("index.csv", levels.rename_axis("Date").to_csv().encode())
    roles = {"panel": files, "index": filter(None, [index]), "holdings": filter(None, [work.holdings])}
    return {
        f"{role}/{position:04}/{_UNSAFE.sub('_', file.name)}": file.content
        for role, held in roles.items()
        for position, file in enumerate(held, 1)
    }


def _attached(saved: Saved, role: str) -> tuple[File, ...]:
    paths = sorted(path for path in saved.attached if re.fullmatch(rf"{role}/\d+/(?!\.DS_Store)[^/]+", path))
    return tuple(File(path.rpartition("/")[2], saved.attached[path]) for path in paths)


def _not_the_data(saved: Saved) -> str:
    return f"This data differs from the saved data, so only the dates and settings are used. {wanted_data(saved)}"


def _waiting(work: Work, saved: Saved) -> Work:
    dates = saved.dates if _has_own_dates(saved) else work.dates
    return replace(work, awaited=saved, settings=_for_other_data(saved), dates=dates, origins=saved.origins)


def _for_other_data(saved: Saved) -> core.Settings:
    """Older files hold the count of rows that stood in for the default year of a monthly panel."""
    settings, extent = saved.settings, saved.extent
    if saved.assets or extent is None or settings.window != max(MIN_ROWS, min(_MONTHLY_ROWS, extent.n_dates // 2)):
        return settings
    years = (date.fromisoformat(extent.last) - date.fromisoformat(extent.first)).days / 365
    return replace(settings, window=core.Settings.window) if extent.n_dates < MIN_ROWS * years else settings


def _has_own_dates(saved: Saved) -> bool:
    return saved.whole or saved.kind not in ("scan", "monitor")


def _read_as_saved(saved: Saved, files: tuple[File, ...]) -> Source | None:
    """The files, if they are the saved data or a later copy of it."""
    fetched = saved.recipe.source == "yahoo"
    exact = plain = None
    with suppress(data.DataError):
        exact = read(files, {"kind": "prices"} if fetched else saved.recipe.reading)
        if _fitted(saved, exact)[0].digest == saved.digest:
            return exact
    # Another file's reading options would misread this one: prices as returns, say. So a name must vouch for it.
    named = sorted(map(_stem, (file.name for file in files))) == sorted(map(_stem, saved.recipe.files))
    if exact and named and (not saved.assets or share_assets(saved.assets, exact.original)):
        return exact
    with suppress(data.DataError):
        plain = read(files, {}) if saved.assets else None
    return plain if plain and _is_saved_data(saved, plain) else None


def _is_saved_data(saved: Saved, source: Source) -> bool:
    if not saved.assets:
        return saved.recipe.source == source.recipe.source == "yahoo"
    return share_assets(saved.assets, source.original)


def _stem(name: str) -> str:
    """The name without what a browser, a file manager or a dated export adds to a copy."""
    return re.sub(r"(?i)\bcopy\b|[\W\d_]", "", name.rpartition(".")[0] or name).casefold() or name


def _fitted(saved: Saved, source: Source) -> tuple[Source, list[str]]:
    """The data as it was cut and described, and the steps that do not fit it."""
    own, original = source.recipe, source.original
    recipe = replace(saved.recipe, source=own.source, files=own.files, reading=own.reading)
    groups = {asset: saved.groups[asset] for asset in original.returns.columns if asset in saved.groups}
    labels = {asset: label for asset, label in saved.labels.items() if original.labels.get(asset) != label}
    added = groups if groups and not groups.items() <= original.groups.items() else None
    whole = replace(source, recipe=recipe, groups=added, labels=labels)
    with suppress(data.DataError):
        whole.check()
        return whole, []
    fitted, _, dropped = carried(whole, source)
    return fitted, dropped


def _restored(work: Work, saved: Saved, source: Source) -> Work:
    """It says that the saved results are back only when nothing at all is missing or different."""
    source, dropped = _fitted(saved, source)
    source.check()
    old = work.loaded
    same = old is not None and old.origin == source.origin
    base = replace(work, loaded=source, name=source.description, unread=None) if same else moved_to(work, source)
    chosen = choices_of(saved, [name for name in CHOICES if _has_own_dates(saved) or name not in ("dates", "origins")])
    holdings = next(iter(_attached(saved, "holdings")), None)
    if holdings is None and same and saved.weights is not None and work.weights is not None:
        holdings = work.holdings if work.weights.to_dict() == saved.weights.to_dict() else None
    new = _with_index(replace(base, awaited=None, holdings=holdings), saved, old)
    lacking = [message.text for message in new.messages[len(work.messages) :]]
    new = replace(new, messages=work.messages, **chosen)
    if not saved.assets and not saved.origins and not source.refusal:
        new = replace(new, settings=as_asked(saved.settings, new.panel))
    lacking += [
        saved.data_warning(new.panel),
        _read_otherwise(saved, source),
        saved.version_warning(),
        _unmatched(saved, new.panel),
    ]
    lacking += [f"These saved choices do not fit this data: {listed(dropped)}."] if dropped else []
    lacking += [] if _has_own_dates(saved) else ["The file holds none of your own dates, so the list is as it was."]
    for text in filter(None, lacking):
        new = new.saying("warning", text)
    if any(lacking) or new.source.wanted_index or not saved.digest:
        return new.saying("info", "The saved dates, settings and other choices are loaded.")
    page = _PAGES.get(saved.kind, "Breaks")
    return new.saying("success", f"The work is restored, and the data is the same. {page} has the saved results.")


def _with_index(work: Work, saved: Saved, old: Source | None) -> Work:
    """With the saved index if its file is in the zip or in use, and otherwise waiting for it."""
    if not saved.index or not (saved.index_file or saved.index_warning(work.panel)):
        return work
    wanted = saved.index_file or IndexFile("", saved.index)
    waiting = replace(work, loaded=replace(work.source, wanted_index=wanted))
    with suppress(data.DataError):
        if attached := _attached(saved, "index"):
            return open_index(waiting, attached[0])
        if old and old.index and wanted.series in old.index.panel.returns.columns:
            source = replace(work.source, index=replace(old.index, series=wanted.series))
            if wanted.digest in ("", index_digest(source.index_series)):
                return work.with_source(source)
    return waiting


def _read_otherwise(saved: Saved, source: Source) -> str:
    then, now = saved.recipe.reading, source.original.choices
    changes = [
        f"{name} is {now[name]} and was {value}" for name, value in then.items() if now.get(name, value) != value
    ]
    return f"This file was read afresh, so {listed(changes)}. Check that on the Data page." if changes else ""


def _unmatched(saved: Saved, panel: data.Panel) -> str:
    """Older files lack the company names by which holdings may have been matched."""
    if saved.weights is None or (saved.assets and saved.digest == panel.digest()):
        return ""
    try:
        missing = list(match_holdings(saved.weights, list(panel.returns.columns), panel.labels).missing)
    except core.InputError:
        missing = list(saved.weights)
    return (
        f"These saved holdings match no asset: {listed(missing, 5)}. The portfolio's risk leaves them out. If a groups "
        "file gave the companies' names, bring it again on the Data page."
        if missing
        else ""
    )
