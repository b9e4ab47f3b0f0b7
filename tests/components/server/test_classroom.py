"""`make load` makes its own requests, which must stay those that the server takes."""

import time

import pytest

from benchmarks.classroom import Record, Student

from ...processes import Server


@pytest.mark.slow
def test_a_student_of_the_load_test_is_answered(tmp_path, monkeypatch):
    monkeypatch.setattr("benchmarks.classroom.SECONDS_A_RUN", 0.5)
    record = Record()
    with Server(tmp_path) as server:
        student = Student(server.port, record)
        student.first_chunk()
        student.play(time.monotonic() + 0.2)
        student.drag(time.monotonic() + 0.2, d=8)
        student.study(time.monotonic() + 180, seed=0, paths=2)
    assert (record.errors, record.study_paths) == (0, {0: 2})
    assert len(record.chunks) > len(record.starts) > 0
    assert record.pictures
