import pytest

MODELS = b"portfolio,stock,weight\na,S0X0,0.5\na,S0X1,0.5\nb,Oak Mills,0.2\nb,Elm Corp,0.8\n"


def test_a_file_waits_for_its_portfolio_and_a_match_and_the_choices_are_kept(visit, prices):
    session = visit(prices, page="data").upload("models.csv", MODELS, to="weights")
    assert "models.csv is not in use yet. The file holds 2 portfolios" in session.said("warning")
    assert dict(session.set("selectbox", "holdings-portfolio", "a").work.weights) == {"S0X0": 0.5, "S0X1": 0.5}

    session.set("selectbox", "holdings-portfolio", "b")
    assert "None of the holdings can be used" in session.said("warning")
    assert session.work.holdings_choices == {"portfolio": "a"}
    session.app.selectbox(key="holdings-match-name").set_value("Oak Mills")
    session.app.selectbox(key="holdings-match-asset").set_value("S0X2")
    session.click("match-holding-button")
    assert session.work.holdings_choices == {"portfolio": "b", "matches": {"Oak Mills": "S0X2"}}
    assert dict(session.work.weights) == pytest.approx({"S0X2": 0.2, "Elm Corp": 0.8})
    assert "Only 20% of the gross book is matched" in session.said("error")
    lines = next(frame.value for frame in session.app.dataframe if "Read as" in frame.value)
    assert list(lines["Read as"]) == ["(left out)"] * 3 + ["S0X2", "(left out)"]
    assert list(lines["Why"])[2:] == ["in another portfolio", "set by hand", "not in the panel"]

    session.upload("models.csv", MODELS, to="weights")
    assert "not in use yet" not in session.said("warning")

    session.upload("newer.csv", b"stock,weight\nOak Mills,0.7\nS0X1,0.3\n", to="weights")
    assert dict(session.work.weights) == {"S0X2": 0.7, "S0X1": 0.3}
