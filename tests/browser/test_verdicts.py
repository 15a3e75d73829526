VERDICTS = {"2008-09-12": "Break", "2013-07-17": "Ordinary drift", "2019-10-15": "Break nearby", "2020-02-21": "Break"}


def test_four_real_dates_show_their_verdicts_above_the_fold(visitor, real_data):
    analyst = visitor(height=768).open("/data")
    analyst.upload(real_data / "us200_prices.csv")
    analyst.go("Breaks")
    analyst.type("add-date", ", ".join(VERDICTS))
    for date, verdict in VERDICTS.items():
        card = analyst.widget(f"finding-{date}")
        assert card.locator(".tag").first.inner_text() == verdict
        words = card.locator(".finding p").first.bounding_box()
        assert 0 < words["y"] < words["y"] + words["height"] <= 768
    assert "cuts the window before" in analyst.widget("finding-2020-02-21").inner_text()
    analyst.press("finding-2020-02-21", "Use whole windows")
    assert "rose from 26% to 45%" in analyst.widget("finding-2020-02-21").inner_text()
