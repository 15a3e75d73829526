"""What the README, the guide, the docstrings and the notebook show must be what the product does."""

import doctest
import inspect
import re
import shlex
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

import eigenbreak as eb
from tests.app.cli.commands import succeed, write_prices

ROOT = Path(__file__).parents[1]
PUBLIC = {name: getattr(eb, name) for name in eb.__all__ if callable(getattr(eb, name))}


@pytest.mark.parametrize("name", [name for name, each in PUBLIC.items() if inspect.isroutine(each)])
def test_each_function_says_what_it_returns_and_gives_an_example(name):
    text = inspect.getdoc(PUBLIC[name])
    assert "Returns\n-------" in text
    assert ">>> import eigenbreak as eb" in text


def examples():
    found = (test for name, each in PUBLIC.items() for test in doctest.DocTestFinder().find(each, name, globs={}))
    return [pytest.param(test, id=test.name) for test in found if test.examples]


@pytest.mark.parametrize("example", examples())
def test_each_example_gives_what_it_shows(example, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert doctest.DocTestRunner().run(example).failed == 0


def test_the_notebook_runs_and_shows_its_results_as_tables():
    notebook = nbformat.read(ROOT / "examples" / "tour.ipynb", as_version=4)
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": ROOT}}).execute()
    shown = [cell.outputs[-1].data for cell in notebook.cells if cell.cell_type == "code"]
    assert "2019-06-28: A break" in shown[1]["text/html"]
    assert all("<table" in each["text/html"] for each in shown[3:])


def steps(page):
    """Each command of a page's shell blocks, with the quotations that come before the next block."""
    parts = re.split(r"```sh\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), flags=re.S)
    for block, prose in zip(parts[1::2], parts[2::2], strict=True):
        quoted = [" ".join(text.replace(">", "").split()) for text in re.findall(r"(?:^> .*\n)+", prose, re.M)]
        yield from ((shlex.split(line, comments=True), quoted) for line in block.splitlines())


@pytest.mark.parametrize("page", ["README.md", "docs/guide.md"])
def test_each_command_runs_and_prints_what_the_page_quotes(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_prices("prices.csv", eb.example_panel().returns.loc["2018-07":"2021-06"].iloc[:, ::9])
    found = list(steps(page))
    assert {"test", "scan", "monitor"} <= {command[1] for command, _ in found}
    for (program, *arguments), quoted in found:
        if program == "make":
            assert f"\n{arguments[0]}:" in (ROOT / "Makefile").read_text(encoding="utf-8")
            continue
        assert program == "eigenbreak"
        printed = " ".join(succeed(*arguments).out.split())
        assert quoted or page == "README.md"
        for quotation in quoted:
            assert quotation in printed
