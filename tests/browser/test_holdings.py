from playwright.sync_api import expect


def test_the_lines_of_two_accounts_are_shown_on_data_with_their_weights(visitor, real_data):
    analyst = visitor().open("/data")
    analyst.upload(real_data / "faults" / "panel.csv")
    analyst.upload(real_data / "faults" / "01_two_accounts.csv", to="weights")
    analyst.widget("holdings").scroll_into_view_if_needed()
    rows = analyst.widget("holdings").locator("tbody tr")
    expect(rows).to_have_count(4)
    assert [row.locator("td").all_text_contents()[1:5] for row in rows.all()[1:]] == [
        ["ALDR", "60,000.00", "ALDR", "60.00%"],
        ["BRCH", "38,000.00", "BRCH", "38.00%"],
        ["CEDR", "2,000.00", "CEDR", "2.00%"],
    ]
    assert "Added up Main and Side by value" in analyst.text()
