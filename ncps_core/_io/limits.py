"""How large a scenario may be."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Limits:
    """The most that a scenario may have of `d`, `steps`, `formula_characters` and `file_bytes`.

    The defaults are the dashboard's.

    Example:
        >>> from ncps_core import Scenario, frontend
        >>> Scenario.parse({"d": "2000"}, frontend.Limits(d=5000)).system.d
        2000
    """

    d: int = 1000
    steps: int = 10**7
    formula_characters: int = 500
    file_bytes: int = 64 * 2**20  # also after unpacking


# On the user's own machine, the limits only catch typing errors.
LOCAL_LIMITS = Limits(d=100_000, steps=10**12, formula_characters=10_000, file_bytes=2**31)
