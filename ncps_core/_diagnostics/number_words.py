"""Numbers, shares and durations as short text."""

import math

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def duration(seconds: float) -> str:
    """`seconds` in the unit that suits it.

    Example:
        >>> from ncps_core.frontend import duration
        >>> duration(90)
        '1.5 min'
    """
    units = (
        ("years", 31_557_600),
        ("days", 86400),
        ("h", 3600),
        ("min", 60),
        ("s", 1),
        ("ms", 1e-3),
    )
    unit, size = next((pair for pair in units if seconds >= pair[1]), ("µs", 1e-6))
    value = seconds / size
    return f"{value:.0f} {unit}" if 10 <= value < 1e4 else f"{figure(value, 2)} {unit}"


def figure(value: float, digits: int = 3) -> str:
    """Such as 0.0245, 2,450 or 2.45×10⁷."""
    if not math.isfinite(value):
        return "∞"
    mantissa, power = f"{value:.{digits - 1}e}".split("e")
    if -4 <= int(power) < 6:
        return f"{float(f'{mantissa}e{power}'):,g}"
    return f"{float(mantissa):g}×10{str(int(power)).translate(_SUPERSCRIPTS)}"


def counted(count: int, noun: str) -> str:
    """Such as "1 path" or "2,000 paths"."""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def percent(share: float) -> str:
    return figure(100 * float(share)) + "%"


def error_words(error: float | None) -> str:
    """A run's estimated `error`, which is infinite also where only its reference broke down.

    Example:
        >>> from ncps_core.frontend import error_words
        >>> error_words(0.04)
        '4%'
    """
    if error is None:
        return "not checked"
    return percent(error) if math.isfinite(error) else "unknown"
