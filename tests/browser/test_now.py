def test_a_replay_of_the_crash_of_2020_shows_its_notice_above_the_fold(visitor, real_data):
    analyst = visitor(height=768).open("/data")
    analyst.upload(real_data / "us200_prices.csv")
    analyst.go("Now")
    analyst.open(analyst.page.url + "&as_of=2020-02-28")
    lead = analyst.widget("lead")
    assert "Watch on 2020-02-28: a shock since 2020-02-2" in lead.inner_text().replace("\u2060", "")
    assert "the most unusual day since" in lead.inner_text()
    words, chart = lead.bounding_box(), analyst.widget("monitor").bounding_box()
    assert 0 < words["y"] < words["y"] + words["height"] < chart["y"] < 768 - 200
