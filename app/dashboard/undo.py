"""What an action changed, and how to take that back from work that another tab may have changed since."""

from dataclasses import dataclass, fields, replace
from typing import Any

from app.dashboard.keeping.store import Entry
from app.dashboard.source import Source
from app.dashboard.work import Work
from core.risk import Weights
from core.wording import counted, listed

_NOUNS = {each.name: each.metadata["noun"] for each in fields(Work) if each.compare}


@dataclass(frozen=True)
class Step:
    """The fields that an action changed, as they were before and after it. `entry` held the work before it."""

    label: str
    before: dict[str, Any]
    after: dict[str, Any]
    entry: Entry

    @classmethod
    def between(cls, before: Work, after: Work, entry: Entry) -> "Step | None":
        """None for an action that only moved the analyst's attention."""
        names = [name for name in _NOUNS if not _same(getattr(before, name), getattr(after, name))]
        if not any(_NOUNS[name] for name in names):
            return None
        old, new = ({name: _light(getattr(work, name)) for name in names} for work in (before, after))
        return cls(_label(before, after, names), old, new, entry)

    def taken_back(self, work: Work) -> Work:
        before = dict(self.before)
        if (old := before.get("loaded")) and work.loaded and work.loaded != old:
            before["loaded"] = _without_change(work.loaded, self.after["loaded"], old)
            before["loaded"].check()
        elif old and work.loaded:
            del before["loaded"]
        return replace(work, **before)


def _same(one: object, other: object) -> bool:
    """Equal weights may have been given differently."""
    return one is other or (not isinstance(one, Weights) and one == other)


def _light(value: Any) -> Any:
    """A copy of a source holds none of the panels that were worked out from it."""
    return replace(value) if isinstance(value, Source) else value


def _without_change(now: Source, after: Source, before: Source) -> Source:
    if now == after:
        return replace(before)
    source = replace(replace(now, **_differing(before, after)), recipe=now.recipe)
    source = source.with_recipe(**_differing(before.recipe, after.recipe))
    old, new = set(before.recipe.suspects), set(after.recipe.suspects)
    source = source.with_recipe(suspects=tuple(sorted(set(now.recipe.suspects) - (new - old) | (old - new))))
    return source.leaving_out(now.left_out - (after.left_out - before.left_out) | (before.left_out - after.left_out))


def _differing(one: Any, other: Any) -> dict[str, Any]:
    names = (each.name for each in fields(one))
    return {name: getattr(one, name) for name in names if getattr(one, name) != getattr(other, name)}


def _label(before: Work, after: Work, names: list[str]) -> str:
    """It follows the word Undo."""
    old, new = before.loaded, after.loaded
    if (old and old.origin) != (new and new.origin):
        return f"replacing {'the example' if old.is_example else old.description}" if old else "bringing the data"
    nouns = list(dict.fromkeys(filter(None, map(_NOUNS.get, names))))
    gone, added = before.dates.keys() - after.dates.keys(), after.dates.keys() - before.dates.keys()
    if nouns == ["the dates"] and bool(gone) != bool(added):
        dates = gone or added
        return f"{'removing' if gone else 'adding'} {min(dates) if len(dates) == 1 else counted(len(dates), 'date')}"
    return f"the change to {listed(nouns, 2)}"
