import os

from app.exports import writing


def test_the_part_left_by_a_killed_export_is_removed_and_one_being_written_is_not(tmp_path):
    (tmp_path / ".eigenbreak-killed.partial").write_bytes(b"half")
    (tmp_path / "mine.partial").write_bytes(b"mine")
    with writing._claimed(tmp_path / ".eigenbreak-running.partial"):
        writing.write_whole(tmp_path / "memo.html", b"whole")
    assert sorted(os.listdir(tmp_path)) == [".eigenbreak-running.partial", "memo.html", "mine.partial"]
    assert (tmp_path / "memo.html").read_bytes() == b"whole"
