from app.documents import Sentence, blocks_of
from app.documents.diagnosis import findings
from tests.app import samples


def told():
    """The sentences of each date: its answer, then its detail."""
    analysis = samples.diagnosed()
    return [[block.text for block in blocks_of(Sentence, pair)] for pair in findings(analysis.diagnosis, analysis)]


def test_a_turn_is_followed_by_its_movers_the_scans_p_value_and_its_rank():
    _, movers, scan, rank, *_ = told()[0]
    assert scan.endswith("which allows for the search, is 0.010.")
    assert "a larger turn than at" in rank
    assert all(name in movers for name in samples.HOSTILE)
    assert "Others" not in movers


def test_no_movers_are_named_where_there_is_no_evidence_of_a_turn():
    assert not any("movers" in text for text in told()[1])


def test_a_caution_is_given_once_and_a_reason_only_in_the_sentence():
    _, calm, (outside,) = told()
    assert sum("PC3 is not tested" in text for text in calm) == 1
    assert "outside the data" in outside
