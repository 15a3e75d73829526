"""One browser tab's view of the work: its own dates and settings, over the data that it shares, with its history."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from app.dashboard.keeping.store import Entry, Store
from app.dashboard.source import Source
from app.dashboard.undo import Step
from app.dashboard.work import OWN, SHARED, Message, Work, choices_of

MOST_STEPS = 50
# Replaced data, and each new reading of a file, stay in memory for as long as Undo can reach them. The examples are
# in memory anyway, so looking at them pushes out none of the analyst's data.
MOST_PANELS = 2
_BROUGHT = ("loaded", "unread", "partial", "awaited")


class Tab:
    """`in_other_tabs` says whether an entry is open elsewhere, in which case replacing it does not make it ours."""

    def __init__(self, store: Store, in_other_tabs: Callable[[Entry], bool] = lambda entry: False) -> None:
        self._store, self._in_other_tabs = store, in_other_tabs
        self.messages: list[Message] = []
        self.start(Entry(Work.on_example()))

    def start(self, entry: Entry, work: Work | None = None) -> None:
        """Begin on an entry, with the dates and settings of `work`, and nothing to undo."""
        self.entry, self._own = entry, choices_of(work or entry.work, OWN)
        self._steps: tuple[Step, ...] = ()

    @property
    def work(self) -> Work:
        return replace(self.entry.work, **self._own)

    @property
    def undoable(self) -> str:
        """What Undo would take back, or "" if there is nothing."""
        return self._steps[-1].label if self._steps else ""

    def apply(self, action: Callable[..., Work], *arguments: Any, **keywords: Any) -> Work:
        """Apply an action to the latest work. If it raises, nothing has changed."""
        with (entry := self.entry).lock:
            before = self.work
            after = action(before, *arguments, **keywords)
            self.messages += after.messages
            after = replace(after, messages=())
            step = Step.between(before, after, entry)
            if self._needs_new_token(before, after):
                self._move_on(after)
            elif not entry.gone:
                entry.work = after
            self._own = choices_of(after, OWN)
            self._steps = (*self._steps, step)[-MOST_STEPS:] if step else self._steps
        self._limit_panels()
        return after

    def undo(self) -> None:
        """Take back this tab's last action. What another tab did to the data since then stays."""
        self.tidy()
        if not self._steps:
            return
        step, left = self._steps[-1], self.entry
        with step.entry.lock:
            if step.entry is left:
                work = step.taken_back(self.work)
            else:
                own = {name: step.before.get(name, value) for name, value in self._own.items()}
                work = replace(step.entry.work, **own)
            if not step.entry.gone:
                step.entry.work = work
            self.entry, self._own, self._steps = step.entry, choices_of(work, OWN), self._steps[:-1]
        if step.entry is not left and not self._in_other_tabs(left):
            self._store.drop(left)

    def forget(self) -> None:
        """Drop the data, and any that it replaced, for every tab and link. This cannot be undone."""
        self._steps = ()
        for entry in (*self.entry.earlier, self.entry):
            self._store.drop(entry)

    def keep(self) -> None:
        """Put the work in the store, unless an address with no token would bring it all back."""
        self.tidy()
        entry, fresh = self.entry, Work.on_example()
        brought = any(getattr(entry.work, name) != getattr(fresh, name) for name in SHARED if name != "cache")
        if entry.token or entry.earlier or brought or self._own["lab"]:
            self._store.keep(entry)

    def tidy(self) -> None:
        """Let go of the steps that lead back to data which the store has dropped."""
        held = [*(step.entry for step in self._steps[1:]), self.entry]
        lost = [
            position
            for position, (step, entry) in enumerate(zip(self._steps, held, strict=False))
            if (step.entry.gone and any(map(step.before.get, _BROUGHT)))
            or (entry.gone and not step.after.keys().isdisjoint(SHARED))
        ]
        self._steps = self._steps[max(lost, default=-1) + 1 :]

    def _needs_new_token(self, before: Work, after: Work) -> bool:
        """A link to the old data gives no access to the new, and the token of data that is gone never works again."""
        if self.entry.gone:
            return any(getattr(before, name) is not getattr(after, name) for name in _BROUGHT)
        return (before.loaded and before.loaded.origin) != (after.loaded and after.loaded.origin)

    def _move_on(self, work: Work) -> None:
        old = self.entry
        ours = [old] if old.token and not old.gone and not self._in_other_tabs(old) else []
        earlier = (*(each for each in old.earlier if not each.gone), *ours)
        brought = [position for position, each in enumerate(earlier) if not _is_example(each.work.loaded)]
        first = max(max(brought[:-MOST_PANELS], default=-1) + 1, len(earlier) - MOST_STEPS)
        for entry in earlier[:first]:
            self._store.drop(entry)
        self.entry = Entry(work, earlier=earlier[first:])

    def _limit_panels(self) -> None:
        panels = {id(self.entry.work.loaded and self.entry.work.loaded.original)}
        for position, step in reversed(list(enumerate(self._steps))):
            if (source := step.before.get("loaded")) and not source.is_example:
                panels.add(id(source.original))
            if len(panels) > 1 + MOST_PANELS:
                self._steps = self._steps[position + 1 :]
                return


def _is_example(source: Source | None) -> bool:
    return source is not None and source.is_example
