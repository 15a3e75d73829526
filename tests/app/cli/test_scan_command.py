from app.documents import scan
from tests.app import samples
from tests.app.cli.commands import succeed, write_prices


def test_a_long_list_is_cut_to_its_largest_unless_all_are_asked_for(tmp_path, monkeypatch):
    monkeypatch.setattr(scan, "MOST_SHOWN", 1)
    returns = samples.returns()
    returns.iloc[400] *= 12
    command = ("scan", write_prices(tmp_path / "prices.csv", returns), "--window", "120", "--draws", "99")
    cut, whole = succeed(*command), succeed(*command, "--all")
    told = (f"{samples.BREAK}  [Break]", f"{returns.index[399]:%Y-%m-%d}  [")
    assert (sum(each in cut.out for each in told), "--all also prints" in cut.err) == (1, True)
    assert [each for each in (*told, "Regime from 2020-01-0") if each not in whole.out] == []
