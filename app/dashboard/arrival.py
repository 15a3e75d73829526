"""What a visitor starts with: the address's work, dates and settings, or else the command's files."""

import io
import json
import zipfile
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from app.choices import Choices
from app.dashboard import address
from app.dashboard.actions import opening, restoring
from app.dashboard.keeping.store import Entry, Store
from app.dashboard.source import EXAMPLE, REAL_EXAMPLE, File
from app.dashboard.tab import Tab
from app.dashboard.work import OWN, Work, choices_of
from core import EigenbreakError
from core.wording import listed, shortened
from data.reading import check_bytes

EXAMPLE_GONE = "The server no longer has your changes to the example, so it starts afresh."


def arrive(tab: Tab, store: Store, arguments: Sequence[str], parameters: address.Parameters) -> None:
    """`arguments` are the paths of the command's files, and its options, each written as --name=value."""
    options = dict(each[2:].partition("=")[::2] for each in arguments if each.startswith("--"))
    paths = [Path(each).expanduser() for each in arguments if not each.startswith("--")]
    token, name = address.last(parameters, "work"), shortened(address.last(parameters, "data"), 300)
    work, entry = Work.on_example(), store.find(token)
    if entry:
        work = replace(entry.work, **choices_of(Choices(), OWN))
        work = work.with_dates({} if work.missing else work.source.original.dates)
    elif name == REAL_EXAMPLE:
        work = _open_arguments(work, [], {"real-example": ""})
        work = work.saying("info", EXAMPLE_GONE) if token else work
    elif arguments and (not token or name in ("", listed(map(_name, paths), 3))):
        work = _open_arguments(work, paths, options)
        if token:
            work = work.saying("info", "The kept work was gone, so the file was read afresh, without later changes.")
    elif token and name != EXAMPLE:
        work = Work.without_data(name or "your data")
        entry = Entry(work, token, gone=True)
    elif token:
        work = work.saying("info", EXAMPLE_GONE)

    choices, problems = address.read(parameters, work)
    for problem in problems:
        work = work.saying("warning", problem)
    dates = choices.dates if "date" in parameters else {}
    if not entry and not work.missing and work.source.simulated:
        if name not in ("", EXAMPLE):
            text = f"This is the simulated example. The address's dates are set aside until you bring {name}."
            work, choices = replace(work, set_aside=dates).saying("info", text), replace(choices, dates=work.dates)
        elif not token and dates and not dates.keys() & work.panel.dates.keys():
            work = work.saying(
                "info",
                "These dates came from the address, which names no data: you are looking at the simulated example. "
                "Bring your data on the Data page, and the dates will stay.",
            )
    tab.messages += work.messages
    work = replace(work, messages=(), **choices_of(choices, OWN))
    tab.start(entry or Entry(work), work)


def _open_arguments(work: Work, paths: list[Path], options: dict[str, str]) -> Work:
    """What cannot be used is named, and the rest is still opened."""
    steps: list[tuple[str, Callable[[Work], Work]]] = [("", partial(_open_paths, paths=paths))] if paths else []
    if "real-example" in options:
        steps.append(("", partial(opening.open_example, which="currencies")))
    if "settings" in options:
        steps.append(("--settings", lambda work: restoring.load_saved(work, _file(Path(options["settings"])))))
    weigh = partial(opening.open_weights, **json.loads(options.get("holdings-choices", "{}")))
    # Holdings may be matched by the names in the groups file, so they come last.
    for name, action in (
        ("index", opening.open_index),
        ("groups", opening.open_groups),
        ("weights", weigh),
    ):
        if name in options:
            steps.append((f"--{name}", partial(_open_option, action=action, text=options[name])))
    for flag, step in steps:
        try:
            work = step(work)
        except (OSError, EigenbreakError) as error:
            cause = f"{error.filename} cannot be opened ({error.strerror})." if isinstance(error, OSError) else error
            if not flag:
                return work.saying("error", f"{cause} The simulated example is shown instead.")
            work = work.saying("error", f"{flag} was not used. {cause}")
        if work.unread and flag == ("--settings" if "settings" in options else ""):
            instead = "" if work.missing else "The simulated example is shown instead. "
            return work.saying("error", f"{work.unread.error} {instead}The Data page has the file and its options.")
    return work


def _open_paths(work: Work, paths: list[Path]) -> Work:
    check_bytes(sum(file.stat().st_size for path in paths for file in _files_of(path)))
    return restoring.take_files(work, tuple(map(_file, paths)))


def _open_option(work: Work, action: Callable[[Work, File], Work], text: str) -> Work:
    # The command gives a file by its whole path, so other text names a column.
    if action is opening.open_index and not Path(text).is_absolute():
        return work.with_recipe(index_column=text)
    return action(work, _file(Path(text)))


def _files_of(path: Path) -> list[Path]:
    return sorted(file for file in path.rglob("*") if file.is_file()) if path.is_dir() else [path]


def _file(path: Path) -> File:
    """A folder is held as the zip that would be uploaded for it."""
    if not path.is_dir():
        return File(path.name, path.read_bytes())
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for file in _files_of(path):
            archive.writestr(zipfile.ZipInfo(file.relative_to(path).as_posix()), file.read_bytes())
    return File(_name(path), packed.getvalue())


def _name(path: Path) -> str:
    return f"{path.name}.zip" if path.is_dir() else path.name
