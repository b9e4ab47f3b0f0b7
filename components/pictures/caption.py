"""What a picture says of itself, since it will be seen far from the program that made it."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import NamedTuple

_NO_BREAK = "\N{NO-BREAK SPACE}"


class Caption(NamedTuple):
    facts: list[str]
    warnings: list[str]

    def lines(self, width: int) -> list[tuple[str, bool]]:
        """Each with whether it warns. A symbol stays on the line of its value."""
        return [
            (line.replace(_NO_BREAK, " "), warns)
            for warns, sentences in ((False, self.facts), (True, self.warnings))
            for sentence in sentences
            for line in textwrap.wrap(
                sentence.replace(" = ", f"{_NO_BREAK}={_NO_BREAK}"), width, break_on_hyphens=False
            )
        ]


def listed(values: Mapping[str, str]) -> str:
    return ", ".join(f"{key} = {text}" for key, text in values.items())


def shared(every: Sequence[Mapping[str, str]]) -> dict[str, str]:
    return {
        key: text for key, text in every[0].items() if all(one.get(key) == text for one in every)
    }
