"""What the docstrings and the notebook show must be what the library does."""

import doctest
import inspect
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

import eigenbreak as eb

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
