import ast
import errno
import io
import signal
import sys

import pytest

from ncps_core._cli import main
from ncps_core._folders import PACKAGE
from ncps_core._terminal import exit_on_sigterm, spelled

STUDY = ["converge", "--d=2", "--paths=2", "--dts=0.5", "--no-cache"]


class FullDisk(io.RawIOBase):
    def writable(self):
        return True

    def write(self, _):
        raise OSError(errno.ENOSPC, "No space left on device")


def exit_code(monkeypatch, words, stdout, stderr):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", stdout)
        patch.setattr(sys, "stderr", stderr)
        with pytest.raises(SystemExit) as ended:
            main(words)
        sys.stdout.flush()  # as Python does when it exits
    return ended.value.code


@pytest.mark.parametrize("words", [STUDY, ["--help"]])
@pytest.mark.parametrize("buffer", [io.BufferedWriter, lambda raw: raw])
def test_a_full_disk_is_one_line(monkeypatch, words, buffer):
    full, errors = io.TextIOWrapper(buffer(FullDisk()), "ascii", write_through=True), io.StringIO()
    assert exit_code(monkeypatch, words, full, errors) == 1
    assert errors.getvalue().endswith("Error: Cannot write the output: No space left on device.\n")


def test_closed_streams_are_no_failure(monkeypatch):
    assert exit_code(monkeypatch, STUDY, None, None) == 0


def test_only_the_first_sigterm_interrupts():
    previous = signal.getsignal(signal.SIGTERM)
    try:
        exit_on_sigterm()
        with pytest.raises(SystemExit):
            signal.raise_signal(signal.SIGTERM)
        signal.raise_signal(signal.SIGTERM)
    finally:
        signal.signal(signal.SIGTERM, previous)


def test_every_sign_in_our_messages_has_a_spelling():
    letters = set()
    for file in PACKAGE.rglob("*.py"):
        nodes = list(ast.walk(ast.parse(file.read_bytes())))
        docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
        texts = [
            node for node in nodes if isinstance(node, ast.Constant) and node not in docstrings
        ]
        letters.update(*(str(node.value) for node in texts))
    visible = filter(str.isprintable, letters)  # the others are only ever stripped from input
    assert [letter for letter in visible if "\\N{" in spelled(letter, "ascii")] == []
