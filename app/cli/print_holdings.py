"""How holdings were read, as the terminal shows it."""

import data
from app.cli.console import say, show_table
from app.cli.flags.weights import weights_flag
from app.holdings import LEFT_ALIGNED, account_of, lines_table
from core.risk import Weights
from core.wording import listed


def print_holdings(weights: Weights, panel: data.Panel) -> None:
    notes, warnings = account_of(weights, panel)
    say()
    say("Holdings", "bold")
    for text in (*notes, *(f"Warning: {warning}" for warning in warnings)):
        say(text, indent=2)
    for keyword, offered in weights.alternatives.items():
        if len(offered) > 1 and keyword in weights.choices:
            others = listed([value for value in offered if value != weights.choices[keyword]], 20)
            say(f"{weights_flag(keyword)} is {weights.choices[keyword]}. The file also has {others}.", indent=2)
    say()
    table = lines_table(weights, panel)
    left = [i for i, heading in enumerate(table.columns) if heading in LEFT_ALIGNED]
    show_table(table.columns, table.itertuples(index=False), left)
