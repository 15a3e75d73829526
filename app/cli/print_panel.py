"""How a panel was read, as the terminal shows it."""

import data
from app.cli.console import literal, say, show_table
from app.cli.flags.reading import flag_for
from app.cli.loading import note_text
from app.cli.remedies import with_flags
from app.documents.provenance import NOTE_KINDS, describe_panel
from app.recipe import Recipe
from core.preparation import frequency_cautions
from core.wording import counted, listed, shortened


def print_panel(panel: data.Panel, recipe: Recipe) -> None:
    """Here the notes are the result, so they go to standard output."""
    rows = describe_panel(panel, recipe)
    width = max(len(name) for name, _ in rows)
    for name, value in rows:
        say(f"{name:<{width}}  {value}")
    cautions = [with_flags(each, each.remedy) for each in frequency_cautions(panel.returns.index, panel.kind)]
    for kind, heading in NOTE_KINDS.items():
        texts = [note_text(each) for each in panel.notes if each.kind == kind]
        _section(heading, texts + cautions * (kind == "warning"))
    offers = {option: values for option, values in panel.alternatives.items() if len(values) > 1}
    _section("Also in the file", [f"{flag_for(option)}: {listed(values, 20)}" for option, values in offers.items()])
    corner = panel.returns.iloc[:5, :6]
    say()
    say(f"The first {panel.measure}, for {corner.shape[1]} of {counted(panel.returns.shape[1], 'asset')}", "bold")
    texts = corner.map("{:.5f}".format).where(corner.notna(), "missing")
    names = [literal(shortened(name, 14)).plain for name in corner.columns]
    show_table(["Date", *names], [[f"{date:%Y-%m-%d}", *values] for date, *values in texts.itertuples()])


def _section(heading: str, texts: list[str]) -> None:
    if texts:
        say()
        say(heading, "bold")
    for text in texts:
        say(text, indent=2)
