from app.dashboard.actions import opening, restoring
from app.dashboard.keeping.store import Store
from app.dashboard.source import File
from app.dashboard.tab import Tab
from tests.app.dashboard.panels import prices_csv, returns


def test_looking_at_the_examples_never_pushes_the_analysts_file_out_of_undo():
    tab, examples = Tab(Store()), ("example", "currencies") * 2
    mine = tab.apply(restoring.take_files, (File("mine.csv", prices_csv(returns(n_assets=3))),))
    for which in examples:
        tab.keep()
        tab.apply(opening.open_example, which)
    for _ in examples:
        tab.undo()
    assert tab.work == mine
