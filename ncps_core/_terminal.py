"""Output for a legacy code page, such as Windows uses for a pipe or a file."""

import codecs
import re
import sys
import unicodedata
from typing import Any, TextIO

import click

_SIGNS = {
    **dict.fromkeys("−–—‐‑", "-"),
    **dict.fromkeys("×·⋅", "*"),
    **dict.fromkeys("“”", '"'),
    **dict.fromkeys("‘’′", "'"),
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


class _Spelling:
    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        return self._stream.write(spelled(text, self._stream.encoding))

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


class Command(click.Command):
    """A command whose output, with its help and its errors, suits any encoding."""

    def main(self, *arguments: Any, **options: Any) -> Any:
        for name in ("stdout", "stderr"):
            stream = getattr(sys, name)
            if not codecs.lookup(getattr(stream, "encoding", None) or "utf-8").name.startswith(
                "utf"
            ):
                setattr(sys, name, _Spelling(stream))
        return super().main(*arguments, **options)
