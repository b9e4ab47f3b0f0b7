import math

from components.page.panels.notices import estimate


def test_an_estimate_in_words():
    errors = [0, 0.00123, 0.0449, 0.86, 2.34, 9.99, math.inf, math.nan]
    words = ["< 0.01%", "0.12%", "4.5%", "86%", "230%", "≥ 1,000%", "cannot tell", "cannot tell"]
    assert list(map(estimate, errors)) == words
