from app.exports.findings import findings
from tests.app import samples


def test_a_turn_is_followed_by_the_scans_p_value_its_rank_and_its_movers():
    turned = findings(samples.diagnosed())[0]
    scan, rank, movers, *_ = turned.details
    assert (turned.turned, turned.label) == (1, samples.DATES[samples.BREAK])
    assert scan.endswith("which allows for the search, is 0.010.")
    assert "a larger turn than at" in rank
    assert all(name in movers for name in samples.HOSTILE)
    assert "Others" not in movers


def test_no_movers_are_named_where_there_is_no_evidence_of_a_turn():
    calm = findings(samples.diagnosed())[1]
    assert calm.turned is None
    assert not any("movers" in text for text in calm.details)


def test_a_caution_is_given_once_and_a_reason_only_in_the_sentence():
    _, calm, outside = findings(samples.diagnosed())
    assert sum("PC3 is not tested" in text for text in calm.cautions) == 1
    assert (outside.tested, outside.cautions) == (False, ())
    assert "outside the data" in outside.sentence
