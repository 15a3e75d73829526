from pathlib import Path

import pandas as pd

from tests.app.cli.commands import run, succeed


def test_inspect_shows_each_line_and_names_the_flag_that_settles_a_choice(prices_file):
    first, second = pd.read_csv(prices_file, nrows=1).columns[1:3]
    Path("book.csv").write_text(
        f"Model,Name,Value\na,{first},10\na,{second},10\nb,{first},6000\nb,Elm Corp,4000\nb,Total,10000\n", "utf-8"
    )
    command = ["inspect", prices_file, "--weights", "book.csv"]
    assert "Choose one of a and b, or * to add them by value. The flag is --weights-portfolio." in run(*command).err
    shown = succeed(*command, "--weights-portfolio", "b", "--weights-match", f"Elm Corp={second}").out
    assert [" ".join(line.split()) for line in shown.splitlines()[-4:]] == [
        f"3 {second} 10 (left out) in another portfolio",
        f"4 {first} 6,000.00 {first} 60.00%",
        f"5 Elm Corp 4,000.00 {second} 40.00% set by hand",
        "6 Total 10,000.00 (total)",
    ]
