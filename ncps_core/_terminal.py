"""A command's surroundings: legacy code pages, streams that fail, and signals."""

import codecs
import contextlib
import io
import re
import signal
import sys
import unicodedata
from collections.abc import Iterator
from typing import Any, TextIO

import click

_SIGNS = {
    **dict.fromkeys("−–—‐‑", "-"),
    **dict.fromkeys("×·⋅", "*"),
    **dict.fromkeys("“”", '"'),
    **dict.fromkeys("‘’′", "'"),
    **dict.fromkeys("⋮⋯⋱", "..."),
    "▸": ">>",
    "�": "?",
    "‖": "||",
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "≈": "~",
    "±": "+/-",
    "→": "->",
    "∞": "infinity",
    "√": "sqrt ",
    "⁄": "/",
    "÷": "/",
}
# A raised or lowered run goes as a whole: a code page that has ¹ but not ⁰ must not show 10¹0.
_PIECE = re.compile(r"([⁰¹²³⁴-ⁿᵃ-ᵛʰ-ʸᵀ]+)|([₀-ₜᵢ-ᵪⱼ]+)|[^\x00-\x7f]")


def _ascii(letter: str) -> str:
    if letter.isascii() or letter in _SIGNS:
        return _SIGNS.get(letter, letter)
    if (plain := unicodedata.normalize("NFKD", letter)) != letter:
        return "".join(_ascii(part) for part in plain if not unicodedata.combining(part))
    name = unicodedata.name(letter, "")
    if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", name):
        return greek[2].lower() if greek[1] == "SMALL" else greek[2].title()
    return letter.encode("ascii", "namereplace").decode()


def spelled(text: str, encoding: str) -> str:
    """The text, with what the encoding lacks written out: Δ = 2⁻¹⁰ becomes Delta = 2^-10."""

    def spell(piece: re.Match[str]) -> str:
        if piece[0].encode(encoding, "ignore").decode(encoding) == piece[0]:
            return piece[0]
        return ("^" if piece[1] else "_" if piece[2] else "") + "".join(map(_ascii, piece[0]))

    return _PIECE.sub(spell, text)


class _Nowhere(io.StringIO):
    """For a stream that was closed before the start, which Python gives as None."""

    encoding = "utf-8"

    def write(self, text: str) -> int:
        return super().write(text[:0]) + len(text)  # which refuses bytes, as click expects


class _Output:
    """A standard stream. Its failure ends the command if it is `essential`, and else is ignored."""

    def __init__(self, stream: TextIO | None, essential: bool) -> None:
        self._stream, self._essential, self._failure = stream or _Nowhere(), essential, ""
        self.encoding = getattr(self._stream, "encoding", None) or "utf-8"
        self._is_unicode = codecs.lookup(self.encoding).name.startswith("utf")

    def write(self, text: str) -> int:
        with self._guarded():
            self._stream.write(text if self._is_unicode else spelled(text, self.encoding))
        if text:
            self._complain()
        return len(text)

    def flush(self) -> None:
        if not self._failure:  # Python flushes again as it exits
            with self._guarded():
                self._stream.flush()
            self._complain()

    @contextlib.contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            yield
        except BrokenPipeError:
            raise  # click ends quietly on it
        except OSError as error:
            broken, self._stream = self._stream, _Nowhere()
            self._failure = error.strerror or repr(error)
            with contextlib.suppress(OSError):
                broken.close()  # which drops what it could not write

    def _complain(self) -> None:
        if self._failure and self._essential:
            raise click.ClickException(f"Cannot write the output: {self._failure}.")

    def __getattr__(self, name: str) -> Any:
        if name == "buffer" and not self._is_unicode:  # by which click would go round us, for ASCII
            raise AttributeError(name)
        return getattr(self._stream, name)


class Command(click.Command):
    """A click command whose output, with its help and its errors, suits any encoding and may fail.

    Example:
        >>> from ncps_core import frontend
        >>> frontend.Command("greet", callback=lambda: print("Δ = 0.1")).name  # `main` runs it
        'greet'
    """

    def main(self, *arguments: Any, **options: Any) -> Any:
        """Wrap the standard streams, and run click's `main` on `arguments` and `options`."""
        for name in ("stdout", "stderr"):
            setattr(sys, name, _Output(getattr(sys, name), essential=name == "stdout"))
        return super().main(*arguments, **options)


def exit_on_sigterm() -> None:
    """Make SIGTERM end the program as `sys.exit(0)` does.

    A second signal, as `timeout` sends, is ignored: it must not break into the tidying up.

    Example:
        >>> import signal
        >>> from ncps_core import frontend
        >>> before = signal.getsignal(signal.SIGTERM)
        >>> frontend.exit_on_sigterm()
        >>> _ = signal.signal(signal.SIGTERM, before)  # to undo it
    """

    def leave(*_: object) -> None:
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        sys.exit(0)

    signal.signal(signal.SIGTERM, leave)
