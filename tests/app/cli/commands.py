"""Running the command in this process, and a small file of prices to run it on."""

import io
from contextlib import redirect_stderr, redirect_stdout
from typing import NamedTuple

import numpy as np

from app.cli import main
from tests.app import samples

QUICK = ("--window", "120", "--factors", "2", "--splits", "1", "--draws", "99")


class Run(NamedTuple):
    status: int
    out: str
    err: str


def run(*arguments):
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        status = main([str(argument) for argument in arguments])
    return Run(status, out.getvalue(), err.getvalue())


def succeed(*arguments):
    result = run(*arguments)
    assert result.status == 0, result.err
    return result


def refusal(*arguments):
    """The one message of a command that must fail as bad input does."""
    status, out, err = run(*arguments)
    (message,) = [line for line in err.splitlines() if line.startswith("Error: ")]
    assert (status, out, err.splitlines()[-1]) == (2, "", message)
    return message


def write_prices(path, returns=None):
    (100 * np.exp((samples.returns() if returns is None else returns).cumsum())).to_csv(path, index_label="Date")
    return path
